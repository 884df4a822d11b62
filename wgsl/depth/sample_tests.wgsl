// The tests of one sample, in Vulkan's order: depth bounds, stencil, depth.

import package::config::fragment::STENCIL_TESTED;
import package::depth::depth_bounds::depth_bounds_test;
import package::depth::depth_format::{key_of_word, word_of_key};
import package::depth::depth_test::{depth_compare_op, depth_test};
import package::depth::stencil::{DEPTH_FAIL_OP, FAIL_OP, PASS_OP, stencil_face, stencil_test, stencil_update};
import package::explain::outcome::{
    PASSED, REJECTED_BY_DEPTH_BOUNDS, REJECTED_BY_DEPTH_TEST, REJECTED_BY_STENCIL_TEST,
};
import package::math::bits::has;
import package::memory::depth_attachment::depth_attachment;
import package::memory::draw_entry::{DEPTH_WRITE, Tests};

// What the depth attachment holds for a sample. The depth is a key: see depth_format.wgsl.
struct DepthStencil {
    depth: i32,
    stencil: u32,
}

struct SampleResult {
    // PASSED, or the stage that rejected the sample.
    outcome: u32,
    // What the attachment is to hold afterwards.
    stored: DepthStencil,
}

// `incoming` is the key of the fragment's depth.
fn test_sample(tests: Tests, incoming: i32, stored: DepthStencil, front: bool) -> SampleResult {
    let in_bounds = depth_bounds_test(stored.depth, tests.bounds_min, tests.bounds_max);
    let depth_passes = depth_test(depth_compare_op(tests), incoming, stored.depth);
    var result = SampleResult(select(REJECTED_BY_DEPTH_TEST, PASSED, depth_passes), stored);
    @if(STENCIL_TESTED) {
        let face = stencil_face(tests, front);
        let stencil_passes = stencil_test(face, stored.stencil);
        let which = select(FAIL_OP, select(DEPTH_FAIL_OP, PASS_OP, depth_passes), stencil_passes);
        // Outside the bounds the stencil test is never reached, so not even its fail op runs.
        result.stored.stencil = select(stored.stencil, stencil_update(face, which, stored.stencil), in_bounds);
        result.outcome = select(REJECTED_BY_STENCIL_TEST, result.outcome, stencil_passes);
    }
    result.outcome = select(REJECTED_BY_DEPTH_BOUNDS, result.outcome, in_bounds);
    result.stored.depth = select(stored.depth, incoming, (result.outcome == PASSED) & has(tests.flags, DEPTH_WRITE));
    return result;
}

fn load_depth_stencil(address: u32) -> DepthStencil {
    var stored = DepthStencil(key_of_word(depth_attachment[address]), 0u);
    @if(STENCIL_TESTED) {
        stored.stencil = depth_attachment[address + 1u] & 0xffu;
    }
    return stored;
}

fn store_depth_stencil(address: u32, stored: DepthStencil) {
    depth_attachment[address] = word_of_key(stored.depth);
    @if(STENCIL_TESTED) {
        depth_attachment[address + 1u] = stored.stencil;
    }
}

fn differ(a: DepthStencil, b: DepthStencil) -> bool {
    return (a.depth != b.depth) | (a.stencil != b.stencil);
}
