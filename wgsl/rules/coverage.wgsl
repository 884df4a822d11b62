// Coverage: which pixels of a block have a sample inside all edges of a primitive. All in integers.

// import block, fill_rule

// Vulkan's standard positions for four samples, in subpixels from the pixel's centre.
fn sample_offset(sample: u32) -> vec2<i32> {
    let x = vec4(-32, 96, -96, 32);
    let y = vec4(-96, -32, 32, 96);
    return select(vec2(x[sample], y[sample]), vec2(0), SAMPLES == 1u);
}

// Edges over a block are (a, b, value at its first pixel). Pixels lie 256 subpixels apart, so the low
// 8 bits of an edge function never decide its sign, and are dropped.
fn small_edge(start: vec2<i32>, end: vec2<i32>) -> vec3<i32> {
    let slopes = vec2(start.y - end.y, end.x - start.x);
    return vec3(slopes, (cross2(start, end) + fill_rule_bias(slopes.x, slopes.y)) >> 8u);
}

fn general_edge(slot: u32, index: u32, point: vec2<i32>) -> vec3<i32> {
    let edge = load_edge(slot, index);
    let value = add64(edge.c, add64(multiply64(widen(edge.a), point.x), multiply64(widen(edge.b), point.y)));
    // Past 2^29 the sign holds across the block, so the value need not be exact.
    let high = clamp(i32(value.y), -64, 63);
    return vec3(edge.a, edge.b, (high << 24u) | i32(value.x >> 8u));
}

fn inside_mask(first: vec3<i32>, second: vec3<i32>, third: vec3<i32>) -> Mask {
    let along_x = vec3(first.x, second.x, third.x);
    let along_y = vec3(first.y, second.y, third.y);
    var row_start = vec3(first.z, second.z, third.z);
    var outside = Mask();
    for (var row: u32 = 0u; row < BLOCK_HEIGHT; row++) {
        var values = row_start;
        for (var column: u32 = 0u; column < BLOCK_WIDTH; column++) {
            outside = shift_in(outside, row * BLOCK_WIDTH + column, u32(values.x | values.y | values.z));
            values += along_x;
        }
        row_start += along_y;
    }
    return finish_mask(~outside);
}

// The pixels of a hit whose `sample` is covered. `shape` is the record's quad of that name.
fn coverage(hit: Hit, shape: vec4<u32>, sample: u32) -> Mask {
    if hit.covers_block {
        return hit.mask;
    }
    return hit.mask & inside_edges(hit.slot, shape.xyz, edge_count(shape.w), sample);
}

// `edges` is how many of a general primitive's edges count, and 0 for a small triangle.
fn inside_edges(slot: u32, corners: vec3<u32>, edges: u32, sample: u32) -> Mask {
    let point = pixel_centre(block_origin) + sample_offset(sample);
    let a = corner_from(corners.x, point);
    let b = corner_from(corners.y, point);
    let c = corner_from(corners.z, point);
    var three = array(small_edge(a, b), small_edge(b, c), small_edge(c, a));
    if edges != 0u {
        three = array(general_edge(slot, 0u, point), general_edge(slot, 1u, point), general_edge(slot, 2u, point));
    }
    var mask = inside_mask(three[0], three[1], three[2]);
    for (var index: u32 = 3u; index < edges; index++) {
        let edge = general_edge(slot, index, point);
        mask &= inside_mask(edge, edge, edge);
    }
    return mask;
}
