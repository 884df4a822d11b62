//! The shape of an image and of its views, and the rules for it.

use std::ops::Range;

use crate::error::{Error, Result, require, within_limit};
use crate::limits;
use crate::resource::extent::check_extent;
use crate::state::{Format, FormatFeatures, ImageAspects, SampleCount, enums};

enums! {
    /// `VkImageViewType`: how a shader addresses an image.
    #[non_exhaustive]
    pub enum ImageViewType {
        #[cfg_attr(feature = "scene", serde(rename = "1d"))]
        D1 = 0,
        #[cfg_attr(feature = "scene", serde(rename = "2d"))]
        D2 = 1,
        #[cfg_attr(feature = "scene", serde(rename = "3d"))]
        D3 = 2,
        Cube = 3,
        #[cfg_attr(feature = "scene", serde(rename = "1d_array"))]
        D1Array = 4,
        #[cfg_attr(feature = "scene", serde(rename = "2d_array"))]
        D2Array = 5,
        CubeArray = 6,
    }
}

impl ImageViewType {
    /// Of the image underneath: 1, 2 or 3.
    pub(crate) fn dimensions(self) -> u32 {
        match self {
            Self::D1 | Self::D1Array => 1,
            Self::D3 => 3,
            _ => 2,
        }
    }
}

enums! {
    /// `VkComponentSwizzle`: where one channel of a sampled texel comes from.
    pub enum Swizzle {
        Zero = 1,
        One = 2,
        R = 3,
        G = 4,
        B = 5,
        A = 6,
    }
}

impl Swizzle {
    /// Each channel from itself.
    pub const RGBA: [Self; 4] = [Self::R, Self::G, Self::B, Self::A];
}

/// The part of an image that a handle stands for, and how it is read.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct View {
    pub view_type: ImageViewType,
    pub format: Format,
    pub aspects: ImageAspects,
    pub swizzle: [Swizzle; 4],
    pub levels: Range<u32>,
    /// The slices of the first level. A 3D view has all slices of each of its levels.
    pub slices: Range<u32>,
}

/// `VkImageCreateInfo`: the shape of an image or a texture, for
/// [`create_image_with`](crate::Device::create_image_with) and [`create_texture_with`](crate::Device::create_texture_with).
///
/// ```
/// use zraster::{Format, ImageInfo, SampleCount};
///
/// let cascades = ImageInfo::new(Format::D32Sfloat, 1024, 1024).array_layers(4).label("cascades");
/// let sky = ImageInfo::new(Format::R16G16B16A16Sfloat, 256, 256).cube().all_mip_levels();
/// let smooth = ImageInfo::new(Format::R8G8B8A8Srgb, 640, 480).samples(SampleCount::Four);
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[must_use]
pub struct ImageInfo {
    pub(crate) label: Option<String>,
    pub(crate) format: Format,
    /// The third is the number of layers, or the depth.
    pub(crate) extent: [u32; 3],
    pub(crate) view_type: ImageViewType,
    /// `None` stands for as many as there can be.
    mip_levels: Option<u32>,
    pub(crate) samples: SampleCount,
}

impl ImageInfo {
    /// A 2D image with one mip level, one layer and one sample a pixel.
    pub fn new(format: Format, width: u32, height: u32) -> Self {
        let (extent, view_type) = ([width, height, 1], ImageViewType::D2);
        Self { label: None, format, extent, view_type, mip_levels: Some(1), samples: SampleCount::One }
    }

    /// A 1D image.
    pub fn new_1d(format: Format, width: u32) -> Self {
        Self { view_type: ImageViewType::D1, ..Self::new(format, width, 1) }
    }

    /// A 3D image.
    pub fn new_3d(format: Format, width: u32, height: u32, depth: u32) -> Self {
        Self::new(format, width, height).stacked(ImageViewType::D3, depth)
    }

    /// Names the image in error messages and graphics debuggers.
    pub fn label(self, label: impl Into<String>) -> Self {
        Self { label: Some(label.into()), ..self }
    }

    /// Sets the number of mip levels.
    pub fn mip_levels(self, mip_levels: u32) -> Self {
        Self { mip_levels: Some(mip_levels), ..self }
    }

