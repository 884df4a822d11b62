// Writes a fragment's colours to the samples of a pixel.

import package::color::output::{color_address, color_words, store_sample, write_outputs};
import package::config::attachments::SAMPLES;
import package::config::color_outputs::{ColorOutput, OUTPUTS, OUTPUT_COUNT};
import package::config::fragment::BLENDS;
import package::math::bits::has;
import package::memory::draw_entry::Blend;

// `samples` has a bit for each sample that is written.
fn write_samples(state: Blend, pixel: vec2<i32>, samples: u32) {
    @if(BLENDS) {
        @if(SAMPLES > 1) {
            for (var left: u32 = samples; left != 0u; left &= left - 1u) {
                write_outputs(state, pixel, firstTrailingBit(left));
            }
        } @else if samples != 0u {
            write_outputs(state, pixel, 0u);
        }
    } @else {
        @unroll for (var index: u32 = 0u; index < OUTPUT_COUNT; index++) {
            const output: ColorOutput = OUTPUTS[index];
            store_samples(output, color_address(output, pixel, 0u), samples, color_words(output, state, vec4(0u)));
        }
    }
}

// Stores the same words in several samples of the pixel at `address`.
fn store_samples(output: ColorOutput, address: u32, samples: u32, words: vec4<u32>) {
    @unroll for (var sample: u32 = 0u; sample < SAMPLES; sample++) {
        if has(samples, 1u << sample) {
            store_sample(output, address + sample * output.format.words, words);
        }
    }
}
