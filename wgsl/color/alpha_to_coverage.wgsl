// Alpha to coverage: a fragment keeps the share of its samples that is nearest to its alpha.
//
// There is no dithering, so the samples that are kept depend on alpha alone: they are the lowest ones.

import package::math::exact::nearest_int;
import package::math::unorm::clamp_to_unit;

// Returns a bit for each sample that is kept. `alpha` is that of the output at location 0.
fn alpha_to_coverage(alpha: f32, samples: u32) -> u32 {
    return (1u << u32(nearest_int(clamp_to_unit(alpha) * f32(samples)))) - 1u;
}
