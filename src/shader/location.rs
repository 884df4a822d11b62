//! Locations that stand for built-in variables. Users' locations are all lower.
//!
//! A built-in that passes from one stage to the next is listed among a shader's inputs and outputs at
//! one of these, so it travels in a shaded vertex like any other output.

/// A `u32`, as a vertex output or a fragment input.
pub(crate) const VIEWPORT_INDEX: u32 = 64;
/// A `u32`, as a vertex output or a fragment input.
pub(crate) const LAYER: u32 = 65;
/// The fragment output with `Index` 1, for dual-source blending.
pub(crate) const SECOND_COLOR: u32 = 66;
/// Only in the IR, which has no such built-in. The kernel supplies it as a word of its own.
pub(super) const SAMPLE_POSITION: u32 = 67;
/// A vertex output of one float.
pub(crate) const POINT_SIZE: u32 = 68;
/// The first of eight fragment inputs, each one float.
pub(crate) const CLIP_DISTANCES: u32 = 72;
/// The first of eight vertex outputs or fragment inputs, each one float.
pub(crate) const CULL_DISTANCES: u32 = 80;

/// Whether `location` stands for a built-in.
pub(crate) fn is_built_in(location: u32) -> bool {
    (VIEWPORT_INDEX..CULL_DISTANCES + 8).contains(&location)
}
