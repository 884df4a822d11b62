// Reads the table of draws, which lies in a texture for the reason that texels.wgsl gives.

import package::memory::draw_entry::{Assembly, Blend, Rasterization, StoredSoft, Tests};
import package::memory::texels::texel_at;

@group(0) @binding(1) var draw_table: texture_storage_2d<rgba32uint, read>;

// Where each member of a `DrawEntry` begins, in texels.
const ENTRY_ASSEMBLY: u32 = 0u;
const ENTRY_RASTERIZATION: u32 = 4u;
const ENTRY_TESTS: u32 = 12u;
const ENTRY_BLEND: u32 = 15u;
const ENTRY_PUSH_CONSTANTS: u32 = 19u;
const ENTRY_VIEWPORT: u32 = 35u;
const ENTRY_SCISSOR: u32 = 36u;
const ENTRY_NUMBER: u32 = 37u;
const ENTRY_TEXELS: u32 = 38u;

fn entry_texel(entry: u32, texel: u32) -> vec4<u32> {
    return textureLoad(draw_table, texel_at(entry * ENTRY_TEXELS + texel));
}

// The first and the end slot, and the same for vertices.
fn entry_ranges(entry: u32) -> vec4<u32> {
    return entry_texel(entry, ENTRY_ASSEMBLY);
}

fn load_assembly(entry: u32) -> Assembly {
    let a = entry_ranges(entry);
    let b = entry_texel(entry, ENTRY_ASSEMBLY + 1u);
    let c = entry_texel(entry, ENTRY_ASSEMBLY + 2u);
    let d = entry_texel(entry, ENTRY_ASSEMBLY + 3u);
    return Assembly(a.x, a.y, a.z, a.w, b.x, b.y, b.z, b.w, c.x, c.y, i32(c.z), c.w, d.x, d.y, d.z, d.w);
}

fn assembly_texels(a: Assembly) -> array<vec4<u32>, 4> {
    return array(
        vec4(a.first_slot, a.end_slot, a.first_vertex, a.end_vertex),
        vec4(a.skipped_slots, a.slots_per_instance, a.vertex_base, a.vertex_texels),
        vec4(a.shared_vertices, a.first_element, u32(a.vertex_offset), a.first_instance),
        vec4(a.topology, a.polygon_mode, a.flags, a.groups),
    );
}

fn load_rasterization(entry: u32) -> Rasterization {
    let viewport = entry_texel(entry, ENTRY_RASTERIZATION);
    let pixels = vec4<i32>(entry_texel(entry, ENTRY_RASTERIZATION + 1u));
    let scale = entry_texel(entry, ENTRY_RASTERIZATION + 2u);
    let range = entry_texel(entry, ENTRY_RASTERIZATION + 3u);
    let bias = bitcast<vec4<f32>>(entry_texel(entry, ENTRY_RASTERIZATION + 4u));
    let rest = entry_texel(entry, ENTRY_RASTERIZATION + 5u);
    let outputs = entry_texel(entry, ENTRY_RASTERIZATION + 6u);
    let layers = entry_texel(entry, ENTRY_RASTERIZATION + 7u);
    return Rasterization(
        bitcast<vec2<f32>>(viewport.xy), vec2<i32>(viewport.zw),
        pixels.xy, pixels.zw,
        StoredSoft(scale.x, i32(scale.y), scale.z), StoredSoft(scale.w, i32(range.x), range.y),
        bitcast<f32>(range.z), bitcast<f32>(range.w),
        bias.x, bias.y, bias.z, bias.w,
        rest.x, rest.y, i32(rest.z), rest.w,
        outputs.x, outputs.y, outputs.z, outputs.w,
        layers.x, layers.y, vec2(0u),
    );
}

fn load_tests(entry: u32) -> Tests {
    let stencil = entry_texel(entry, ENTRY_TESTS);
    let limits = vec4<i32>(entry_texel(entry, ENTRY_TESTS + 1u));
    let rest = entry_texel(entry, ENTRY_TESTS + 2u);
    return Tests(stencil.xy, stencil.zw, limits.x, limits.y, limits.z, limits.w, rest.x, rest.y, i32(rest.z), i32(rest.w));
}

fn load_blend(entry: u32) -> Blend {
    let a = entry_texel(entry, ENTRY_BLEND + 1u);
    let b = entry_texel(entry, ENTRY_BLEND + 2u);
    let rest = entry_texel(entry, ENTRY_BLEND + 3u);
    let constants = bitcast<vec4<f32>>(entry_texel(entry, ENTRY_BLEND));
    return Blend(constants, array(a.x, a.y, a.z, a.w, b.x, b.y, b.z, b.w), rest.x, rest.y, vec2(0u));
}

fn load_draw_index(entry: u32) -> u32 {
    return entry_texel(entry, ENTRY_NUMBER).z;
}

fn load_view_index(entry: u32) -> u32 {
    return entry_texel(entry, ENTRY_NUMBER).w;
}
