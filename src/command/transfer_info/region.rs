//! The parts of images and buffers that transfer commands name.

use crate::resource::{Buffer, BufferSlice, Image};

/// A box of texels in the first mip level of a view. `&image` stands for all of that level.
///
/// Its third axis is the view's layers, or the depth of a 3D image. Of depth with stencil, a command acts on
/// the view's [aspects](Image::aspect). The command that takes a region checks it.
#[doc(alias = "VkImageSubresourceLayers", alias = "VkImageCopy", alias = "VkImageBlit")]
#[derive(Clone, Debug, PartialEq)]
#[must_use]
pub struct ImageRegion {
    pub(crate) image: Image,
    pub(crate) offset: [u32; 3],
    pub(crate) extent: [u32; 3],
    pub(crate) mirrored: [bool; 3],
}

impl Image {
    /// The box of `extent` texels from `offset` on, in the view's first mip level.
    pub fn region(&self, offset: [u32; 3], extent: [u32; 3]) -> ImageRegion {
        ImageRegion { image: self.clone(), offset, extent, mirrored: [false; 3] }
    }

    /// The box between two corners, as `VkImageBlit` gives it. A blit runs backwards along each axis on which
    /// `from` is the greater.
    pub fn region_between(&self, from: [u32; 3], to: [u32; 3]) -> ImageRegion {
        let offset = std::array::from_fn(|axis| from[axis].min(to[axis]));
        let extent = std::array::from_fn(|axis| from[axis].abs_diff(to[axis]));
        ImageRegion {
            mirrored: std::array::from_fn(|axis| from[axis] > to[axis]),
            ..self.region(offset, extent)
        }
    }
}

impl From<&Image> for ImageRegion {
    fn from(image: &Image) -> Self {
        let [width, height] = image.extent();
        image.region([0; 3], [width, height, image.layer_count()])
    }
}

impl ImageRegion {
    /// Its offset and its extent, in texel blocks.
    pub(crate) fn blocks(&self) -> ([u32; 3], [u32; 3]) {
        (self.image.format().blocks_in(self.offset), self.image.format().blocks_in(self.extent))
    }

    /// The slice that is `index` from the region's first.
    pub(crate) fn slice(&self, index: u32) -> Image {
        self.image.slice(self.offset[2] + index)
    }
}

/// Texels in a buffer, in Vulkan's layout: [`Format::texel_bytes`](crate::Format::texel_bytes) each, row by
/// row and then layer by layer. A buffer or a slice of one stands for texels with no padding.
#[doc(alias = "VkBufferImageCopy")]
#[derive(Clone, Debug, PartialEq)]
#[must_use]
pub struct BufferTexels {
    pub(crate) slice: BufferSlice,
    /// In texels. Zero stands for the region's width, or its height.
    pub(crate) row_length: u32,
    pub(crate) image_height: u32,
}

impl BufferTexels {
    /// Texels with no padding, from the start of `buffer` on.
    pub fn new(buffer: impl Into<BufferSlice>) -> Self {
        Self { slice: buffer.into(), row_length: 0, image_height: 0 }
    }

    /// Sets the texels from one row to the next. Zero stands for the region's width.
    pub fn row_length(self, row_length: u32) -> Self {
        Self { row_length, ..self }
    }

    /// Sets the rows from one layer to the next. Zero stands for the region's height.
    pub fn image_height(self, image_height: u32) -> Self {
        Self { image_height, ..self }
    }

    /// The bytes from one texel block, one row of them and one layer to the next, for the texels of `region`.
    pub(crate) fn pitches(&self, region: &ImageRegion) -> [u64; 3] {
        let (format, [width, height, _]) = (region.image.format(), region.extent);
        let [across, down, _] =
            format.blocks_in([self.row_length.max(width), self.image_height.max(height), 1]);
        let block = u64::from(format.aspect_bytes(region.image.aspects()));
        let row = block * u64::from(across);
        [block, row, row.saturating_mul(down.into())]
    }
}

impl From<BufferSlice> for BufferTexels {
    fn from(slice: BufferSlice) -> Self {
        Self::new(slice)
    }
}

impl From<&Buffer> for BufferTexels {
    fn from(buffer: &Buffer) -> Self {
        Self::new(buffer)
    }
}
