// From a fragment shader's outputs to the colour attachments.

// import blend, block, color_format, shader_hooks

// An attachment that the shader writes.
struct ColorOutput {
    attachment: u32,
    // Which of the kernel's colour buffers it is.
    buffer: u32,
    output_word: u32,
    format: ColorFormat,
}

fn write_colors(pixel: vec2<i32>, sample: u32) {
    for (var index: u32 = 0u; index < OUTPUT_COUNT; index++) {
        const output: ColorOutput = OUTPUTS[index];
        let address = color_address(output, pixel, sample);
        store_sample(output, address, output_words(output, load_destination(output, address)));
    }
}

// What the shader's last run makes of a sample that holds `stored`.
fn output_words(output: ColorOutput, stored: vec4<u32>) -> vec4<u32> {
    let word = output.output_word;
    let color = vec4(shader_out[word], shader_out[word + 1u], shader_out[word + 2u], shader_out[word + 3u]);
    if BLENDS {
        return merge_color(output.format, blend_state.attachments[output.attachment], color, stored);
    } else {
        return encode_color(output.format, color);
    }
}

fn merge_color(format: ColorFormat, state: u32, color: vec4<u32>, stored: vec4<u32>) -> vec4<u32> {
    // A unorm attachment clamps what goes into the equation.
    let clamps = format.kind == RGBA8;
    let src = select(bitcast<vec4<f32>>(color), clamp_color(bitcast<vec4<f32>>(color)), clamps);
    let constants = select(blend_state.constants, clamp_color(blend_state.constants), clamps);
    let blended = bitcast<vec4<u32>>(blend(state, src, decode_color(format, stored), constants));
    let words = encode_color(format, select(color, blended, (digit(state, BLEND_ENABLE) != 0u) | !ANY_BLEND));
    let written = channel_bits(format, select(0xfu, digit(state, WRITE_MASK), ANY_BLEND));
    return (words & written) | (stored & ~written);
}

fn color_address(output: ColorOutput, pixel: vec2<i32>, sample: u32) -> u32 {
    let pitch = params.color_pitches[output.attachment / 4u][output.attachment % 4u];
    return sample_address(pixel, sample, pitch, output.format.words);
}

// The stored sample, if anything is blended with it.
fn load_destination(output: ColorOutput, address: u32) -> vec4<u32> {
    var words = vec4<u32>();
    if BLENDS {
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
