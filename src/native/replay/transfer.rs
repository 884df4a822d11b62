//! Copies, blits, resolves and clears.
//!
//! zraster lets these act on views, and Vulkan only on images. Where a view makes a difference that no
//! command of Vulkan's can express, the transfer is refused.

use ash::vk::{self, FormatFeatureFlags as Feature};

use crate::command::{BufferTexels, ClearAttachment, ClearRect, ClearValue, ImageRegion, Targets, Transfer};
use crate::native::error::Result;
use crate::native::resources::image::{DeviceImage, Region};
use crate::native::resources::mirror::Mirror;
use crate::native::setup::context::Context;
use crate::native::values;
use crate::resource::Image;
use crate::state::Filter;

pub(super) struct Transfers<'a> {
    pub context: &'a Context,
    pub mirror: &'a Mirror,
    pub commands: vk::CommandBuffer,
}

impl Transfers<'_> {
    /// Records a transfer outside a pass, and orders later commands after it.
    pub fn record(&self, transfer: &Transfer) -> Result<()> {
        let (device, cmd, mirror) = (&self.context.raw, self.commands, self.mirror);
        // SAFETY: no pass is open, and each command has passed Vulkan's valid-usage rules.
        unsafe {
            match transfer {
                Transfer::CopyBuffer { from, to } => {
                    let region =
                        vk::BufferCopy { src_offset: from.offset, dst_offset: to.offset, size: from.size() };
                    device.cmd_copy_buffer(
                        cmd,
                        mirror.buffer(&from.buffer)?,
                        mirror.buffer(&to.buffer)?,
                        &[region],
                    );
                }
                Transfer::FillBuffer { to, word } if to.size() > 0 => {
                    device.cmd_fill_buffer(cmd, mirror.buffer(&to.buffer)?, to.offset, to.size(), *word);
                }
                Transfer::UpdateBuffer { to, bytes } => {
                    device.cmd_update_buffer(cmd, mirror.buffer(&to.buffer)?, to.offset, bytes)
                }
                Transfer::CopyBufferToImage { from, to } => {
                    let (buffer, image, region) = self.buffer_and_image(from, to)?;
                    device.cmd_copy_buffer_to_image(cmd, buffer, image.raw, image.layout, &[region]);
                }
                Transfer::CopyImageToBuffer { from, to } => {
                    let (buffer, image, region) = self.buffer_and_image(to, from)?;
                    device.cmd_copy_image_to_buffer(cmd, image.raw, image.layout, buffer, &[region]);
                }
                Transfer::CopyImage { from, to } => self.copy_image(from, to)?,
                Transfer::BlitImage { from, to, filter } => self.blit_image(from, to, *filter)?,
                Transfer::ResolveImage { from, to } => self.resolve_image(from, to)?,
                Transfer::ClearImage { image, value } => self.clear_image(image, *value)?,
                Transfer::FillBuffer { .. } | Transfer::ClearAttachments { .. } | Transfer::Barrier => {}
            }
        }
        self.context.barrier(cmd);
        Ok(())
    }

    /// Records a clear within the pass over `targets`.
    pub fn clear_attachments(&self, targets: &Targets, attachments: &[ClearAttachment], rects: &[ClearRect]) {
        let describe = |attachment: &ClearAttachment| {
            let (aspect_mask, color_attachment) = match *attachment {
                ClearAttachment::Color(location, _) => (vk::ImageAspectFlags::COLOR, location),
                ClearAttachment::Depth(_) => (vk::ImageAspectFlags::DEPTH, 0),
                ClearAttachment::Stencil(_) => (vk::ImageAspectFlags::STENCIL, 0),
            };
            let clear_value = values::clear_value(attachment.in_pass(targets)?.1);
            Some(vk::ClearAttachment { aspect_mask, color_attachment, clear_value })
        };
        let attachments = Vec::from_iter(attachments.iter().filter_map(describe));
        let rects = Vec::from_iter(rects.iter().map(|ClearRect { rect, layers }| vk::ClearRect {
            rect: values::rect(rect),
            base_array_layer: layers.start,
            layer_count: layers.len() as u32,
        }));
        if !attachments.is_empty() && !rects.is_empty() {
            // SAFETY: the pass is open and has these attachments, and the rectangles lie within it.
            unsafe { self.context.raw.cmd_clear_attachments(self.commands, &attachments, &rects) };
        }
    }

    fn region(&self, region: &ImageRegion) -> Result<(&DeviceImage, Region)> {
        let (image, view, [x, y, z]) =
            (self.mirror.image(&region.image)?, region.image.view(), region.offset);
        Ok((
            image,
            image.region(view.aspects, view.levels.start, [x, y, view.slices.start + z], region.extent),
        ))
    }

    fn buffer_and_image(
        &self,
        texels: &BufferTexels,
        region: &ImageRegion,
    ) -> Result<(vk::Buffer, &DeviceImage, vk::BufferImageCopy)> {
        let (image, region) = self.region(region)?;
        let copy = region.packed().buffer_offset(texels.slice.offset).buffer_row_length(texels.row_length);
        Ok((self.mirror.buffer(&texels.slice.buffer)?, image, copy.buffer_image_height(texels.image_height)))
    }

    fn copy_image(&self, from: &ImageRegion, to: &ImageRegion) -> Result<()> {
        let ((source, from), (target, to)) = (self.region(from)?, self.region(to)?);
        let is_1d = |image: &DeviceImage| image.info.view_type.dimensions() == 1;
        self.context
            .physical
            .require(is_1d(source) == is_1d(target), "a copy between a 1D image and another kind")?;
        let copy = vk::ImageCopy {
            src_subresource: from.layers,
            src_offset: from.offset,
            dst_subresource: to.layers,
            dst_offset: to.offset,
            extent: from.extent.depth(from.extent.depth.max(to.extent.depth)),
        };
        // SAFETY: no pass is open, and the regions have passed their rules.
        unsafe {
            self.context.raw.cmd_copy_image(
                self.commands,
                source.raw,
                source.layout,
                target.raw,
                target.layout,
                &[copy],
            )
        };
        Ok(())
    }

    fn blit_image(&self, from: &ImageRegion, to: &ImageRegion, filter: Filter) -> Result<()> {
        let physical = &self.context.physical;
        self.require_own_formats(&[&from.image, &to.image], "a blit")?;
        let filters =
            if filter == Filter::Linear { Feature::SAMPLED_IMAGE_FILTER_LINEAR } else { Feature::empty() };
        physical.require_format(
            from.image.format(),
            Feature::BLIT_SRC | filters,
            "as the source of this blit",
        )?;
        physical.require_format(to.image.format(), Feature::BLIT_DST, "as the destination of a blit")?;
        let ((source, source_box), (target, target_box)) = (self.region(from)?, self.region(to)?);
        let is_first_layer =
            |region: &Region| (region.layers.base_array_layer, region.layers.layer_count) == (0, 1);
        physical.require(
            !(source.is_3d() || target.is_3d())
                || (is_first_layer(&source_box) && is_first_layer(&target_box)),
            "a blit between a 3D image and layers other than the first",
        )?;
        let blit = vk::ImageBlit {
            src_subresource: source_box.layers,
            src_offsets: corners(&source_box, from.mirrored, source.is_3d()),
            dst_subresource: target_box.layers,
            dst_offsets: corners(&target_box, to.mirrored, target.is_3d()),
        };
        let filter = vk::Filter::from_raw(filter as i32);
        // SAFETY: no pass is open, the regions have passed their rules, and the formats can be blitted.
        unsafe {
            self.context.raw.cmd_blit_image(
                self.commands,
                source.raw,
                source.layout,
                target.raw,
                target.layout,
                &[blit],
                filter,
            )
        };
        Ok(())
    }

    fn resolve_image(&self, from: &ImageRegion, to: &ImageRegion) -> Result<()> {
        let (physical, format) = (&self.context.physical, to.image.format());
        self.require_own_formats(&[&from.image, &to.image], "a resolve")?;
        physical.require(format.is_color(), "a resolve of depth or stencil outside a pass")?;
        physical.require_format(format, Feature::COLOR_ATTACHMENT, "as the destination of a resolve")?;
        let ((source, from), (target, to)) = (self.region(from)?, self.region(to)?);
        physical.require(!target.is_3d(), "a resolve to a 3D image")?;
        let resolve = vk::ImageResolve {
            src_subresource: from.layers,
            src_offset: from.offset,
            dst_subresource: to.layers,
            dst_offset: to.offset,
            extent: from.extent,
        };
        // SAFETY: no pass is open, and the regions have passed their rules.
        unsafe {
            self.context.raw.cmd_resolve_image(
                self.commands,
                source.raw,
                source.layout,
                target.raw,
                target.layout,
                &[resolve],
            )
        };
        Ok(())
    }

    fn clear_image(&self, view: &Image, value: ClearValue) -> Result<()> {
        self.require_own_formats(&[view], "a clear")?;
        let image = self.mirror.image(view)?;
        let is_whole = !image.is_3d() || view.view_type() == image.info.view_type;
        self.context.physical.require(is_whole, "a clear of some depths of a 3D image")?;
        let (device, ranges, union) =
            (&self.context.raw, [image.range(view.view())], values::clear_value(value));
        // SAFETY: no pass is open, and the command and the member of the union fit the image's aspects.
        unsafe {
            match value {
                ClearValue::Color(_) => device.cmd_clear_color_image(
                    self.commands,
                    image.raw,
                    image.layout,
                    &union.color,
                    &ranges,
                ),
                ClearValue::DepthStencil(..) => {
                    device.cmd_clear_depth_stencil_image(
                        self.commands,
                        image.raw,
                        image.layout,
                        &union.depth_stencil,
                        &ranges,
                    );
                }
            }
        }
        Ok(())
    }

    fn require_own_formats(&self, views: &[&Image], command: &str) -> Result<()> {
        let own = views.iter().all(|view| view.format() == view.info().format);
        self.context.physical.require(own, format_args!("{command} through a view of another format"))
    }
}

/// The two corners of a blit's region. Mirrored layers are ignored: they are allowed only on both sides at
/// once, which cancels out.
fn corners(region: &Region, mirrored: [bool; 3], is_3d: bool) -> [vk::Offset3D; 2] {
    let (start, size) = (region.offset, region.extent);
    let ends = |start: i32, size: u32, mirrored: bool| {
        let end = start + size as i32;
        if mirrored { [end, start] } else { [start, end] }
    };
    let (x, y) = (ends(start.x, size.width, mirrored[0]), ends(start.y, size.height, mirrored[1]));
    let z = ends(start.z, size.depth, mirrored[2] && is_3d);
    [0, 1].map(|corner| vk::Offset3D { x: x[corner], y: y[corner], z: z[corner] })
}
