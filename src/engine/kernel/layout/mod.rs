//! The structs and numbers that the kernels share with the host. Their WGSL twins say what each means, and a
//! test checks that the two agree.
//!
//! A dispatch's parameters are laid out by `encase`. What comes in bulk, such as the table of draws, is plain
//! data that `bytemuck` casts.

mod draw;
mod indirect;
mod macros;
mod params;
mod scratch;
mod shader;
mod transfer;
mod vector;

pub(crate) use draw::*;
pub(crate) use indirect::*;
pub(crate) use params::*;
pub(crate) use scratch::*;
pub(crate) use shader::*;
pub(crate) use transfer::*;
pub(crate) use vector::{UVec2, UVec4};

#[cfg(test)]
pub(crate) fn layouts() -> Vec<macros::Layout> {
    [
        draw::data_layouts,
        indirect::data_layouts,
        indirect::parameter_layouts,
        params::parameter_layouts,
        scratch::data_layouts,
        transfer::parameter_layouts,
    ]
    .into_iter()
    .flat_map(|layouts| layouts())
    .collect()
}

#[cfg(test)]
pub(crate) fn constants() -> impl Iterator<Item = (&'static str, u32)> {
    [draw::CONSTANTS, params::CONSTANTS, scratch::CONSTANTS, transfer::CONSTANTS]
        .into_iter()
        .flatten()
        .copied()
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
    pub const TABLE_OUT: u32 = 19;
    pub const SPAN_SIZES: u32 = 20;
    pub const PROGRAM: u32 = 21;
    pub const SHADED: [u32; 2] = [22, 23];
    pub const COLOR_ATTACHMENTS: u32 = 24;
    pub const VERTEX_BUFFERS: u32 = 32;
}
