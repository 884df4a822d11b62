// A primitive in homogeneous coordinates, where vertices at or behind the eye need no special case.
//
// The cross product of two corners (x, y, w) is the line through them. Divided by the determinant of all
// three, it is the third corner's weight over the image. The weights are all positive exactly where
// the triangle lies in front of the eye, and any value that is linear in clip space, over w, is their sum.
//
// A line is a triangle whose last corner is a direction: the minor axis. A point has two directions.

// import clip, depth_setup

alias Soft3 = array<Soft, 3>;

struct Corner {
    // (x, y, w), relative to the frame, and z. A vertex within the guard band is snapped and has w = 1.
    xyw: Soft3,
    z: Soft,
    // What the vertex's own values are multiplied by to match: 1 / w, 1, or 0 for a direction.
    scale: Soft,
}

var<private> vertices: array<Vertex, 3>;
// The real corners: 1, 2 or 3. Corner i is vertex (first_corner + i) % 3.
var<private> corner_count: u32;
var<private> first_corner: u32;
var<private> corners: array<Corner, 3>;
var<private> all_snapped: bool;

// The frame's origin in subpixels, and its units per subpixel.
var<private> frame_origin: vec2<i32>;
var<private> frame_scale: array<Soft, 2>;

// The line opposite each corner, as (a, b, c) over subpixels from the frame's origin.
var<private> lines: array<Soft3, 3>;
var<private> line_determinant: Soft;
var<private> inverse_determinant: Soft;

// The loops here stay loops, as `params.zero` hides their length: unrolled, this file would take seconds
// to compile. And they index through these helpers, which become selects: a CPU driver would put an
// array that is indexed directly into memory, and go to it one lane at a time.
fn three() -> u32 {
    return 3u + params.zero;
}

fn vertex_at(index: u32) -> Vertex {
    var vertex = vertices[0];
    if index == 1u { vertex = vertices[1]; }
    if index == 2u { vertex = vertices[2]; }
    return vertex;
}

fn corner_at(index: u32) -> Corner {
    var corner = corners[0];
    if index == 1u { corner = corners[1]; }
    if index == 2u { corner = corners[2]; }
    return corner;
}

fn line_at(index: u32) -> Soft3 {
    return Soft3(pick(column(0u), index), pick(column(1u), index), pick(column(2u), index));
}

fn column(coefficient: u32) -> Soft3 {
    return Soft3(pick(lines[0], coefficient), pick(lines[1], coefficient), pick(lines[2], coefficient));
}

fn pick(values: Soft3, index: u32) -> Soft {
    return soft_select(soft_select(values[0], values[1], index == 1u), values[2], index == 2u);
}

// Three of these fill an array in order.
fn shift_in_soft(values: Soft3, value: Soft) -> Soft3 {
    return Soft3(values[1], values[2], value);
}

fn after(corner: u32, steps: u32) -> u32 {
    return corner + steps - select(0u, 3u, corner + steps >= 3u);
}

fn vertex_of(corner: u32) -> Vertex {
    return vertex_at(after(first_corner, min(corner, corner_count - 1u)));
}

fn is_snapped(corner: u32) -> bool {
    return (corner < corner_count) & vertex_of(corner).in_guard_band;
}

// With all corners snapped, subpixels from the first one keep the arithmetic exact. Any other frame
// would round a huge coordinate, so then it is the viewport's.
fn choose_frame() {
    all_snapped = vertex_of(0u).in_guard_band & vertex_of(1u).in_guard_band & vertex_of(2u).in_guard_band;
    frame_origin = select(rasterization.centre, vertex_of(0u).snapped, all_snapped);
    let subpixels = select(rasterization.half_extent, vec2(1.0), all_snapped);
    frame_scale = array(soft_reciprocal(soft(subpixels.x)), soft_reciprocal(soft(abs(subpixels.y))));
}

fn place_corner(corner: u32) -> Corner {
    let vertex = vertex_of(corner);
    let position = vertex.position;
    if corner >= corner_count {
        return direction(corner == 1u);
    }
    if vertex.in_guard_band {
        let offset = vertex.snapped - frame_origin;
        let x = soft_multiply(soft_from_int(offset.x), frame_scale[0]);
        let y = soft_multiply(soft_from_int(offset.y), frame_scale[1]);
        return Corner(Soft3(x, y, SOFT_ONE), vertex.z, soft_reciprocal(soft(position.w)));
    }
    let y = soft_negate_if(soft(position.y), rasterization.half_extent.y < 0.0);
    return Corner(Soft3(soft(position.x), y, soft(position.w)), soft(position.z), SOFT_ONE);
}

