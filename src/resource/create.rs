//! How a [`Device`] makes a resource. Only textures from texels may need a kernel, so the engine makes those.

use encase::ShaderType;
use encase::internal::WriteInto;

use super::buffer::{Buffer, BufferInfo, BufferSlice};
use super::image::{Image, ImageInfo};
use super::query_pool::QueryPool;
use super::shader_data::{storage_bytes, uniform_bytes};
use super::texture::Texture;
use crate::device::Device;
use crate::error::{Result, within_limit};
use crate::limits;
use crate::state::{Format, SampleCount};

/// GLSL rounds the size of a uniform block up to this.
const UNIFORM_GRANULE: usize = 16;

impl Device {
    /// Creates a buffer that holds the bytes of `contents`, for any use. For a struct that a shader declares,
    /// see [`Self::create_uniform_buffer`] and [`Self::create_storage_buffer`].
    pub fn create_buffer<T: bytemuck::NoUninit>(&self, contents: &[T]) -> Result<Buffer> {
        let bytes: &[u8] = bytemuck::cast_slice(contents);
        let buffer = self.create_buffer_with(&BufferInfo::new(bytes.len() as u64))?;
        self.upload(buffer.raw(), 0, bytes)?;
        Ok(buffer)
    }

    /// Creates a buffer of zeros, for any use.
    #[doc(alias = "vkCreateBuffer")]
    pub fn create_buffer_with(&self, info: &BufferInfo) -> Result<Buffer> {
        Buffer::new(self, info)
    }

    /// Uses a buffer of this device's wgpu device, with no copy. It needs `STORAGE` usage for anything
    /// but uniforms, which need `UNIFORM`.
    /// Transfer commands, [`Buffer::read`] and [`Buffer::write`] also need `COPY_SRC` or `COPY_DST`.
    pub fn import_buffer(&self, buffer: &wgpu::Buffer) -> Result<Buffer> {
        Buffer::import(self, buffer)
    }

    /// Creates a buffer that holds `value` as a uniform block, with all the padding that it needs.
    ///
    /// ```
    /// use zraster::encase::ShaderType;
    ///
    /// #[derive(ShaderType)]
    /// struct Light {
    ///     power: f32,
    ///     direction: glam::Vec3,
    /// }
    ///
    /// let device = zraster::Device::new()?;
    /// let light = device.create_uniform_buffer(&Light { power: 2.0, direction: glam::Vec3::Y })?;
    /// assert_eq!(light.read::<f32>()?, [2.0, 0.0, 0.0, 0.0, 0.0, 1.0, 0.0, 0.0]);
    /// # Ok::<(), zraster::Error>(())
    /// ```
    ///
    /// A type that a uniform block cannot hold, such as an array of `f32`, gives an error that names the field.
    pub fn create_uniform_buffer<T: ShaderType + WriteInto + ?Sized>(&self, value: &T) -> Result<Buffer> {
        let mut bytes = uniform_bytes(value)?;
        bytes.resize(bytes.len().next_multiple_of(UNIFORM_GRANULE), 0);
        self.create_buffer(&bytes)
    }

    /// Creates one buffer that holds each of `values` as a uniform block, and returns the range to bind for
    /// each. This is the usual way to give every object its own uniforms.
    pub fn create_uniform_ranges<T: ShaderType + WriteInto>(&self, values: &[T]) -> Result<Vec<BufferSlice>> {
        // The largest alignment that a device may ask for, so that the offsets are the same everywhere.
        const ALIGNMENT: usize = 256;
        let (mut bytes, mut ranges) = (Vec::new(), Vec::new());
        for value in values {
            let start = bytes.len().next_multiple_of(ALIGNMENT);
            bytes.resize(start, 0);
            bytes.extend(uniform_bytes(value)?);
            bytes.resize(bytes.len().next_multiple_of(UNIFORM_GRANULE), 0);
            ranges.push(start as u64..bytes.len() as u64);
        }
        let buffer = self.create_buffer(&bytes)?;
        Ok(ranges.into_iter().map(|range| buffer.slice(range)).collect())
    }

    /// Creates a buffer that holds `value` as a storage block. It may be, or end in, a `Vec` or a slice.
    pub fn create_storage_buffer<T: ShaderType + WriteInto + ?Sized>(&self, value: &T) -> Result<Buffer> {
        self.create_buffer(&storage_bytes(value)?)
    }

    /// Creates a 2D image with one mip level and one sample a pixel.
    pub fn create_image(&self, format: Format, width: u32, height: u32) -> Result<Image> {
        self.create_image_with(&ImageInfo::new(format, width, height))
    }

    /// Creates a 2D image with `samples` samples a pixel.
    pub fn create_multisampled_image(
        &self,
        format: Format,
        width: u32,
        height: u32,
        samples: SampleCount,
    ) -> Result<Image> {
        self.create_image_with(&ImageInfo::new(format, width, height).samples(samples))
    }

    /// Creates an image of any shape. It can be used for all that its [format](Format::features) can.
    #[doc(alias = "vkCreateImage")]
    pub fn create_image_with(&self, info: &ImageInfo) -> Result<Image> {
        Image::new(self, info)
    }

    /// Samples a texture of this device's wgpu device, with no copy. It needs `TEXTURE_BINDING` usage and
    /// one sample a texel. Of a depth-stencil format, shaders see the depth.
    pub fn import_texture(
        &self,
        texture: &wgpu::Texture,
        dimension: wgpu::TextureViewDimension,
    ) -> Result<Texture> {
        Texture::import(self, texture, dimension)
    }

    /// Creates `count` occlusion queries, all zero.
    #[doc(alias = "vkCreateQueryPool")]
    pub fn create_query_pool(&self, count: u32) -> Result<QueryPool> {
        within_limit("the number of queries in a pool", count, limits::QUERIES_PER_POOL)?;
        self.create_buffer(&vec![0_u64; count as usize]).map(QueryPool)
    }
}
