// Takes a primitive through the tests, the shader and blending, in one half of a block.

import package::color::output::color_words;
import package::config::attachments::{DEPTH, SAMPLES};
import package::config::color_outputs::{OUTPUTS, OUTPUT_COUNT};
import package::config::fragment::{
    REPLACES_DEPTH, SHADES_SAMPLES, STENCIL_TESTED, UNROLLS_STAMPS, WRITES_MEMORY,
};
import package::config::shader::{DERIVATIVES, SHADER_LOOPS};
import package::cpu::subgroup::handing_round::{inputs_of_quad, of_whole_quad};
import package::cpu::subgroup::stamps::{
    FIRST_IS_COLORED, FIRST_IS_TESTED, Held, STAMP_SAMPLES, held_color, held_depth_stencil, hold_color,
    hold_depth_stencil, of_stamp,
};
import package::depth::fragment_tests::{Fragment, test_fragment_sample};
import package::depth::sample_tests::{DepthStencil, SampleResult, differ};
import package::depth::test_timing::{samples_to_shade, tested_after_shader, tested_before_shader};
import package::explain::outcome::PASSED;
import package::math::bits::has;
import package::memory::draw_entry::DEPTH_WRITE;
import package::raster::block::{four_pixels_of, pixel_of};
import package::raster::interpolation::Barycentrics;
import package::raster::mask::{Mask, all_if, has_any};
import package::shading::draw_state::DrawState;
import package::shading::fragment_shader::{Shaded, begin_quad, not_shaded, quad_pixel_inputs, shade_fragment};
import package::shading::interpolants::{PrimitiveInputs, fragment_barycentrics, weights_of_four};

// One primitive in a lane's four stamps.
struct Stamps {
    lane: u32,
    origin: vec2<i32>,
    // For each stamp: the number of the lane's pixel in the block, and 1 if its sample is covered.
    pixels: vec4<u32>,
    covered: vec4<u32>,
    state: DrawState,
    primitive: PrimitiveInputs,
}

fn draw_half(held: ptr<function, Held>, stamps: Stamps) {
    // A CPU runs these four tests side by side. If each came just before its stamp's branch, it would wait for each.
    var early: array<SampleResult, 4>;
    // A bit for each stamp.
    var wanted = 0u;
    @unroll for (var stamp: u32 = 0u; stamp < 4u; stamp++) {
        let stored = held_depth_stencil(held, stamp);
        early[stamp] = SampleResult(PASSED, stored);
        @if(!REPLACES_DEPTH) {
            early[stamp] = test_stamp(stamps, pixel_of(stamps.origin, stamps.pixels[stamp]), STAMP_SAMPLES[stamp], 0u, stored);
        }
        let passed = all_if(early[stamp].outcome == PASSED);
        let matters = samples_to_shade(all_if(true), passed, all_if(differ(early[stamp].stored, stored)));
        wanted |= (stamps.covered[stamp] & matters.x) << stamp;
        hold_result(held, stamps, stamp, early[stamp], tested_before_shader(Mask(stamps.covered[stamp])));
    }
    let in_quad = of_whole_quad(stamps.lane, wanted);
    @if(SHADES_SAMPLES) {
        shade_stamps_in_turn(held, stamps, wanted, in_quad, early);
    } @elif(SAMPLES > 1) {
        // The four stamps are the samples of one pixel.
        if in_quad != 0u {
            let fragment = Fragment(pixel_of(stamps.origin, stamps.pixels.x), dot(stamps.covered, vec4(1u, 2u, 4u, 8u)), 0u);
            let shaded = shade_lane(stamps, fragment, wanted != 0u, fragment_barycentrics(stamps.primitive.interpolants, fragment));
            @unroll for (var stamp: u32 = 0u; stamp < 4u; stamp++) {
                finish_stamp(held, stamps, stamp, fragment.pixel, has(wanted, 1u << stamp), early[stamp], shaded);
            }
        }
    } @elif(UNROLLS_STAMPS) {
        // A copy of the shader for each stamp is fastest, if the shader is short.
        if in_quad != 0u {
            let four = weights_of_four(stamps.primitive.interpolants, four_pixels_of(stamps.origin, stamps.pixels), 0u);
            @unroll for (var stamp: u32 = 0u; stamp < 4u; stamp++) {
                if has(in_quad, 1u << stamp) {
                    draw_stamp(held, stamps, stamp, has(wanted, 1u << stamp), early[stamp], four[stamp]);
                }
            }
        }
    } @else {
        shade_stamps_in_turn(held, stamps, wanted, in_quad, early);
    }
}

