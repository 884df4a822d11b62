//! Render passes, framebuffers and dynamic rendering.

use std::ffi::c_void;
use std::sync::Arc;

use ash::vk;
use zraster::ImageAspects;

use super::cmd::Commands;
use super::export::commands;
use super::handle::{Out, Unused, destroy, object, optional};
use super::pointers::{chained, clear_value, slice};
use crate::error::Result;
use crate::object::image::ImageView;
use crate::object::render_pass::{
    Attachment, DepthStencilResolve, Framebuffer, NO_RESOLVE, RenderPass, RenderPassInstance, Rendering,
    Subpass,
};
use crate::record::Recorder;
use crate::values;

/// The two versions of `VkRenderPassCreateInfo` are different types with the same field names.
macro_rules! render_pass {
    ($info:expr, $depth_stencil_resolve:expr, $view_mask:expr) => {{
        let attachments = slice($info.p_attachments, $info.attachment_count).iter();
        let cleared = attachments.map(|one| cleared(one.format, &one.load_op, &one.stencil_load_op));
        let subpasses = slice($info.p_subpasses, $info.subpass_count).iter().enumerate();
        let subpasses = subpasses.map(|(index, subpass)| {
            let [inputs, colors, resolves, depth_stencil] = [
                slice(subpass.p_input_attachments, subpass.input_attachment_count),
                slice(subpass.p_color_attachments, subpass.color_attachment_count),
                slice(subpass.p_resolve_attachments, subpass.color_attachment_count),
                slice(subpass.p_depth_stencil_attachment, 1),
            ]
            .map(|references| Vec::from_iter(references.iter().map(|reference| reference.attachment)));
            let depth_stencil = depth_stencil.first().copied().unwrap_or(vk::ATTACHMENT_UNUSED);
            Subpass {
                inputs,
                colors,
                resolves,
                depth_stencil,
                depth_stencil_resolve: $depth_stencil_resolve(subpass),
                view_mask: $view_mask(index, subpass),
            }
        });
        RenderPass { cleared: cleared.collect::<Result<_>>()?, subpasses: subpasses.collect() }
    }};
}

/// An operation is ignored if the format lacks its aspect.
fn cleared(
    format: vk::Format,
    load: &vk::AttachmentLoadOp,
    stencil_load: &vk::AttachmentLoadOp,
) -> Result<ImageAspects> {
    let load = |aspect| if aspect == ImageAspects::STENCIL { stencil_load } else { load };
    let aspects = values::format(format)?.aspects().iter();
    Ok(aspects.filter(|aspect| *load(*aspect) == vk::AttachmentLoadOp::CLEAR).collect())
}

unsafe fn depth_stencil_resolve(chain: *const c_void) -> Option<DepthStencilResolve> {
    let info = chained::<vk::SubpassDescriptionDepthStencilResolve>(chain)?;
    let attachment = info.p_depth_stencil_resolve_attachment.as_ref()?.attachment;
    (attachment != vk::ATTACHMENT_UNUSED)
        .then_some((attachment, [info.depth_resolve_mode, info.stencil_resolve_mode]))
}

unsafe fn create_render_pass(
    _: Unused,
    info: &vk::RenderPassCreateInfo,
    _: Unused,
    out: Out<RenderPass>,
) -> Result {
    let views = chained::<vk::RenderPassMultiviewCreateInfo>(info.p_next).copied().unwrap_or_default();
    let view_mask =
        |index: usize, _| slice(views.p_view_masks, views.subpass_count).get(index).copied().unwrap_or(0);
    let resolve = |_| NO_RESOLVE;
    out.create(render_pass!(info, resolve, view_mask));
    Ok(())
}

unsafe fn create_render_pass2(
    _: Unused,
    info: &vk::RenderPassCreateInfo2,
    _: Unused,
    out: Out<RenderPass>,
) -> Result {
    let view_mask = |_, subpass: &vk::SubpassDescription2| subpass.view_mask;
    let resolve =
        |subpass: &vk::SubpassDescription2| depth_stencil_resolve(subpass.p_next).unwrap_or(NO_RESOLVE);
    out.create(render_pass!(info, resolve, view_mask));
    Ok(())
}

unsafe fn granularity(_: Unused, _: Unused, out: *mut vk::Extent2D) {
    out.write(vk::Extent2D { width: 1, height: 1 });
}

unsafe fn views(handles: *const vk::ImageView, count: u32) -> Result<Vec<Arc<ImageView>>> {
    slice(handles, count).iter().map(|view| object(*view)).collect()
}

