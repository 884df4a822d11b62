// Interpolation: the weights of a primitive's three vertices at a point, and the values that follow from them.

import package::config::shape::SMALL_HAS_WEIGHTS;
import package::math::exact::{ONE_BITS, exponent_of, power_of_two, reciprocal, rounded, rounded3, rounded4};
import package::memory::primitive::{PLANES_SHARED, corner_from, cross2, edge_count, planes_of};
import package::memory::texels::{primitive_texel, vertex_word};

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
    // The second and third weights count from these, and values from the point that has them. They are zero
    // unless the primitive passes behind the eye: see setup/weight_planes.wgsl.
    base: vec2<f32>,
}

// One word of each of three vertices.
fn vertex_floats(vertices: vec3<u32>, word: u32) -> vec3<f32> {
    let bits = vec3(vertex_word(vertices.x, word), vertex_word(vertices.y, word), vertex_word(vertices.z, word));
    return bitcast<vec3<f32>>(bits);
}

fn plane_floats(address: u32) -> vec4<f32> {
    return bitcast<vec4<f32>>(primitive_texel(address));
}

// `shape` is the record's texel of that name. `near` is any point within a block that the primitive touches.
fn primitive_weights(slot: u32, shape: vec4<u32>, vertices: vec3<u32>, near: vec2<i32>) -> Weights {
    let is_small = edge_count(shape.w) == 0u;
    @if(!SMALL_HAS_WEIGHTS) if is_small {
        return small_weights(shape.xyz, vertex_floats(vertices, 3u), near);
    }
    let planes = planes_of(slot);
    let rows = transpose(mat3x4(plane_floats(planes), plane_floats(planes + 1u), plane_floats(planes + 2u)));
    let rest = plane_floats(planes + PLANES_SHARED);
    let origin = select(vec2<i32>(shape.xy), near + corner_from(shape.x, near), is_small & SMALL_HAS_WEIGHTS);
    return Weights(origin, rows[0], rows[1], rows[2], rows[3], rest.x, rest.yz);
}

fn small_weights(corners: vec3<u32>, w: vec3<f32>, near: vec2<i32>) -> Weights {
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
        vec2(0.0),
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
fn barycentrics_of_four(weights: Weights, x: vec4<i32>, y: vec4<i32>) -> array<Barycentrics, 4> {
    let offsets = mat2x4(vec4<f32>(x - weights.origin.x), vec4<f32>(y - weights.origin.y));
    let second = raw_weights(weights, offsets, 1u);
    let third = raw_weights(weights, offsets, 2u);
    let sum = rounded4(rounded4(raw_weights(weights, offsets, 0u) + second) + third);
    let inverse = reciprocal(sum);
    let perspective = transpose(mat2x4(rounded4(second * inverse), rounded4(third * inverse)));
    let linear = transpose(mat2x4(
        linear_weights(second, sum, weights.w.y, weights.base.x),
        linear_weights(third, sum, weights.w.z, weights.base.y),
    ));
    let inverse_w = rounded4(rounded4(sum * 0x1p-40f) * weights.inverse_w_scale);
    return array(
        Barycentrics(perspective[0], linear[0], inverse_w[0]),
        Barycentrics(perspective[1], linear[1], inverse_w[1]),
        Barycentrics(perspective[2], linear[2], inverse_w[2]),
        Barycentrics(perspective[3], linear[3], inverse_w[3]),
    );
}

fn raw_weights(weights: Weights, offsets: mat2x4<f32>, vertex: u32) -> vec4<f32> {
    let along_x = rounded4(weights.along_x[vertex] * offsets[0]);
    let moved = rounded4(along_x + rounded4(weights.along_y[vertex] * offsets[1]));
    return rounded4(weights.at_origin[vertex] + moved);
}

// A vertex's share of the image, counted from `base` as its raw weight is.
fn linear_weights(raw: vec4<f32>, sum: vec4<f32>, w: f32, base: f32) -> vec4<f32> {
    return rounded4(rounded4(rounded4(raw + rounded4(base * sum)) * w) - base);
}

fn barycentrics_of(weights: Weights, point: vec2<i32>) -> Barycentrics {
    return barycentrics_of_four(weights, point.xxxx, point.yyyy)[0];
}

// Makes the values of the three vertices ready for `interpolate`: the value at the base, and the differences
// from the first vertex to the others. So a constant stays exact.
fn interpolant(weights: Weights, values: vec3<f32>) -> vec3<f32> {
    let from_first = vec3(values.x, rounded3(values - values.x).yz);
    return vec3(select(values.x, interpolate(from_first, weights.base), any(weights.base != vec2(0.0))), from_first.yz);
}

fn interpolate(values: vec3<f32>, weight: vec2<f32>) -> f32 {
    return rounded(values.x + rounded(rounded(values.y * weight.x) + rounded(values.z * weight.y)));
}
