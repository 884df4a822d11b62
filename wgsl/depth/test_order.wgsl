// The order of the fragment tests: depth bounds, then stencil, then depth.
//
// It is written over sets of samples, so that one sample and a whole block go by the same code.

import package::raster::mask::Mask;

// A sample that fails the depth bounds test is in none of these, so not even a stencil operation reaches it.
struct Outcomes {
    stencil_failed: Mask,
    depth_failed: Mask,
    passed: Mask,
}

// The last three arguments are the samples that each test would pass on its own.
fn in_test_order(samples: Mask, bounds: Mask, stencil: Mask, depth: Mask) -> Outcomes {
    let reach_stencil = samples & bounds;
    let reach_depth = reach_stencil & stencil;
    return Outcomes(reach_stencil & ~stencil, reach_depth & ~depth, reach_depth & depth);
}

fn outcomes_among(outcomes: Outcomes, samples: Mask) -> Outcomes {
    return Outcomes(outcomes.stencil_failed & samples, outcomes.depth_failed & samples, outcomes.passed & samples);
}

// The samples that have any of the `chosen` outcomes.
fn samples_with_outcome(outcomes: Outcomes, chosen: vec3<bool>) -> Mask {
    return select(Mask(), outcomes.stencil_failed, chosen.x)
        | select(Mask(), outcomes.depth_failed, chosen.y)
        | select(Mask(), outcomes.passed, chosen.z);
}