fn direction(along_x: bool) -> Corner {
    let x = soft_select(SOFT_ZERO, SOFT_ONE, along_x);
    return Corner(Soft3(x, soft_select(SOFT_ONE, SOFT_ZERO, along_x), SOFT_ZERO), SOFT_ZERO, SOFT_ZERO);
}

// Swapping the corners negates the result exactly, so two triangles agree on the edge that they share.
fn line_through(p: Soft3, q: Soft3) -> Soft3 {
    return Soft3(
        soft_multiply(soft_dot(p[1], q[2], soft_negate(q[1]), p[2]), frame_scale[0]),
        soft_multiply(soft_dot(q[0], p[2], soft_negate(p[0]), q[2]), frame_scale[1]),
        soft_dot(p[0], q[1], soft_negate(q[0]), p[1]),
    );
}

fn solve_corners() {
    choose_frame();
    for (var corner: u32 = 0u; corner < three(); corner++) {
        corners = array(corners[1], corners[2], place_corner(corner));
    }
    // The line through the first two corners comes first: it decides a segment's minor axis.
    for (var corner: u32 = 0u; corner < three(); corner++) {
        let line = line_through(corner_at(corner).xyw, corner_at(after(corner, 1u)).xyw);
        // It lies opposite the corner before, so the first ends up last.
        lines = array(lines[1], line, lines[0]);
        if (corner == 0u) & (corner_count == 2u) {
            corners[2] = direction(soft_smaller(line[1], line[0]));
        }
    }
    line_determinant = soft_dot3(Soft3(corners[0].xyw[2], corners[1].xyw[2], corners[2].xyw[2]), column(2u));
    inverse_determinant = soft_reciprocal(line_determinant);
}

fn soft_dot3(a: Soft3, b: Soft3) -> Soft {
    return soft_multiply_add(a[2], b[2], soft_dot(a[0], b[0], a[1], b[1]));
}

// The plane of a value that each corner has, times the determinant.
fn scaled_plane(values: Soft3) -> Soft3 {
    var plane: Soft3;
    for (var coefficient: u32 = 0u; coefficient < three(); coefficient++) {
        plane = shift_in_soft(plane, soft_dot3(values, column(coefficient)));
    }
    return plane;
}

// The plane of z / w. `line_determinant` must not be zero.
fn z_plane() -> SoftPlane {
    // Measured from a vertex's own z / w, so that a constant depth stays exact.
    var base = SOFT_ZERO;
    var found = false;
    for (var corner: u32 = 0u; corner < corner_count; corner++) {
        let vertex = vertex_of(corner);
        if (vertex.position.w > 0.0) & (!found | soft_smaller(vertex.z, base)) {
            base = vertex.z;
            found = true;
        }
    }
    var offsets: Soft3;
    for (var corner: u32 = 0u; corner < three(); corner++) {
        let at = corner_at(corner);
        offsets = shift_in_soft(offsets, soft_multiply_add(soft_negate(base), at.xyw[2], at.z));
    }
    let plane = scaled_plane(offsets);
    let inverse = inverse_determinant;
    let value = soft_multiply_add(plane[2], inverse, base);
    return SoftPlane(frame_origin, value, soft_multiply(plane[0], inverse), soft_multiply(plane[1], inverse));
}

// How far inside a clip plane each corner lies.
fn plane_distances(plane: u32) -> Soft3 {
    var distances: Soft3;
    for (var corner: u32 = 0u; corner < three(); corner++) {
        let at = corner_at(corner);
        var distance = depth_clip_distance(plane, at.z, at.xyw[2]);
        if plane >= FIRST_CLIP_DISTANCE {
            distance = soft_multiply(clip_distance(vertex_of(corner).address, plane - FIRST_CLIP_DISTANCE), at.scale);
        }
        distances = shift_in_soft(distances, distance);
    }
    return distances;
}
