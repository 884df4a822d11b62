//! The driver's images and their views.

use ash::vk::{self, FormatFeatureFlags as Feature, ImageCreateFlags as Flags, ImageUsageFlags as Usage};

use crate::native::error::{OrError, Result};
use crate::native::setup::arena::Arena;
use crate::native::setup::context::Context;
use crate::native::setup::memory::Holds;
use crate::native::values;
use crate::resource::{ImageInfo, ImageViewType, Swizzle, View};
use crate::state::{Format, ImageAspects};

/// How a command buffer uses an image. Vulkan must be told when the image is made, and zraster need not be.
#[derive(Clone, Default)]
pub(crate) struct Uses {
    usage: Usage,
    flags: Flags,
    /// Whether it needs the general layout, in which no command has to change its layout.
    pub general: bool,
}

impl Uses {
    pub fn add(&mut self, info: &ImageInfo, view: &View, usage: Usage) {
        use ImageViewType::{Cube, CubeArray, D3};
        let is_attachment = usage.intersects(ATTACHMENT | Usage::INPUT_ATTACHMENT);
        self.usage |= usage;
        self.general |= !ATTACHMENT.contains(usage);
        if view.format != info.format {
            self.flags |= Flags::MUTABLE_FORMAT | Flags::EXTENDED_USAGE;
        }
        if matches!(view.view_type, Cube | CubeArray) && info.view_type != D3 {
            self.flags |= Flags::CUBE_COMPATIBLE;
        }
        if is_attachment && info.view_type == D3 {
            self.flags |= Flags::TYPE_2D_ARRAY_COMPATIBLE;
        }
    }

    fn layout(&self) -> vk::ImageLayout {
        if self.usage == Usage::SAMPLED {
            vk::ImageLayout::SHADER_READ_ONLY_OPTIMAL
        } else if self.general {
            vk::ImageLayout::GENERAL
        } else if self.usage.contains(Usage::COLOR_ATTACHMENT) {
            vk::ImageLayout::COLOR_ATTACHMENT_OPTIMAL
        } else {
            vk::ImageLayout::DEPTH_STENCIL_ATTACHMENT_OPTIMAL
        }
    }
}

const ATTACHMENT: Usage =
    Usage::from_raw(Usage::COLOR_ATTACHMENT.as_raw() | Usage::DEPTH_STENCIL_ATTACHMENT.as_raw());

/// The usage that an attachment of this format has.
pub(crate) fn attachment_usage(format: Format) -> Usage {
    if format.is_color() { Usage::COLOR_ATTACHMENT } else { Usage::DEPTH_STENCIL_ATTACHMENT }
}

/// An image of optimal tiling.
pub(crate) struct DeviceImage {
    pub raw: vk::Image,
    pub info: ImageInfo,
    /// Its layout in every command, and between submissions.
    pub layout: vk::ImageLayout,
}

/// A box of texels, as Vulkan's copies take it.
pub(crate) struct Region {
    pub layers: vk::ImageSubresourceLayers,
    pub offset: vk::Offset3D,
    pub extent: vk::Extent3D,
}

impl Region {
    /// These texels, at the start of a buffer and with no padding.
    pub fn packed(&self) -> vk::BufferImageCopy {
        vk::BufferImageCopy::default()
            .image_subresource(self.layers)
            .image_offset(self.offset)
            .image_extent(self.extent)
    }
}

impl DeviceImage {
    pub fn is_3d(&self) -> bool {
        self.info.view_type == ImageViewType::D3
    }

    pub fn whole(&self) -> vk::ImageSubresourceRange {
        vk::ImageSubresourceRange::default()
            .aspect_mask(values::aspects(self.info.format.aspects()))
            .level_count(vk::REMAINING_MIP_LEVELS)
            .layer_count(vk::REMAINING_ARRAY_LAYERS)
    }

    /// The levels, layers and aspects of a view. A 3D view has one layer.
    pub fn range(&self, view: &View) -> vk::ImageSubresourceRange {
        let layers = if view.view_type == ImageViewType::D3 { &(0..1) } else { &view.slices };
        vk::ImageSubresourceRange {
            aspect_mask: values::aspects(view.aspects),
            base_mip_level: view.levels.start,
            level_count: view.levels.len() as u32,
            base_array_layer: layers.start,
            layer_count: layers.len() as u32,
        }
    }

    /// The third axis of `offset` and `extent` counts layers, or the depth of a 3D image.
    pub fn region(
        &self,
        aspects: ImageAspects,
        level: u32,
        [x, y, z]: [u32; 3],
        [width, height, count]: [u32; 3],
    ) -> Region {
        let ((layer, layers), (z, depth)) =
            if self.is_3d() { ((0, 1), (z, count)) } else { ((z, count), (0, 1)) };
        Region {
            layers: vk::ImageSubresourceLayers {
                aspect_mask: values::aspects(aspects),
                mip_level: level,
                base_array_layer: layer,
                layer_count: layers,
            },
            offset: vk::Offset3D { x: x as i32, y: y as i32, z: z as i32 },
            extent: vk::Extent3D { width, height, depth },
        }
    }

