//! What a driver can do, as users see it.

use crate::state::{DynamicState, Format};

bitflags::bitflags! {
    /// What zraster always has, and a driver may lack.
    #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
    pub struct Features: u32 {
        /// `depthClamp`.
        const DEPTH_CLAMP = 1 << 0;
        /// `VK_EXT_depth_clip_enable`: depth clip apart from depth clamp.
        const DEPTH_CLIP_ENABLE = 1 << 1;
        /// `VK_EXT_depth_clip_control`: the near plane at z = -w.
        const DEPTH_CLIP_CONTROL = 1 << 2;
        /// `depthBounds`.
        const DEPTH_BOUNDS = 1 << 3;
        /// `VK_EXT_depth_range_unrestricted`.
        const DEPTH_RANGE_UNRESTRICTED = 1 << 4;
        /// `VK_EXT_depth_clamp_zero_one`.
        const DEPTH_CLAMP_ZERO_ONE = 1 << 5;
        /// `depthBiasClamp`.
        const DEPTH_BIAS_CLAMP = 1 << 6;
        /// `multiViewport`, with the index written by a vertex shader.
        const VIEWPORT_INDEX = 1 << 7;
        /// `geometryShader`, which a fragment shader needs to read the primitive index.
        const PRIMITIVE_INDEX = 1 << 8;
        /// `shaderClipDistance`.
        const CLIP_DISTANCE = 1 << 9;
        /// `fillModeNonSolid`.
        const POLYGON_MODE = 1 << 10;
        /// `independentBlend`.
        const INDEPENDENT_BLEND = 1 << 11;
        /// `multiDrawIndirect` and `drawIndirectFirstInstance`.
        const DRAW_INDIRECT = 1 << 12;
        /// `occlusionQueryPrecise`.
        const OCCLUSION_QUERY_PRECISE = 1 << 13;
        /// `vertexPipelineStoresAndAtomics` and `fragmentStoresAndAtomics`.
        const SHADER_STORES = 1 << 14;
        /// `robustBufferAccess2`: zeros past the end of a buffer.
        const ROBUST_BUFFER_ACCESS_2 = 1 << 15;
        /// `bresenhamLines`, the nearest that a driver has to zraster's lines.
        const BRESENHAM_LINES = 1 << 16;
        /// `VK_EXT_depth_clamp_control`: a user-defined depth clamp range.
        const DEPTH_CLAMP_CONTROL = 1 << 17;
    }
}

/// A Vulkan 1.3 physical device.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Adapter {
    /// The device's name.
    pub name: String,
    /// The driver's version, in its own words.
    pub driver_info: String,
    /// The optional features that it has.
    pub features: Features,
    /// The states that it can set dynamically. A replay bakes the others into pipelines.
    pub dynamic_states: DynamicState,
    /// The formats that it can use for a depth attachment.
    pub depth_formats: Vec<Format>,
    /// The fraction bits of a vertex's position in pixels. zraster has 8.
    pub subpixel_bits: u32,
}
