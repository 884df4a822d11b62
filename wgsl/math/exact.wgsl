// Float arithmetic that gives the same bits on every adapter.
//
// WGSL rounds a lone add or multiply correctly, but a compiler may fuse or reorder them, and division
// may be 2.5 ULP off. So each result passes through an integer operation that the compiler cannot see
// through, and quotients are corrected with their integer remainder.

const SIGN_BIT: u32 = 0x80000000u;
const EXPONENT_BITS: u32 = 0x7f800000u;
const ONE_BITS: u32 = 0x3f800000u;
// The one NaN that zraster's own arithmetic gives.
const NAN_BITS: u32 = 0x7fc00000u;

// A zero that the compiler cannot see. Until a pass supplies it, it is a value that ruins every result, so
// that forgetting to is never a quiet loss of exactness.
var<private> opaque_zero: u32 = 0x55555555u;

// `zero` must come from a buffer.
fn begin_exact_arithmetic(zero: u32) {
    opaque_zero = zero;
}

fn rounded(value: f32) -> f32 {
    return bitcast<f32>(bitcast<u32>(value) ^ opaque_zero);
}

fn rounded3(value: vec3<f32>) -> vec3<f32> {
    return bitcast<vec3<f32>>(bitcast<vec3<u32>>(value) ^ vec3(opaque_zero));
}

fn rounded4(value: vec4<f32>) -> vec4<f32> {
    return bitcast<vec4<f32>>(bitcast<vec4<u32>>(value) ^ vec4(opaque_zero));
}

// 2^exponent, for -126 to 127.
fn power_of_two(exponent: i32) -> f32 {
    return bitcast<f32>(u32(exponent + 127) << 23u);
}

// floor(log2(|value|)); -127 for zero.
fn exponent_of(value: f32) -> i32 {
    return i32((bitcast<u32>(value) >> 23u) & 0xffu) - 127;
}

// The 24 significant bits of a normal number.
fn mantissa_of(value: f32) -> u32 {
    return (bitcast<u32>(value) & 0x7fffffu) | 0x800000u;
}

// Rounds to nearest even, for |value| below 2^22. The sum has no fraction bits left, so its low bits are
// the integer. `i32(value)` saturates, which a CPU driver does one lane at a time.
fn nearest_int(value: f32) -> i32 {
    return bitcast<i32>(value + 0x1.8p23f) - 0x4b400000;
}

// The same, for |value| below 2^30.
fn nearest_large_int(value: f32) -> i32 {
    let high = nearest_int(value * 0x1p-12f);
    return (high << 12u) + nearest_int(rounded(value - f32(high) * 0x1p12f));
}

// round(a * 2^23 / b), for a b of 24 bits and a / b in [1, 2]. Such a quotient is never a tie.
fn rounded_quotient(a: u32, b: u32) -> u32 {
    let inverse = 1.0 / f32(i32(b));
    let estimate = bitcast<i32>(f32(i32(a)) * inverse) - i32(ONE_BITS) + (1 << 23u);
    // The estimate is a few units off, so the true remainder fits 32 bits though its terms wrap.
    let remainder = i32(a << 23u) - estimate * i32(b);
    let step = nearest_int(f32(remainder) * inverse);
    let twice_left = 2 * (remainder - step * i32(b));
    return u32(estimate + step + i32(twice_left > i32(b)) - i32(twice_left < -i32(b)));
}

// a / b, correctly rounded, for a normal b above zero. It saturates near 2^100 and flushes below 2^-126.
fn divide(a: f32, b: f32) -> f32 {
    let below = u32(mantissa_of(a) < mantissa_of(b));
    let mantissa = rounded_quotient(mantissa_of(a) << below, mantissa_of(b));
    let exponent = min(exponent_of(a) - exponent_of(b) - i32(below), 100);
    // The mantissa's leading one carries into the exponent field.
    let bits = (bitcast<u32>(a) & SIGN_BIT) | ((u32(exponent + 126) << 23u) + mantissa);
    return bitcast<f32>(select(bits, 0u, (exponent < -126) | (exponent_of(a) == -127)));
}

// 1 / value, within 2 ULP, at half the cost of `divide`.
fn reciprocal(value: vec4<f32>) -> vec4<f32> {
    // Negating the exponent field is right to 13%, and each Newton step squares the error.
    var estimate = bitcast<vec4<f32>>(0x7ef311c7u - bitcast<vec4<u32>>(value));
    estimate = rounded4(estimate * rounded4(2.0 - rounded4(value * estimate)));
    estimate = rounded4(estimate * rounded4(2.0 - rounded4(value * estimate)));
    return rounded4(estimate + rounded4(estimate * rounded4(1.0 - rounded4(value * estimate))));
}
