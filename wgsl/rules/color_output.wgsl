// From a fragment shader's outputs to the colour attachments.

// import blend, block, color_format, shader_hooks

// An attachment that the shader writes.
struct ColorOutput {
    attachment: u32,
    output_word: u32,
    format: ColorFormat,
}

fn write_colors(pixel: vec2<i32>, sample: u32) {
    for (var index: u32 = 0u; index < OUTPUT_COUNT; index++) {
        const output: ColorOutput = OUTPUTS[index];
        const word: u32 = output.output_word;
        let pitch = params.color_pitches[output.attachment / 4u][output.attachment % 4u];
        let address = sample_address(pixel, sample, pitch, output.format.words);
        let color = vec4(shader_out[word], shader_out[word + 1u], shader_out[word + 2u], shader_out[word + 3u]);
        if BLENDS {
            let stored = load_sample(index, address, output.format.words);
            let merged = merge_color(output.format, blend_state.attachments[output.attachment], color, stored);
            store_sample(index, address, output.format.words, merged);
        } else {
            store_sample(index, address, output.format.words, encode_color(output.format, color));
        }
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

fn load_sample(output: u32, address: u32, words: u32) -> vec4<u32> {
    var sample = vec4(load_color(output, address), 0u, 0u, 0u);
    if words >= 2u {
        sample.y = load_color(output, address + 1u);
    }
    if words == 4u {
        sample = vec4(sample.xy, load_color(output, address + 2u), load_color(output, address + 3u));
    }
    return sample;
}

fn store_sample(output: u32, address: u32, words: u32, sample: vec4<u32>) {
    store_color(output, address, sample.x);
    if words >= 2u {
        store_color(output, address + 1u, sample.y);
    }
    if words == 4u {
        store_color(output, address + 2u, sample.z);
        store_color(output, address + 3u, sample.w);
    }
}
