// From a fragment shader's outputs to the colour attachments.

import package::color::blend::{BLEND_ENABLE, BlendInputs, WRITE_MASK, blend, blended_bits, digit};
import package::color::format::{
    ColorFormat, NORMALIZED, channel_bits, clamp_to_format, decode_color, encode_color, takes_logic_op,
};
import package::color::logic_op::logic_op;
import package::config::color_outputs::{ColorOutput, OUTPUTS, OUTPUT_COUNT};
import package::config::fragment::{ANY_BLEND, BLENDS};
import package::config::output::{DUAL_SOURCE, LOGIC_OP, OUT_SECOND_COLOR};
import package::memory::color_attachments::{load_color, store_color};
import package::memory::draw_entry::Blend;
import package::memory::params::params;
import package::schedule::block::sample_address;
import package::shading::shader_hooks::shader_out;

// Stores the colours of the shader's last run in one sample of each attachment.
fn write_outputs(state: Blend, pixel: vec2<i32>, sample: u32) {
    @unroll for (var index: u32 = 0u; index < OUTPUT_COUNT; index++) {
        const output: ColorOutput = OUTPUTS[index];
        let address = color_address(output, pixel, sample);
        store_sample(output, address, color_words(output, state, load_destination(output, address)));
    }
}

fn shader_color(word: u32) -> vec4<u32> {
    return vec4(shader_out[word], shader_out[word + 1u], shader_out[word + 2u], shader_out[word + 3u]);
}

// What the shader's last run makes of a sample that holds `stored`.
fn color_words(output: ColorOutput, state: Blend, stored: vec4<u32>) -> vec4<u32> {
    let color = shader_color(output.output_word);
    @if(BLENDS) {
        return merge_color(output, state, color, stored);
    } @else {
        return encode_color(output.format, color);
    }
}

fn merge_color(output: ColorOutput, state: Blend, color: vec4<u32>, stored: vec4<u32>) -> vec4<u32> {
    let format = output.format;
    let attachment = state.attachments[output.attachment];
    var words: vec4<u32>;
    @if(LOGIC_OP) {
        words = encode_color(format, color);
        words = select(words, logic_op(state.logic_op, words, stored), takes_logic_op(format));
    } @else {
        let blends = (digit(attachment, BLEND_ENABLE) != 0u) | !ANY_BLEND;
        words = encode_color(format, select(color, blended_color(format, attachment, state, color, stored), blends));
    }
    let written = channel_bits(format, select(0xfu, digit(attachment, WRITE_MASK), ANY_BLEND));
    return (words & written) | (stored & ~written);
}

fn blended_color(format: ColorFormat, attachment: u32, state: Blend, color: vec4<u32>, stored: vec4<u32>) -> vec4<u32> {
    let src = clamp_to_format(format, bitcast<vec4<f32>>(color));
    var inputs = BlendInputs(src, src, decode_color(format, stored), clamp_to_format(format, state.constants));
    @if(DUAL_SOURCE) {
        inputs.src1 = clamp_to_format(format, bitcast<vec4<f32>>(shader_color(OUT_SECOND_COLOR)));
    }
    let result = blend(attachment, select(0u, state.second_source, DUAL_SOURCE), inputs);
    // A normalized format has clamped every input, so no NaN can come out.
    return select(blended_bits(result), bitcast<vec4<u32>>(result), format.kind <= NORMALIZED);
}

fn color_address(output: ColorOutput, pixel: vec2<i32>, sample: u32) -> u32 {
    let pitch = params.color_pitches[output.attachment / 4u][output.attachment % 4u];
    return sample_address(pixel, sample, pitch, output.format.words);
}

// The stored sample, if anything is blended with it.
fn load_destination(output: ColorOutput, address: u32) -> vec4<u32> {
    var words = vec4<u32>();
    @if(BLENDS) {
        words.x = load_color(output.buffer, address);
        if output.format.words >= 2u {
            words.y = load_color(output.buffer, address + 1u);
        }
        if output.format.words == 4u {
            words = vec4(words.xy, load_color(output.buffer, address + 2u), load_color(output.buffer, address + 3u));
        }
    }
    return words;
}

fn store_sample(output: ColorOutput, address: u32, words: vec4<u32>) {
    store_color(output.buffer, address, words.x);
    if output.format.words >= 2u {
        store_color(output.buffer, address + 1u, words.y);
    }
    if output.format.words == 4u {
        store_color(output.buffer, address + 2u, words.z);
        store_color(output.buffer, address + 3u, words.w);
    }
}
