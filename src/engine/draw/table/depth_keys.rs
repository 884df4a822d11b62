//! Depths and depth bounds as the integers that the kernels compare: see wgsl/depth/depth_format.wgsl.
//!
//! Vulkan does not say whether bounds are rounded to a unorm format. Khronos's reference renderer and lavapipe
//! round them, and piglit needs that of D24. SwiftShader, whose only unorm format is D16, does not.

use crate::resource::texel;
use crate::state::{DepthBounds, Format};

/// An integer in the order of the floats.
pub(super) fn float_key(value: f32) -> i32 {
    let magnitude = value.abs().to_bits() as i32;
    if value < 0.0 { -magnitude } else { magnitude }
}

/// The least and the greatest stored value that pass the bounds test.
pub(super) fn bounds_keys(bounds: DepthBounds, format: Format) -> [i32; 2] {
    let DepthBounds { min, max } = bounds;
    match format.unorm_depth_bits() {
        Some(24) => rounded_bounds(bounds, 24),
        Some(bits) => {
            let scale = texel::unorm_scale(bits);
            [(f64::from(min) * scale).ceil() as i32, (f64::from(max) * scale).floor() as i32]
        }
        None => [float_key(min), float_key(max)],
    }
}

/// As the reference renderer and lavapipe have them. Their product is an f32, so the code is not always the nearest.
fn rounded_bounds(DepthBounds { min, max }: DepthBounds, bits: u32) -> [i32; 2] {
    [min, max].map(|bound| (bound * texel::unorm_scale(bits) as f32).round_ties_even() as i32)
}

/// Whether some way of rounding the bounds would give the `stored` code another result than it has here.
pub(crate) fn rounding_decides_bounds(bounds: DepthBounds, format: Format, stored: u32) -> bool {
    format.unorm_depth_bits().is_some_and(|bits| {
        let nearest = [bounds.min, bounds.max]
            .map(|bound| (f64::from(bound) * texel::unorm_scale(bits)).round() as i32);
        let [ours, theirs, nearest] = [bounds_keys(bounds, format), rounded_bounds(bounds, bits), nearest]
            .map(|[min, max]| (min..=max).contains(&(stored as i32)));
        ours != theirs || ours != nearest
    })
}
