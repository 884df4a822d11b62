// Floats to unsigned normalized integers.

import package::math::exact::{EXPONENT_BITS, ONE_BITS, nearest_int, nearest_large_int, rounded};

// Clamps to [0, 1]. NaN becomes 0, which `saturate` does not promise.
fn clamp_to_unit(value: f32) -> f32 {
    let bits = bitcast<u32>(value);
    return bitcast<f32>(select(min(bits, ONE_BITS), 0u, bits > EXPONENT_BITS));
}

// round(value * (2^bits - 1)), exactly, for a value in [0, 1] and up to 24 bits. Halves go up.
fn to_unorm(value: f32, bits: u32) -> i32 {
    // The product is value * 2^bits - value. Each step here is exact where it decides the result.
    let scaled = value * f32(1u << bits);
    let whole = round(scaled);
    let nearest = select(nearest_int(whole), nearest_large_int(whole), bits > 21u);
    return nearest - i32(rounded(scaled - whole) + 0.5 < value);
}
