//! Opens a pass over the driver's copies of its attachments.

use ash::vk;

use super::arena::Arena;
use super::error::Result;
use super::mirror::Mirror;
use super::values;
use crate::command::{ClearColor, LoadOp, Targets};
use crate::resource::Image;
use crate::state::{Format, Rect2D, SampleCount};

pub(super) fn begin_rendering(
    arena: &mut Arena,
    mirror: &Mirror,
    commands: vk::CommandBuffer,
    targets: &Targets,
) -> Result<()> {
    let physical = &arena.context.physical;
    let count = targets.colors.len();
    let fits = count <= physical.limits.max_color_attachments as usize;
    physical.require(fits, format_args!("{count} colour attachments"))?;
    let standard =
        targets.samples == SampleCount::One || physical.limits.standard_sample_locations == vk::TRUE;
    physical.require(standard, "the standard sample positions (standardSampleLocations)")?;

    let mut colors = Vec::new();
    for color in &targets.colors {
        let info = attachment(arena, mirror, &color.image, color.resolve.as_ref())?;
        colors.push(with_load(info, color.load, |value| vk::ClearValue {
            color: match value {
                ClearColor::Float(float32) => vk::ClearColorValue { float32 },
                ClearColor::Uint(uint32) => vk::ClearColorValue { uint32 },
            },
        }));
    }
    let (mut depth_info, mut stencil_info) = Default::default();
    if let Some(depth) = &targets.depth {
        let info = attachment(arena, mirror, &depth.image, depth.resolve.as_ref())?;
        let clear =
            |depth, stencil| vk::ClearValue { depth_stencil: vk::ClearDepthStencilValue { depth, stencil } };
        depth_info = with_load(info, depth.load.depth, |value| clear(value, 0));
        if depth.image.format().has_stencil() {
            stencil_info = with_load(info, depth.load.stencil, |value| clear(0.0, value.into()));
        }
    }
    let mut info = vk::RenderingInfo::default()
        .render_area(values::rect(&Rect2D::new(targets.extent[0], targets.extent[1])))
        .layer_count(1)
        .color_attachments(&colors);
    if let Some(format) = targets.depth_format() {
        info = info.depth_attachment(&depth_info);
        if format.has_stencil() {
            info = info.stencil_attachment(&stencil_info);
        }
    }
    // SAFETY: no pass is open, and the attachments are in their layouts and have passed their rules.
    unsafe { arena.context.raw.cmd_begin_rendering(commands, &info) };
    Ok(())
}

fn attachment(
    arena: &mut Arena,
    mirror: &Mirror,
    image: &Image,
    resolve: Option<&Image>,
) -> Result<vk::RenderingAttachmentInfo<'static>> {
    let (format, image) = (image.format(), mirror.image(image)?);
    let info = vk::RenderingAttachmentInfo::default()
        .image_view(arena.view(&image, values::aspects(format))?)
        .image_layout(image.layout)
        .store_op(vk::AttachmentStoreOp::STORE);
    let Some(resolve) = resolve else { return Ok(info) };
    let resolve = mirror.image(resolve)?;
    let averages = !format.is_depth() && format != Format::R32Uint;
    Ok(info
        .resolve_mode(if averages {
            vk::ResolveModeFlags::AVERAGE
        } else {
            vk::ResolveModeFlags::SAMPLE_ZERO
        })
        .resolve_image_view(arena.view(&resolve, values::aspects(format))?)
        .resolve_image_layout(resolve.layout))
}

fn with_load<T>(
    info: vk::RenderingAttachmentInfo<'static>,
    load: LoadOp<T>,
    clear_value: impl FnOnce(T) -> vk::ClearValue,
) -> vk::RenderingAttachmentInfo<'static> {
    match load {
        LoadOp::Load => info.load_op(vk::AttachmentLoadOp::LOAD),
        LoadOp::Clear(value) => info.load_op(vk::AttachmentLoadOp::CLEAR).clear_value(clear_value(value)),
    }
}
