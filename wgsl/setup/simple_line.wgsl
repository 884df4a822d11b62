// Setup for a point, and for a line that has both ends snapped and crosses no clip plane.
//
// With such a line's corners at (0, 0) and at `along`, and the third along the minor axis, nearly every product
// that homogeneous.wgsl would take is by 0 or 1. This file takes only the others, and so gives the same bits.
// A point is worked out as a line of length 1 with no second corner.

import package::config::fragment::EXPLAIN;
import package::geometry::clip::EDGE_PLANES;
import package::geometry::cull::is_dropped;
import package::geometry::line_width::line_edge_offset;
import package::geometry::point_size::half_point_size;
import package::geometry::viewport::pixels_between;
import package::math::bits::has;
import package::math::determinant::Soft3;
import package::math::exact::divide;
import package::math::int64::widen;
import package::math::soft_float::{
    SOFT_ONE, SOFT_ZERO, Soft, soft, soft_from_int, soft_multiply, soft_multiply_add, soft_negate,
    soft_reciprocal, soft_select, soft_smaller, soft_subtract,
};
import package::memory::draw_entry::Rasterization;
import package::memory::params::params;
import package::memory::primitive::{Edge, edge_slopes, edge_through, is_empty, store_edge};
import package::setup::corners::{Corners, all_snapped, crossed_planes, largest_depth_exponent, snapped_bounds};
import package::setup::depth_setup::{Face, Setup, SoftPlane, dropped_setup};
import package::setup::general_edges::edge_kinds;
import package::setup::weight_planes::{
    WeightPlanes, in_record_order, shifted_f32, store_weight_planes, weight_exponent, weight_shift,
};

fn is_simple(corners: Corners) -> bool {
    return (corners.count == 1u) | (all_snapped(corners) & !has(crossed_planes(corners), EDGE_PLANES));
}

fn set_up_simple(slot: u32, corners: Corners, face: Face, rasterization: Rasterization) -> Setup {
    let is_point = corners.count == 1u;
    let start = corners.vertices[0].snapped;
    let along = corners.vertices[1].snapped - start;
    let x_major = abs(along.x) >= abs(along.y);
    let length = select(select(along.y, along.x, x_major), 1, is_point);
    var half_width = rasterization.half_line_width;
    if is_point {
        half_width = half_point_size(corners.vertices[0].address, rasterization.point_size_word);
    }

    // Along the major axis, the start is inside and the end is not. A point keeps its left side in the same way.
    let bounds = snapped_bounds(corners);
    let is_major = vec2(x_major, !x_major);
    let reach = select(0, half_width, is_point);
    let low = bounds[0] - select(vec2(half_width), vec2(reach - i32(length < 0)), is_major);
    let high = bounds[1] + select(vec2(half_width), vec2(reach - i32(length > 0)), is_major);
    let box = pixels_between(low, high, rasterization);
    // A point is kept or dropped whole, by where its vertex lies. To explain a pixel, only the sides drop it here.
    let crossed = crossed_planes(corners);
    let outside = is_point & (!all_snapped(corners) | has(crossed, select(~0u, ~EDGE_PLANES, EXPLAIN)));
    if (length == 0) | outside | is_dropped(face.info) | is_empty(box) {
        return dropped_setup();
    }

    let sides = edge_slopes(vec2(0), select(along, vec2(1, 0), is_point));
    let major = vec2<i32>(is_major);
    store_edge(slot, 0u, edge_through(sides, start, line_edge_offset(sides, 2u, half_width)));
    store_edge(slot, 1u, edge_through(-sides, start, line_edge_offset(-sides, 2u, half_width)));
    store_edge(slot, 2u, Edge(major.x, major.y, widen(-dot(major, low))));
    // With one sample in a pixel, the box ends exactly where the fourth edge would.
    var edge_count = 3u;
    if (params.sample_reach != 0) | EXPLAIN {
        store_edge(slot, 3u, Edge(-major.x, -major.y, widen(dot(major, high))));
        edge_count = 4u;
    }
    // One plane that removes a point is enough to explain it.
    let removing = crossed & EDGE_PLANES & (0u - crossed);
    let kinds = edge_kinds(edge_count, removing);
    @if(EXPLAIN) {
        store_edge(slot, 4u, Edge(0, 0, widen(-1)));
        edge_count += countOneBits(removing);
    }

    let inverse_length = soft_reciprocal(soft_from_int(length));
    store_simple_weights(
        slot,
        corners,
        x_major,
        length,
        inverse_length,
        select(0.0, divide(0.5, f32(half_width)), is_point),
    );
    let z = simple_z_plane(corners, x_major, length, inverse_length);
    return Setup(box, face, vec3(vec2<u32>(start), kinds), edge_count, false, z, largest_depth_exponent(corners));
}

// It is measured from the end whose z / w is nearer to zero, as in planes.wgsl.
fn simple_z_plane(corners: Corners, x_major: bool, length: i32, inverse_length: Soft) -> SoftPlane {
    let start = corners.vertices[0];
    let end = corners.vertices[1];
    let change = soft_subtract(end.z, start.z);
    let slope = soft_multiply(change, inverse_length);
    let from_end = soft_multiply_add(soft_multiply(change, soft_from_int(-length)), inverse_length, end.z);
    let value = soft_select(start.z, from_end, soft_smaller(end.z, start.z));
    return SoftPlane(
        start.snapped,
        value,
        soft_select(SOFT_ZERO, slope, x_major),
        soft_select(slope, SOFT_ZERO, x_major),
    );
}

fn store_simple_weights(
    slot: u32,
    corners: Corners,
    x_major: bool,
    length: i32,
    inverse_length: Soft,
    inverse_point_size: f32,
) {
    let is_line = corners.count == 2u;
    let w = array(soft(corners.vertices[0].position.w), soft(corners.vertices[1].position.w));
    let inverse_w = array(soft_reciprocal(w[0]), soft_select(SOFT_ZERO, soft_reciprocal(w[1]), is_line));
    let slope = soft_select(SOFT_ZERO, SOFT_ONE, is_line);
    let largest = max(
        weight_exponent(Soft3(slope, SOFT_ZERO, soft_from_int(length)), corners.vertices[0].position.w),
        weight_exponent(Soft3(slope, SOFT_ZERO, SOFT_ZERO), corners.vertices[1].position.w),
    );
    let shift = weight_shift(largest, inverse_length);
    let first = soft_multiply(inverse_w[0], inverse_length);
    let second = soft_multiply(inverse_w[1], inverse_length);
    let is_major = vec2(x_major, !x_major) & vec2(is_line);
    let planes = WeightPlanes(
        vec4(
            select(vec2(0.0), vec2(shifted_f32(soft_negate(first), shift)), is_major),
            shifted_f32(soft_multiply(soft_from_int(length), first), shift),
            shifted_f32(w[0], -shift),
        ),
        vec4(select(vec2(0.0), vec2(shifted_f32(second, shift)), is_major), 0.0, shifted_f32(w[1], -shift)),
        vec4(0.0),
    );
    store_weight_planes(slot, in_record_order(planes, corners.first_in_record), shift, vec2(0.0), inverse_point_size);
}
