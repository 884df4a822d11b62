//! The part of an entry that the depth bounds, stencil and depth tests read.

use super::bits::{digits, flag};
use super::depth_keys::{bounds_keys, float_key};
use crate::command::Targets;
use crate::engine::kernel::layout::{self, Tests};
use crate::resource::texel;
use crate::state::{CompareOp, DepthClampRange, DepthLimits, Format, GraphicsState, Viewport};

/// Where the range that limited a fragment's depth came from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ClampSource {
    /// Depth clamp is on, with the viewport's range.
    Viewport,
    /// Depth clamp is on, with the user's range.
    UserDefined,
    /// Depth clamp is off, and the attachment holds only [0, 1].
    ZeroToOne,
    /// Depth clamp is off, and the attachment is float with an unrestricted range: nothing applies.
    Unrestricted,
}

/// The range that a fragment's depth is limited to, and where it comes from.
///
/// If the attachment holds only [0, 1], the depth is limited to that afterwards.
pub(crate) fn depth_clamp_range(
    state: &GraphicsState,
    viewport: &Viewport,
    format: Format,
    limits: DepthLimits,
) -> ([f32; 2], ClampSource) {
    let Viewport { min_depth: near, max_depth: far, .. } = *viewport;
    match state.depth_clamp_enable.then_some(state.depth_clamp_range) {
        Some(DepthClampRange::Viewport) => ([near.min(far), near.max(far)], ClampSource::Viewport),
        Some(DepthClampRange::UserDefined { min, max }) => ([min, max], ClampSource::UserDefined),
        None if holds_any_depth(format, limits) => ([f32::MIN, f32::MAX], ClampSource::Unrestricted),
        None => ([0.0, 1.0], ClampSource::ZeroToOne),
    }
}

/// Whether the attachment can be given depths outside [0, 1].
pub(crate) fn holds_any_depth(format: Format, limits: DepthLimits) -> bool {
    limits == DepthLimits::Unrestricted && format.unorm_depth_bits().is_none()
}

pub(super) fn tests(
    state: &GraphicsState,
    viewport: &Viewport,
    targets: &Targets,
    limits: DepthLimits,
) -> Tests {
    let masked_samples = state.masked_samples(targets.samples);
    let Some(format) = targets.depth_format() else {
        return Tests { masked_samples, ..Tests::default() };
    };
    let (mut range, _) = depth_clamp_range(state, viewport, format, limits);
    if !holds_any_depth(format, limits) {
        range = range.map(|limit| limit.clamp(0.0, 1.0));
    }
    let [clamp_min, clamp_max] = range.map(float_key);
    let codes = format.unorm_depth_bits().map_or(0.0, texel::unorm_scale);
    let [clamp_min_code, clamp_max_code] = range.map(|limit| (f64::from(limit) * codes).round() as i32);
    // A test passes if the pass lacks the aspect that it needs.
    let depth_test = state.depth_test_enable && targets.has_depth();
    let bounds_test = state.depth_bounds_test_enable && targets.has_depth();
    let [bounds_min, bounds_max] =
        if bounds_test { bounds_keys(state.depth_bounds, format) } else { [i32::MIN, i32::MAX] };
    let compare_op = if depth_test { state.depth_compare_op } else { CompareOp::Always };
    let stencil_values = |face: usize| {
        let values = [
            state.stencil_reference[face],
            state.stencil_compare_mask[face],
            state.stencil_write_mask[face],
            0,
        ];
        u32::from_le_bytes(values.map(|value| value as u8))
    };
    Tests {
        stencil_ops: state.stencil_op.map(|ops| {
            digits(&[ops.fail_op as u32, ops.pass_op as u32, ops.depth_fail_op as u32, ops.compare_op as u32])
        }),
        stencil_values: [0, 1].map(stencil_values),
        clamp_min,
        clamp_max,
        bounds_min,
        bounds_max,
        flags: compare_op as u32
            | flag(layout::DEPTH_WRITE, depth_test && state.depth_write_enable)
            | flag(layout::DEPTH_BOUNDS_TEST, bounds_test)
            | flag(layout::STENCIL_TEST, state.stencil_test_enable && targets.has_stencil()),
        masked_samples,
        clamp_min_code,
        clamp_max_code,
    }
}
