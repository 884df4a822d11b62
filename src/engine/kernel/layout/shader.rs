//! What a dispatch tells our own image routines about the images that a shader uses.

use super::vector::UVec4;

/// The numbers of one image access: see wgsl/sampling/image_facts.wgsl.
#[derive(Clone, Copy, Debug, Default, encase::ShaderType)]
pub(crate) struct ImageFacts {
    pub size: UVec4,
    pub border: UVec4,
    pub min_lod: f32,
    pub max_lod: f32,
    pub lod_bias: f32,
    pub max_anisotropy: f32,
    pub texel_width: f32,
    pub texel_height: f32,
    pub first_byte: u32,
    pub row_bytes: u32,
    pub slice_bytes: u32,
}
