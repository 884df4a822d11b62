// A triangle or line in homogeneous coordinates, where a vertex may lie anywhere: even behind the eye.
//
// The cross product of two corners (x, y, w) is the line through them. Divided by the determinant of all
// three, it is the third corner's weight over the image. The weights are all positive exactly where the
// triangle lies in front of the eye, and any value that is linear in clip space, over w, is their sum. A line
// is a triangle whose last corner is a direction: its minor axis.
//
// A vertex is snapped to subpixels only if the whole primitive is in front of the eye. Then every point of it
// is an average of its vertices, and so moves no further than they do. What is seen of a primitive that passes
// behind the eye is no such average: it would magnify the move by the ratio of the vertex's w to its own.

import package::config::geometry::FILLED;
import package::config::shape::PREFERS_SHORT_CODE;
import package::geometry::viewport::Vertex;
import package::math::determinant::{Soft3, after, pick, row, select_soft3, shift_in_soft, three};
import package::math::soft_float::{
    SOFT_ONE, SOFT_ZERO, Soft, soft, soft_dot, soft_from_int, soft_multiply, soft_negate, soft_negate_if,
    soft_reciprocal, soft_select, soft_smaller,
};
import package::memory::draw_entry::Rasterization;
import package::setup::corners::{
    Corners, all_snapped, corner_count, corner_ws, is_snapped, passes_behind_the_eye, vertex_of,
};

// The coordinates that corners are given in.
struct Frame {
    // In subpixels.
    origin: vec2<i32>,
    // Its units per subpixel, along x and y.
    scale: array<Soft, 2>,
}

struct Homogeneous {
    frame: Frame,
    // Each one's (x, y, w), relative to the frame. A snapped corner has w = 1.
    corners: array<Soft3, 3>,
    // The line opposite each corner, as (a, b, c) over subpixels from the frame's origin.
    lines: array<Soft3, 3>,
    // If one corner lies behind the eye and one other can be snapped: the line through that, snapped, and the third.
    // That edge may be shared with a triangle that is wholly in front.
    front_line: Soft3,
}

// The first corner that lies behind the eye.
fn corner_behind_the_eye(corners: Corners) -> u32 {
    let behind = corner_ws(corners) < vec3(0.0);
    return select(select(2u, 1u, behind.y), 0u, behind.x);
}

// With all corners snapped, subpixels from the first one keep the arithmetic exact. Any other frame would round
// a huge coordinate, so then it is the viewport's.
fn choose_frame(corners: Corners, rasterization: Rasterization) -> Frame {
    let subpixels = select(abs(rasterization.half_extent), vec2(1.0), all_snapped(corners));
    return Frame(
        select(rasterization.centre, corners.vertices[0].snapped, all_snapped(corners)),
        array(soft_reciprocal(soft(subpixels.x)), soft_reciprocal(soft(subpixels.y))),
    );
}

// Whether a corner's coordinates are its snapped ones.
fn is_placed_snapped(corners: Corners, corner: u32) -> bool {
    return is_snapped(corners, corner) & !passes_behind_the_eye(corners);
}

// What a vertex's own values are multiplied by to match its corner: 1 / w if that is snapped, or else 1. For a
// direction it is 0.
fn corner_scale(corners: Corners, corner: u32) -> Soft {
    let inverse_w = soft_reciprocal(soft(vertex_of(corners, corner).position.w));
    let scale = soft_select(SOFT_ONE, inverse_w, is_placed_snapped(corners, corner));
    return soft_select(SOFT_ZERO, scale, corner < corner_count(corners));
}

fn place_corner(vertex: Vertex, snaps: bool, frame: Frame, mirrored: bool) -> Soft3 {
    let offset = vertex.snapped - frame.origin;
    let x = soft_multiply(soft_from_int(offset.x), frame.scale[0]);
    let y = soft_multiply(soft_from_int(offset.y), frame.scale[1]);
    let position = vertex.position;
    let given = Soft3(soft(position.x), soft_negate_if(soft(position.y), mirrored), soft(position.w));
    return select_soft3(given, Soft3(x, y, SOFT_ONE), snaps);
}

// The direction across a line, given the line.
fn minor_axis(line: Soft3) -> Soft3 {
    let along_x = soft_smaller(line[1], line[0]);
    return Soft3(soft_select(SOFT_ZERO, SOFT_ONE, along_x), soft_select(SOFT_ONE, SOFT_ZERO, along_x), SOFT_ZERO);
}

// From a coefficient of a plane over the frame to one over subpixels.
fn per_subpixel(value: Soft, coefficient: u32, frame: Frame) -> Soft {
    return soft_multiply(value, pick(Soft3(frame.scale[0], frame.scale[1], SOFT_ONE), coefficient));
}

// Swapping the corners negates the result exactly, so two triangles agree on the edge that they share.
fn line_coefficient(p: Soft3, q: Soft3, coefficient: u32, frame: Frame) -> Soft {
    let next = after(coefficient, 1u);
    let last = after(coefficient, 2u);
    return per_subpixel(
        soft_dot(pick(p, next), pick(q, last), soft_negate(pick(q, next)), pick(p, last)),
        coefficient,
        frame,
    );
}

fn line_through(p: Soft3, q: Soft3, frame: Frame) -> Soft3 {
    if !PREFERS_SHORT_CODE {
        return Soft3(
            line_coefficient(p, q, 0u, frame),
            line_coefficient(p, q, 1u, frame),
            line_coefficient(p, q, 2u, frame),
        );
    }
    var line: Soft3;
    for (var coefficient: u32 = 0u; coefficient < three(); coefficient++) {
        line = shift_in_soft(line, line_coefficient(p, q, coefficient, frame));
    }
    return line;
}

fn to_homogeneous(corners: Corners, rasterization: Rasterization) -> Homogeneous {
    let frame = choose_frame(corners, rasterization);
    // Both loops take one round before the others, with the index -1, if there may be a front line.
    let first = -i32(FILLED & passes_behind_the_eye(corners));
    let front_start = after(corner_behind_the_eye(corners), 1u);
    let start_snaps = is_snapped(corners, front_start);

    var placed: array<Soft3, 4>;
    for (var index: i32 = first; index < i32(three()); index++) {
        let corner = select(u32(index), after(front_start, u32(!start_snaps)), index < 0);
        let snaps = is_placed_snapped(corners, corner) | ((index < 0) & is_snapped(corners, corner));
        let mirrored = rasterization.half_extent.y < 0.0;
        placed = array(placed[1], placed[2], placed[3], place_corner(vertex_of(corners, corner), snaps, frame, mirrored));
    }

    var xyw = array(placed[1], placed[2], placed[3]);
    var lines: array<Soft3, 4>;
    for (var index: i32 = first; index < i32(three()); index++) {
        let start = select(u32(index), front_start, index < 0);
        let p = select_soft3(row(xyw, start), placed[0], (index < 0) & start_snaps);
        let q = select_soft3(row(xyw, after(start, 1u)), placed[0], (index < 0) & !start_snaps);
        lines = array(lines[1], lines[2], lines[3], line_through(p, q, frame));
        @if(!FILLED) {
            xyw[2] = select_soft3(xyw[2], minor_axis(lines[3]), (index == 0) & (corners.count == 2u));
        }
    }
    // The line through the first two corners lies opposite the last.
    return Homogeneous(frame, xyw, array(lines[2], lines[3], lines[1]), lines[0]);
}
