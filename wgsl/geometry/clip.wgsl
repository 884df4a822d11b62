// The clip volume: -w <= x <= w, -w <= y <= w, depth clip's two planes, and the clip distances.
//
// A vertex's outcode has a bit for each plane that it lies outside of. A primitive is dropped if all its
// vertices share a bit. Otherwise each depth plane or clip distance that it crosses becomes one more edge, and
// the viewport's sides act as a scissor.

import package::config::geometry::READS_OUTPUTS;
import package::depth::depth_clip::depth_clip_outcode;
import package::geometry::viewport::Vertex;
import package::math::exact::EXPONENT_BITS;
import package::math::soft_float::{Soft, soft};
import package::memory::draw_entry::Rasterization;
import package::memory::texels::vertex_word;

// The bits of the clip distances follow those of the depth planes, and the four sides come last.
const FIRST_CLIP_DISTANCE: u32 = 2u;
const EDGE_PLANES: u32 = 0x3ffu;

// Adapters differ on denormals, so none gets further than this.
fn flush_denormals(bits: vec4<u32>) -> vec4<f32> {
    return bitcast<vec4<f32>>(select(bits, vec4(0u), (bits & vec4(EXPONENT_BITS)) == vec4(0u)));
}

// By the bits, because a compiler may assume that no NaN exists.
fn all_finite(bits: vec4<u32>) -> bool {
    return all((bits & vec4(EXPONENT_BITS)) != vec4(EXPONENT_BITS));
}

// A shaded vertex has its clip distances right after its position.
fn clip_distance(address: u32, index: u32) -> Soft {
    return soft(bitcast<f32>(vertex_word(address, 4u + index)));
}

// The boundary is inside.
fn outcode(vertex: Vertex, rasterization: Rasterization) -> u32 {
    let position = vertex.position;
    let sides = vec4<u32>(vec4(-position.ww > position.xy, position.xy > position.ww));
    var code = depth_clip_outcode(position, rasterization) | (dot(sides, vec4(1u, 2u, 4u, 8u)) * (EDGE_PLANES + 1u));
    @if(READS_OUTPUTS) {
        for (var index: u32 = 0u; index < rasterization.clip_distances; index++) {
            code |= u32(clip_distance(vertex.address, index).negative) << (FIRST_CLIP_DISTANCE + index);
        }
    }
    return code;
}
