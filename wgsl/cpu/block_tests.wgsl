// All tests of one primitive over a whole block. depth/sample_tests.wgsl has the same for one sample.
//
// Testing changes nothing, so that a shader can still discard samples before `finish_tests` makes the writes.

import package::config::fragment::STENCIL_TESTED;
import package::cpu::block_depth::{
    BlockDepths, passing_depths, test_block_range, within_depth_bounds, write_block_depths,
};
import package::cpu::block_stencil::{BlockStencil, passing_stencil, update_block_stencil};
import package::depth::depth_range::{Verdict, may_have_effect};
import package::depth::stencil::{StencilFace, samples_with_effect, stencil_face};
import package::depth::test_order::{Outcomes, in_test_order, outcomes_among};
import package::depth::test_state::TestState;
import package::lists::hits::{Hit, coverage};
import package::math::bits::has;
import package::memory::draw_entry::Tests;
import package::memory::primitive::INFO_FRONT_FACING;
import package::raster::coverage::allowed_samples;
import package::raster::depth_plane::load_depth_plane;
import package::raster::mask::{Mask, WHOLE_BLOCK, has_any};

struct TestResults {
    covered: Mask,
    outcomes: Outcomes,
    face: StencilFace,
}

// `shape` is the record's texel of that name. With `tries_range`, the block is first tested as a whole.
fn test_block(
    depths: ptr<function, BlockDepths>,
    stencil: ptr<function, BlockStencil>,
    origin: vec2<i32>,
    state: TestState,
    hit: Hit,
    shape: vec4<u32>,
    tries_range: bool,
) -> TestResults {
    let tests = state.tests;
    var results = TestResults(Mask(), Outcomes(), stencil_face(tests, has(shape.w, INFO_FRONT_FACING)));
    let plane = load_depth_plane(hit.slot, hit.box);
    var verdict = Verdict();
    if tries_range {
        verdict = test_block_range(depths, tests, plane, origin);
    }
    // Each step is left out if no sample is left for it.
    let in_bounds = within_depth_bounds(depths, tests);
    if has_any(hit.mask & in_bounds) & may_have_effect(verdict, results.face) {
        results.covered = coverage(hit, shape, origin) & allowed_samples(state, origin);
    }
    if has_any(results.covered & in_bounds) {
        var by_stencil = WHOLE_BLOCK;
        @if(STENCIL_TESTED) {
            by_stencil = passing_stencil(stencil, results.face);
        }
        let by_depth = passing_depths(depths, tests, plane, origin, verdict);
        results.outcomes = in_test_order(results.covered, in_bounds, by_stencil, by_depth);
    }
    return results;
}

// The samples whose stencil the tests would change. Only one that passes can have its depth changed.
fn samples_changed(results: TestResults) -> Mask {
    return select(Mask(), samples_with_effect(results.face, results.outcomes), STENCIL_TESTED);
}

// Writes depth and stencil, for the samples whose tests take effect.
fn finish_tests(
    depths: ptr<function, BlockDepths>,
    stencil: ptr<function, BlockStencil>,
    tests: Tests,
    results: TestResults,
    tested: Mask,
) {
    @if(STENCIL_TESTED) {
        update_block_stencil(stencil, results.face, outcomes_among(results.outcomes, tested));
    }
    write_block_depths(depths, tests, results.outcomes.passed & tested);
}