    pub fn transition(&self, context: &Context, commands: vk::CommandBuffer, layouts: [vk::ImageLayout; 2]) {
        let barriers = [vk::ImageMemoryBarrier2::default()
            .src_stage_mask(vk::PipelineStageFlags2::ALL_COMMANDS)
            .src_access_mask(vk::AccessFlags2::MEMORY_WRITE)
            .dst_stage_mask(vk::PipelineStageFlags2::ALL_COMMANDS)
            .dst_access_mask(vk::AccessFlags2::MEMORY_READ | vk::AccessFlags2::MEMORY_WRITE)
            .old_layout(layouts[0])
            .new_layout(layouts[1])
            .image(self.raw)
            .subresource_range(self.whole())];
        let info = vk::DependencyInfo::default().image_memory_barriers(&barriers);
        // SAFETY: the buffer is recording, outside a pass.
        unsafe { context.raw.cmd_pipeline_barrier2(commands, &info) };
    }
}

impl Arena {
    /// The image starts in the undefined layout.
    pub fn image(&mut self, info: &ImageInfo, uses: &Uses) -> Result<DeviceImage> {
        let ([width, height, count], dimensions) = (info.extent, info.view_type.dimensions());
        let (depth, layers) = if dimensions == 3 { (count, 1) } else { (1, count) };
        // Only a shader can read single samples back.
        let readback = if info.samples as u32 > 1 { Usage::SAMPLED } else { Usage::empty() };
        let create = vk::ImageCreateInfo::default()
            .flags(uses.flags)
            .image_type(vk::ImageType::from_raw(dimensions as i32 - 1))
            .format(values::format(info.format))
            .extent(vk::Extent3D { width, height, depth })
            .mip_levels(info.level_count())
            .array_layers(layers)
            .samples(values::samples(info.samples))
            .usage(uses.usage | readback | Usage::TRANSFER_SRC | Usage::TRANSFER_DST);
        self.check_image(info, &create)?;
        // SAFETY: the driver can make this image. The place is unused, and meets its requirements.
        unsafe {
            let raw = self.own(|device| device.create_image(&create, None))?;
            let needs = self.context.raw.get_image_memory_requirements(raw);
            let place = self.allocate(&needs, vk::MemoryPropertyFlags::DEVICE_LOCAL, Holds::Images)?;
            self.context.raw.bind_image_memory(raw, place.memory, place.offset).or_error()?;
            Ok(DeviceImage { raw, info: info.clone(), layout: uses.layout() })
        }
    }

    fn check_image(&self, info: &ImageInfo, create: &vk::ImageCreateInfo) -> Result<()> {
        let physical = &self.context.physical;
        let &vk::ImageCreateInfo { format, image_type, tiling, usage, flags, extent, samples, .. } = create;
        // SAFETY: a query, of a physical device from this instance.
        let most = unsafe {
            let instance = &physical.instance.raw;
            instance.get_physical_device_image_format_properties(
                physical.raw,
                format,
                image_type,
                tiling,
                usage,
                flags,
            )
        };
        let most =
            most.map_err(|_| physical.lacks(format_args!("the format {:?} for {usage:?}", info.format)))?;
        let fits = extent.width <= most.max_extent.width
            && extent.height <= most.max_extent.height
            && extent.depth <= most.max_extent.depth
            && create.array_layers <= most.max_array_layers
            && create.mip_levels <= most.max_mip_levels;
        physical.require(fits, format_args!("an image of {:?}", info.extent))?;
        let count = samples.as_raw();
        physical.require(
            most.sample_counts.contains(samples),
            format_args!("{count} samples of {:?}", info.format),
        )
    }

    /// `usage` is what the view is for, and must be among the image's [`Uses`].
    pub fn view(&mut self, image: &DeviceImage, view: &View, usage: Usage) -> Result<vk::ImageView> {
        let physical = &self.context.physical;
        for (used, feature, purpose) in [
            (Usage::SAMPLED, Feature::SAMPLED_IMAGE, "for sampling"),
            (Usage::STORAGE, Feature::STORAGE_IMAGE, "for a storage image"),
            (Usage::COLOR_ATTACHMENT, Feature::COLOR_ATTACHMENT, "for an attachment"),
        ] {
            if usage.contains(used) {
                physical.require_format(view.format, feature, purpose)?;
            }
        }
        let flattens = image.is_3d() && view.view_type != ImageViewType::D3;
        let in_shader = usage.intersects(Usage::SAMPLED | Usage::STORAGE | Usage::INPUT_ATTACHMENT);
        physical.require(
            !(flattens && in_shader),
            "a 2D view of a 3D image in a shader (VK_EXT_image_2d_view_of_3d)",
        )?;
        let has_cube_arrays = physical.chain.core.image_cube_array == vk::TRUE;
        physical.require(
            view.view_type != ImageViewType::CubeArray || has_cube_arrays,
            "cube arrays (imageCubeArray)",
        )?;

        let [r, g, b, a] = view.swizzle.map(|swizzle| vk::ComponentSwizzle::from_raw(swizzle as i32));
        let mut only = vk::ImageViewUsageCreateInfo::default().usage(usage);
        let info = vk::ImageViewCreateInfo::default()
            .image(image.raw)
            .view_type(vk::ImageViewType::from_raw(view.view_type as i32))
            .format(values::format(view.format))
            .components(if view.swizzle == Swizzle::RGBA {
                Default::default()
            } else {
                vk::ComponentMapping { r, g, b, a }
            })
            .subresource_range(image.range(view))
            .push_next(&mut only);
        // SAFETY: zraster has checked the view against its image, which was made for this use.
        self.own(|device| unsafe { device.create_image_view(&info, None) })
    }
}
