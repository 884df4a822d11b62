//! Images: what passes draw to.
//!
//! An image lies in storage buffers, row by row, with a pixel's samples side by side. Storage
//! textures cannot be both read and written in most formats, and depth cannot be stored to at all.

use std::sync::{Arc, OnceLock};

use super::{Pixels, SamplingTraits, TextureInfo};
use crate::device::Device;
use crate::error::{Error, Result, require, within_limit};
use crate::limits;
use crate::state::{Format, SampleCount};

/// WebGPU's default limit on a storage binding.
const SLAB_BYTES: u32 = 128 << 20;
/// Rows are padded to whole tiles, so that kernels need not test for the image's end.
const ROW_PADDING: u32 = 8;

/// A colour or depth attachment, all zeros at first. Clones share one image.
#[doc(alias = "VkImage", alias = "VkImageView")]
#[derive(Clone, Debug)]
pub struct Image(Arc<Storage>);

#[derive(Debug)]
struct Storage {
    device: Device,
    format: Format,
    extent: [u32; 2],
    samples: SampleCount,
    pitch: u32,
    /// A power of two.
    slab_rows: u32,
    slabs: Vec<wgpu::Buffer>,
    /// The copy that shaders sample.
    texture: OnceLock<wgpu::Texture>,
}

impl Device {
    /// Creates an image with one sample a pixel.
    #[doc(alias = "vkCreateImage")]
    pub fn create_image(&self, format: Format, width: u32, height: u32) -> Result<Image> {
        self.create_multisampled_image(format, width, height, SampleCount::One)
    }

    /// Creates an image with `samples` samples a pixel.
    pub fn create_multisampled_image(
        &self,
        format: Format,
        width: u32,
        height: u32,
        samples: SampleCount,
    ) -> Result<Image> {
        use wgpu::BufferUsages as Usage;
        check_extent(width, height)?;
        let pitch = (width * samples as u32 * format.words() * 4)
            .next_multiple_of(wgpu::COPY_BYTES_PER_ROW_ALIGNMENT);
        let slab_rows = 1 << (SLAB_BYTES / pitch).ilog2();
        let rows = height.next_multiple_of(ROW_PADDING);
        let slab = |first_row: u32| {
            let size = (rows - first_row).min(slab_rows) * pitch;
            self.allocate("image", size.into(), Usage::STORAGE | Usage::COPY_SRC | Usage::COPY_DST)
        };
        let slabs = (0..rows).step_by(slab_rows as usize).map(slab).collect::<Result<_>>()?;
        let (device, extent, texture) = (self.clone(), [width, height], OnceLock::new());
        Ok(Image(Arc::new(Storage { device, format, extent, samples, pitch, slab_rows, slabs, texture })))
    }
}

pub(super) fn check_extent(width: u32, height: u32) -> Result<()> {
    require!(width > 0, "VUID-VkImageCreateInfo-extent-00944", "the width is 0; it must be at least 1");
    require!(height > 0, "VUID-VkImageCreateInfo-extent-00945", "the height is 0; it must be at least 1");
    within_limit("the width", width, limits::IMAGE_DIMENSION)?;
    within_limit("the height", height, limits::IMAGE_DIMENSION)
}

/// Consecutive rows of an image, in one buffer.
pub(crate) struct Slab<'a> {
    pub buffer: &'a wgpu::Buffer,
    pub first_row: u32,
    /// Without padding.
    pub rows: u32,
}

impl Image {
    /// The format.
    pub fn format(&self) -> Format {
        self.0.format
    }

    /// The width and height in pixels.
    pub fn extent(&self) -> [u32; 2] {
        self.0.extent
    }

    /// The samples in a pixel.
    pub fn samples(&self) -> SampleCount {
        self.0.samples
    }

    /// Reads the image, once all submitted work is done.
    #[doc(alias = "vkCmdCopyImageToBuffer")]
    pub fn read(&self) -> Result<Pixels> {
        pollster::block_on(self.read_async())
    }

