//! Draws, dispatches, and clears within a pass.

use std::ops::Range;

use ash::vk;
use zraster::{DrawIndexedIndirectCommand, DrawIndirectCommand, ImageAspects};

use super::Commands;
use crate::api::export::{commands, unsupported};
use crate::api::handle::Handle;
use crate::api::pointers::{clear_value, slice};
use crate::error::{Error, Result};
use crate::object::buffer::Buffer;
use crate::values;

/// zraster takes ranges, whose ends must fit in 32 bits.
fn span(what: &str, first: u32, count: u32) -> Result<Range<u32>> {
    let too_far = || {
        Error::unsupported(format_args!("a draw whose first {what} plus its {what} count exceeds 2^32 - 1"))
    };
    Ok(first..first.checked_add(count).ok_or_else(too_far)?)
}

fn draw(commands: Commands, count: u32, instance_count: u32, first: u32, first_instance: u32) {
    commands.record(move |recorder| {
        let instances = span("instance", first_instance, instance_count)?;
        Ok(recorder.ready_to_draw()?.draw(span("vertex", first, count)?, instances)?)
    });
}

fn draw_indexed(
    commands: Commands,
    count: u32,
    instance_count: u32,
    first: u32,
    vertex_offset: i32,
    first_instance: u32,
) {
    commands.record(move |recorder| {
        let instances = span("instance", first_instance, instance_count)?;
        Ok(recorder.ready_to_draw()?.draw_indexed(span("index", first, count)?, vertex_offset, instances)?)
    });
}

fn draw_indirect<const INDEXED: bool>(
    commands: Commands,
    buffer: &Handle<Buffer>,
    offset: u64,
    count: u32,
    stride: u32,
) {
    let range = buffer.range(offset, vk::WHOLE_SIZE);
    // Vulkan ignores the stride of a single draw.
    let tight = if INDEXED { DrawIndexedIndirectCommand::STRIDE } else { DrawIndirectCommand::STRIDE };
    let stride = if count > 1 { stride } else { tight };
    commands.record(move |recorder| {
        let arguments = recorder.reads(&range);
        let encoder = recorder.ready_to_draw()?;
        if INDEXED {
            Ok(encoder.draw_indexed_indirect(arguments, count, stride)?)
        } else {
            Ok(encoder.draw_indirect(arguments, count, stride)?)
        }
    });
}

fn dispatch(commands: Commands, x: u32, y: u32, z: u32) {
    dispatch_base(commands, 0, 0, 0, x, y, z);
}

fn dispatch_base(commands: Commands, base_x: u32, base_y: u32, base_z: u32, x: u32, y: u32, z: u32) {
    commands.record(move |recorder| {
        Ok(recorder.ready_to_dispatch()?.dispatch_base([base_x, base_y, base_z], [x, y, z])?)
    });
}

fn dispatch_indirect(commands: Commands, buffer: &Handle<Buffer>, offset: u64) {
    let range = buffer.range(offset, size_of::<vk::DispatchIndirectCommand>() as u64);
    commands.record(move |recorder| {
        let counts = recorder.reads(&range);
        Ok(recorder.ready_to_dispatch()?.dispatch_indirect(counts)?)
    });
}

unsafe fn clear_attachments(
    commands: Commands,
    count: u32,
    attachments: *const vk::ClearAttachment,
    rect_count: u32,
    rects: *const vk::ClearRect,
) {
    let attachments = slice(attachments, count).iter();
    let attachments = Vec::from_iter(attachments.map(|one| {
        let aspects = values::aspects(one.aspect_mask);
        let location = if aspects.contains(ImageAspects::COLOR) { one.color_attachment } else { 0 };
        (one.aspect_mask, location, clear_value(&one.clear_value, aspects))
    }));
    let rects = slice(rects, rect_count).to_vec();
    commands.record(move |recorder| recorder.clear_attachments(&attachments, &rects));
}

commands! {
    PFN_vkCmdDraw/5 => draw,
    PFN_vkCmdDrawIndexed/6 => draw_indexed,
    PFN_vkCmdDrawIndirect/5 => draw_indirect::<false>,
    PFN_vkCmdDrawIndexedIndirect/5 => draw_indirect::<true>,
    PFN_vkCmdDrawIndirectCount/1 => unsupported,
    PFN_vkCmdDrawIndexedIndirectCount/1 => unsupported,
    PFN_vkCmdDispatch/4 => dispatch,
    PFN_vkCmdDispatchBase/7 => dispatch_base,
    PFN_vkCmdDispatchIndirect/3 => dispatch_indirect,
    PFN_vkCmdClearAttachments/5 => clear_attachments,
}
