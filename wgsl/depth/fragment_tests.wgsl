// The tests of one fragment: the samples of a pixel that one run of the shader is for.

import package::config::attachments::{DEPTH, SAMPLES};
import package::config::fragment::REPLACES_DEPTH;
import package::depth::fragment_depth::fragment_depth_key;
import package::depth::sample_tests::{DepthStencil, PixelDepths, SampleResult, differ, test_sample};
import package::explain::outcome::PASSED;
import package::math::exact::{EXPONENT_BITS, SIGN_BIT};
import package::memory::draw_entry::Tests;
import package::memory::primitive::pixel_centre;
import package::raster::depth_plane::{DepthPlane, fixed_depth_at, unbiased_depth};
import package::raster::samples::sample_offset;

struct Fragment {
    pixel: vec2<i32>,
    // A sample mask. It is 0 for a pixel that only helps with derivatives.
    covered: u32,
    // The sample that the shader runs for, where it runs for each. Otherwise it is 0.
    sample: u32,
}

// What the tests need of a primitive.
struct TestedPrimitive {
    plane: DepthPlane,
    front: bool,
}

// A fragment's depth, with its bias still apart.
struct FragmentDepth {
    unbiased: f32,
    bias: f32,
}

fn plane_depth(plane: DepthPlane, pixel: vec2<i32>, sample: u32) -> FragmentDepth {
    let fixed = fixed_depth_at(plane, pixel_centre(pixel) + sample_offset(sample));
    return FragmentDepth(unbiased_depth(plane, fixed), plane.bias);
}

// The shader's own depth replaces the biased one. NaN counts as 0.
fn written_depth(bits: u32) -> FragmentDepth {
    return FragmentDepth(bitcast<f32>(select(bits, 0u, (bits & ~SIGN_BIT) > EXPONENT_BITS)), 0.0);
}

// `written` has the bits of the shader's depth, if it has one.
fn fragment_depth(plane: DepthPlane, pixel: vec2<i32>, sample: u32, written: u32) -> FragmentDepth {
    @if(REPLACES_DEPTH) {
        return written_depth(written);
    } @else {
        return plane_depth(plane, pixel, sample);
    }
}

// Without a depth attachment, every sample passes.
fn test_fragment_sample(
    tests: Tests,
    primitive: TestedPrimitive,
    pixel: vec2<i32>,
    sample: u32,
    written: u32,
    stored: DepthStencil,
) -> SampleResult {
    @if(DEPTH) {
        let depth = fragment_depth(primitive.plane, pixel, sample, written);
        return test_sample(tests, fragment_depth_key(depth.unbiased, depth.bias, tests), stored, primitive.front);
    } @else {
        return SampleResult(PASSED, stored);
    }
}

// What the tests would do to a pixel. The first two are sample masks, of covered samples only.
struct PixelResults {
    passed: u32,
    changed: u32,
    stored: PixelDepths,
}

fn test_fragment(
    tests: Tests,
    primitive: TestedPrimitive,
    fragment: Fragment,
    written: u32,
    stored: PixelDepths,
) -> PixelResults {
    var results = PixelResults();
    @unroll for (var sample: u32 = 0u; sample < SAMPLES; sample++) {
        let result = test_fragment_sample(tests, primitive, fragment.pixel, sample, written, stored[sample]);
        results.passed |= select(0u, fragment.covered & (1u << sample), result.outcome == PASSED);
        results.changed |= select(0u, fragment.covered & (1u << sample), differ(result.stored, stored[sample]));
        results.stored[sample] = result.stored;
    }
    return results;
}
