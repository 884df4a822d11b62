// Setup for all that is not a small triangle: large and clipped triangles, lines and points.

// import cull, general_edges

// Takes its vertices from `vertices`. `part` is the edge or corner of an outlined triangle.
fn set_up_general(slot: u32, topology: u32, polygon_mode: u32, part: u32, outcodes: vec3<u32>) -> Setup {
    var setup = dropped_setup();
    setup.info = INFO_FRONT_FACING;
    setup.vertices = vec3(vertices[0].address, vertices[1].address, vertices[2].address);
    corner_count = corners_of(topology);
    first_corner = 0u;
    var crossed = outcodes.x | outcodes.y | outcodes.z;

    // An outline takes its facing and bias from the triangle, and so goes round twice.
    loop {
        solve_corners();
        if line_determinant.mantissa == 0u {
            return dropped_setup();
        }
        setup.z = z_plane();
        setup.depth_exponent = general_depth_exponent(setup.z, crossed);
        if corner_count < 3u {
            break;
        }
        setup.info = facing_info(!line_determinant.negative);
        setup.bias_slope = max_depth_slope(setup.z.x, setup.z.y);
        setup.bias_exponent = setup.depth_exponent;
        if is_dropped(setup.info) {
            return dropped_setup();
        }
        if polygon_mode == POLYGON_MODE_FILL {
            break;
        }
        corner_count = 3u - polygon_mode;
        first_corner = part;
        crossed = outcodes[part] | outcodes[after(part, corner_count - 1u)];
    }

    general_box = outline_box();
    // A point is kept or dropped whole, by where its vertex lies.
    if is_empty(general_box) | ((corner_count == 1u) & (crossed > EDGE_PLANES)) {
        return dropped_setup();
    }
    store_edges(slot, crossed & EDGE_PLANES);
    store_weights(slot);
    setup.box = general_box;
    setup.shape = vec3(vec2<u32>(frame_origin), edge_kinds);
    setup.info |= edges_stored << INFO_EDGES_SHIFT;
    return setup;
}

// The least of three bounds: the vertices', the depth range's, and the plane's over the viewport.
fn general_depth_exponent(z: SoftPlane, crossed: u32) -> i32 {
    var at_vertices = ZERO_EXPONENT;
    for (var corner: u32 = 0u; corner < corner_count; corner++) {
        let vertex = vertex_of(corner);
        let unbounded = -ZERO_EXPONENT;
        at_vertices = max(at_vertices, select(unbounded, soft_log2(viewport_depth(vertex.z)), vertex.position.w > 0.0));
    }
    var exponent = at_vertices;
    if has(crossed, (1u << NEAR_PLANE) | (1u << FAR_PLANE)) | (!all_snapped & has(rasterization.flags, DEPTH_CLIP)) {
        exponent = min(exponent, max(exponent_of(rasterization.min_depth), exponent_of(rasterization.max_depth)));
    }
    if !all_snapped {
        let reach = vec2(exponent_of(rasterization.half_extent.x), exponent_of(rasterization.half_extent.y)) + 1;
        let largest_term = max(soft_log2(z.value), max(soft_log2(z.x) + reach.x, soft_log2(z.y) + reach.y));
        let scaled = largest_term + soft_log2(unstore(rasterization.depth_scale)) + 1;
        exponent = min(exponent, max(scaled, soft_log2(unstore(rasterization.depth_offset))) + 2);
    }
    return exponent;
}

// Only the ratios of the weights matter, so all share one power of two that keeps them within f32.
fn store_weights(slot: u32) {
    var largest = 3 * ZERO_EXPONENT;
    for (var corner: u32 = 0u; corner < three(); corner++) {
        let line = line_at(corner);
        // A slope counts as much as it can add across the target.
        let term = max(max(line[0].exponent, line[1].exponent) + 22, line[2].exponent);
        largest = max(largest, term + corner_at(corner).scale.exponent);
    }
    // About 2^40 for the largest, so that a far smaller weight is still there where the others are zero.
    let shift = 40 - (largest + inverse_determinant.exponent + 3 * 31);
    let planes = planes_of(slot);
    for (var corner: u32 = 0u; corner < three(); corner++) {
        let scale = soft_multiply(corner_at(corner).scale, inverse_determinant);
        let line = line_at(corner);
        let vertex = after(first_corner, corner);
        store_primitive_quad(planes + vertex, vec4(
            scaled_bits(soft_multiply(line[0], scale), shift),
            scaled_bits(soft_multiply(line[1], scale), shift),
            scaled_bits(soft_multiply(line[2], scale), shift),
            scaled_bits(soft(vertex_at(vertex).position.w), -shift),
        ));
    }
    store_primitive_quad(planes + PLANES_SCALE, vec4(scaled_bits(SOFT_ONE, 40 - shift)));
}

fn scaled_bits(value: Soft, shift: i32) -> u32 {
    return bitcast<u32>(soft_to_f32(soft_scale(value, shift)));
}
