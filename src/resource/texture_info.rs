//! The first way to describe a texture, which released programs use.
#![allow(deprecated)]

use super::image::{ImageInfo, ImageViewType};
use crate::state::Format;

/// The shape of a texture, for [`Device::create_texture`](crate::Device::create_texture).
#[deprecated(note = "use `ImageInfo` with `Device::create_texture_with`")]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[must_use]
pub struct TextureInfo {
    format: Format,
    /// The third is the number of layers, or the depth.
    extent: [u32; 3],
    view_type: ImageViewType,
    mip_levels: u32,
    label: Option<&'static str>,
}

impl TextureInfo {
    /// A 2D texture with one mip level.
    pub fn new(format: Format, width: u32, height: u32) -> Self {
        Self { format, extent: [width, height, 1], view_type: ImageViewType::D2, mip_levels: 1, label: None }
    }

    /// Names the texture in graphics debuggers.
    pub fn label(self, label: &'static str) -> Self {
        Self { label: Some(label), ..self }
    }

    /// Sets the number of mip levels.
    pub fn mip_levels(self, mip_levels: u32) -> Self {
        Self { mip_levels, ..self }
    }

    /// Makes it an array of 2D textures.
    pub fn array_layers(self, layers: u32) -> Self {
        self.stacked(ImageViewType::D2Array, layers)
    }

    /// Makes it a cube, with the faces +x, -x, +y, -y, +z and -z.
    pub fn cube(self) -> Self {
        self.stacked(ImageViewType::Cube, 6)
    }

    /// Makes it a 3D texture.
    pub fn depth(self, depth: u32) -> Self {
        self.stacked(ImageViewType::D3, depth)
    }

    fn stacked(self, view_type: ImageViewType, count: u32) -> Self {
        Self { extent: [self.extent[0], self.extent[1], count], view_type, ..self }
    }

    pub(crate) fn image_info(&self) -> ImageInfo {
        let [width, height, slices] = self.extent;
        let info = ImageInfo::new(self.format, width, height).mip_levels(self.mip_levels);
        self.label.into_iter().fold(info.stacked(self.view_type, slices), ImageInfo::label)
    }
}
