// Which lines bound a homogeneous primitive, and the box around them.
//
// An edge must depend only on its two ends, and all edges at a vertex must meet in one point, or else a mesh
// has gaps. So an edge goes through each end that is snapped. An edge that passes behind the eye keeps its true
// direction as well, and so is nowhere further from its true place than that end is.
//
// A triangle with one vertex behind the eye is then seen as its front edge and two rays. Snapping can turn a
// short or very flat front edge so far that this shape is no longer convex:
//
//         as given                  once snapped: a notch at P
//
//        P--------R                            __--R
//      /           \                 __--P---''     \
//    /              \          __--''                \
//
// Then a sample must be inside R's ray, and inside at least one of the two edges at P.

import package::config::geometry::FILLED;
import package::geometry::viewport::{GUARD_BAND, pixels_between};
import package::math::determinant::{Soft3, after, row, select_soft3, three};
import package::math::soft_float::{
    SOFT_ZERO, Soft, soft_dot, soft_from_int, soft_is_zero, soft_negate, soft_negate_if, soft_select,
    soft_subtract,
};
import package::memory::draw_entry::Rasterization;
import package::memory::primitive::{Box, SUBPIXELS};
import package::setup::corners::{
    Corners, all_snapped, corner_count, corner_ws, is_snapped, passes_behind_the_eye, starting_from,
    vertex_of,
};
import package::setup::homogeneous::{Homogeneous, corner_behind_the_eye};

// Each hex digit of `edges`, from the lowest, is the corner that an edge lies opposite, with these flags.
struct Boundary {
    edges: u32,
    count: u32,
    notched: bool,
}

// The second side of a line.
const FAR_SIDE: u32 = 4u;
// Moved outwards by more than snapping can move a corner, so that it bounds even a notched boundary.
const WIDENED: u32 = 8u;

// The line of the edge opposite a corner.
fn boundary_line(corners: Corners, primitive: Homogeneous, opposite: u32) -> Soft3 {
    let ws = bitcast<vec3<f32>>(starting_from(bitcast<vec3<u32>>(corner_ws(corners)), opposite));
    let is_front_edge = (corner_count(corners) == 3u) & (ws.x < 0.0) & (min(ws.y, ws.z) >= 0.0);
    return select_soft3(row(primitive.lines, opposite), primitive.front_line, is_front_edge);
}

// An edge that lies wholly behind the eye bounds nothing, though its line may cut off a snapped corner. It is left
// out, and another is repeated in its place.
fn boundary_of(corners: Corners, primitive: Homogeneous, determinant: Soft) -> Boundary {
    let in_front = corner_ws(corners) > vec3(0.0);
    @if(!FILLED) {
        // The two ends, and the two sides.
        let ends = select(0x10u, select(0x00u, 0x11u, in_front.x), passes_behind_the_eye(corners));
        return Boundary(ends | (2u << 8u) | ((2u | FAR_SIDE) << 12u), 4u, false);
    } @else {
        if !passes_behind_the_eye(corners) {
            return Boundary(0x210u, 3u, false);
        }
        if dot(vec3<u32>(in_front), vec3(1u)) == 1u {
            return two_rays(select(select(2u, 1u, in_front.y), 0u, in_front.x));
        }
        return front_edge_and_rays(corners, primitive, determinant);
    }
}

// The two edges that meet at a corner.
fn two_rays(corner: u32) -> Boundary {
    return Boundary(after(corner, 1u) | (0x110u * after(corner, 2u)), 3u, false);
}

fn front_edge_and_rays(corners: Corners, primitive: Homogeneous, determinant: Soft) -> Boundary {
    let behind = corner_behind_the_eye(corners);
    let p = after(behind, 1u);
    let r = after(behind, 2u);
    if !(is_snapped(corners, p) | is_snapped(corners, r)) {
        return Boundary(0x210u, 3u, false);
    }
    var convex: vec2<bool>;
    for (var steps: u32 = 1u; steps < three(); steps++) {
        convex = vec2(
            convex.y,
            is_convex_at(after(behind, steps), after(behind, 3u - steps), corners, primitive, determinant),
        );
    }
    if all(convex) {
        return Boundary(0x210u, 3u, false);
    }
    // If the front edge has shrunk to a point or turned back, the rays have met, and it bounds nothing.
    if !any(convex) {
        return two_rays(behind);
    }
    // The ray at one end of the front edge lies opposite the other end.
    let ray_at_notch = select(p, r, convex.y);
    let other_ray = select(r, p, convex.y);
    return Boundary(
        (0x11u * other_ray) | ((ray_at_notch | WIDENED) << 8u) | (ray_at_notch << 12u) | (behind << 16u),
        5u,
        true,
    );
}

// Whether the `other` end of the front edge lies inside the ray that starts at `corner`.
fn is_convex_at(corner: u32, other: u32, corners: Corners, primitive: Homogeneous, determinant: Soft) -> bool {
    let ray = row(primitive.lines, other);
    let anchored = is_snapped(corners, corner);
    let offset = vertex_of(corners, other).snapped - select(
        primitive.frame.origin,
        vertex_of(corners, corner).snapped,
        anchored,
    );
    // An end that is not snapped is known only by the direction in which it lies.
    let backwards = other != after(corner, 1u);
    let x = soft_select(
        soft_negate_if(primitive.front_line[1], backwards),
        soft_from_int(offset.x),
        is_snapped(corners, other),
    );
    let y = soft_select(
        soft_negate_if(primitive.front_line[0], !backwards),
        soft_from_int(offset.y),
        is_snapped(corners, other),
    );
    let value = soft_subtract(soft_dot(ray[0], x, ray[1], y), soft_select(soft_negate(ray[2]), SOFT_ZERO, anchored));
    return !soft_is_zero(value) & (value.negative == determinant.negative);
}

// The box of the corners in front of the eye. An edge that passes the eye runs off to infinity.
fn boundary_box(corners: Corners, primitive: Homogeneous, rasterization: Rasterization) -> Box {
    var low = vec2(GUARD_BAND);
    var high = vec2(-GUARD_BAND);
    for (var corner: u32 = 0u; corner < three(); corner++) {
        let vertex = vertex_of(corners, corner);
        let in_front = vertex.position.w > 0.0;
        low = select(low, min(low, vertex.snapped), in_front);
        high = select(high, max(high, vertex.snapped), in_front);
        if (in_front != (vertex_of(corners, after(corner, 1u)).position.w > 0.0)) & (FILLED | (corner == 0u)) {
            let line = row(primitive.lines, after(corner, 2u));
            let x = soft_negate_if(line[1], !in_front);
            let y = soft_negate_if(line[0], in_front);
            let moves = !vec2(soft_is_zero(x), soft_is_zero(y));
            low = select(low, vec2(-GUARD_BAND), vec2(x.negative, y.negative));
            high = select(high, vec2(GUARD_BAND), moves & !vec2(x.negative, y.negative));
        }
    }
    // Room for rounded edges, and for the width of a line.
    let margin = select(SUBPIXELS, 0, all_snapped(corners) & FILLED) + select(rasterization.half_line_width, 0, FILLED);
    return pixels_between(low - margin, high + margin, rasterization);
}
