// A fragment's depth as the depth test sees it: biased, clamped, and in the attachment's format.
// It is rounded to the format before the comparison, so a primitive that is drawn again passes `equal`.

import package::config::attachments::{DEPTH_BITS, UNORM_DEPTH};
import package::depth::depth_bias::split_unorm_bias;
import package::depth::depth_clamp::{depth_clamp, depth_clamp_key};
import package::depth::depth_clamp_range::{depth_clamp_range, unorm_depth_clamp_range};
import package::math::exact::rounded;
import package::math::unorm::to_unorm;
import package::memory::draw_entry::Tests;
import package::raster::depth_plane::{DepthPlane, unbiased_depth};

// `depth` is not yet biased. Returns a key: see depth_format.wgsl.
fn fragment_depth_key(depth: f32, bias: f32, tests: Tests) -> i32 {
    @if(UNORM_DEPTH) {
        // Rounding keeps the order of depths, so the clamp can come after it, and so can whole codes of bias.
        let parts = split_unorm_bias(bias, DEPTH_BITS);
        let code = to_unorm(clamp(rounded(depth + parts.rest), -1.0, 2.0), DEPTH_BITS) + parts.codes;
        return depth_clamp_key(code, unorm_depth_clamp_range(tests));
    } @else {
        return depth_clamp(depth + bias, depth_clamp_range(tests));
    }
}

// The same, where a primitive's plane has the value `fixed`.
fn plane_depth_key(tests: Tests, plane: DepthPlane, fixed: vec2<i32>) -> i32 {
    return fragment_depth_key(unbiased_depth(plane, fixed), plane.bias, tests);
}
