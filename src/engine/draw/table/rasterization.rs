//! The part of an entry that the setup pass reads: the viewport transform, culling, clipping and depth bias.

use super::bits::flag;
use crate::command::Targets;
use crate::engine::kernel::layout::{self, Rasterization, SUBPIXELS, StoredSoft};
use crate::limits::LINE_WIDTHS;
use crate::state::{CullMode, Format, FrontFace, GraphicsState, Viewport};

/// Leaves out the pixels that can be drawn to, and what depends on the vertex shader.
pub(super) fn rasterization(state: &GraphicsState, viewport: &Viewport, targets: &Targets) -> Rasterization {
    let centre = |start: f32, size: f32| {
        ((f64::from(start) + f64::from(size) / 2.0) * SUBPIXELS).round_ties_even() as i32
    };
    let (near, far) = (f64::from(viewport.min_depth), f64::from(viewport.max_depth));
    let (scale, offset) = if state.depth_clip_negative_one_to_one {
        ((far - near) / 2.0, (far + near) / 2.0)
    } else {
        (far - near, near)
    };
    let bias_steps = state.depth_bias_unit.steps(targets.depth_format().and_then(Format::unorm_depth_bits));
    let bias = state.depth_bias;
    // The kernels take a bias under 2^-103 as zero.
    let limit =
        if bias.clamp.abs() < 2.0_f32.powi(-103) { 0.0 } else { bias.clamp.clamp(f32::MIN, f32::MAX) };
    let line_width = f64::from(state.line_width.clamp(LINE_WIDTHS[0], LINE_WIDTHS[1]));
    Rasterization {
        half_extent: [viewport.width, viewport.height].map(|size| size * (SUBPIXELS / 2.0) as f32),
        centre: [centre(viewport.x, viewport.width), centre(viewport.y, viewport.height)],
        depth_scale: stored_soft(scale),
        depth_offset: stored_soft(offset),
        min_depth: viewport.min_depth,
        max_depth: viewport.max_depth,
        bias_constant: (f64::from(bias.constant_factor) / bias_steps.unwrap_or(1.0)) as f32,
        bias_slope: bias.slope_factor,
        bias_min: if bias.clamp < 0.0 { limit } else { f32::MIN },
        bias_max: if bias.clamp > 0.0 { limit } else { f32::MAX },
        flags: flag(layout::CULL_FRONT, matches!(state.cull_mode, CullMode::Front | CullMode::FrontAndBack))
            | flag(layout::CULL_BACK, matches!(state.cull_mode, CullMode::Back | CullMode::FrontAndBack))
            | flag(layout::FRONT_CLOCKWISE, state.front_face == FrontFace::Clockwise)
            | flag(layout::DEPTH_CLIP, state.depth_clip())
            | flag(layout::NEGATIVE_ONE_TO_ONE, state.depth_clip_negative_one_to_one)
            | flag(layout::DEPTH_BIAS, state.depth_bias_enable)
            | flag(layout::FLOAT_DEPTH_BIAS, bias_steps.is_none())
            | flag(layout::IDENTITY_DEPTH, scale == 1.0 && offset == 0.0)
            | flag(
                layout::DISCARD_ALL,
                state.rasterizer_discard_enable || state.masks_every_sample(targets.samples),
            ),
        half_line_width: (line_width * SUBPIXELS / 2.0).round_ties_even() as i32,
        ..Rasterization::default()
    }
}

/// Cuts a value to the 32 significant bits of soft_float.wgsl.
fn stored_soft(value: f64) -> StoredSoft {
    if value == 0.0 {
        return StoredSoft { mantissa: 0, exponent: -100_000, negative: 0 };
    }
    let bits = value.abs().to_bits() + (1 << 20);
    StoredSoft {
        mantissa: (bits >> 21) as u32 | 1 << 31,
        exponent: (bits >> 52) as i32 - 1023 - 31,
        negative: u32::from(value < 0.0),
    }
}
