// All tests of one primitive over a whole block, in Vulkan's order: depth bounds, stencil, depth. This is the
// fast path, and sample_tests.wgsl is the general one.
//
// Testing changes nothing, so that a shader can still discard samples before `finish_tests` makes the writes.

import package::config::attachments::SAMPLES;
import package::config::fragment::STENCIL_TESTED;
import package::depth::block_depth::{
    Verdict, load_block_depths, passing_depths, store_block_depths, test_depth_range, within_depth_bounds,
    write_block_depths,
};
import package::depth::block_stencil::{
    StencilOutcomes, all_if, load_block_stencil, passing_stencil, samples_with_effect, store_block_stencil,
    update_block_stencil,
};
import package::depth::stencil::{StencilFace, stencil_face};
import package::math::bits::has;
import package::memory::draw_entry::Tests;
import package::memory::draw_table::{ENTRY_VIEWPORT, entry_texel, load_tests};
import package::memory::primitive::INFO_FRONT_FACING;
import package::raster::coverage::{coverage, within_viewport};
import package::raster::depth_plane::load_depth_plane;
import package::raster::mask::{ALL_PIXELS, Mask, WHOLE_BLOCK, chosen_samples_of, has_any};
import package::schedule::hits::Hit;

// The state of a draw that coverage and the tests need.
struct TestState {
    tests: Tests,
    viewport: vec4<i32>,
}

fn load_test_state(entry: u32) -> TestState {
    return TestState(load_tests(entry), vec4<i32>(entry_texel(entry, ENTRY_VIEWPORT)));
}

// The samples that the viewport and the sample mask leave.
fn allowed_samples(state: TestState) -> Mask {
    @if(SAMPLES > 1) {
        return within_viewport(state.viewport) & chosen_samples_of(ALL_PIXELS, ~state.tests.masked_samples);
    } @else {
        return WHOLE_BLOCK;
    }
}

struct TestResults {
    covered: Mask,
    // Of those, the ones that fail the stencil test, and the ones that fail only the depth test.
    stencil_failed: Mask,
    depth_failed: Mask,
    passed: Mask,
    face: StencilFace,
}

fn load_block() {
    load_block_depths();
    load_block_stencil();
}

fn store_block() {
    store_block_depths();
    store_block_stencil();
}

// `shape` is the record's texel of that name. With `tries_range`, the block is first tested as a whole.
fn test_block(state: TestState, hit: Hit, shape: vec4<u32>, tries_range: bool) -> TestResults {
    var results: TestResults;
    let tests = state.tests;
    let plane = load_depth_plane(hit.slot, hit.box);
    var verdict = Verdict();
    if tries_range {
        verdict = test_depth_range(tests, plane);
    }
    var may_matter = !verdict.all_fail;
    @if(STENCIL_TESTED) {
        results.face = stencil_face(tests, has(shape.w, INFO_FRONT_FACING));
        let possible = StencilOutcomes(WHOLE_BLOCK, all_if(!verdict.all_fail), all_if(!verdict.all_pass));
        may_matter |= has_any(samples_with_effect(results.face, possible));
    }
    var tested = select(Mask(), hit.mask & within_depth_bounds(tests), may_matter);
    if has_any(tested) {
        results.covered = coverage(hit, shape) & allowed_samples(state);
        tested &= results.covered;
    }
    if has_any(tested) {
        @if(STENCIL_TESTED) {
            results.stencil_failed = tested & ~passing_stencil(results.face);
            tested &= ~results.stencil_failed;
        }
        results.passed = tested & passing_depths(tests, plane, verdict);
        results.depth_failed = tested & ~results.passed;
    }
    return results;
}

fn stencil_outcomes(results: TestResults, kept: Mask) -> StencilOutcomes {
    return StencilOutcomes(results.stencil_failed & kept, results.passed & kept, results.depth_failed & kept);
}

// The samples for which it matters whether the shader discards them.
fn samples_that_matter(results: TestResults) -> Mask {
    @if(STENCIL_TESTED) {
        return results.passed | samples_with_effect(results.face, stencil_outcomes(results, WHOLE_BLOCK));
    } @else {
        return results.passed;
    }
}

// Writes depth and stencil, for the samples that the shader `kept`.
fn finish_tests(tests: Tests, results: TestResults, kept: Mask) {
    @if(STENCIL_TESTED) {
        update_block_stencil(results.face, stencil_outcomes(results, kept));
    }
    write_block_depths(tests, results.passed & kept);
}
