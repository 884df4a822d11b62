//! The copies that wgpu does itself, with no kernel.

use super::resource::Range;
use super::scratch::Scratch;

/// The size of [`Device::staging`](crate::Device). It holds several of the longest rows that an image can have.
pub(crate) const STAGING_BYTES: u64 = 4 << 20;

#[derive(Debug)]
pub(crate) enum CopyStep {
    /// Copies as many bytes as `to` has.
    Buffer {
        from: Range,
        to: Range,
    },
    IntoTexture(TextureCopy),
    OutOfTexture(TextureCopy),
}

/// Rows of a buffer, and their place in one slice of a texture.
#[derive(Clone, Debug)]
pub(crate) struct TextureCopy {
    pub buffer: wgpu::Buffer,
    pub layout: wgpu::TexelCopyBufferLayout,
    pub texture: wgpu::Texture,
    pub mip_level: u32,
    pub origin: wgpu::Origin3d,
    pub size: wgpu::Extent3d,
}

impl CopyStep {
    pub fn record(&self, encoder: &mut wgpu::CommandEncoder, scratch: &Scratch) {
        match self {
            Self::Buffer { from, to } => {
                let [source, destination] = [from, to].map(|range| scratch.buffer(&range.memory));
                encoder.copy_buffer_to_buffer(source, from.offset, destination, to.offset, to.size);
            }
            Self::IntoTexture(copy) => {
                encoder.copy_buffer_to_texture(copy.rows(scratch), copy.place(), copy.size)
            }
            Self::OutOfTexture(copy) => {
                encoder.copy_texture_to_buffer(copy.place(), copy.rows(scratch), copy.size)
            }
        }
    }
}

impl TextureCopy {
    fn rows<'a>(&'a self, scratch: &'a Scratch) -> wgpu::TexelCopyBufferInfo<'a> {
        wgpu::TexelCopyBufferInfo { buffer: scratch.in_place_of(&self.buffer), layout: self.layout }
    }

    fn place(&self) -> wgpu::TexelCopyTextureInfo<'_> {
        wgpu::TexelCopyTextureInfo {
            mip_level: self.mip_level,
            origin: self.origin,
            ..self.texture.as_image_copy()
        }
    }
}
