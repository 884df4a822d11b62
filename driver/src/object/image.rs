//! `VkImage` and `VkImageView`.
//!
//! An image with optimal tiling lives on the inner device alone, and never touches its memory. One with linear
//! tiling is mirrored there, with no padding between its rows. Where Vulkan has two optimal images share their
//! contents, the second is replaced by the first when it is bound.

use std::ops::{Deref, Range};
use std::sync::{Arc, OnceLock};

use ash::vk;
use zraster::{ImageInfo, ImageRegion, ImageViewType, Swizzle};

use super::memory::Memory;
use super::mirror::{Mirror, Target};
use crate::error::Result;
use crate::values::{self, ours};

/// What a `VkImage` stands for.
pub struct ImageObject {
    own: Image,
    /// Its description, if it has optimal tiling and may share its contents.
    aliasable: Option<ImageInfo>,
    alias: OnceLock<Image>,
}

impl Deref for ImageObject {
    type Target = Image;

    fn deref(&self) -> &Image {
        self.alias.get().unwrap_or(&self.own)
    }
}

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
}

/// The bytes of all texels. For linear tiling that is exact, and otherwise it only has to be plausible.
pub fn size(info: &vk::ImageCreateInfo) -> Result<u64> {
    let (format, vk::Extent3D { width, height, depth }) = (values::format(info.format)?, info.extent);
    let blocks = |level: u32| {
        let extent = [width, height, depth].map(|side| (side >> level).max(1));
        format.blocks_in(extent).map(u64::from).iter().product::<u64>()
    };
    let levels: u64 = (0..info.mip_levels.min(u32::BITS)).map(blocks).sum();
    let bytes = format.texel_bytes() * info.samples.as_raw();
    Ok(levels * u64::from(info.array_layers) * u64::from(bytes))
}

impl ImageObject {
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
        let aliasable = (!is_linear && info.flags.contains(vk::ImageCreateFlags::ALIAS)).then_some(shape);
        Ok(Self {
            own: Image { raw, mirror, size, bytes: 0..size as usize },
            aliasable,
            alias: OnceLock::new(),
        })
    }

    pub fn bind(&self, memory: &Arc<Memory>, offset: u64) -> Result {
        if let Some(shape) = &self.aliasable {
            let bytes = offset..offset.saturating_add(self.size);
            self.become_alias_of(self.with(memory.alias(bytes, shape, &self.raw)));
        }
        self.mirror.iter().try_for_each(|mirror| mirror.bind(memory, offset))
    }

    /// An image is bound once, and before it has views.
    pub fn become_alias_of(&self, image: Image) {
        self.alias.get_or_init(|| image);
    }
}

impl Image {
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
        if view_type != ImageViewType::D3 {
            let layers = span(range.base_array_layer, range.layer_count, raw.layer_count());
            raw = raw.layers(layers)?.view_as(view_type)?;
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
        Ok(ImageView { sampled: self.with(sampled), attachment: self.with(raw) })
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

    /// The region that a copy of `extent` texels of `source` fills. A compressed block counts as one texel.
    pub fn region_for_copy_from(&self, source: zraster::Format, copy: &vk::ImageCopy) -> Result<ImageRegion> {
        let vk::ImageCopy { dst_subresource: part, dst_offset: offset, mut extent, .. } = *copy;
        let (blocks, block) =
            (source.blocks_in([extent.width, extent.height, 1]), self.raw.format().block_extent());
        let level = self.raw.level(part.mip_level)?.extent();
        for (axis, (side, start)) in
            [(&mut extent.width, offset.x), (&mut extent.height, offset.y)].into_iter().enumerate()
        {
            let (whole, room) =
                (blocks[axis].saturating_mul(block[axis]), level[axis].wrapping_sub(start as u32));
            // The last block may reach past the edge.
            *side = if room.div_ceil(block[axis]) == blocks[axis] { room } else { whole };
        }
        self.region(part, offset, extent)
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
