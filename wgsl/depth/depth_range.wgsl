// The depth test of a whole rectangle of pixels at once, from a primitive's plane at its corners and the range of
// the depths that it holds.

import package::config::attachments::SAMPLES;
import package::config::fragment::STENCIL_TESTED;
import package::depth::compare_op::COMPARE_OP_ALWAYS;
import package::depth::depth_test::{depth_compare_op, depth_test};
import package::depth::fragment_depth::plane_depth_key;
import package::depth::stencil::{StencilFace, samples_with_effect};
import package::depth::test_order::Outcomes;
import package::memory::draw_entry::Tests;
import package::memory::primitive::pixel_centre;
import package::raster::depth_plane::{DepthPlane, fixed_depth_at};
import package::raster::mask::{Mask, all_if, has_any};

// Both are false where only testing each sample can tell.
struct Verdict {
    all_pass: bool,
    all_fail: bool,
}

// The rectangle has `size` pixels from `origin`, at most 8 each way. `stored` is its least and its greatest key.
fn test_depth_range(tests: Tests, plane: DepthPlane, origin: vec2<i32>, size: vec2<i32>, stored: vec2<i32>) -> Verdict {
    // In eighths of a pixel, as far as a sample lies from its pixel's centre.
    const reach: i32 = select(3, 0, SAMPLES == 1u);
    let first = fixed_depth_at(plane, pixel_centre(origin) - 32 * reach);
    let across = plane.whole.yz * (8 * (size - 1) + 2 * reach);
    // The fractions add less than this.
    let slack = 8 * (size.x + size.y);
    let least = first + vec2(dot(min(across, vec2(0)), vec2(1)) - slack, 0);
    let most = first + vec2(dot(max(across, vec2(0)), vec2(1)) + slack, 0);
    // Bias, clamp and rounding all keep the order of depths.
    let nearest = plane_depth_key(tests, plane, least);
    let farthest = plane_depth_key(tests, plane, most);
    // A steeper plane could wrap between a covered sample and a corner.
    let gentle = all(vec2<u32>(abs(plane.whole.yz)) < vec2(1u << 20u));
    let apart = gentle & ((farthest < stored.x) | (nearest > stored.y));
    let alike = apart | (depth_compare_op(tests) == COMPARE_OP_ALWAYS);
    let passes = depth_test(depth_compare_op(tests), nearest, stored.x);
    return Verdict(alike & passes, alike & !passes);
}

// False if no sample can pass, and no stencil operation can change one that fails.
fn may_have_effect(verdict: Verdict, face: StencilFace) -> bool {
    let failing = Outcomes(all_if(true), all_if(true), Mask());
    return !verdict.all_fail | (STENCIL_TESTED & has_any(samples_with_effect(face, failing)));
}
