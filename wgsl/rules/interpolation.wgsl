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

fn load_floats(addresses: vec3<u32>) -> vec3<f32> {
    return bitcast<vec3<f32>>(vec3(geometry[addresses.x], geometry[addresses.y], geometry[addresses.z]));
}

fn load_weights(slot: u32, info: u32, vertices: vec3<u32>) {
    if edge_count(info) == 0u {
        weights = small_weights(slot, load_floats(vertices + 3u));
    } else {
        let planes = planes_of(slot);
        let three = planes + vec3(0u, 1u, 2u);
        weights = Weights(
            vec2(i32(geometry[planes + PLANES_ORIGIN]), i32(geometry[planes + PLANES_ORIGIN + 1u])),
            load_floats(three + PLANES_WEIGHTS),
            load_floats(three + PLANES_WEIGHTS + 3u),
            load_floats(three + PLANES_WEIGHTS + 6u),
            load_floats(three + PLANES_W),
            bitcast<f32>(geometry[planes + PLANES_INVERSE_W_SCALE]),
        );
    }
}

fn small_weights(slot: u32, w: vec3<f32>) -> Weights {
    let near = pixel_centre(block_origin);
    let a = load_corner(slot, 0u, near);
    let b = load_corner(slot, 1u, near);
    let c = load_corner(slot, 2u, near);
    let area = f32(cross2(b - a, c - a));

    // Relative to the least w, so that no magnitude overflows.
    let least = exponent_of(min(w.x, min(w.y, w.z)));
    let relative_bits = min(bitcast<vec3<i32>>(w) - (least << 23u), vec3(i32(ONE_BITS) + (80 << 23u)));
    let relative = bitcast<vec3<f32>>(relative_bits);
    let inverse = vec3(reciprocal(relative.x), reciprocal(relative.y), reciprocal(relative.z));
    let inverse_area = reciprocal(area);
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

// `point` is in subpixels.
fn barycentrics_at(point: vec2<i32>) -> Barycentrics {
    let offset = vec2<f32>(point - weights.origin);
    let moved = rounded3(rounded3(weights.along_x * offset.x) + rounded3(weights.along_y * offset.y));
    let raw = rounded3(weights.at_origin + moved);
    let sum = rounded(rounded(raw.x + raw.y) + raw.z);
    let inverse_w = rounded(rounded(sum * 0x1p-40f) * weights.inverse_w_scale);
    return Barycentrics(rounded3(raw * reciprocal(sum)).yz, rounded3(raw * weights.w).yz, inverse_w);
}

// A value at the first vertex, and its differences to the others: so a constant stays exact.
fn load_varying(addresses: vec3<u32>) -> vec3<f32> {
    let values = load_floats(addresses);
    return vec3(values.x, rounded3(values - values.x).yz);
}

fn interpolate(values: vec3<f32>, weight: vec2<f32>) -> f32 {
    return rounded(values.x + rounded(rounded(values.y * weight.x) + rounded(values.z * weight.y)));
}
