//! Opens and closes a pass over the driver's copies of its attachments.
//!
//! One of zraster's passes may become several of the driver's. It is cut at a barrier, which dynamic
//! rendering does not allow, and where the input attachments change. Only the first part clears.

use ash::vk::{self, ImageUsageFlags as Usage};

use crate::command::{ClearValue, LoadOp, Targets};
use crate::native::error::Result;
use crate::native::pipeline::subpass::{self, Subpass};
use crate::native::resources::image::attachment_usage;
use crate::native::resources::mirror::Mirror;
use crate::native::setup::arena::Arena;
use crate::native::values;
use crate::resource::{Image, ImageViewType, View};
use crate::state::{ImageAspects, SampleCount};

pub(super) struct Pass<'a> {
    pub targets: &'a Targets,
    /// By `InputAttachmentIndex`.
    pub inputs: Vec<Option<&'a Image>>,
    pub subpass: Subpass,
    mirror: &'a Mirror,
    commands: vk::CommandBuffer,
}

impl<'a> Pass<'a> {
    pub fn begin(
        arena: &mut Arena,
        mirror: &'a Mirror,
        commands: vk::CommandBuffer,
        targets: &'a Targets,
    ) -> Result<Self> {
        let (physical, count) = (&arena.context.physical, targets.color_count());
        let fits = count <= physical.limits.max_color_attachments as usize;
        physical.require(fits, format_args!("{count} colour attachments"))?;
        let layers = targets.layers;
        physical.require(
            layers <= physical.limits.max_framebuffer_layers,
            format_args!("a pass of {layers} layers"),
        )?;
        let standard =
            targets.samples == SampleCount::One || physical.limits.standard_sample_locations == vk::TRUE;
        physical.require(standard, "the standard sample positions (standardSampleLocations)")?;
        let pass =
            Self { targets, inputs: Vec::new(), subpass: Subpass::new(targets, &[]), mirror, commands };
        pass.begin_rendering(arena, true)?;
        Ok(pass)
    }

    /// Goes on in a new pass of the driver's, which sees all that was written so far.
    pub fn restart(&mut self, arena: &mut Arena, inputs: Vec<Option<&'a Image>>) -> Result<()> {
        self.close(arena);
        (self.subpass, self.inputs) = (Subpass::new(self.targets, &inputs), inputs);
        if self.subpass.has_inputs() {
            self.begin_render_pass(arena)
        } else {
            self.begin_rendering(arena, false)
        }
    }

    pub fn end(mut self, arena: &mut Arena) -> Result<()> {
        // Only dynamic rendering is given the resolve images.
        if self.subpass.has_inputs() {
            self.restart(arena, Vec::new())?;
        }
        self.close(arena);
        Ok(())
    }

    fn close(&self, arena: &Arena) {
        // SAFETY: a pass of this kind is open.
        unsafe {
            if self.subpass.has_inputs() {
                arena.context.raw.cmd_end_render_pass(self.commands);
            } else {
                arena.context.raw.cmd_end_rendering(self.commands);
            }
        }
        arena.context.barrier(self.commands);
    }

    fn begin_rendering(&self, arena: &mut Arena, clears: bool) -> Result<()> {
        let targets = self.targets;
        let with_clear = |info: vk::RenderingAttachmentInfo<'static>, value: Option<ClearValue>| match value
            .filter(|_| clears)
        {
            Some(value) => info.load_op(vk::AttachmentLoadOp::CLEAR).clear_value(values::clear_value(value)),
            None => info.load_op(vk::AttachmentLoadOp::LOAD),
        };
        let mut colors = vec![vk::RenderingAttachmentInfo::default(); targets.color_count()];
        for color in &targets.colors {
            let [info, ..] =
                self.attachment(arena, &color.image, color.resolve.as_ref(), [ImageAspects::COLOR])?;
            colors[color.location] = with_clear(info, color.load.cleared().map(ClearValue::Color));
        }
        let [mut depth_info, mut stencil_info] = Default::default();
        if let Some(depth) = &targets.depth {
            let aspects = [ImageAspects::DEPTH, ImageAspects::STENCIL];
            let [of_depth, of_stencil] =
                self.attachment(arena, &depth.image, depth.resolve.as_ref(), aspects)?;
            let value = ClearValue::DepthStencil(depth.load.depth.cleared(), depth.load.stencil.cleared());
            depth_info = with_clear(of_depth, (depth.load.depth != LoadOp::Load).then_some(value));
            stencil_info = with_clear(of_stencil, (depth.load.stencil != LoadOp::Load).then_some(value));
        }
        let mut info = vk::RenderingInfo::default()
            .render_area(values::rect(&targets.area))
            .layer_count(targets.layers)
            .color_attachments(&colors);
        if targets.has_depth() {
            info = info.depth_attachment(&depth_info);
        }
        if targets.has_stencil() {
            info = info.stencil_attachment(&stencil_info);
        }
        // SAFETY: no pass is open, and the attachments are in their layouts and have passed their rules.
        unsafe { arena.context.raw.cmd_begin_rendering(self.commands, &info) };
        Ok(())
    }

