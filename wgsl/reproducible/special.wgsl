// The floats that are no ordinary numbers, told apart by their bits. A compiler may assume that they never
// occur in a float comparison, but it cannot assume that of an integer one.

import package::math::exact::{EXPONENT_BITS, NAN_BITS, SIGN_BIT};

const INFINITY_BITS: u32 = EXPONENT_BITS;

// The bits of |value|, which are ordered as the magnitudes are, with NaN above infinity.
fn magnitude_bits(value: f32) -> u32 {
    return bitcast<u32>(value) & ~SIGN_BIT;
}

fn is_nan(value: f32) -> bool {
    return i32(magnitude_bits(value)) > i32(INFINITY_BITS);
}

fn is_finite(value: f32) -> bool {
    return i32(magnitude_bits(value)) < i32(INFINITY_BITS);
}

// The result of a function of `x` that is defined from zero to infinity: `usual`, except at those two ends.
fn on_positive_axis(x: f32, usual: u32, at_zero: u32, at_infinity: u32) -> f32 {
    let bits = bitcast<u32>(x);
    let defined = select(select(usual, at_zero, bits == 0u), at_infinity, bits == INFINITY_BITS);
    return bitcast<f32>(select(defined, NAN_BITS, bits > INFINITY_BITS));
}
