// PointCoord: where in a point's square a fragment lies, from (0, 0) at the top left to (1, 1).

import package::math::exact::rounded;
import package::memory::primitive::{PLANES_SHARED, edge_count, planes_of};
import package::memory::texels::primitive_texel;

// One over the side of a point in subpixels. It is 0 for any other primitive, which then gets (0.5, 0.5).
fn load_inverse_point_size(slot: u32, shape: vec4<u32>) -> f32 {
    let stored = bitcast<f32>(primitive_texel(planes_of(slot) + PLANES_SHARED).w);
    return select(0.0, stored, edge_count(shape.w) != 0u);
}

// `centre` and `position` are in subpixels.
fn point_coord(centre: vec2<i32>, inverse_point_size: f32, position: vec2<i32>) -> vec2<f32> {
    let offset = vec2<f32>(position - centre) * inverse_point_size;
    return vec2(rounded(0.5 + rounded(offset.x)), rounded(0.5 + rounded(offset.y)));
}
