// Takes the current primitive through the tests, the shader and blending, in one half of a block.

import package::color::output::color_words;
import package::config::attachments::{DEPTH, SAMPLES};
import package::config::color_outputs::{OUTPUTS, OUTPUT_COUNT};
import package::config::fragment::{
    EARLY_TESTS, REPLACES_DEPTH, SHADES_SAMPLES, STENCIL_TESTED, UNROLLS_STAMPS, WRITES_MEMORY,
};
import package::config::shader::{DERIVATIVES, SHADER_LOOPS};
import package::depth::fragment_depth::fragment_depth_key;
import package::depth::occlusion_query::samples_passed;
import package::depth::sample_tests::{DepthStencil, SampleResult, differ, test_sample};
import package::explain::outcome::PASSED;
import package::math::bits::has;
import package::memory::draw_entry::{DEPTH_WRITE, Tests};
import package::memory::primitive::INFO_FRONT_FACING;
import package::raster::interpolation::Barycentrics;
import package::schedule::block::pixel_of;
import package::shading::fragment_shader::{
    fill_inputs, fragment_depth, needed_barycentrics, primitive_shape, samples_kept, shade_pixel, shaded_sample,
    shading_point, weights_of_four,
};
import package::shading::ordered_state::{blend_of_draw, test_state};
import package::subgroup::handing_round::begin_quad_of_lanes;
import package::subgroup::stamps::{
    FIRST_IS_COLORED, FIRST_IS_TESTED, STAMP_SAMPLES, STAMP_WIDTH, current_half, held_color, held_depth_stencil,
    hold_color, hold_depth_stencil, lane, load_half, of_stamp, own_samples,
};

// `in_half` has the covered samples, as `half_of` gives them.
fn draw_half(pixels: vec4<u32>, in_half: u32) {
    if current_half.flags == 0u {
        load_half(pixels);
    }
    // A CPU runs these four tests side by side. If each came just before its stamp's branch, it would wait for each.
    var results: array<SampleResult, 4>;
    // A bit for each stamp.
    var shaded = 0u;
    let covered = own_samples(in_half);
    @unroll for (var stamp: u32 = 0u; stamp < 4u; stamp++) {
        let stored = held_depth_stencil(stamp);
        results[stamp] = SampleResult(PASSED, stored);
        @if(DEPTH && !REPLACES_DEPTH) {
            results[stamp] = test_fragment(pixel_of(pixels[stamp]), STAMP_SAMPLES[stamp], stored);
        }
        // The shader need not run where nothing would come of it.
        let has_effect = differ(results[stamp].stored, stored) | WRITES_MEMORY;
        let matters = (results[stamp].outcome == PASSED) | (has_effect & !EARLY_TESTS);
        shaded |= select(0u, covered[stamp] << stamp, matters);
        @if(EARLY_TESTS) {
            hold_test_result(stamp, results[stamp], covered[stamp] != 0u);
        }
    }
    @if(SHADES_SAMPLES) {
        shade_in_turn(pixels, covered, shaded, results);
    } @elif(SAMPLES > 1) {
        shade_once(pixel_of(pixels.x), dot(covered, vec4(1u, 2u, 4u, 8u)), shaded, results);
    } @elif(UNROLLS_STAMPS) {
        shade_unrolled(pixels, covered, shaded, results);
    } @else {
        shade_in_turn(pixels, covered, shaded, results);
    }
}

// The four stamps are the samples of one pixel.
fn shade_once(pixel: vec2<i32>, samples: u32, shaded: u32, results: array<SampleResult, 4>) {
    if of_whole_quad(shaded) != 0u {
        run_shader_at(pixel, samples, shaded != 0u, needed_barycentrics(shading_point(pixel)));
        @unroll for (var stamp: u32 = 0u; stamp < 4u; stamp++) {
            finish_stamp(stamp, pixel, stamp, has(shaded, 1u << stamp), results[stamp]);
        }
    }
}

