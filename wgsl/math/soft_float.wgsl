// Floating point in integers, for triangle setup: 32 significant bits and no limit on the exponent.
//
// Determinants of f32 coordinates overflow, underflow and cancel. Here a sum of two products is
// rounded only once, so a 2x2 determinant keeps its full relative precision.

import package::math::exact::{SIGN_BIT, exponent_of, mantissa_of, rounded_quotient};
import package::math::int64::{
    Int64, add64, is_negative64, negate64_if, shift_left64, shift_right64, subtract64, unsigned_product,
};

// mantissa * 2^exponent. The mantissa's top bit is set, unless the number is zero.
struct Soft {
    mantissa: u32,
    exponent: i32,
    negative: bool,
}

// Low enough that zero never outweighs another term, and high enough that sums of it cannot wrap.
const ZERO_EXPONENT: i32 = -100000;
const SOFT_ZERO: Soft = Soft(0u, ZERO_EXPONENT, false);
const SOFT_ONE: Soft = Soft(0x80000000u, -31, false);

fn soft_select(no: Soft, yes: Soft, condition: bool) -> Soft {
    return Soft(
        select(no.mantissa, yes.mantissa, condition),
        select(no.exponent, yes.exponent, condition),
        select(no.negative, yes.negative, condition),
    );
}

// A denormal is taken as zero.
fn soft(value: f32) -> Soft {
    let normal = Soft(mantissa_of(value) << 8u, exponent_of(value) - 31, bitcast<i32>(value) < 0);
    return soft_select(normal, SOFT_ZERO, exponent_of(value) == -127);
}

fn soft_is_zero(value: Soft) -> bool {
    return value.mantissa == 0u;
}

fn soft_from_int(value: i32) -> Soft {
    let zeros = countLeadingZeros(u32(abs(value))) & 31u;
    return Soft(u32(abs(value)) << zeros, select(-i32(zeros), ZERO_EXPONENT, value == 0), value < 0);
}

// floor(log2(|value|)).
fn soft_log2(value: Soft) -> i32 {
    return value.exponent + 31;
}

fn soft_negate_if(value: Soft, condition: bool) -> Soft {
    return Soft(value.mantissa, value.exponent, (value.negative != condition) & (value.mantissa != 0u));
}

fn soft_negate(value: Soft) -> Soft {
    return soft_negate_if(value, true);
}

// value * 2^shift.
fn soft_scale(value: Soft, shift: i32) -> Soft {
    return Soft(value.mantissa, value.exponent + shift, value.negative);
}

// Whether |a| < |b|.
fn soft_smaller(a: Soft, b: Soft) -> bool {
    return (a.exponent < b.exponent) | ((a.exponent == b.exponent) & (a.mantissa < b.mantissa));
}

// Rounds magnitude * 2^exponent, whose top bit is set unless it is zero. Halves go away from zero, so
// that negating the operands of an operation negates its result exactly.
fn soft_round(magnitude: Int64, exponent: i32, negative: bool) -> Soft {
    let mantissa = magnitude.y + (magnitude.x >> 31u);
    let result = Soft(mantissa | SIGN_BIT, exponent + 32 + i32(mantissa == 0u), negative);
    return soft_select(result, SOFT_ZERO, magnitude.y == 0u);
}

fn soft_multiply(a: Soft, b: Soft) -> Soft {
    let product = unsigned_product(a.mantissa, b.mantissa);
    let short = !is_negative64(product);
    let magnitude = select(product, shift_left64(product, 1u), short);
    return soft_round(magnitude, a.exponent + b.exponent - i32(short), a.negative != b.negative);
}

// magnitude * 2^exponent, with 64 bits: a product or a sum that is not yet rounded.
struct Wide {
    magnitude: Int64,
    exponent: i32,
    negative: bool,
}

// Exact.
fn wide_product(a: Soft, b: Soft) -> Wide {
    return Wide(unsigned_product(a.mantissa, b.mantissa), a.exponent + b.exponent, a.negative != b.negative);
}

