//! The `vkCmdBind…` commands, and push constants.

use std::ptr::null;

use ash::vk;

use super::Commands;
use crate::api::export::commands;
use crate::api::handle::{Handle, Unused};
use crate::api::pointers::slice;
use crate::error::Result;
use crate::object::buffer::Buffer;
use crate::object::descriptor::DescriptorSet;
use crate::object::pipeline::Pipeline;
use crate::values::ours;

fn pipeline(commands: Commands, _: vk::PipelineBindPoint, pipeline: &Handle<Pipeline>) -> Result {
    let pipeline = pipeline.share();
    if let Pipeline::Graphics(graphics) = &*pipeline {
        graphics.may_be_bound.clone()?;
    }
    commands.record(move |recorder| recorder.bind_pipeline(&pipeline));
    Ok(())
}

unsafe fn descriptor_sets(
    commands: Commands,
    point: vk::PipelineBindPoint,
    _layout: Unused,
    first: u32,
    count: u32,
    sets: *const Option<&Handle<DescriptorSet>>,
    offset_count: u32,
    offsets: *const u32,
) {
    let sets = Vec::from_iter(slice(sets, count).iter().map(|set| set.map(Handle::share)));
    let offsets = slice(offsets, offset_count).to_vec();
    commands.record(move |recorder| {
        recorder.bindings.bind_sets(point, first, &sets, &offsets);
        Ok(())
    });
}

fn index_buffer(commands: Commands, buffer: &Handle<Buffer>, offset: u64, index_type: vk::IndexType) {
    let range = buffer.range(offset, vk::WHOLE_SIZE);
    commands.record(move |recorder| {
        recorder.bindings.bind_index_buffer(range.clone(), ours!(IndexType, index_type)?);
        Ok(())
    });
}

unsafe fn vertex_buffers(
    commands: Commands,
    first: u32,
    count: u32,
    buffers: *const Option<&Handle<Buffer>>,
    offsets: *const u64,
) {
    vertex_buffers2(commands, first, count, buffers, offsets, null(), null());
}

unsafe fn vertex_buffers2(
    commands: Commands,
    first: u32,
    count: u32,
    buffers: *const Option<&Handle<Buffer>>,
    offsets: *const u64,
    sizes: *const u64,
    strides: *const u64,
) {
    let sizes = slice(sizes, count).iter().copied().chain(std::iter::repeat(vk::WHOLE_SIZE));
    let places = slice(buffers, count).iter().zip(slice(offsets, count)).zip(sizes);
    let ranges =
        Vec::from_iter(places.map(|((buffer, offset), size)| buffer.map(|one| one.range(*offset, size))));
    let strides = slice(strides, count).to_vec();
    commands.record(move |recorder| {
        recorder.bindings.bind_vertex_buffers(first, &ranges);
        recorder.bindings.state().bind_vertex_buffers(first, ranges.len(), &strides);
        Ok(())
    });
}

unsafe fn push_constants(
    commands: Commands,
    _layout: Unused,
    stages: vk::ShaderStageFlags,
    offset: u32,
    size: u32,
    bytes: *const u8,
) {
    let bytes = slice(bytes, size).to_vec();
    commands.record(move |recorder| recorder.bindings.push_constants(stages, offset, &bytes));
}

commands! {
    PFN_vkCmdBindPipeline/3 => pipeline,
    PFN_vkCmdBindDescriptorSets/8 => descriptor_sets,
    PFN_vkCmdBindIndexBuffer/4 => index_buffer,
    PFN_vkCmdBindVertexBuffers/5 => vertex_buffers,
    PFN_vkCmdBindVertexBuffers2/7 => vertex_buffers2,
    PFN_vkCmdPushConstants/6 => push_constants,
}