    /// Gives the image every mip level, down to one texel.
    pub fn all_mip_levels(self) -> Self {
        Self { mip_levels: None, ..self }
    }

    /// Makes it an array of 1D or 2D images.
    pub fn array_layers(self, layers: u32) -> Self {
        let is_1d = self.view_type.dimensions() == 1;
        self.stacked(if is_1d { ImageViewType::D1Array } else { ImageViewType::D2Array }, layers)
    }

    /// Makes it a cube. Its six layers are the faces +x, -x, +y, -y, +z and -z.
    pub fn cube(self) -> Self {
        self.stacked(ImageViewType::Cube, 6)
    }

    /// Makes it an array of cubes, with six layers for each.
    pub fn cube_array(self, cubes: u32) -> Self {
        self.stacked(ImageViewType::CubeArray, cubes.saturating_mul(6))
    }

    /// Sets the samples in a pixel.
    pub fn samples(self, samples: SampleCount) -> Self {
        Self { samples, ..self }
    }

    pub(in crate::resource) fn stacked(self, view_type: ImageViewType, count: u32) -> Self {
        Self { extent: [self.extent[0], self.extent[1], count], view_type, ..self }
    }

    pub(crate) fn with_format(&self, format: Format) -> Self {
        Self { format, ..self.clone() }
    }

    pub(crate) fn level_count(&self) -> u32 {
        self.mip_levels.unwrap_or_else(|| self.most_levels())
    }

    fn most_levels(&self) -> u32 {
        let [width, height, depth] = self.extent;
        let depth = if self.view_type == ImageViewType::D3 { depth } else { 1 };
        width.max(height).max(depth).max(1).ilog2() + 1
    }

    /// The width, the height, and the layers or depth of a mip level.
    pub(crate) fn level_extent(&self, level: u32) -> [u32; 3] {
        let [width, height, depth] = self.extent.map(|side| (side >> level).max(1));
        [width, height, if self.view_type == ImageViewType::D3 { depth } else { self.extent[2] }]
    }

    /// The bytes of a mip level with all its layers, in a buffer and with no padding.
    pub(crate) fn level_bytes(&self, level: u32) -> u64 {
        let blocks = self.format.blocks_in(self.level_extent(level));
        blocks.map(u64::from).iter().product::<u64>() * u64::from(self.format.texel_bytes())
    }

    pub(in crate::resource) fn validate(&self) -> Result<()> {
        use ImageViewType::{Cube, CubeArray, D2, D2Array, D3};
        let ([width, height, slices], format) = (self.extent, self.format);
        if !format.features().contains(FormatFeatures::SAMPLED_IMAGE) {
            return Err(Error::Unsupported(format!(
                "an image of {format:?}; use a format with four channels"
            )));
        }
        check_extent(width, height)?;
        require!(slices > 0, "VUID-VkImageCreateInfo-arrayLayers-00948", "the depth or layer count is 0");
        require!(
            !matches!(self.view_type, Cube | CubeArray) || width == height,
            "VUID-VkImageCreateInfo-flags-08865",
            "a cube's faces are {width} by {height}; they must be square"
        );
        if self.view_type == D3 {
            within_limit("a 3D texture's side", width.max(height).max(slices), limits::IMAGE_SLICES)?;
        } else {
            within_limit("the number of layers", slices, limits::IMAGE_SLICES)?;
        }
        if format.is_compressed() && (self.view_type.dimensions() == 1 || self.samples != SampleCount::One) {
            return Err(Error::Unsupported(format!("a 1D or multisampled image of {format:?}")));
        }
        let (levels, most) = (self.level_count(), self.most_levels());
        require!(
            (1..=most).contains(&levels),
            "VUID-VkImageCreateInfo-mipLevels-00958",
            "there are {levels} mip levels; at this extent there can be 1 to {most}"
        );
        require!(
            self.samples == SampleCount::One || (levels == 1 && matches!(self.view_type, D2 | D2Array)),
            "VUID-VkImageCreateInfo-samples-02257",
            "a multisampled image must be 2D or a 2D array, with one mip level"
        );
        Ok(())
    }
}
