// A lane's pixel in the ordered pass. It stays in registers from the tile's first primitive to its last.

import package::color::output::{OUTPUT_CAPACITY, color_words};
import package::config::attachments::SAMPLES;
import package::config::color_outputs::{OUTPUTS, OUTPUT_COUNT};
import package::depth::occlusion_query::report_samples_passed;
import package::depth::sample_tests::PixelDepths;
import package::gpu::tile::{load_pixel_depths, with_changes};
import package::math::bits::has;
import package::memory::color_attachments::{color_address, load_destination, store_sample};
import package::memory::depth_attachment::store_pixel_depths;
import package::memory::draw_entry::Blend;
import package::shading::draw_fragment::Drawn;

struct HeldPixel {
    depths: PixelDepths,
    // For each sample, the words of each of OUTPUTS. Those that a format lacks are never touched.
    colors: array<array<vec4<u32>, OUTPUT_CAPACITY>, SAMPLES>,
    // Sample masks, of those with a new depth or stencil and of those with new colours.
    changed: u32,
    colored: u32,
    samples_passed: u32,
}

fn load_pixel(at: vec2<u32>) -> HeldPixel {
    var held = HeldPixel();
    held.depths = load_pixel_depths(at);
    @unroll for (var sample: u32 = 0u; sample < SAMPLES; sample++) {
        @unroll for (var index: u32 = 0u; index < OUTPUT_COUNT; index++) {
            held.colors[sample][index] = load_destination(OUTPUTS[index], color_address(OUTPUTS[index], at, sample));
        }
    }
    return held;
}

fn hold_drawn(held: ptr<function, HeldPixel>, blending: Blend, drawn: Drawn) {
    held.depths = with_changes(held.depths, drawn.stored, drawn.changed);
    held.changed |= drawn.changed;
    held.colored |= drawn.colored;
    held.samples_passed += countOneBits(drawn.passed);
    let colors = drawn.shaded.colors;
    @unroll for (var sample: u32 = 0u; sample < SAMPLES; sample++) {
        if has(drawn.colored, 1u << sample) {
            @unroll for (var index: u32 = 0u; index < OUTPUT_COUNT; index++) {
                let before = held.colors[sample][index];
                held.colors[sample][index] = color_words(OUTPUTS[index], blending, colors.outputs[index], colors.second, before);
            }
        }
    }
}

fn store_pixel(at: vec2<u32>, held: HeldPixel) {
    store_pixel_depths(at, held.changed, held.depths);
    @unroll for (var sample: u32 = 0u; sample < SAMPLES; sample++) {
        if has(held.colored, 1u << sample) {
            @unroll for (var index: u32 = 0u; index < OUTPUT_COUNT; index++) {
                store_sample(OUTPUTS[index], color_address(OUTPUTS[index], at, sample), held.colors[sample][index]);
            }
        }
    }
    report_samples_passed(held.samples_passed);
}
