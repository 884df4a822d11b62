// The depth bounds, stencil and depth tests of one sample.

import package::config::attachments::SAMPLES;
import package::config::fragment::STENCIL_TESTED;
import package::depth::depth_bounds::depth_bounds_test;
import package::depth::depth_test::{depth_compare_op, depth_test};
import package::depth::stencil::{DEPTH_FAIL_OP, FAIL_OP, PASS_OP, stencil_face, stencil_test, stencil_update};
import package::depth::test_order::in_test_order;
import package::explain::outcome::{
    PASSED, REJECTED_BY_DEPTH_BOUNDS, REJECTED_BY_DEPTH_TEST, REJECTED_BY_STENCIL_TEST,
};
import package::math::bits::has;
import package::memory::draw_entry::{DEPTH_WRITE, Tests};
import package::raster::mask::{all_if, has_any};

// What the depth attachment holds for a sample. The depth is a key: see depth_format.wgsl.
struct DepthStencil {
    depth: i32,
    stencil: u32,
}

alias PixelDepths = array<DepthStencil, SAMPLES>;

struct SampleResult {
    // PASSED, or the stage that rejected the sample.
    outcome: u32,
    // What the attachment is to hold afterwards.
    stored: DepthStencil,
}

// `incoming` is the key of the fragment's depth.
fn test_sample(tests: Tests, incoming: i32, stored: DepthStencil, front: bool) -> SampleResult {
    let face = stencil_face(tests, front);
    let outcomes = in_test_order(
        all_if(true),
        all_if(depth_bounds_test(stored.depth, tests.bounds_min, tests.bounds_max)),
        all_if(stencil_test(face, stored.stencil) | !STENCIL_TESTED),
        all_if(depth_test(depth_compare_op(tests), incoming, stored.depth)),
    );
    let passed = has_any(outcomes.passed);
    let depth_failed = has_any(outcomes.depth_failed);
    var result = SampleResult(REJECTED_BY_DEPTH_BOUNDS, stored);
    result.outcome = select(result.outcome, REJECTED_BY_STENCIL_TEST, has_any(outcomes.stencil_failed));
    result.outcome = select(select(result.outcome, REJECTED_BY_DEPTH_TEST, depth_failed), PASSED, passed);
    result.stored.depth = select(stored.depth, incoming, passed & has(tests.flags, DEPTH_WRITE));
    @if(STENCIL_TESTED) {
        let updated = stencil_update(face, select(select(FAIL_OP, DEPTH_FAIL_OP, depth_failed), PASS_OP, passed), stored.stencil);
        result.stored.stencil = select(updated, stored.stencil, result.outcome == REJECTED_BY_DEPTH_BOUNDS);
    }
    return result;
}

fn differ(a: DepthStencil, b: DepthStencil) -> bool {
    return (a.depth != b.depth) | (a.stencil != b.stencil);
}