// Each quad goes through its own stamps, so lanes that have nothing in one take another meanwhile.
fn shade_stamps_in_turn(held: ptr<function, Held>, stamps: Stamps, wanted: u32, in_quad: u32, early: array<SampleResult, 4>) {
    for (var left: u32 = in_quad; left != 0u; left &= left - 1u) {
        let stamp = firstTrailingBit(left);
        var result = early[0];
        @unroll for (var later: u32 = 1u; later < 4u; later++) {
            if stamp == later {
                result = early[later];
            }
        }
        let at_centre = fragment_barycentrics(stamps.primitive.interpolants, fragment_of_stamp(stamps, stamp));
        draw_stamp(held, stamps, stamp, has(wanted, 1u << stamp), result, at_centre);
    }
}

fn sample_of_stamp(stamp: u32) -> u32 {
    return select(stamp, 0u, SAMPLES == 1u);
}

// Where the shader runs once for each stamp.
fn fragment_of_stamp(stamps: Stamps, stamp: u32) -> Fragment {
    let sample = sample_of_stamp(stamp);
    return Fragment(pixel_of(stamps.origin, of_stamp(stamps.pixels, stamp)), of_stamp(stamps.covered, stamp) << sample, sample);
}

fn draw_stamp(held: ptr<function, Held>, stamps: Stamps, stamp: u32, is_wanted: bool, early: SampleResult, at_centre: Barycentrics) {
    let fragment = fragment_of_stamp(stamps, stamp);
    finish_stamp(held, stamps, stamp, fragment.pixel, is_wanted, early, shade_lane(stamps, fragment, is_wanted, at_centre));
}

// A lane that is not wanted is a helper.
fn shade_lane(stamps: Stamps, fragment: Fragment, is_wanted: bool, at_centre: Barycentrics) -> Shaded {
    @if(DERIVATIVES) {
        let own = quad_pixel_inputs(stamps.primitive, fragment, at_centre);
        begin_quad(stamps.primitive.interpolants, inputs_of_quad(stamps.lane, own));
    }
    var shaded = not_shaded();
    // A helper may run on too, if it can leave no trace and cannot run away.
    if is_wanted | !(WRITES_MEMORY | SHADER_LOOPS) {
        shaded = shade_fragment(stamps.primitive, fragment, at_centre);
    }
    return shaded;
}

// Takes this lane's sample of a stamp through what comes after the shader.
fn finish_stamp(
    held: ptr<function, Held>,
    stamps: Stamps,
    stamp: u32,
    pixel: vec2<i32>,
    is_wanted: bool,
    early: SampleResult,
    shaded: Shaded,
) {
    var result = early;
    let is_kept = is_wanted & has(shaded.kept, 1u << sample_of_stamp(stamp));
    @if(REPLACES_DEPTH) {
        result = test_stamp(stamps, pixel, sample_of_stamp(stamp), shaded.depth, early.stored);
    }
    let is_colored = is_kept & (result.outcome == PASSED);
    @unroll for (var index: u32 = 0u; index < OUTPUT_COUNT; index++) {
        let before = held_color(held, index, stamp);
        let words = color_words(OUTPUTS[index], stamps.state.blend, shaded.colors.outputs[index], shaded.colors.second, before);
        hold_color(held, index, stamp, OUTPUTS[index].format, select(before, words, is_colored));
    }
    held.current.flags |= select(0u, FIRST_IS_COLORED << stamp, is_colored);
    hold_result(held, stamps, stamp, result, tested_after_shader(all_if(is_kept)));
}

fn test_stamp(stamps: Stamps, pixel: vec2<i32>, sample: u32, written_depth: u32, stored: DepthStencil) -> SampleResult {
    return test_fragment_sample(stamps.state.tested.tests, stamps.primitive.tested, pixel, sample, written_depth, stored);
}

// `tested` is empty unless the result takes effect.
fn hold_result(held: ptr<function, Held>, stamps: Stamps, stamp: u32, result: SampleResult, tested: Mask) {
    held.samples_passed += u32(has_any(tested) & (result.outcome == PASSED));
    @if(DEPTH) if has_any(tested) & (has(stamps.state.tested.tests.flags, DEPTH_WRITE) | STENCIL_TESTED) {
        hold_depth_stencil(held, stamp, result.stored);
        held.current.flags |= FIRST_IS_TESTED << stamp;
    }
}
