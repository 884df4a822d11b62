// The built-ins that are formulas in other built-ins.
//
// src/shader/reproducible puts each `derived_` function in the place of a built-in, and then rewrites it as
// it does a user's code. So `/`, `sqrt` and `exp` here are those of elementary.wgsl, and the formula alone
// decides the result, for infinity and NaN too. A scalar function is applied to each component of a vector.

const RIGHT_ANGLE: f32 = 1.57079632679;

fn derived_remainder(a: f32, b: f32) -> f32 {
    return a - b * trunc(a / b);
}

fn derived_fract(x: f32) -> f32 {
    return x - floor(x);
}

fn derived_sign(x: f32) -> f32 {
    return select(select(0.0, -1.0, x < 0.0), 1.0, x > 0.0);
}

fn derived_step(edge: f32, x: f32) -> f32 {
    return select(0.0, 1.0, edge <= x);
}

fn derived_smoothstep(low: f32, high: f32, x: f32) -> f32 {
    let t = saturate((x - low) / (high - low));
    return t * t * (3.0 - 2.0 * t);
}

fn derived_radians(angle: f32) -> f32 {
    return angle * 0.0174532925199;
}

fn derived_degrees(angle: f32) -> f32 {
    return angle * 57.2957795131;
}

fn derived_tan(x: f32) -> f32 {
    return sin(x) / cos(x);
}

// At the origin it is zero.
fn derived_atan2(y: f32, x: f32) -> f32 {
    let is_steep = abs(y) > abs(x);
    let t = select(abs(y), abs(x), is_steep) / select(abs(x), abs(y), is_steep);
    let s = t * t;
    let tail = 0.0996886939 + s * (-0.060209658 + s * (0.0247393139 + s * -0.00482417503));
    let in_octant = t + t * (s * (-0.333323926 + s * (0.199742302 + s * (-0.140414476 + s * tail))));
    let in_quadrant = select(in_octant, RIGHT_ANGLE - in_octant, is_steep);
    let in_half = select(in_quadrant, 2.0 * RIGHT_ANGLE - in_quadrant, x < 0.0);
    return select(select(in_half, -in_half, y < 0.0), 0.0, (x == 0.0) & (y == 0.0));
}

fn derived_atan(x: f32) -> f32 {
    return atan2(x, 1.0);
}

fn derived_asin(x: f32) -> f32 {
    return atan2(x, sqrt((1.0 - x) * (1.0 + x)));
}

fn derived_acos(x: f32) -> f32 {
    return atan2(sqrt((1.0 - x) * (1.0 + x)), x);
}

// Near zero the exponentials would cancel, so a series takes over.
fn derived_sinh(x: f32) -> f32 {
    let s = x * x;
    let series = x + x * (s * (1.0 / 6.0 + s * (1.0 / 120.0 + s * (1.0 / 5040.0))));
    return select((exp(x) - exp(-x)) * 0.5, series, s < 0.25);
}

fn derived_cosh(x: f32) -> f32 {
    return (exp(x) + exp(-x)) * 0.5;
}

// Beyond 10 it rounds to 1, and further out the quotient would be of two infinities.
fn derived_tanh(x: f32) -> f32 {
    return select(sinh(x) / cosh(x), sign(x), abs(x) > 10.0);
}

fn derived_asinh(x: f32) -> f32 {
    let root = select(sqrt(x * x + 1.0), abs(x), abs(x) > 0x1p16f);
    return select(sign(x) * log(abs(x) + root), x, abs(x) < 0x1p-11f);
}

fn derived_acosh(x: f32) -> f32 {
    return log(x + sqrt(x - 1.0) * sqrt(x + 1.0));
}

fn derived_atanh(x: f32) -> f32 {
    return select(0.5 * log((1.0 + x) / (1.0 - x)), x, abs(x) < 0x1p-11f);
}

fn derived_pack4x8unorm(v: vec4<f32>) -> u32 {
    let bytes = vec4<u32>(0.5 + 255.0 * saturate(v)) << vec4(0u, 8u, 16u, 24u);
    return bytes.x | bytes.y | bytes.z | bytes.w;
}

fn derived_pack4x8snorm(v: vec4<f32>) -> u32 {
    let codes = vec4<i32>(floor(0.5 + 127.0 * clamp(v, vec4(-1.0), vec4(1.0))));
    let bytes = (vec4<u32>(codes) & vec4(0xffu)) << vec4(0u, 8u, 16u, 24u);
    return bytes.x | bytes.y | bytes.z | bytes.w;
}

fn derived_pack2x16unorm(v: vec2<f32>) -> u32 {
    let codes = vec2<u32>(0.5 + 65535.0 * saturate(v));
    return codes.x | (codes.y << 16u);
}

fn derived_pack2x16snorm(v: vec2<f32>) -> u32 {
    let codes = vec2<u32>(vec2<i32>(floor(0.5 + 32767.0 * clamp(v, vec2(-1.0), vec2(1.0)))));
    return (codes.x & 0xffffu) | (codes.y << 16u);
}

fn derived_unpack4x8unorm(word: u32) -> vec4<f32> {
    return vec4<f32>(vec4<i32>((vec4(word) >> vec4(0u, 8u, 16u, 24u)) & vec4(0xffu))) / 255.0;
}

fn derived_unpack4x8snorm(word: u32) -> vec4<f32> {
    let codes = vec4<i32>(vec4(word) << vec4(24u, 16u, 8u, 0u)) >> vec4(24u);
    return max(vec4<f32>(codes) / 127.0, vec4(-1.0));
}

fn derived_unpack2x16unorm(word: u32) -> vec2<f32> {
    return vec2<f32>(vec2<i32>(vec2(word & 0xffffu, word >> 16u))) / 65535.0;
}

fn derived_unpack2x16snorm(word: u32) -> vec2<f32> {
    return max(vec2<f32>(vec2<i32>(vec2(word << 16u, word)) >> vec2(16u)) / 32767.0, vec2(-1.0));
}
