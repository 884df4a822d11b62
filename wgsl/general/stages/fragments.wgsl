// The general path in three stages, so that a new shader compiles as little else as can be:
//
//     find.wgsl ---> found ---> shade.wgsl ---> shaded ---> merge.wgsl ---> attachments
//     coverage                  the shader                  tests and blending
//
// Only the second holds a user's shader, and only the third knows of formats.
//
// The found fragments follow the vertices in their texture, because WebGPU promises a kernel only four storage
// textures. Both kinds have room for a few fragments of each pixel in a strip: some of the dispatch's pixels, in the
// order of their numbers. Each stage has an invocation for each of those, and fragment k of pixel i has the index
// `k * params.strip_pixels + i`. So the stages run in rounds, for which strips.wgsl chooses the strip. The host repeats
// them until the device says that all is drawn.

import package::math::bits::has;
import package::memory::params::params;
import package::memory::texels::{store_vertex_texel, texel_at, vertex_texel};

// Each fragment again, as the shader has left it, and then each fragment's colour for one output after another.
@group(0) @binding(22) var shaded_in: texture_storage_2d<rgba32uint, read>;
@group(0) @binding(23) var shaded_out: texture_storage_2d<rgba32uint, write>;

struct StagedFragment {
    // The primitive's slot. If the shader has written a depth, the bits of that take its place.
    slot_or_depth: u32,
    // The record's info word.
    info: u32,
    // Where the pixel lies in the region, and its row in the target.
    at: vec2<u32>,
    row: i32,
    // A sample mask. Without any sample, nothing else but `is_last` counts.
    samples: u32,
    has_depth: bool,
    // Whether the pixel has no further fragment in this round.
    is_last: bool,
}

fn pixel_of_staged(fragment: StagedFragment) -> vec2<i32> {
    return vec2(i32(fragment.at.x), fragment.row);
}

fn pack_staged(fragment: StagedFragment) -> vec4<u32> {
    let flags = fragment.samples | select(0u, 0x10u, fragment.has_depth) | select(0u, 0x20u, fragment.is_last);
    return vec4(fragment.slot_or_depth, fragment.info, fragment.at.x | (fragment.at.y << 16u), flags | (u32(fragment.row) << 16u));
}

fn unpack_staged(words: vec4<u32>) -> StagedFragment {
    let at = vec2(words.z & 0xffffu, words.z >> 16u);
    return StagedFragment(words.x, words.y, at, i32(words.w >> 16u), words.w & 0xfu, has(words.w, 0x10u), has(words.w, 0x20u));
}

fn store_found(index: u32, fragment: StagedFragment) {
    store_vertex_texel(params.found + index, pack_staged(fragment));
}

fn load_found(index: u32) -> StagedFragment {
    return unpack_staged(vertex_texel(params.found + index));
}

// Where a fragment's colour lies in `shaded`.
fn color_texel(index: u32, output: u32) -> vec2<u32> {
    return texel_at(index + (output + 1u) * params.strip_fragments);
}
