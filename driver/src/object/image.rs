//! `VkImage` and `VkImageView`.
//!
//! An image with optimal tiling lives on the inner device alone, and never touches its memory. One with linear
//! tiling is mirrored there, with no padding between its rows.

use std::ops::Range;
use std::sync::Arc;

use ash::vk;
use zraster::{ImageInfo, ImageRegion, ImageViewType, Swizzle};

use super::mirror::{Mirror, Target};
use crate::error::Result;
use crate::values::{self, ours};

/// An image, or a part of one.
#[derive(Clone)]
pub struct Image {
    pub raw: zraster::Image,
    pub mirror: Option<Arc<Mirror>>,
    /// The bytes of memory that the whole image asks for.
    pub size: u64,
    /// Those of them that a command may use, if it is mirrored.
    pub bytes: Range<usize>,
}

pub struct ImageView {
    /// What shaders see.
    pub sampled: Image,
    /// With every aspect of the format, because an attachment ignores the view's.
    pub attachment: Image,
    pub is_swizzled: bool,
    /// The whole image, and the view's first level and layers in it. A 3D view has all depths for layers.
    pub whole: zraster::Image,
    pub level: u32,
    pub layers: Range<u32>,
}

/// The bytes of all texels. For linear tiling that is exact, and otherwise it only has to be plausible.
pub fn size(info: &vk::ImageCreateInfo) -> Result<u64> {
    let (format, vk::Extent3D { width, height, depth }) = (values::format(info.format)?, info.extent);
    let blocks = |level: u32| {
        let [width, height, depth] = [width, height, depth].map(|side| (side >> level).max(1));
        values::blocks(format, [width, height]).iter().product::<u64>() * u64::from(depth)
    };
    let levels: u64 = (0..info.mip_levels.min(u32::BITS)).map(blocks).sum();
    let bytes = format.texel_bytes() * info.samples.as_raw();
    Ok(levels * u64::from(info.array_layers) * u64::from(bytes))
}

impl Image {
    pub fn new(device: &zraster::Device, info: &vk::ImageCreateInfo) -> Result<Self> {
        let (format, vk::Extent3D { width, height, depth }) = (values::format(info.format)?, info.extent);
        let shape = match info.image_type {
            vk::ImageType::TYPE_1D => ImageInfo::new_1d(format, width),
            vk::ImageType::TYPE_2D => ImageInfo::new(format, width, height),
            _ => ImageInfo::new_3d(format, width, height, depth),
        };
        let shape = if info.array_layers == 1 { shape } else { shape.array_layers(info.array_layers) };
        let shape = shape.mip_levels(info.mip_levels).samples(ours!(SampleCount, info.samples)?);
        let (raw, size) = (device.create_image_with(&shape)?, size(info)?);
        let is_linear = info.tiling == vk::ImageTiling::LINEAR;
        let mirror = is_linear.then(|| Mirror::new(device, Target::Image(raw.clone()), size));
        Ok(Self { raw, mirror, size, bytes: 0..size as usize })
    }

    /// The image, for a command that uses only the rows between two edges. One more on each side serves a filter.
    pub fn near_rows(&self, edges: [i32; 2]) -> Self {
        let pitch = self.size as usize / self.raw.extent()[1] as usize;
        let [top, bottom] = [edges[0].min(edges[1]), edges[0].max(edges[1])].map(|y| y.max(0) as usize);
        Self { bytes: top.saturating_sub(1) * pitch..(bottom + 1) * pitch, ..self.clone() }
    }

    pub fn view(&self, info: &vk::ImageViewCreateInfo) -> Result<ImageView> {
        let (range, view_type) = (info.subresource_range, ours!(ImageViewType, info.view_type)?);
        let mut raw =
            self.raw.levels(span(range.base_mip_level, range.level_count, self.raw.level_count()))?;
        let mut layers = 0..raw.layer_count();
        if view_type != ImageViewType::D3 {
            layers = span(range.base_array_layer, range.layer_count, raw.layer_count());
            raw = raw.layers(layers.clone())?.view_as(view_type)?;
        }
        let raw = raw.reinterpret(values::format(info.format)?)?;
        let vk::ComponentMapping { r, g, b, a } = info.components;
        let mut swizzle = Swizzle::RGBA;
        for (channel, given) in swizzle.iter_mut().zip([r, g, b, a]) {
            if given != vk::ComponentSwizzle::IDENTITY {
                *channel = ours!(Swizzle, given)?;
            }
        }
        let sampled = raw.aspect(values::aspects(range.aspect_mask) & raw.aspects())?.swizzle(swizzle)?;
        Ok(ImageView {
            sampled: self.with(sampled),
            attachment: self.with(raw),
            is_swizzled: swizzle != Swizzle::RGBA,
            whole: self.raw.clone(),
            level: range.base_mip_level,
            layers,
        })
    }

    fn with(&self, raw: zraster::Image) -> Self {
        Self { raw, ..self.clone() }
    }

    pub fn subresources(&self, range: vk::ImageSubresourceRange) -> Result<zraster::Image> {
        let mut raw =
            self.raw.levels(span(range.base_mip_level, range.level_count, self.raw.level_count()))?;
        if !self.is_3d() {
            raw = raw.layers(span(range.base_array_layer, range.layer_count, raw.layer_count()))?;
        }
        Ok(raw.aspect(values::aspects(range.aspect_mask))?)
    }

    pub fn region(
        &self,
        part: vk::ImageSubresourceLayers,
        offset: vk::Offset3D,
        extent: vk::Extent3D,
    ) -> Result<ImageRegion> {
        let end = vk::Offset3D {
            x: offset.x.wrapping_add_unsigned(extent.width),
            y: offset.y.wrapping_add_unsigned(extent.height),
            z: offset.z.wrapping_add_unsigned(extent.depth),
        };
        self.region_between(part, [offset, end])
    }

    /// zraster's third axis is the layers of an image that is not 3D.
    pub fn region_between(
        &self,
        part: vk::ImageSubresourceLayers,
        corners: [vk::Offset3D; 2],
    ) -> Result<ImageRegion> {
        let level = self.subresources(vk::ImageSubresourceRange {
            aspect_mask: part.aspect_mask,
            base_mip_level: part.mip_level,
            level_count: 1,
            base_array_layer: part.base_array_layer,
            layer_count: part.layer_count,
        })?;
        let [mut from, mut to] = corners.map(|corner| [corner.x, corner.y, corner.z].map(i32::cast_unsigned));
        if !self.is_3d() {
            (from[2], to[2]) = (0, level.layer_count());
        }
        Ok(level.region_between(from, to))
    }

    fn is_3d(&self) -> bool {
        self.raw.view_type() == ImageViewType::D3
    }
}

/// `count` may be `VK_REMAINING_MIP_LEVELS` or `VK_REMAINING_ARRAY_LAYERS`.
fn span(first: u32, count: u32, total: u32) -> Range<u32> {
    first..if count == vk::REMAINING_MIP_LEVELS { total } else { first.saturating_add(count) }
}
