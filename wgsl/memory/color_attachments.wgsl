// The colour attachments that the shader writes. WebGPU has no arrays of buffers, so each has a name. A
// kernel names them by constants, and so only one of these branches is compiled.

import package::config::color_outputs::{ColorOutput, OUTPUT_COUNT};
import package::config::fragment::BLENDS;
import package::memory::params::params;
import package::schedule::region::sample_address;

@group(0) @binding(24) var<storage, read_write> color_0: array<u32>;
@group(0) @binding(25) var<storage, read_write> color_1: array<u32>;
@group(0) @binding(26) var<storage, read_write> color_2: array<u32>;
@group(0) @binding(27) var<storage, read_write> color_3: array<u32>;
@group(0) @binding(28) var<storage, read_write> color_4: array<u32>;
@group(0) @binding(29) var<storage, read_write> color_5: array<u32>;
@group(0) @binding(30) var<storage, read_write> color_6: array<u32>;
@group(0) @binding(31) var<storage, read_write> color_7: array<u32>;

fn load_color(buffer: u32, word: u32) -> u32 {
    @if(OUTPUT_COUNT > 0) if buffer == 0u { return color_0[word]; }
    @if(OUTPUT_COUNT > 1) if buffer == 1u { return color_1[word]; }
    @if(OUTPUT_COUNT > 2) if buffer == 2u { return color_2[word]; }
    @if(OUTPUT_COUNT > 3) if buffer == 3u { return color_3[word]; }
    @if(OUTPUT_COUNT > 4) if buffer == 4u { return color_4[word]; }
    @if(OUTPUT_COUNT > 5) if buffer == 5u { return color_5[word]; }
    @if(OUTPUT_COUNT > 6) if buffer == 6u { return color_6[word]; }
    @if(OUTPUT_COUNT > 7) if buffer == 7u { return color_7[word]; }
    return 0u;
}

fn store_color(buffer: u32, word: u32, value: u32) {
    @if(OUTPUT_COUNT > 0) if buffer == 0u { color_0[word] = value; }
    @if(OUTPUT_COUNT > 1) if buffer == 1u { color_1[word] = value; }
    @if(OUTPUT_COUNT > 2) if buffer == 2u { color_2[word] = value; }
    @if(OUTPUT_COUNT > 3) if buffer == 3u { color_3[word] = value; }
    @if(OUTPUT_COUNT > 4) if buffer == 4u { color_4[word] = value; }
    @if(OUTPUT_COUNT > 5) if buffer == 5u { color_5[word] = value; }
    @if(OUTPUT_COUNT > 6) if buffer == 6u { color_6[word] = value; }
    @if(OUTPUT_COUNT > 7) if buffer == 7u { color_7[word] = value; }
}

fn color_address(output: ColorOutput, at: vec2<u32>, sample: u32) -> u32 {
    let pitch = params.color_pitches[output.attachment / 4u][output.attachment % 4u];
    return sample_address(at, sample, pitch, output.format.words);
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
