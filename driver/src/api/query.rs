//! Occlusion queries and timestamps.

use std::ops::Range;

use ash::vk;

use super::cmd::Commands;
use super::device::Device;
use super::export::commands;
use super::handle::{Handle, Out, Unused, destroy};
use crate::error::Result;
use crate::object::buffer::Buffer;
use crate::object::query::QueryPool;
use crate::record::Recorder;

/// No pool is so large that it would accept a range that has saturated.
fn span(first: u32, count: u32) -> Range<u32> {
    first..first.saturating_add(count)
}

unsafe fn create_pool(
    device: &Handle<Device>,
    info: &vk::QueryPoolCreateInfo,
    _: Unused,
    out: Out<QueryPool>,
) -> Result {
    QueryPool::new(&device.raw, info.query_type, info.query_count).map(|pool| out.create(pool))
}

fn reset_on_host(_: Unused, pool: &Handle<QueryPool>, first: u32, count: u32) -> Result {
    pool.reset(span(first, count))
}

unsafe fn get_results(
    device: &Handle<Device>,
    pool: &Handle<QueryPool>,
    first: u32,
    count: u32,
    _size: usize,
    out: *mut u8,
    stride: u64,
    flags: vk::QueryResultFlags,
) -> Result<vk::Result> {
    let timeout = if flags.contains(vk::QueryResultFlags::WAIT) { u64::MAX } else { 0 };
    let waited = device.queue.wait(timeout, |_| pool.are_available(span(first, count)).unwrap_or(true))?;
    pool.write_results(span(first, count), stride, flags, |offset, bytes| {
        out.add(offset).copy_from_nonoverlapping(bytes.as_ptr(), bytes.len());
        Ok(())
    })?;
    Ok(if waited == vk::Result::TIMEOUT { vk::Result::NOT_READY } else { waited })
}

fn reset(commands: Commands, pool: &Handle<QueryPool>, first: u32, count: u32) {
    let pool = pool.share();
    commands.record_on_host(move || pool.reset(span(first, count)));
}

fn begin(commands: Commands, pool: &Handle<QueryPool>, query: u32) {
    let pool = pool.share();
    commands.record(move |recorder| recorder.begin_query(&pool, query));
}

fn end(commands: Commands) {
    commands.record(Recorder::end_query);
}

fn write_timestamp(commands: Commands, _stage: Unused, pool: &Handle<QueryPool>, query: u32) {
    let pool = pool.share();
    commands.record(move |recorder| recorder.write_timestamp(&pool, query));
}

fn copy_results(
    commands: Commands,
    pool: &Handle<QueryPool>,
    first: u32,
    count: u32,
    buffer: &Handle<Buffer>,
    offset: u64,
    stride: u64,
    flags: vk::QueryResultFlags,
) {
    let (queries, to) = ((pool.share(), span(first, count)), buffer.range(offset, vk::WHOLE_SIZE));
    commands.record(move |recorder| recorder.copy_query_results(queries.clone(), to.clone(), stride, flags));
}

commands! {
    PFN_vkCreateQueryPool/4 => create_pool,
    PFN_vkDestroyQueryPool/2 => destroy::<QueryPool>,
    PFN_vkResetQueryPool/4 => reset_on_host,
    PFN_vkGetQueryPoolResults/8 => get_results,
    PFN_vkCmdResetQueryPool/4 => reset,
    PFN_vkCmdBeginQuery/3 => begin,
    PFN_vkCmdEndQuery/1 => end,
    PFN_vkCmdCopyQueryPoolResults/8 => copy_results,
    PFN_vkCmdWriteTimestamp/4 => write_timestamp,
    PFN_vkCmdWriteTimestamp2/4 => write_timestamp,
}
