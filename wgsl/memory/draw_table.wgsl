// Reads the table of draws, which lies in a texture of quads for the reason that quads.wgsl gives.

// import draws, quads

@group(0) @binding(1) var draw_table: texture_storage_2d<rgba32uint, read>;

// Where each member of a `Draw` begins, in quads.
const DRAW_ASSEMBLY: u32 = 0u;
const DRAW_RASTERIZATION: u32 = 4u;
const DRAW_TESTS: u32 = 10u;
const DRAW_BLEND: u32 = 13u;
const DRAW_PUSH_CONSTANTS: u32 = 16u;
const DRAW_VIEWPORT: u32 = 24u;
const DRAW_SCISSOR: u32 = 25u;
const DRAW_NUMBER: u32 = 26u;
const DRAW_QUADS: u32 = 27u;

fn draw_quad(draw: u32, quad: u32) -> vec4<u32> {
    return textureLoad(draw_table, texel_of(draw * DRAW_QUADS + quad));
}

// The first and the end slot, and the same for vertices.
fn draw_ranges(draw: u32) -> vec4<u32> {
    return draw_quad(draw, DRAW_ASSEMBLY);
}

fn load_assembly(draw: u32) -> Assembly {
    let a = draw_ranges(draw);
    let b = draw_quad(draw, DRAW_ASSEMBLY + 1u);
    let c = draw_quad(draw, DRAW_ASSEMBLY + 2u);
    let d = draw_quad(draw, DRAW_ASSEMBLY + 3u);
    return Assembly(a.x, a.y, a.z, a.w, b.x, b.y, b.z, b.w, c.x, c.y, i32(c.z), c.w, d.x, d.y, d.z, d.w);
}

fn load_rasterization(draw: u32) -> Rasterization {
    let viewport = draw_quad(draw, DRAW_RASTERIZATION);
    let pixels = vec4<i32>(draw_quad(draw, DRAW_RASTERIZATION + 1u));
    let scale = draw_quad(draw, DRAW_RASTERIZATION + 2u);
    let range = draw_quad(draw, DRAW_RASTERIZATION + 3u);
    let bias = bitcast<vec4<f32>>(draw_quad(draw, DRAW_RASTERIZATION + 4u));
    let rest = draw_quad(draw, DRAW_RASTERIZATION + 5u);
    return Rasterization(
        bitcast<vec2<f32>>(viewport.xy), vec2<i32>(viewport.zw),
        pixels.xy, pixels.zw,
        StoredSoft(scale.x, i32(scale.y), scale.z), StoredSoft(scale.w, i32(range.x), range.y),
        bitcast<f32>(range.z), bitcast<f32>(range.w),
        bias.x, bias.y, bias.z, bias.w,
        rest.x, rest.y, rest.z, rest.w,
    );
}

fn load_tests(draw: u32) -> Tests {
    let stencil = draw_quad(draw, DRAW_TESTS);
    let limits = vec4<i32>(draw_quad(draw, DRAW_TESTS + 1u));
    let flags = draw_quad(draw, DRAW_TESTS + 2u).x;
    return Tests(stencil.xy, stencil.zw, limits.x, limits.y, limits.z, limits.w, flags, array<u32, 3>());
}

fn load_blend(draw: u32) -> Blend {
    let a = draw_quad(draw, DRAW_BLEND + 1u);
    let b = draw_quad(draw, DRAW_BLEND + 2u);
    return Blend(bitcast<vec4<f32>>(draw_quad(draw, DRAW_BLEND)), array(a.x, a.y, a.z, a.w, b.x, b.y, b.z, b.w));
}