// The top bit of the sum's magnitude is set, unless it is zero.
fn wide_add(a: Wide, b: Wide) -> Wide {
    // One bit of headroom for the carry.
    let exponent = max(a.exponent, b.exponent) + 1;
    let first = shift_right64(a.magnitude, u32(exponent - a.exponent));
    let second = shift_right64(b.magnitude, u32(exponent - b.exponent));
    let opposed = a.negative != b.negative;
    let sum = select(add64(first, second), subtract64(first, second), opposed);
    let flipped = opposed & is_negative64(sum);
    let magnitude = negate64_if(sum, flipped);
    let zeros = countLeadingZeros(select(magnitude.y, magnitude.x, magnitude.y == 0u)) + 32u * u32(magnitude.y == 0u);
    return Wide(shift_left64(magnitude, zeros), exponent - i32(zeros), a.negative != flipped);
}

// a * b + c * d.
fn soft_dot(a: Soft, b: Soft, c: Soft, d: Soft) -> Soft {
    let sum = wide_add(wide_product(a, b), wide_product(c, d));
    return soft_round(sum.magnitude, sum.exponent, sum.negative);
}

// a * b + c.
fn soft_multiply_add(a: Soft, b: Soft, c: Soft) -> Soft {
    return soft_dot(a, b, c, SOFT_ONE);
}

fn soft_subtract(a: Soft, b: Soft) -> Soft {
    return soft_dot(a, SOFT_ONE, soft_negate(b), SOFT_ONE);
}

// Within one unit of the last place. `value` must not be zero.
fn soft_reciprocal(value: Soft) -> Soft {
    // 2^55 / mantissa to 24 bits, and then one Newton step.
    let estimate = rounded_quotient(1u << 24u, (value.mantissa | SIGN_BIT) >> 8u);
    let error = subtract64(Int64(0u, 1u << 23u), unsigned_product(estimate, value.mantissa));
    let correction = (i32(shift_right64(error, 17u).x) * i32(estimate >> 11u) + (1 << 18u)) >> 19u;
    let exact = value.mantissa == SIGN_BIT;
    let mantissa = select((estimate << 8u) + u32(correction), SIGN_BIT, exact) | SIGN_BIT;
    return Soft(mantissa, i32(exact) - 63 - value.exponent, value.negative);
}

// As `divide`, but with no limit on the exponent.
fn soft_divide(a: f32, b: f32) -> Soft {
    let below = u32(mantissa_of(a) < mantissa_of(b));
    // Two mantissas of 24 bits cannot have a quotient that rounds up to 2.
    let mantissa = rounded_quotient(mantissa_of(a) << below, mantissa_of(b)) << 8u;
    let quotient = Soft(mantissa, exponent_of(a) - exponent_of(b) - i32(below) - 31, bitcast<i32>(a) < 0);
    return soft_select(quotient, SOFT_ZERO, exponent_of(a) == -127);
}

// To an f32's 24 bits, ties to even.
fn soft_round24(value: Soft) -> Soft {
    let mantissa = (value.mantissa + 0x7fu + ((value.mantissa >> 8u) & 1u)) & ~0xffu;
    let carried = (mantissa == 0u) & (value.mantissa != 0u);
    return Soft(select(mantissa, SIGN_BIT, carried), value.exponent + i32(carried), value.negative);
}

// It saturates near 2^126. It flushes below 2^-103, so that no sum of results is a denormal.
fn soft_to_f32(value: Soft) -> f32 {
    let short = soft_round24(value);
    let exponent = min(soft_log2(short), 125);
    let bits = select(0u, SIGN_BIT, short.negative) | ((u32(exponent + 126) << 23u) + (short.mantissa >> 8u));
    return bitcast<f32>(select(bits, 0u, exponent < -103));
}

// round(value * 2^shift), modulo 2^64.
fn soft_to_fixed(value: Soft, shift: i32) -> Int64 {
    let left = value.exponent + shift;
    let halves = select(value.mantissa >> (u32(-1 - left) & 31u), 0u, left < -32);
    let fraction = Int64((halves >> 1u) + (halves & 1u), 0u);
    return negate64_if(select(shift_left64(Int64(value.mantissa, 0u), u32(left)), fraction, left < 0), value.negative);
}