    /// Describes each of `aspects` of an attachment. They share their views, as Vulkan requires.
    fn attachment<const N: usize>(
        &self,
        arena: &mut Arena,
        image: &Image,
        resolve: Option<&Image>,
        aspects: [ImageAspects; N],
    ) -> Result<[vk::RenderingAttachmentInfo<'static>; N]> {
        let (format, usage) = (image.format(), attachment_usage(image.format()));
        let info = vk::RenderingAttachmentInfo::default()
            .image_view(self.view(arena, image, usage)?)
            .image_layout(self.mirror.image(image)?.layout)
            .store_op(vk::AttachmentStoreOp::STORE);
        let Some(resolve) = resolve else { return Ok([info; N]) };
        let averages = format.is_color() && !format.is_integer();
        let resolving = info
            .resolve_mode(if averages {
                vk::ResolveModeFlags::AVERAGE
            } else {
                vk::ResolveModeFlags::SAMPLE_ZERO
            })
            .resolve_image_view(self.view(arena, resolve, usage)?)
            .resolve_image_layout(self.mirror.image(resolve)?.layout);
        Ok(aspects.map(|aspect| if resolve.aspects().contains(aspect) { resolving } else { info }))
    }

    fn begin_render_pass(&self, arena: &mut Arena) -> Result<()> {
        let (targets, mut views) = (self.targets, Vec::new());
        for (place, image) in subpass::attachments(targets, &self.inputs).into_iter().enumerate() {
            let mut usage = if place < targets.attachments().count() {
                attachment_usage(image.format())
            } else {
                Usage::empty()
            };
            if self.inputs.iter().flatten().any(|input| input.slice_id() == image.slice_id()) {
                usage |= Usage::INPUT_ATTACHMENT;
            }
            views.push(self.view(arena, image, usage)?);
        }
        let (render_pass, area) = (self.subpass.render_pass(arena)?, targets.area);
        let info = vk::FramebufferCreateInfo::default()
            .render_pass(render_pass)
            .attachments(&views)
            .width(area.x as u32 + area.width)
            .height(area.y as u32 + area.height)
            .layers(targets.layers);
        let reaches = |image: &&Image| {
            image.extent()[0] >= info.width
                && image.extent()[1] >= info.height
                && image.layer_count() >= info.layers
        };
        let fits = self.inputs.iter().flatten().all(reaches);
        arena.context.physical.require(fits, "an input attachment that is smaller than the render area")?;
        // SAFETY: the views are those that the render pass describes, and cover the area. No pass is open.
        unsafe {
            let framebuffer = arena.own(|device| device.create_framebuffer(&info, None))?;
            let info = vk::RenderPassBeginInfo::default()
                .render_pass(render_pass)
                .framebuffer(framebuffer)
                .render_area(values::rect(&area));
            arena.context.raw.cmd_begin_render_pass(self.commands, &info, vk::SubpassContents::INLINE);
        }
        Ok(())
    }

    /// A view of every aspect, as an array, which is how a cube or a 3D image can be drawn to.
    fn view(&self, arena: &mut Arena, image: &Image, usage: Usage) -> Result<vk::ImageView> {
        let view_type = match image.view_type() {
            ImageViewType::D3 | ImageViewType::Cube | ImageViewType::CubeArray => ImageViewType::D2Array,
            flat => flat,
        };
        let view = View { view_type, aspects: image.format().aspects(), ..image.view().clone() };
        arena.view(self.mirror.image(image)?, &view, usage)
    }
}
