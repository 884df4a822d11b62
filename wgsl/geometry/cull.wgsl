// Culling: by the way that a triangle faces, by cull distances, and by rasterizer discard.

import package::config::fragment::EXPLAIN;
import package::math::bits::has;
import package::math::soft_float::soft;
import package::memory::draw_entry::{CULL_BACK, CULL_FRONT, DISCARD_ALL, FRONT_CLOCKWISE, Rasterization};
import package::memory::primitive::{INFO_CULLED, INFO_FRONT_FACING};
import package::raster::interpolation::vertex_floats;

// The record's flags for a triangle of this winding in the image.
fn facing_info(clockwise: bool, rasterization: Rasterization) -> u32 {
    let front = clockwise == has(rasterization.flags, FRONT_CLOCKWISE);
    let culled = has(rasterization.flags, select(CULL_BACK, CULL_FRONT, front));
    return select(0u, INFO_FRONT_FACING, front) | select(0u, INFO_CULLED, culled);
}

// INFO_CULLED, if some one cull distance is negative at every vertex of a primitive.
fn cull_distance_info(addresses: vec3<u32>, rasterization: Rasterization) -> u32 {
    var culled = false;
    for (var index: u32 = 0u; index < rasterization.cull_distances; index++) {
        let distances = vertex_floats(addresses, rasterization.cull_distance_word + index);
        culled |= soft(distances.x).negative & soft(distances.y).negative & soft(distances.z).negative;
    }
    return select(0u, INFO_CULLED, culled);
}

// INFO_CULLED, if the draw's state drops all of its primitives.
fn discard_info(rasterization: Rasterization) -> u32 {
    return select(0u, INFO_CULLED, has(rasterization.flags, DISCARD_ALL));
}

// A culled primitive is kept only for explaining a pixel.
fn is_dropped(info: u32) -> bool {
    return has(info, INFO_CULLED) & !EXPLAIN;
}
