//! Buffers, images and textures, with their upload and readback. Nothing here knows of drawing.

mod buffer;
mod image;
mod pixels;
mod query_pool;
pub(crate) mod texel;
mod texture;

pub use buffer::{Buffer, BufferSlice};
pub use image::Image;
pub use pixels::Pixels;
pub use query_pool::QueryPool;
pub use texture::{Texture, TextureInfo};

pub(crate) use texture::{SamplingTraits, view_dimension, wgpu_format};