// With a copy of the shader for each stamp, which is fastest if the shader is short.
fn shade_unrolled(pixels: vec4<u32>, covered: vec4<u32>, shaded: u32, results: array<SampleResult, 4>) {
    let in_quad = of_whole_quad(shaded);
    if in_quad != 0u {
        let four = weights_of_four(pixels);
        @unroll for (var stamp: u32 = 0u; stamp < 4u; stamp++) {
            if has(in_quad, 1u << stamp) {
                run_shader_at(pixel_of(pixels[stamp]), covered[stamp], has(shaded, 1u << stamp), four[stamp]);
                finish_stamp(stamp, pixel_of(pixels[stamp]), 0u, has(shaded, 1u << stamp), results[stamp]);
            }
        }
    }
}

// With one copy. Each quad goes through its own stamps, so lanes that have nothing in one take another meanwhile.
fn shade_in_turn(pixels: vec4<u32>, covered: vec4<u32>, shaded: u32, results: array<SampleResult, 4>) {
    for (var left: u32 = of_whole_quad(shaded); left != 0u; left &= left - 1u) {
        let stamp = firstTrailingBit(left);
        var result = results[0];
        @unroll for (var later: u32 = 1u; later < 4u; later++) {
            if stamp == later {
                result = results[later];
            }
        }
        let pixel = pixel_of(of_stamp(pixels, stamp));
        shaded_sample = select(0u, stamp, SHADES_SAMPLES);
        let samples = of_stamp(covered, stamp) << shaded_sample;
        run_shader_at(pixel, samples, has(shaded, 1u << stamp), needed_barycentrics(shading_point(pixel)));
        finish_stamp(stamp, pixel, shaded_sample, has(shaded, 1u << stamp), result);
    }
}

// `samples` has a bit for each covered sample. A pixel that is not shaded is a helper.
fn run_shader_at(pixel: vec2<i32>, samples: u32, is_shaded: bool, at_centre: Barycentrics) {
    @if(DERIVATIVES) {
        // Derivatives ignore the centroid.
        fill_inputs(pixel, samples, at_centre, at_centre);
        begin_quad_of_lanes();
    }
    // A helper may run on too, if it can leave no trace and cannot run away.
    if is_shaded | !(WRITES_MEMORY | SHADER_LOOPS) {
        shade_pixel(pixel, samples, at_centre);
    }
}

// Takes this lane's sample of a stamp through what comes after the shader. `early` is the result of its tests.
fn finish_stamp(stamp: u32, pixel: vec2<i32>, sample: u32, is_shaded: bool, early: SampleResult) {
    var result = early;
    let is_kept = is_shaded & has(samples_kept(), 1u << sample);
    @if(DEPTH && REPLACES_DEPTH) {
        result = test_fragment(pixel, sample, early.stored);
    }
    let is_written = is_kept & (result.outcome == PASSED);
    @unroll for (var index: u32 = 0u; index < OUTPUT_COUNT; index++) {
        let held = held_color(index, stamp);
        let words = color_words(OUTPUTS[index], blend_of_draw, held);
        hold_color(index, stamp, OUTPUTS[index].format, select(held, words, is_written));
    }
    current_half.flags |= select(0u, FIRST_IS_COLORED << stamp, is_written);
    @if(!EARLY_TESTS) {
        hold_test_result(stamp, result, is_kept);
    }
}

fn hold_test_result(stamp: u32, result: SampleResult, is_tested: bool) {
    samples_passed += u32(is_tested & (result.outcome == PASSED));
    @if(DEPTH) if is_tested & has_writes(test_state.tests) {
        hold_depth_stencil(stamp, result.stored);
        current_half.flags |= FIRST_IS_TESTED << stamp;
    }
}

fn has_writes(tests: Tests) -> bool {
    return has(tests.flags, DEPTH_WRITE) | STENCIL_TESTED;
}

fn test_fragment(pixel: vec2<i32>, sample: u32, stored: DepthStencil) -> SampleResult {
    let front = has(primitive_shape.w, INFO_FRONT_FACING);
    let depth = fragment_depth(pixel, sample);
    return test_sample(test_state.tests, fragment_depth_key(depth.unbiased, depth.bias, test_state.tests), stored, front);
}

// The stamps in which any pixel of this lane's quad is shaded. Its other lanes must be there to hand their inputs over.
fn of_whole_quad(stamps: u32) -> u32 {
    @if(DERIVATIVES) {
        let in_row = stamps | subgroupShuffle(stamps, lane ^ 1u);
        return in_row | subgroupShuffle(in_row, lane ^ STAMP_WIDTH);
    } @else {
        return stamps;
    }
}
