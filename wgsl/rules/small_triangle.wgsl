// Setup for the common case: a filled triangle that is small and crosses no clip plane.

// import cull, depth_setup

fn corner_bounds(a: Vertex, b: Vertex, c: Vertex) -> array<vec2<i32>, 2> {
    return array(min(a.snapped, min(b.snapped, c.snapped)), max(a.snapped, max(b.snapped, c.snapped)));
}

fn is_small(a: Vertex, b: Vertex, c: Vertex) -> bool {
    let bounds = corner_bounds(a, b, c);
    return a.in_guard_band & b.in_guard_band & c.in_guard_band & all(bounds[1] - bounds[0] <= vec2(SMALL_EXTENT));
}

fn set_up_small_triangle(a: Vertex, b: Vertex, c: Vertex) -> Setup {
    let ab = b.snapped - a.snapped;
    let ac = c.snapped - a.snapped;
    let area = cross2(ab, ac);
    let clockwise = area > 0;
    let info = facing_info(clockwise);
    let bounds = corner_bounds(a, b, c);
    let box = pixels_between(bounds[0], bounds[1]);
    if (area == 0) | is_dropped(info) | is_empty(box) {
        return dropped_setup();
    }

    let corners = vec3(pack_pair(a.snapped), pack_pair(b.snapped), pack_pair(c.snapped));
    let vertices = vec3(a.address, b.address, c.address);

    // Subtract before scaling, so that a constant depth stays exact.
    let to_b = soft_subtract(b.z, a.z);
    let to_c = soft_subtract(c.z, a.z);
    let inverse_area = soft_reciprocal(soft_from_int(area));
    let x = soft_multiply(soft_dot(to_b, soft_from_int(ac.y), to_c, soft_from_int(-ab.y)), inverse_area);
    let y = soft_multiply(soft_dot(to_c, soft_from_int(ab.x), to_b, soft_from_int(-ac.x)), inverse_area);
    let exponent = largest_depth_exponent(a.z, b.z, c.z);
    let z = SoftPlane(a.snapped, a.z, x, y);
    let shape = select(corners.xzy, corners, clockwise);
    let in_order = select(vertices.xzy, vertices, clockwise);
    return Setup(box, info, shape, in_order, z, exponent, max_depth_slope(x, y), exponent);
}
