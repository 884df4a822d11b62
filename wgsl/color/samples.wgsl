// Writes a fragment's colours to the samples of a pixel.

import package::color::output::{Colors, color_words};
import package::config::attachments::SAMPLES;
import package::config::color_outputs::{ColorOutput, OUTPUTS, OUTPUT_COUNT};
import package::config::fragment::BLENDS;
import package::math::bits::has;
import package::memory::color_attachments::{color_address, load_destination, store_sample};
import package::memory::draw_entry::Blend;

// `samples` has a bit for each sample that is written.
fn write_samples(state: Blend, at: vec2<u32>, samples: u32, colors: Colors) {
    @if(BLENDS) {
        @if(SAMPLES > 1) {
            for (var left: u32 = samples; left != 0u; left &= left - 1u) {
                blend_sample(state, at, firstTrailingBit(left), colors);
            }
        } @else if samples != 0u {
            blend_sample(state, at, 0u, colors);
        }
    } @else {
        @unroll for (var index: u32 = 0u; index < OUTPUT_COUNT; index++) {
            const output: ColorOutput = OUTPUTS[index];
            let words = color_words(output, state, colors.outputs[index], colors.second, vec4(0u));
            store_samples(output, color_address(output, at, 0u), samples, words);
        }
    }
}

fn blend_sample(state: Blend, at: vec2<u32>, sample: u32, colors: Colors) {
    @unroll for (var index: u32 = 0u; index < OUTPUT_COUNT; index++) {
        const output: ColorOutput = OUTPUTS[index];
        let address = color_address(output, at, sample);
        let stored = load_destination(output, address);
        store_sample(output, address, color_words(output, state, colors.outputs[index], colors.second, stored));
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
