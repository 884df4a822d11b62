// The weights of a primitive's three vertices at a point.

// import block

// A vertex's raw weight is its share of the image, over its w: that is linear in x and y. All three
// carry one arbitrary factor, which `w` and `inverse_w_scale` take out again.
struct Weights {
    // In subpixels.
    origin: vec2<i32>,
    along_x: vec3<f32>,
    along_y: vec3<f32>,
    at_origin: vec3<f32>,
    w: vec3<f32>,
    // Times 2^40, so that it stays within f32.
    inverse_w_scale: f32,
}

var<private> weights: Weights;

// One word of each of three vertices.
fn vertex_floats(vertices: vec3<u32>, word: u32) -> vec3<f32> {
    let bits = vec3(vertex_word(vertices.x, word), vertex_word(vertices.y, word), vertex_word(vertices.z, word));
    return bitcast<vec3<f32>>(bits);
}

fn plane_floats(address: u32) -> vec4<f32> {
    return bitcast<vec4<f32>>(primitive_quad(address));
}

fn load_weights(slot: u32, shape: vec4<u32>, vertices: vec3<u32>) {
    if edge_count(shape.w) == 0u {
        weights = small_weights(shape.xyz, vertex_floats(vertices, 3u));
    } else {
        let planes = planes_of(slot);
        let rows = transpose(mat3x4(plane_floats(planes), plane_floats(planes + 1u), plane_floats(planes + 2u)));
        let inverse_w_scale = plane_floats(planes + PLANES_SCALE).x;
        weights = Weights(vec2<i32>(shape.xy), rows[0], rows[1], rows[2], rows[3], inverse_w_scale);
    }
}

fn small_weights(corners: vec3<u32>, w: vec3<f32>) -> Weights {
    let near = pixel_centre(block_origin);
    let a = corner_from(corners.x, near);
    let b = corner_from(corners.y, near);
    let c = corner_from(corners.z, near);
    let area = f32(cross2(b - a, c - a));

    // Relative to the least w, so that no magnitude overflows.
    let least = exponent_of(min(w.x, min(w.y, w.z)));
    let relative = bitcast<vec3<f32>>(min(bitcast<vec3<u32>>(w) - u32(least << 23u), vec3(ONE_BITS + (80u << 23u))));
    let inverses = reciprocal(vec4(relative, area));
    let inverse = inverses.xyz;
    let inverse_area = inverses.w;
    return Weights(
        near + a,
        rounded3(vec3<f32>(vec3(b.y - c.y, c.y - a.y, a.y - b.y)) * inverse),
        rounded3(vec3<f32>(vec3(c.x - b.x, a.x - c.x, b.x - a.x)) * inverse),
        vec3(rounded(area * inverse.x), 0.0, 0.0),
        rounded3(relative * inverse_area),
        rounded(rounded(inverse_area * 0x1p40f) * power_of_two(clamp(-least, -126, 127))),
    );
}

// The weights of the second and third vertex. The first has the rest.
struct Barycentrics {
    perspective: vec2<f32>,
    linear: vec2<f32>,
    inverse_w: f32,
}

// At four points, in subpixels. Each is one long chain of dependent operations, and a CPU works on
// four chains side by side in the time of one.
fn four_barycentrics(x: vec4<i32>, y: vec4<i32>) -> array<Barycentrics, 4> {
    let offsets = mat2x4(vec4<f32>(x - weights.origin.x), vec4<f32>(y - weights.origin.y));
    let second = raw_weights(offsets, 1u);
    let third = raw_weights(offsets, 2u);
    let sum = rounded4(rounded4(raw_weights(offsets, 0u) + second) + third);
    let inverse = reciprocal(sum);
    let perspective = transpose(mat2x4(rounded4(second * inverse), rounded4(third * inverse)));
    let linear = transpose(mat2x4(rounded4(second * weights.w.y), rounded4(third * weights.w.z)));
    let inverse_w = rounded4(rounded4(sum * 0x1p-40f) * weights.inverse_w_scale);
    return array(
        Barycentrics(perspective[0], linear[0], inverse_w[0]),
        Barycentrics(perspective[1], linear[1], inverse_w[1]),
        Barycentrics(perspective[2], linear[2], inverse_w[2]),
        Barycentrics(perspective[3], linear[3], inverse_w[3]),
    );
}

fn raw_weights(offsets: mat2x4<f32>, vertex: u32) -> vec4<f32> {
    let along_x = rounded4(weights.along_x[vertex] * offsets[0]);
    let moved = rounded4(along_x + rounded4(weights.along_y[vertex] * offsets[1]));
    return rounded4(weights.at_origin[vertex] + moved);
}

fn barycentrics_at(point: vec2<i32>) -> Barycentrics {
    return four_barycentrics(point.xxxx, point.yyyy)[0];
}

// A value at the first vertex, and its differences to the others: so a constant stays exact.
fn differences(values: vec3<f32>) -> vec3<f32> {
    return vec3(values.x, rounded3(values - values.x).yz);
}

fn interpolate(values: vec3<f32>, weight: vec2<f32>) -> f32 {
    return rounded(values.x + rounded(rounded(values.y * weight.x) + rounded(values.z * weight.y)));
}
