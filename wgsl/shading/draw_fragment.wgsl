// Takes one fragment through the shader and the tests, for the paths that give an invocation a pixel at a time.
//
// A path calls `test_before_shading`, begins the quad if that `needs_shader`, and calls `draw_fragment`. Where it
// keeps the pixel's depths and colours is its own affair.

import package::config::fragment::{FRAGMENT_SHADER, REPLACES_DEPTH};
import package::depth::fragment_tests::{Fragment, PixelResults, TestedPrimitive, test_fragment};
import package::depth::sample_tests::PixelDepths;
import package::depth::test_timing::{samples_to_shade, tested_samples};
import package::memory::draw_entry::Tests;
import package::raster::mask::{Mask, has_any};
import package::shading::fragment_shader::{Shaded, not_shaded, shade_fragment};
import package::shading::interpolants::{PrimitiveInputs, fragment_barycentrics};

// A depth that the shader writes is not known yet, and so nothing fails.
fn test_before_shading(tests: Tests, primitive: TestedPrimitive, fragment: Fragment, stored: PixelDepths) -> PixelResults {
    @if(REPLACES_DEPTH) {
        return PixelResults(fragment.covered, 0u, stored);
    } @else {
        return test_fragment(tests, primitive, fragment, 0u, stored);
    }
}

fn needs_shader(fragment: Fragment, early: PixelResults) -> bool {
    return has_any(samples_to_shade(Mask(fragment.covered), Mask(early.passed), Mask(early.changed)));
}

// What a fragment does to its pixel.
struct Drawn {
    shaded: Shaded,
    // These are sample masks: of the samples whose tests took effect, those of them that passed, those that take
    // the shader's colours, and those that take a new value from `stored`.
    tested: u32,
    passed: u32,
    colored: u32,
    changed: u32,
    stored: PixelDepths,
}

fn draw_fragment(tests: Tests, primitive: PrimitiveInputs, fragment: Fragment, stored: PixelDepths, early: PixelResults) -> Drawn {
    var shaded = not_shaded();
    @if(FRAGMENT_SHADER) if needs_shader(fragment, early) {
        shaded = shade_fragment(primitive, fragment, fragment_barycentrics(primitive.interpolants, fragment));
    }
    var results = early;
    @if(REPLACES_DEPTH) {
        results = test_fragment(tests, primitive.tested, fragment, shaded.depth, stored);
    }
    let tested = tested_samples(Mask(fragment.covered), Mask(shaded.kept)).x;
    return Drawn(shaded, tested, results.passed & tested, results.passed & shaded.kept, results.changed & tested, results.stored);
}
