// Blending, with Vulkan's factors and operations.
//
// Without ANY_BLEND, a kernel knows only what most draws use: it adds, each factor is zero, the source's
// alpha or one minus either, and all channels are written.

import package::config::fragment::ANY_BLEND;
import package::math::exact::{EXPONENT_BITS, NAN_BITS, SIGN_BIT, rounded, rounded4};

// Hex digits of an attachment's word in `Blend`: see memory/draw_entry.wgsl.
const COLOR_EQUATION: u32 = 0u;
const ALPHA_EQUATION: u32 = 3u;
const WRITE_MASK: u32 = 6u;
const BLEND_ENABLE: u32 = 7u;

fn digit(word: u32, place: u32) -> u32 {
    return (word >> (4u * place)) & 0xfu;
}

// What an equation is made of. Each is already clamped to the range of the attachment's format.
struct BlendInputs {
    src: vec4<f32>,
    // The second source colour of dual-source blending.
    src1: vec4<f32>,
    dst: vec4<f32>,
    constants: vec4<f32>,
}

const BLEND_OP_SUBTRACT: u32 = 1u;
const BLEND_OP_REVERSE_SUBTRACT: u32 = 2u;
const BLEND_OP_MIN: u32 = 3u;

// By the bits, because a compiler may assume that no NaN exists.
fn is_nan4(value: vec4<f32>) -> vec4<bool> {
    return (bitcast<vec4<u32>>(value) & vec4(~SIGN_BIT)) > vec4(EXPONENT_BITS);
}

// Adapters differ in `min` and `max` of NaN, of signed zeros and of denormals, so this compares bits.
// A number wins against a NaN, and -0 is less than +0.
fn min_or_max(a: vec4<f32>, b: vec4<f32>, wants_min: bool) -> vec4<f32> {
    let a_bits = bitcast<vec4<i32>>(a);
    let b_bits = bitcast<vec4<i32>>(b);
    // The bits of two negative floats are in the opposite order.
    let a_is_less = (a_bits < b_bits) != ((a_bits & b_bits) < vec4(0));
    let takes_a = is_nan4(b) | (!is_nan4(a) & (a_is_less == vec4(wants_min)));
    return bitcast<vec4<f32>>(select(b_bits, a_bits, takes_a));
}

// It selects and does not branch, because neighbouring invocations may be on different draws.
fn blend_factor(factor: u32, of_second_source: bool, inputs: BlendInputs) -> vec4<f32> {
    let src = select(inputs.src, inputs.src1, of_second_source);
    // An odd VkBlendFactor is one minus the even one before it.
    let pair = factor / 2u;
    var value = vec4(select(0.0, src.a, pair == 3u));
    @if(ANY_BLEND) {
        let saturated = min_or_max(inputs.src.aaaa, vec4(rounded(1.0 - inputs.dst.a)), true);
        value = select(value, src, pair == 1u);
        value = select(value, inputs.dst, pair == 2u);
        value = select(value, inputs.dst.aaaa, pair == 4u);
        value = select(value, inputs.constants, pair == 5u);
        value = select(value, inputs.constants.aaaa, pair == 6u);
        value = select(value, vec4(saturated.rgb, 1.0), pair == 7u);
    }
    return select(value, rounded4(1.0 - value), factor % 2u == 1u);
}

// The digits of `equation` are the two factors and the op. Those of `second_source` match the factors.
fn blend_equation(equation: u32, second_source: u32, inputs: BlendInputs) -> vec4<f32> {
    let op = select(0u, digit(equation, 2u), ANY_BLEND);
    let src = rounded4(inputs.src * blend_factor(digit(equation, 0u), digit(second_source, 0u) != 0u, inputs));
    let dst = rounded4(inputs.dst * blend_factor(digit(equation, 1u), digit(second_source, 1u) != 0u, inputs));
    // This needs no `rounded4`: callers take its bits next, so no float operation can be fused with it.
    let sum = select(src, -src, op == BLEND_OP_REVERSE_SUBTRACT) + select(dst, -dst, op == BLEND_OP_SUBTRACT);
    return select(sum, min_or_max(inputs.src, inputs.dst, op == BLEND_OP_MIN), op >= BLEND_OP_MIN);
}

// `state` is the attachment's word of `Blend`.
fn blend(state: u32, second_source: u32, inputs: BlendInputs) -> vec4<f32> {
    let color = blend_equation(state >> (4u * COLOR_EQUATION), second_source >> (4u * COLOR_EQUATION), inputs);
    let alpha = blend_equation(state >> (4u * ALPHA_EQUATION), second_source >> (4u * ALPHA_EQUATION), inputs);
    return vec4(color.rgb, alpha.a);
}

// The bits of a blended colour. Adapters differ in the sign and payload of a NaN, so all become one.
fn blended_bits(color: vec4<f32>) -> vec4<u32> {
    return select(bitcast<vec4<u32>>(color), vec4(NAN_BITS), is_nan4(color));
}
