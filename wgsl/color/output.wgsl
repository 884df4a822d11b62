// From a fragment shader's outputs to the words of the colour attachments.

import package::color::blend::{BLEND_ENABLE, BlendInputs, WRITE_MASK, blend, blended_bits, digit};
import package::color::format::{
    NORMALIZED, channel_bits, clamp_to_format, decode_color, encode_color, takes_logic_op,
};
import package::color::logic_op::logic_op;
import package::config::color_outputs::{ColorOutput, OUTPUT_COUNT};
import package::config::fragment::{ANY_BLEND, BLENDS};
import package::config::output::{DUAL_SOURCE, LOGIC_OP};
import package::memory::draw_entry::Blend;

const OUTPUT_CAPACITY: u32 = max(OUTPUT_COUNT, 1u);

// The bits of what a shader gives for each of OUTPUTS, and of the second colour of dual-source blending.
struct Colors {
    outputs: array<vec4<u32>, OUTPUT_CAPACITY>,
    second: vec4<u32>,
}

// What `color` makes of a sample that holds `stored`.
fn color_words(output: ColorOutput, state: Blend, color: vec4<u32>, second: vec4<u32>, stored: vec4<u32>) -> vec4<u32> {
    @if(BLENDS) {
        return merge_color(output, state, color, second, stored);
    } @else {
        return encode_color(output.format, color);
    }
}

fn merge_color(output: ColorOutput, state: Blend, color: vec4<u32>, second: vec4<u32>, stored: vec4<u32>) -> vec4<u32> {
    let format = output.format;
    let attachment = state.attachments[output.attachment];
    var words: vec4<u32>;
    @if(LOGIC_OP) {
        words = encode_color(format, color);
        words = select(words, logic_op(state.logic_op, words, stored), takes_logic_op(format));
    } @else {
        let blends = (digit(attachment, BLEND_ENABLE) != 0u) | !ANY_BLEND;
        words = encode_color(format, select(color, blended_color(output, state, color, second, stored), blends));
    }
    let written = channel_bits(format, select(0xfu, digit(attachment, WRITE_MASK), ANY_BLEND));
    return (words & written) | (stored & ~written);
}

fn blended_color(output: ColorOutput, state: Blend, color: vec4<u32>, second: vec4<u32>, stored: vec4<u32>) -> vec4<u32> {
    let format = output.format;
    let src = clamp_to_format(format, bitcast<vec4<f32>>(color));
    var inputs = BlendInputs(src, src, decode_color(format, stored), clamp_to_format(format, state.constants));
    @if(DUAL_SOURCE) {
        inputs.src1 = clamp_to_format(format, bitcast<vec4<f32>>(second));
    }
    let result = blend(state.attachments[output.attachment], select(0u, state.second_source, DUAL_SOURCE), inputs);
    // A normalized format has clamped every input, so no NaN can come out.
    return select(blended_bits(result), bitcast<vec4<u32>>(result), format.kind <= NORMALIZED);
}
