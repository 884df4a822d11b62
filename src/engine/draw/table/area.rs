//! The pixels that a viewport and a scissor leave to a draw.

use crate::engine::kernel::layout::{self, SUBPIXELS};
use crate::state::{Rect2D, SampleCount, Viewport};

/// Left, top, right and bottom, all included.
pub(super) type PixelRect = [i32; 4];

pub(super) fn pixels_of_scissor(&Rect2D { x, y, width, height }: &Rect2D) -> PixelRect {
    [x, y, x + width as i32 - 1, y + height as i32 - 1]
}

/// Left, top, right and bottom, in subpixels.
pub(super) fn sides_of(&Viewport { x, y, width, height, .. }: &Viewport) -> [i32; 4] {
    let snap =
        |start: f32, size: f32| ((f64::from(start) + f64::from(size)) * SUBPIXELS).round_ties_even() as i32;
    [snap(x, 0.0), snap(y, height.min(0.0)), snap(x, width), snap(y, height.max(0.0))]
}

/// The pixels that have a sample in the viewport, by the top-left rule.
pub(super) fn pixels_of_viewport(viewport: &Viewport, samples: SampleCount) -> PixelRect {
    let ([left, top, right, bottom], reach) = (sides_of(viewport), layout::sample_reach(samples));
    let first_from = |side: i32| (f64::from(side) / SUBPIXELS - 0.5).ceil() as i32;
    [
        first_from(left - reach),
        first_from(top - reach),
        first_from(right + reach) - 1,
        first_from(bottom + reach) - 1,
    ]
}

pub(super) fn intersect(a: PixelRect, b: &PixelRect) -> PixelRect {
    [a[0].max(b[0]), a[1].max(b[1]), a[2].min(b[2]), a[3].min(b[3])]
}
