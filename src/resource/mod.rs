//! Buffers, images and textures, with their upload and readback. Nothing here knows of drawing.
//!
//! An [`Image`] lies in storage buffers, where kernels can draw to it, and is copied to a wgpu texture when a
//! shader samples it. A [`Texture`] is only that wgpu texture: it costs half the memory and no copy, and
//! cannot be drawn to.

mod buffer;
mod create;
mod extent;
mod image;
mod pixels;
mod query_pool;
mod sampling;
mod shader_data;
pub(crate) mod texel;
mod texture;
mod texture_info;
mod version;

pub use buffer::{Buffer, BufferInfo, BufferSlice};
pub use image::{Image, ImageInfo, ImageViewType, Swizzle};
pub use pixels::Pixels;
pub use query_pool::QueryPool;
pub use texture::Texture;
#[allow(deprecated)]
pub use texture_info::TextureInfo;

#[cfg(feature = "native")]
pub(crate) use image::View;
pub(crate) use image::{SampledCopy, SliceId};
pub(crate) use sampling::{SamplingTraits, texture_descriptor, wgpu_format};
pub(crate) use shader_data::storage_bytes;
pub(crate) use version::Version;
