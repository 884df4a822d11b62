// Values across a homogeneous primitive, as planes over the image: z / w, and the clip distances.

import package::depth::depth_clip::{DEPTH_PLANES, ScaledDepth};
import package::geometry::clip::clip_distance;
import package::geometry::viewport::unstore;
import package::math::bits::has;
import package::math::determinant::{
    Soft3, after, column, select_soft3, shift_in_soft, soft_determinant, soft_dot3, three,
};
import package::math::exact::exponent_of;
import package::math::soft_float::{
    SOFT_ZERO, Soft, soft, soft_is_zero, soft_log2, soft_multiply, soft_multiply_add, soft_round24,
    soft_select, soft_smaller, soft_subtract,
};
import package::memory::draw_entry::{DEPTH_CLIP, Rasterization};
import package::setup::corners::{
    Corners, all_snapped, corner_count, crossed_planes, largest_depth_exponent, snapped_bounds, vertex_of,
};
import package::setup::depth_setup::SoftPlane;
import package::setup::homogeneous::{Homogeneous, corner_scale, is_placed_snapped, per_subpixel};

// Whether sums of 32 bits could lose more than a few bits of an f32 depth. They do for a primitive that is
// thousands of times longer than it is wide, and one that is not snapped may be any amount longer.
fn needs_wide_sums(corners: Corners, primitive: Homogeneous) -> bool {
    let bounds = snapped_bounds(corners);
    let size = bounds[1] - bounds[0];
    let length_exponent = exponent_of(f32(max(size.x, size.y)));
    let area_exponent = soft_log2(snapped_determinant(primitive));
    let is_sliver = (corner_count(corners) == 3u) & (area_exponent < 2 * length_exponent - 12);
    return !all_snapped(corners) | is_sliver;
}

// If all corners are snapped, the first is the origin, where only the line opposite it is not zero.
fn snapped_determinant(primitive: Homogeneous) -> Soft {
    return primitive.lines[0][2];
}

// One coefficient of the plane of a value that each corner has, times the determinant.
fn plane_coefficient(primitive: Homogeneous, values: Soft3, coefficient: u32, wide: bool) -> Soft {
    if wide {
        let next = column(primitive.corners, after(coefficient, 1u));
        let last = column(primitive.corners, after(coefficient, 2u));
        return per_subpixel(soft_determinant(values, next, last), coefficient, primitive.frame);
    }
    return soft_dot3(values, column(primitive.lines, coefficient));
}

// Depth is measured from the vertex whose z / w is nearest to zero, so that a constant depth stays exact. A vertex
// that is not snapped may have any depth at all, and is no use for that, but then the sums are wide enough without.
fn depth_base(corners: Corners) -> Soft {
    var base = corners.vertices[0].z;
    base = soft_select(base, corners.vertices[1].z, soft_smaller(corners.vertices[1].z, base));
    base = soft_select(base, corners.vertices[2].z, soft_smaller(corners.vertices[2].z, base));
    return soft_select(SOFT_ZERO, base, all_snapped(corners));
}

// The determinant is zero if the primitive is seen edge on.
fn scaled_depth(corners: Corners, primitive: Homogeneous) -> ScaledDepth {
    var z = ScaledDepth(depth_base(corners), Soft3(), snapped_determinant(primitive));
    var offsets: Soft3;
    for (var index: u32 = 0u; index < three(); index++) {
        let vertex = vertex_of(corners, index);
        let offset = soft_subtract(
            soft_select(soft(vertex.position.z), vertex.z, is_placed_snapped(corners, index)),
            z.base,
        );
        offsets = shift_in_soft(offsets, soft_select(SOFT_ZERO, offset, index < corner_count(corners)));
    }
    // The determinant is the constant term of the plane of w. It takes a fourth round, which shares the code.
    let wide = needs_wide_sums(corners, primitive);
    for (var round: u32 = 0u; round < three() + u32(wide); round++) {
        let values = select_soft3(offsets, column(primitive.corners, 2u), round == 3u);
        let coefficient = plane_coefficient(primitive, values, min(round, 2u), wide);
        if round < 3u {
            z.plane = shift_in_soft(z.plane, coefficient);
        } else {
            z.determinant = coefficient;
        }
    }
    return z;
}

fn z_plane(z: ScaledDepth, inverse_determinant: Soft, origin: vec2<i32>) -> SoftPlane {
    let x = soft_multiply(z.plane[0], inverse_determinant);
    let y = soft_multiply(z.plane[1], inverse_determinant);
    let value = soft_multiply_add(z.plane[2], inverse_determinant, z.base);
    // A constant z / w is rounded as a vertex's is, so that a sky box with z = w lies exactly on the far plane.
    return SoftPlane(origin, soft_select(value, soft_round24(value), soft_is_zero(x) & soft_is_zero(y)), x, y);
}

// The line along which a clip distance is zero. Where the distance is positive, it has the sign of the determinant.
fn clip_distance_line(corners: Corners, primitive: Homogeneous, distance: u32) -> Soft3 {
    var values: Soft3;
    for (var index: u32 = 0u; index < three(); index++) {
        let value = clip_distance(vertex_of(corners, index).address, distance);
        values = shift_in_soft(values, soft_multiply(value, corner_scale(corners, index)));
    }
    var line: Soft3;
    for (var coefficient: u32 = 0u; coefficient < three(); coefficient++) {
        line = shift_in_soft(
            line,
            plane_coefficient(primitive, values, coefficient, needs_wide_sums(corners, primitive)),
        );
    }
    return line;
}

// The least of three bounds: the vertices', the depth range's, and the plane's over the viewport.
fn general_depth_exponent(corners: Corners, z: SoftPlane, rasterization: Rasterization) -> i32 {
    var exponent = largest_depth_exponent(corners);
    if has(crossed_planes(corners), DEPTH_PLANES) | (!all_snapped(corners) & has(rasterization.flags, DEPTH_CLIP)) {
        exponent = min(exponent, max(exponent_of(rasterization.min_depth), exponent_of(rasterization.max_depth)));
    }
    if !all_snapped(corners) {
        let reach = vec2(exponent_of(rasterization.half_extent.x), exponent_of(rasterization.half_extent.y)) + 1;
        let largest_term = max(soft_log2(z.value), max(soft_log2(z.x) + reach.x, soft_log2(z.y) + reach.y));
        let scaled = largest_term + soft_log2(unstore(rasterization.depth_scale)) + 1;
        exponent = min(exponent, max(scaled, soft_log2(unstore(rasterization.depth_offset))) + 2);
    }
    return exponent;
}
