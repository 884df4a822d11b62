// The edges of a general primitive, and the box around them.

// import fill_rule, homogeneous

var<private> edges_stored: u32;
// For explaining: a byte each for the edge count after the outline, and after the depth planes.
var<private> edge_kinds: u32;
var<private> general_box: Box;

// `line` is positive inside when the determinant is.
fn quantize_line(line: Soft3) -> Edge {
    let shift = 24 - max(soft_log2(line[0]), soft_log2(line[1]));
    // A line this far away decides the whole target, whatever its slopes.
    let c = soft_to_fixed(line[2], min(shift, 59 - soft_log2(line[2])));
    let flip = line_determinant.negative;
    let slopes = vec2(i32(soft_to_fixed(line[0], shift).x), i32(soft_to_fixed(line[1], shift).x));
    return edge_through(select(slopes, -slopes, flip), frame_origin, negate64_if(c, flip));
}

// The edge with these slopes that has `value` at `point`.
fn edge_through(slopes: vec2<i32>, point: vec2<i32>, value: Int64) -> Edge {
    let to_point = add64(multiply64(widen(slopes.x), point.x), multiply64(widen(slopes.y), point.y));
    return Edge(slopes.x, slopes.y, subtract64(value, to_point));
}

// An edge goes exactly through each end that is snapped, as a small triangle's does. So it depends only
// on its two ends, and the triangles around a vertex leave no gap.
fn anchor_edge(edge: Edge, opposite: u32) -> Edge {
    let p = after(opposite, 1u);
    let q = after(opposite, 2u);
    let along = vertex_of(q).snapped - vertex_of(p).snapped;
    let exact = vec2(-along.y, along.x) * select(1, -1, line_determinant.negative);
    let slopes = select(vec2(edge.a, edge.b), exact, is_snapped(p) & is_snapped(q));
    let anchored = edge_through(slopes, select(vertex_of(q).snapped, vertex_of(p).snapped, is_snapped(p)), Int64());
    return Edge(slopes.x, slopes.y, select(edge.c, anchored.c, is_snapped(p) | is_snapped(q)));
}

fn add_edge(slot: u32, edge: Edge, bias: i32) {
    store_edge(slot, edges_stored, Edge(edge.a, edge.b, add64(edge.c, widen(bias))));
    edges_stored++;
    // To explain a clipped pixel, it must stay in the box.
    if !EXPLAIN {
        general_box = tighten(general_box, loose_edge(f32(edge.a), f32(edge.b), approximate64(edge.c)));
    }
}

// Drops the columns and rows that lie wholly outside an edge.
fn tighten(box: Box, edge: vec3<f32>) -> Box {
    let best = max(edge.xy * vec2<f32>(box.first), edge.xy * vec2<f32>(box.last));
    let flat = edge.xy == vec2(0.0);
    let crossing = clamp(-(edge.z + best.yx) / select(edge.xy, vec2(1.0), flat), vec2(-2.0), vec2(0x1p14f));
    let nearest = vec2(nearest_int(crossing.x), nearest_int(crossing.y));
    return Box(
        select(box.first, max(box.first, nearest - 1), edge.xy > vec2(0.0)),
        select(box.last, min(box.last, nearest + 1), edge.xy < vec2(0.0)),
    );
}

// The box of the corners in front of the eye. An edge that passes the eye runs off to infinity.
fn outline_box() -> Box {
    var low = vec2(GUARD_BAND);
    var high = vec2(-GUARD_BAND);
    for (var corner: u32 = 0u; corner < corner_count; corner++) {
        let vertex = vertex_of(corner);
        let in_front = vertex.position.w > 0.0;
        low = select(low, min(low, vertex.snapped), in_front);
        high = select(high, max(high, vertex.snapped), in_front);
        if (in_front != (vertex_of(after(corner, 1u)).position.w > 0.0)) & ((corner_count == 3u) | (corner == 0u)) {
            let line = line_at(after(corner, 2u));
            let x = soft_negate_if(line[1], !in_front);
            let y = soft_negate_if(line[0], in_front);
            let moves = vec2(x.mantissa, y.mantissa) != vec2(0u);
            low = select(low, vec2(-GUARD_BAND), vec2(x.negative, y.negative));
            high = select(high, vec2(GUARD_BAND), moves & !vec2(x.negative, y.negative));
        }
    }
    // Room for the width of a line or point, and for rounded edges.
    let margin = select(SUBPIXELS, 0, all_snapped & (corner_count == 3u));
    return pixels_between(low - margin, high + margin);
}

// `crossed` has a bit for each clip plane that some vertex lies outside of.
fn store_edges(slot: u32, crossed: u32) {
    edges_stored = 0u;
    for (var corner: u32 = 0u; corner < three(); corner++) {
        var edge = anchor_edge(quantize_line(line_at(corner)), corner);
        // Opposite a direction lies the middle of a line or point: its sides are half a pixel away.
        let sides = select(2u, 1u, corner < corner_count);
        let half_width = multiply64(widen(max(abs(edge.a), abs(edge.b))), i32(sides - 1u) * SUBPIXELS / 2);
        for (var side: u32 = 0u; side < sides; side++) {
            // A line keeps its start and not its end, so that a closed outline has every corner once.
            let bias = select(fill_rule_bias(edge.a, edge.b), i32(corner) - 1, (corner_count == 2u) & (corner < 2u));
            add_edge(slot, Edge(edge.a, edge.b, add64(edge.c, half_width)), bias);
            edge = Edge(-edge.a, -edge.b, negate64_if(edge.c, true));
        }
    }
    if EXPLAIN {
        let depth_planes = countOneBits(crossed & ((1u << FIRST_CLIP_DISTANCE) - 1u));
        edge_kinds = edges_stored | ((edges_stored + depth_planes) << 8u);
    }
    for (var left: u32 = crossed; left != 0u; left &= left - 1u) {
        let plane = firstTrailingBit(left);
        // The near and far planes belong to the volume. A clip distance and its negation share theirs out.
        let edge = quantize_line(scaled_plane(plane_distances(plane)));
        add_edge(slot, edge, select(fill_rule_bias(edge.a, edge.b), 0, plane < FIRST_CLIP_DISTANCE));
    }
}
