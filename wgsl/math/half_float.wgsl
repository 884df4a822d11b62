// 16-bit floats, in integers: WGSL's own packing leaves rounding and denormals to the adapter.

import package::math::exact::{EXPONENT_BITS, nearest_int};

// `half` holds 16 bits.
fn half_to_f32(half: u32) -> f32 {
    let magnitude = half & 0x7fffu;
    let normal = (magnitude << 13u) + select(112u << 23u, 224u << 23u, magnitude >= 0x7c00u);
    let denormal = bitcast<u32>(f32(i32(magnitude)) * 0x1p-24f);
    return bitcast<f32>(select(normal, denormal, magnitude < 0x400u) | ((half & 0x8000u) << 16u));
}

// Rounds to nearest even.
fn f32_to_half(value: f32) -> u32 {
    let magnitude = bitcast<u32>(value) & 0x7fffffffu;
    let normal = min((magnitude - (112u << 23u) + 0xfffu + ((magnitude >> 13u) & 1u)) >> 13u, 0x7c00u);
    let denormal = u32(nearest_int(bitcast<f32>(min(magnitude, 113u << 23u)) * 0x1p24f));
    let half = select(normal, denormal, magnitude < (113u << 23u)) | ((bitcast<u32>(value) >> 16u) & 0x8000u);
    return select(half, 0x7e00u, magnitude > 0x7f800000u);
}

// To an unsigned float with the exponent of a half float, as in B10G11R11. It rounds to nearest even. As in
// Vulkan, negative values become zero, and large finite ones the largest.
fn f32_to_unsigned_float(value: f32, mantissa_bits: u32) -> u32 {
    let bits = bitcast<u32>(value);
    let dropped = 23u - mantissa_bits;
    let infinity = 31u << mantissa_bits;
    let rounding = (1u << (dropped - 1u)) - 1u + ((bits >> dropped) & 1u);
    let normal = min((bits - (112u << 23u) + rounding) >> dropped, infinity - 1u);
    let denormal = u32(nearest_int(bitcast<f32>(min(bits, 113u << 23u)) * f32(1u << (14u + mantissa_bits))));
    let finite = select(select(normal, denormal, bits < (113u << 23u)), 0u, bits > EXPONENT_BITS);
    let number = select(finite, infinity, bits == EXPONENT_BITS);
    return select(number, infinity | (1u << (mantissa_bits - 1u)), (bits & 0x7fffffffu) > EXPONENT_BITS);
}
