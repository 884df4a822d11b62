//! The structs and numbers that the kernels share with the host. A test checks them against naga's reading.
//!
//! A dispatch's parameters are laid out by `encase`. What comes in bulk, such as the table of draws, is plain
//! data that `bytemuck` casts.

mod draw;
mod macros;
mod scratch;
mod twins;
mod vector;

pub(crate) use draw::*;
pub(crate) use scratch::*;
pub(crate) use twins::*;
pub(crate) use vector::{UVec2, UVec4};

use crate::state::SampleCount;

#[cfg(test)]
pub(crate) fn layouts() -> Vec<macros::Layout> {
    [twins::data_layouts(), twins::parameter_layouts()].concat()
}

#[cfg(test)]
pub(crate) fn constants() -> impl Iterator<Item = (&'static str, u32)> {
    draw::CONSTANTS.iter().chain(twins::CONSTANTS).copied()
}

pub(crate) const SUBPIXELS: f64 = 256.0;

/// How far a sample can lie from its pixel's centre along an axis, in subpixels.
pub(crate) fn sample_reach(samples: SampleCount) -> i32 {
    if samples == SampleCount::One { 0 } else { 96 }
}

/// Group 0 is ours, and group 1 has a user's resources. wgpu keeps binding arrays apart from uniform buffers, so
/// they are group 2.
pub(crate) const BIND_GROUPS: usize = 3;

/// Binding numbers in group 0.
pub(crate) mod binding {
    pub const PARAMS: u32 = 0;
    pub const DRAW_TABLE: u32 = 1;
    pub const DISPATCH_SIZES: u32 = 2;
    pub const SCRATCH: u32 = 3;
    pub const INDICES: u32 = 4;
    pub const RESTART_TABLE: u32 = 5;
    pub const DEPTH_ATTACHMENT: u32 = 6;
    pub const QUERIES: u32 = 7;
    pub const SRGB_TABLES: u32 = 8;
    pub const TRACE: u32 = 9;
    pub const OUTCOMES: u32 = 10;
    pub const SOURCE: u32 = 11;
    pub const DESTINATION: u32 = 12;
    pub const DEPTH_TEXTURE: u32 = 13;
    pub const VERTICES: [u32; 2] = [14, 15];
    pub const PRIMITIVES: [u32; 2] = [16, 17];
    /// The second slice that a blit filters with.
    pub const SECOND_SOURCE: u32 = 18;
    pub const TABLE_OUT: u32 = 19;
    pub const SPAN_SIZES: u32 = 20;
    pub const PROGRAM: u32 = 21;
    pub const SHADED: [u32; 2] = [22, 23];
    pub const COLOR_ATTACHMENTS: u32 = 24;
    pub const VERTEX_BUFFERS: u32 = 32;
    pub const DISPATCH: u32 = 48;
}
