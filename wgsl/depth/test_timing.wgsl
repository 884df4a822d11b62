// Early and late fragment tests.
//
// Testing changes nothing by itself, so the CPU and the GPU path work out the tests before the shader, unless that
// writes the depth. What makes them early or late is which samples the shader must run for, and whose results take
// effect. The general path runs them where Vulkan puts them.

import package::config::fragment::{EARLY_TESTS, REPLACES_DEPTH, WRITES_MEMORY};
import package::raster::mask::Mask;

// Whether the shader must run even for a fragment that is bound to fail.
const SHADES_EVERY_FRAGMENT: bool = !EARLY_TESTS & (REPLACES_DEPTH | WRITES_MEMORY);

// `changed` has the samples whose depth or stencil the tests would change. With late tests, a discard prevents that.
fn samples_to_shade(covered: Mask, passed: Mask, changed: Mask) -> Mask {
    return select(select(passed | changed, passed, EARLY_TESTS), covered, SHADES_EVERY_FRAGMENT);
}

// The samples whose tests take effect whatever the shader does.
fn tested_before_shader(covered: Mask) -> Mask {
    return select(Mask(), covered, EARLY_TESTS);
}

// The samples whose tests take effect because the shader has kept them.
fn tested_after_shader(kept: Mask) -> Mask {
    return select(kept, Mask(), EARLY_TESTS);
}

fn tested_samples(covered: Mask, kept: Mask) -> Mask {
    return tested_before_shader(covered) | tested_after_shader(covered & kept);
}
