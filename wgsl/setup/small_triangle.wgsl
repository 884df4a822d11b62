// Setup for the common case: a filled triangle that is small and crosses no clip plane. It fits its record.

import package::config::shape::PREFERS_SHORT_CODE;
import package::depth::depth_bias::max_depth_slope;
import package::geometry::cull::{facing_info, is_dropped};
import package::geometry::viewport::pixels_between;
import package::math::determinant::three;
import package::math::soft_float::{
    Soft, soft_dot, soft_from_int, soft_multiply, soft_reciprocal, soft_subtract,
};
import package::memory::draw_entry::Rasterization;
import package::memory::primitive::{SMALL_EXTENT, cross2, is_empty, pack_pair};
import package::setup::corners::{Corners, all_snapped, largest_depth_exponent, snapped_bounds, starting_from};
import package::setup::depth_setup::{Face, Setup, SoftPlane, dropped_setup};

fn is_small(corners: Corners) -> bool {
    let bounds = snapped_bounds(corners);
    return all_snapped(corners) & all(bounds[1] - bounds[0] <= vec2(SMALL_EXTENT));
}

// Twice the area of a small triangle. It is positive if the triangle runs clockwise in the image.
fn small_area(corners: Corners) -> i32 {
    let first = corners.vertices[0].snapped;
    return cross2(corners.vertices[1].snapped - first, corners.vertices[2].snapped - first);
}

// A slope of z / w, from its changes towards the second and third corner and the slopes of their weights.
fn small_slope(changes: array<Soft, 2>, weights: vec2<i32>, inverse_area: Soft) -> Soft {
    return soft_multiply(
        soft_dot(changes[0], soft_from_int(weights.x), changes[1], soft_from_int(weights.y)),
        inverse_area,
    );
}

fn set_up_small_triangle(corners: Corners, rasterization: Rasterization) -> Setup {
    let area = small_area(corners);
    let info = facing_info(area > 0, rasterization);
    let bounds = snapped_bounds(corners);
    let box = pixels_between(bounds[0], bounds[1], rasterization);
    if (area == 0) | is_dropped(info) | is_empty(box) {
        return dropped_setup();
    }

    let a = corners.vertices[0];
    let b = corners.vertices[1];
    let c = corners.vertices[2];
    let ab = b.snapped - a.snapped;
    let ac = c.snapped - a.snapped;
    // Subtract before scaling, so that a constant depth stays exact.
    let changes = array(soft_subtract(b.z, a.z), soft_subtract(c.z, a.z));
    let inverse_area = soft_reciprocal(soft_from_int(area));
    let weights = array(vec2(ac.y, -ab.y), vec2(-ac.x, ab.x));
    var x: Soft;
    var y: Soft;
    if PREFERS_SHORT_CODE {
        for (var axis: u32 = 1u; axis < three(); axis++) {
            x = y;
            y = small_slope(changes, select(weights[1], weights[0], axis == 1u), inverse_area);
        }
    } else {
        x = small_slope(changes, weights[0], inverse_area);
        y = small_slope(changes, weights[1], inverse_area);
    }

    let exponent = largest_depth_exponent(corners);
    let packed = vec3(pack_pair(a.snapped), pack_pair(b.snapped), pack_pair(c.snapped));
    let shape = starting_from(packed, corners.first_in_record);
    let face = Face(info, max_depth_slope(x, y), exponent);
    return Setup(box, face, select(shape, shape.xzy, area < 0), 0u, area < 0, SoftPlane(a.snapped, a.z, x, y), exponent);
}
