// Conversions and integer division, with one answer where the languages give none.
//
// These are `exact_` functions on the same terms as those of elementary.wgsl.

import package::math::exact::{SIGN_BIT, exponent_of};
import package::math::half_float::{f32_to_half, half_to_f32};
import package::reproducible::special::{INFINITY_BITS, is_finite, is_nan, magnitude_bits};

// Rounds toward zero. `bits` are those of a float from zero to below 2^32.
fn whole_part(bits: u32) -> u32 {
    let exponent = exponent_of(bitcast<f32>(bits));
    return select(((bits << 8u) | SIGN_BIT) >> (u32(31 - exponent) & 31u), 0u, exponent < 0);
}

// As in WGSL, it saturates at the last integer that is also a float. NaN becomes 0.
fn exact_to_int(x: f32) -> i32 {
    let is_negative = bitcast<i32>(x) < 0;
    let magnitude = i32(whole_part(min(magnitude_bits(x), select(0x4effffffu, 0x4f000000u, is_negative))));
    return select(select(magnitude, -magnitude, is_negative), 0, is_nan(x));
}

fn exact_to_uint(x: f32) -> u32 {
    return select(whole_part(min(magnitude_bits(x), 0x4f7fffffu)), 0u, bitcast<u32>(x) > INFINITY_BITS);
}

// A CPU has only a signed conversion, and some drivers round twice to make up for that.
fn exact_from_uint(x: u32) -> f32 {
    return f32(i32(x >> 16u)) * 65536.0 + f32(i32(x & 0xffffu));
}

fn exact_ldexp(x: f32, exponent: i32) -> f32 {
    let field = clamp(exponent_of(x) + 127 + clamp(exponent, -512, 512), 0, 255);
    let magnitude = min((u32(field) << 23u) | (bitcast<u32>(x) & 0x7fffffu), INFINITY_BITS);
    let scaled = (bitcast<u32>(x) & SIGN_BIT) | magnitude;
    return bitcast<f32>(select(bitcast<u32>(x), scaled, has_exponent(x)));
}

fn has_exponent(x: f32) -> bool {
    return is_finite(x) & (magnitude_bits(x) != 0u);
}

// Zero, infinity and NaN are their own fraction, with an exponent of zero.
fn exact_frexp_exponent(x: f32) -> i32 {
    return select(0, exponent_of(x) + 1, has_exponent(x));
}

fn exact_frexp_fraction(x: f32) -> f32 {
    return bitcast<f32>(bitcast<i32>(x) - (exact_frexp_exponent(x) << 23u));
}

fn exact_pack2x16float(v: vec2<f32>) -> u32 {
    return f32_to_half(v.x) | (f32_to_half(v.y) << 16u);
}

fn exact_unpack2x16float(word: u32) -> vec2<f32> {
    return vec2(half_to_f32(word & 0xffffu), half_to_f32(word >> 16u));
}

// SPIR-V flushes what would be a denormal half.
fn exact_quantize_to_f16(x: f32) -> f32 {
    let half = f32_to_half(x);
    return half_to_f32(select(half, 0u, (half & 0x7c00u) == 0u));
}

// As in WGSL, a division that has no result divides by one.
fn safe_divisor(a: i32, b: i32) -> i32 {
    return select(b, 1, (b == 0) | ((u32(a) == SIGN_BIT) & (b == -1)));
}

fn exact_divide_int(a: i32, b: i32) -> i32 {
    return a / safe_divisor(a, b);
}

fn exact_remainder_int(a: i32, b: i32) -> i32 {
    return a - exact_divide_int(a, b) * safe_divisor(a, b);
}

fn exact_divide_uint(a: u32, b: u32) -> u32 {
    return a / max(b, 1u);
}

fn exact_remainder_uint(a: u32, b: u32) -> u32 {
    return a % max(b, 1u);
}
