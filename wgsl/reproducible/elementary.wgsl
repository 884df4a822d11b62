// Division, roots, exponentials and sines that give the same bits on every adapter.
//
// src/shader/reproducible puts each `exact_` function in the place of a built-in, and keeps every add and
// multiply in it from being fused. No argument is denormal or -0, and a denormal result is flushed afterwards.
// Within a function a denormal may arise only where it is too small to change the result.
//
// The adapter's own `/` and `inverseSqrt` serve only as estimates, which an integer remainder then corrects.
// Each polynomial has the least relative error that its degree allows on its interval.

import package::math::exact::{
    NAN_BITS, ONE_BITS, SIGN_BIT, exponent_of, mantissa_of, nearest_int, rounded_quotient,
};
import package::reproducible::special::{INFINITY_BITS, is_finite, is_nan, magnitude_bits, on_positive_axis};

// Correctly rounded.
fn exact_divide(a: f32, b: f32) -> f32 {
    let below = u32(i32(mantissa_of(a)) < i32(mantissa_of(b)));
    let mantissa = rounded_quotient(mantissa_of(a) + mantissa_of(a) * below, mantissa_of(b));
    let exponent = clamp(exponent_of(a) - exponent_of(b) - i32(below), -127, 128);
    // The mantissa's leading one carries into the exponent field.
    let usual = min((u32(exponent + 126) << 23u) + mantissa, INFINITY_BITS);
    let vanishes = (magnitude_bits(a) == 0u) | !is_finite(b);
    let explodes = (magnitude_bits(b) == 0u) | !is_finite(a);
    let magnitude = select(select(usual, 0u, vanishes), INFINITY_BITS, explodes);
    let sign = (bitcast<u32>(a) ^ bitcast<u32>(b)) & SIGN_BIT;
    return bitcast<f32>(select(sign | magnitude, NAN_BITS, (vanishes & explodes) | is_nan(a) | is_nan(b)));
}

// Correctly rounded.
fn exact_sqrt(x: f32) -> f32 {
    // An even exponent comes out of the root whole, which leaves a number in [1, 4).
    let half_exponent = exponent_of(x) >> 1u;
    let scaled = bitcast<f32>(magnitude_bits(x) - u32(half_exponent << 24u));
    let inverse = inverseSqrt(scaled);
    let estimate = bitcast<i32>(scaled * inverse) - i32(ONE_BITS) + (1 << 23u);
    // The estimate is a few units off, so the true remainder fits 32 bits though its terms wrap.
    let square = mantissa_of(x) << 23u;
    let remainder = i32(select(square, square << 1u, (exponent_of(x) & 1) != 0)) - estimate * estimate;
    // A step that falls short leaves only one way for the last correction to go.
    let step = nearest_int(f32(remainder) * inverse * 0x1p-24f - 0.25);
    let root = estimate + step;
    let mantissa = root + i32(remainder - step * (estimate + root) > root);
    return on_positive_axis(x, u32(((half_exponent + 126) << 23u) + mantissa), 0u, INFINITY_BITS);
}

fn exact_inverse_sqrt(x: f32) -> f32 {
    // Halving and negating the exponent field is right to 4%, and each Newton step squares the error.
    var estimate = bitcast<f32>(0x5f375a86u - (magnitude_bits(x) >> 1u));
    estimate *= 1.5 - x * estimate * estimate * 0.5;
    estimate *= 1.5 - x * estimate * estimate * 0.5;
    estimate += estimate * (0.5 - x * estimate * estimate * 0.5);
    return on_positive_axis(x, bitcast<u32>(estimate), INFINITY_BITS, 0u);
}

fn exact_exp2(x: f32) -> f32 {
    // At these ends the exponent field becomes that of zero and of infinity.
    let bounded = clamp(x, -127.0, 128.0);
    let whole = nearest_int(bounded);
    let t = bounded - f32(whole);
    let tail = 0.00961843692 + t * (0.00133988319 + t * 0.000153533954);
    let power = 1.0 + t * (0.693147182 + t * (0.240226477 + t * (0.0555033274 + t * tail)));
    return bitcast<f32>(select(bitcast<u32>(power) + u32(whole << 23u), NAN_BITS, is_nan(x)));
}

fn exact_exp(x: f32) -> f32 {
    return exact_exp2(x * 1.44269504089);
}

fn exact_log2(x: f32) -> f32 {
    // 1 + t runs from the root of one half, whose bits these are, to the root of two.
    let whole = (bitcast<i32>(x) - 0x3f3504f3) >> 23u;
    let t = bitcast<f32>(bitcast<i32>(x) - (whole << 23u)) - 1.0;
    let tail = 0.287917227 + t * (-0.238948524 + t * (0.215708882 + t * (-0.207238451 + t * 0.12581642)));
    let curve = 0.44269504089 + t * (-0.721347332 + t * (0.480910599 + t * (-0.360703558 + t * tail)));
    let usual = f32(whole) + (t + t * curve);
    return on_positive_axis(x, bitcast<u32>(usual), SIGN_BIT | INFINITY_BITS, INFINITY_BITS);
}

fn exact_log(x: f32) -> f32 {
    return exact_log2(x) * 0.69314718056;
}

// What the languages leave undefined is as in C: a negative base takes a whole exponent, and x^0 is 1.
fn exact_pow(x: f32, y: f32) -> f32 {
    let magnitude = bitcast<u32>(exact_exp2(y * exact_log2(bitcast<f32>(magnitude_bits(x)))));
    let is_whole = bitcast<u32>(trunc(y)) == bitcast<u32>(y);
    let halved = y * 0.5;
    let is_odd = bitcast<u32>(trunc(halved)) != bitcast<u32>(halved);
    let of_negative = select(NAN_BITS, magnitude | select(0u, SIGN_BIT, is_odd), is_whole);
    let usual = select(magnitude, of_negative, bitcast<i32>(x) < 0);
    return bitcast<f32>(select(usual, ONE_BITS, magnitude_bits(y) == 0u));
}

// The sine of `x` plus `quarters` right angles. From 2^23 on, where floats are a radian or more apart,
// `x` counts as zero.
fn shifted_sine(x: f32, quarters: f32) -> f32 {
    let angle = bitcast<f32>(select(0u, bitcast<u32>(x), i32(magnitude_bits(x)) < 0x4b000000));
    let half_turns = nearest_int(angle * 0.318309886184 + quarters * 0.5);
    let k = f32(half_turns) - quarters * 0.5;
    // These add up to pi. The first three are so short that their products are exact for k below 2^15.
    let reduced = angle - k * 0x1.92p1f - k * 0x1.fcp-11f + k * 0x1.58p-20f - k * 0x1.10b46p-29f;
    let r = clamp(reduced, -1.6, 1.6);
    let s = r * r;
    let curve = s * (-0.166666582 + s * (0.00833303481 + s * (-0.000198071706 + s * 2.60019669e-06)));
    let usual = bitcast<u32>(clamp(r + r * curve, -1.0, 1.0)) ^ (u32(half_turns) << 31u);
    return bitcast<f32>(select(NAN_BITS, usual, is_finite(x)));
}

fn exact_sin(x: f32) -> f32 {
    return shifted_sine(x, 0.0);
}

fn exact_cos(x: f32) -> f32 {
    return shifted_sine(x, 1.0);
}