    /// [`Self::read`], without blocking.
    pub async fn read_async(&self) -> Result<Pixels> {
        let mut words: Vec<u32> = Vec::new();
        words
            .try_reserve_exact(self.row_words() * self.0.extent[1] as usize)
            .map_err(|_| Error::OutOfMemory)?;
        for slab in self.slabs() {
            let bytes = self.0.device.read_back(slab.buffer, (slab.rows * self.0.pitch).into()).await?;
            for row in bytes.chunks_exact(self.0.pitch as usize) {
                words.extend_from_slice(bytemuck::cast_slice(&row[..self.row_words() * 4]));
            }
        }
        Pixels::from_words(self.0.format, self.0.extent, self.0.samples, words)
    }

    /// Replaces the image's contents, for later submissions.
    #[doc(alias = "vkCmdCopyBufferToImage")]
    pub fn write(&self, pixels: &Pixels) -> Result<()> {
        let ours = (self.format(), self.extent(), self.samples());
        let theirs = (pixels.format(), pixels.extent(), pixels.samples());
        if ours != theirs {
            return Err(Error::InvalidArgument(format!(
                "pixels of {theirs:?} do not fit an image of {ours:?}"
            )));
        }
        let mut rows = pixels.words().chunks_exact(self.row_words());
        for slab in self.slabs() {
            let mut padded = vec![0_u32; (slab.rows * self.pitch_words()) as usize];
            for (to, from) in padded.chunks_exact_mut(self.pitch_words() as usize).zip(&mut rows) {
                to[..from.len()].copy_from_slice(from);
            }
            self.0.device.upload(slab.buffer, 0, bytemuck::cast_slice(&padded))?;
        }
        Ok(())
    }

    fn row_words(&self) -> usize {
        (self.0.extent[0] * self.0.samples as u32 * self.0.format.words()) as usize
    }

    pub(crate) fn device(&self) -> &Device {
        &self.0.device
    }

    /// From one row to the next. A multiple of 64.
    pub(crate) fn pitch_words(&self) -> u32 {
        self.0.pitch / 4
    }

    /// A power of two. A run of rows that is aligned to it lies in one buffer.
    pub(crate) fn slab_rows(&self) -> u32 {
        self.0.slab_rows
    }

    pub(crate) fn slabs(&self) -> impl Iterator<Item = Slab<'_>> {
        let first_rows = (0..).step_by(self.0.slab_rows as usize);
        let rows = |first_row: u32| (self.0.extent[1] - first_row).min(self.0.slab_rows);
        self.0.slabs.iter().zip(first_rows).map(move |(buffer, first_row)| Slab {
            buffer,
            first_row,
            rows: rows(first_row),
        })
    }

    /// The storage from `first_row` to the end of its slab.
    pub(crate) fn rows_from(&self, first_row: u32) -> wgpu::BufferBinding<'_> {
        let buffer = &self.0.slabs[(first_row / self.0.slab_rows) as usize];
        wgpu::BufferBinding {
            buffer,
            offset: (first_row % self.0.slab_rows * self.0.pitch).into(),
            size: None,
        }
    }

    /// Depth is sampled as floats.
    fn texture_info(&self) -> TextureInfo {
        let format = if self.format().is_depth() { Format::R32Sfloat } else { self.format() };
        TextureInfo::new(format, self.0.extent[0], self.0.extent[1])
    }

    pub(crate) fn sampling_traits(&self) -> SamplingTraits {
        let traits = self.texture_info().traits(self.device());
        SamplingTraits {
            filterable: traits.filterable && !self.format().is_depth(),
            unorm_depth: self.format().unorm_depth_bits().is_some(),
            ..traits
        }
    }

    /// The texture that this is copied to for sampling. Its contents are the engine's to keep current.
    pub(crate) fn texture(&self) -> Result<&wgpu::Texture> {
        if let Some(texture) = self.0.texture.get() {
            return Ok(texture);
        }
        let written_by_kernel = if self.format().is_depth() {
            wgpu::TextureUsages::STORAGE_BINDING
        } else {
            wgpu::TextureUsages::empty()
        };
        let texture = self.texture_info().allocate(self.device(), written_by_kernel)?;
        Ok(self.0.texture.get_or_init(|| texture))
    }
}

impl PartialEq for Image {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}
