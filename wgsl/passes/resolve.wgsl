// Resolves four samples to one: their average in linear light, or sample 0 for depth and integers.

// import color_format, transfer

@compute @workgroup_size(TRANSFER_WORKGROUP)
fn main(@builtin(global_invocation_id) id: vec3<u32>) {
    if id.x >= params.width {
        return;
    }
    opaque_zero = params.zero;
    let pixel = id.y * params.source_pitch + 4u * SAMPLE_WORDS * id.x;
    var words = load_words(pixel, 0u);
    if AVERAGE {
        // In pairs, so that four equal samples give that value exactly.
        let first_pair = rounded4(quarter(pixel, 0u) + quarter(pixel, 1u));
        let second_pair = rounded4(quarter(pixel, 2u) + quarter(pixel, 3u));
        words = encode_color(FORMAT, bitcast<vec4<u32>>(first_pair + second_pair));
    }
    for (var word: u32 = 0u; word < SAMPLE_WORDS; word++) {
        destination[id.y * params.destination_pitch + SAMPLE_WORDS * id.x + word] = words[word];
    }
}

fn load_words(pixel: u32, sample: u32) -> vec4<u32> {
    var words = vec4(0u);
    for (var word: u32 = 0u; word < SAMPLE_WORDS; word++) {
        words[word] = source[pixel + SAMPLE_WORDS * sample + word];
    }
    return words;
}

fn quarter(pixel: u32, sample: u32) -> vec4<f32> {
    return rounded4(0.25 * decode_color(FORMAT, load_words(pixel, sample)));
}