unsafe fn create_framebuffer(
    _: Unused,
    info: &vk::FramebufferCreateInfo,
    _: Unused,
    out: Out<Framebuffer>,
) -> Result {
    let count =
        if info.flags.contains(vk::FramebufferCreateFlags::IMAGELESS) { 0 } else { info.attachment_count };
    views(info.p_attachments, count)
        .map(|attachments| out.create(Framebuffer { attachments, layers: info.layers }))
}

unsafe fn instance(info: &vk::RenderPassBeginInfo) -> Result<Arc<RenderPassInstance>> {
    let mut framebuffer = Framebuffer::clone(&*object(info.framebuffer)?);
    if let Some(given) = chained::<vk::RenderPassAttachmentBeginInfo>(info.p_next) {
        framebuffer.attachments.extend(views(given.p_attachments, given.attachment_count)?);
    }
    let pass = object::<RenderPass, _>(info.render_pass)?;
    // Only the values of the attachments that are cleared have to exist.
    let count = if info.p_clear_values.is_null() { 0 } else { info.clear_value_count as usize };
    let cleared = pass.cleared.iter().take(count).enumerate();
    let clear_values = cleared
        .map(|(index, aspects)| clear_value(info.p_clear_values.wrapping_add(index), *aspects))
        .collect();
    Ok(Arc::new(RenderPassInstance { pass, framebuffer, area: info.render_area, clear_values }))
}

unsafe fn begin_render_pass(commands: Commands, info: &vk::RenderPassBeginInfo) {
    let instance = instance(info);
    commands.record(move |recorder| recorder.begin_subpass(instance.clone()?, 0));
}

fn next_subpass(commands: Commands) {
    commands.record(Recorder::next_subpass);
}

/// A subpass dependency on `VK_SUBPASS_EXTERNAL` orders later commands as a barrier would.
fn end_render_pass(commands: Commands) {
    commands.record(Recorder::end_rendering);
    commands.record(Recorder::barrier);
}

/// A pass that resumes another does not clear, and one that is to be suspended does not resolve.
unsafe fn attachment(
    info: &vk::RenderingAttachmentInfo,
    aspect: ImageAspects,
    flags: vk::RenderingFlags,
) -> Option<Attachment> {
    let image_of = |view: vk::ImageView| Some(optional::<ImageView>(view)?.attachment.clone());
    // Without a view, all the other members are ignored.
    let image = image_of(info.image_view)?;
    let clears = !flags.contains(vk::RenderingFlags::RESUMING) && info.load_op == vk::AttachmentLoadOp::CLEAR;
    let resolves = !flags.contains(vk::RenderingFlags::SUSPENDING) && !info.resolve_mode.is_empty();
    Some(Attachment {
        image,
        clear: clears.then(|| clear_value(&info.clear_value, aspect)),
        resolve: resolves.then(|| image_of(info.resolve_image_view)).flatten(),
        resolve_mode: info.resolve_mode,
    })
}

unsafe fn begin_rendering(commands: Commands, info: &vk::RenderingInfo) {
    let read = |aspect| move |one: &vk::RenderingAttachmentInfo| attachment(one, aspect, info.flags);
    let pass = Rendering {
        area: info.render_area,
        layers: info.layer_count,
        view_mask: info.view_mask,
        colors: slice(info.p_color_attachments, info.color_attachment_count)
            .iter()
            .map(read(ImageAspects::COLOR))
            .collect(),
        depth: info.p_depth_attachment.as_ref().and_then(read(ImageAspects::DEPTH)),
        stencil: info.p_stencil_attachment.as_ref().and_then(read(ImageAspects::STENCIL)),
    };
    commands.record(move |recorder| recorder.begin_rendering(&pass));
}

fn end_rendering(commands: Commands) {
    commands.record(Recorder::end_rendering);
}

commands! {
    PFN_vkCreateRenderPass/4 => create_render_pass,
    PFN_vkCreateRenderPass2/4 => create_render_pass2,
    PFN_vkDestroyRenderPass/2 => destroy::<RenderPass>,
    PFN_vkGetRenderAreaGranularity/3 => granularity,
    PFN_vkCreateFramebuffer/4 => create_framebuffer,
    PFN_vkDestroyFramebuffer/2 => destroy::<Framebuffer>,
    PFN_vkCmdBeginRenderPass/2 => begin_render_pass,
    PFN_vkCmdBeginRenderPass2/2 => begin_render_pass,
    PFN_vkCmdNextSubpass/1 => next_subpass,
    PFN_vkCmdNextSubpass2/1 => next_subpass,
    PFN_vkCmdEndRenderPass/1 => end_render_pass,
    PFN_vkCmdEndRenderPass2/1 => end_render_pass,
    PFN_vkCmdBeginRendering/2 => begin_rendering,
    PFN_vkCmdEndRendering/1 => end_rendering,
}
