// Blending, with Vulkan's factors and operations.
//
// Without ANY_BLEND, a kernel knows only what most draws use: it adds, each factor is zero, the source's
// alpha or one minus either, and all channels are written.

// import draws, exact

var<private> blend_state: Blend;

// Digits of an attachment's word.
const COLOR_EQUATION: u32 = 0u;
const ALPHA_EQUATION: u32 = 3u;
const WRITE_MASK: u32 = 6u;
const BLEND_ENABLE: u32 = 7u;

fn digit(word: u32, place: u32) -> u32 {
    return (word >> (4u * place)) & 0xfu;
}

// Selects and not branches, as neighbouring invocations may be on different draws.
fn blend_factor(factor: u32, src: vec4<f32>, dst: vec4<f32>, constants: vec4<f32>) -> vec4<f32> {
    // An odd VkBlendFactor is one minus the even one before it.
    let pair = factor / 2u;
    var value = vec4(select(0.0, src.a, pair == 3u));
    if ANY_BLEND {
        value = select(value, src, pair == 1u);
        value = select(value, dst, pair == 2u);
        value = select(value, dst.aaaa, pair == 4u);
        value = select(value, constants, pair == 5u);
        value = select(value, constants.aaaa, pair == 6u);
        value = select(value, vec4(vec3(min(src.a, rounded(1.0 - dst.a))), 1.0), pair == 7u);
    }
    return select(value, rounded4(1.0 - value), factor % 2u == 1u);
}

fn blend_equation(equation: u32, src: vec4<f32>, dst: vec4<f32>, constants: vec4<f32>) -> vec4<f32> {
    let op = select(0u, digit(equation, 2u), ANY_BLEND);
    let src_term = rounded4(src * blend_factor(digit(equation, 0u), src, dst, constants));
    let dst_term = rounded4(dst * blend_factor(digit(equation, 1u), src, dst, constants));
    // Only its bits are used, which rounds it.
    let sum = select(src_term, -src_term, op == 2u) + select(dst_term, -dst_term, op == 1u);
    return select(sum, select(max(src, dst), min(src, dst), op == 3u), op >= 3u);
}

fn blend(state: u32, src: vec4<f32>, dst: vec4<f32>, constants: vec4<f32>) -> vec4<f32> {
    let color = blend_equation(state >> (4u * COLOR_EQUATION), src, dst, constants);
    return vec4(color.rgb, blend_equation(state >> (4u * ALPHA_EQUATION), src, dst, constants).a);
}
