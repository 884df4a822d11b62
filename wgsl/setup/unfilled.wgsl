// Setup for lines and points, and for a triangle in polygon mode line or point.
//
// Such a triangle takes three slots: one for each edge or corner. Each has the facing and the depth bias of the
// whole triangle.

import package::geometry::assembly::of_corner;
import package::geometry::cull::facing_info;
import package::math::bits::has;
import package::math::determinant::after;
import package::math::soft_float::SOFT_ZERO;
import package::memory::draw_entry::{DEPTH_BIAS, Rasterization};
import package::memory::primitive::INFO_FRONT_FACING;
import package::setup::corners::{Corners, vertex_of};
import package::setup::depth_setup::{Face, Setup};
import package::setup::general_primitive::{face_of, is_edge_on, set_up_solved, solve};
import package::setup::simple_line::{is_simple, set_up_simple};
import package::setup::small_triangle::{is_small, small_area};

// What a slot draws. While that still has three corners, it needs general setup to tell.
struct Unfilled {
    corners: Corners,
    face: Face,
    has_no_area: bool,
}

// Most outlines need nothing of their triangle but its winding. `part` is the edge or corner that the slot stands for.
fn unfilled_of(primitive: Corners, polygon_mode: u32, part: u32, rasterization: Rasterization) -> Unfilled {
    var unfilled = Unfilled(primitive, Face(INFO_FRONT_FACING, SOFT_ZERO, 0), false);
    if (primitive.count == 3u) & is_small(primitive) & !has(rasterization.flags, DEPTH_BIAS) {
        unfilled.corners = part_of(primitive, polygon_mode, part);
        unfilled.face.info = facing_info(small_area(primitive) > 0, rasterization);
        unfilled.has_no_area = small_area(primitive) == 0;
    }
    return unfilled;
}

fn needs_solving(corners: Corners) -> bool {
    return (corners.count == 3u) | !is_simple(corners);
}

// General setup, for a slot that `needs_solving`.
fn set_up_unfilled(slot: u32, primitive: Corners, polygon_mode: u32, part: u32, rasterization: Rasterization) -> Setup {
    let unfilled = unfilled_of(primitive, polygon_mode, part, rasterization);
    var corners = unfilled.corners;
    var face = unfilled.face;
    // An outline may go round twice, which shares the code that solves the triangle and its edge.
    while needs_solving(corners) {
        let solved = solve(corners, rasterization);
        if (corners.count == 2u) | is_edge_on(solved) {
            return set_up_solved(slot, corners, solved, face, rasterization);
        }
        face = face_of(solved, rasterization);
        corners = part_of(primitive, polygon_mode, part);
    }
    return set_up_simple(slot, corners, face, rasterization);
}

// The edge or corner as a line or a point. VkPolygonMode is 1 for lines and 2 for points.
fn part_of(triangle: Corners, polygon_mode: u32, part: u32) -> Corners {
    let count = 3u - polygon_mode;
    let end = after(part, count - 1u);
    let exponents = bitcast<vec3<u32>>(triangle.depth_exponents);
    return Corners(
        array(vertex_of(triangle, part), vertex_of(triangle, end), vertex_of(triangle, end)),
        count,
        vec2(of_corner(triangle.outcodes, part), of_corner(triangle.outcodes, end)).xyy,
        bitcast<vec2<i32>>(vec2(of_corner(exponents, part), of_corner(exponents, end))).xyy,
        after(triangle.first_in_record, 3u - part),
    );
}
