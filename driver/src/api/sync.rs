//! Submission, fences, semaphores, events and barriers.

use std::sync::Arc;

use ash::vk;

use super::cmd::Commands;
use super::device::Device;
use super::export::commands;
use super::handle::{Handle, Out, Unused, destroy, object};
use super::pointers::{chained, slice};
use crate::error::Result;
use crate::queue::{Flag, Queue, Semaphore, Submission};
use crate::record::{CommandBuffer, Program, Recorder};

unsafe fn programs(buffers: impl Iterator<Item = vk::CommandBuffer>) -> Result<Vec<Arc<Program>>> {
    buffers.map(|buffer| object::<CommandBuffer, _>(buffer)?.program()).collect()
}

/// The value of a binary semaphore is ignored. One has no counter, and reads as having passed every value.
unsafe fn with_value(semaphore: vk::Semaphore, value: &u64) -> Result<(Arc<Semaphore>, u64)> {
    let semaphore = object::<Semaphore, _>(semaphore)?;
    let value = if semaphore.value() == u64::MAX { u64::MAX } else { *value };
    Ok((semaphore, value))
}

/// Binary semaphores may come without values.
unsafe fn with_values(semaphores: &[vk::Semaphore], values: &[u64]) -> Result<Vec<(Arc<Semaphore>, u64)>> {
    let values = values.iter().chain(std::iter::repeat(&0));
    semaphores.iter().zip(values).map(|(semaphore, value)| with_value(*semaphore, value)).collect()
}

fn submit_all(
    queue: &Queue,
    batches: impl Iterator<Item = Result<Submission>>,
    fence: Option<&Handle<Flag>>,
) -> Result {
    let last = Submission { fence: fence.map(Handle::share), ..Submission::default() };
    queue.submit(batches.chain([Ok(last)]).collect::<Result<_>>()?)
}

unsafe fn submit(
    queue: &Handle<Queue>,
    count: u32,
    infos: *const vk::SubmitInfo,
    fence: Option<&Handle<Flag>>,
) -> Result {
    let batches = slice(infos, count).iter().map(|info| {
        let values = chained::<vk::TimelineSemaphoreSubmitInfo>(info.p_next).copied().unwrap_or_default();
        Ok(Submission {
            waits: with_values(
                slice(info.p_wait_semaphores, info.wait_semaphore_count),
                slice(values.p_wait_semaphore_values, values.wait_semaphore_value_count),
            )?,
            programs: programs(slice(info.p_command_buffers, info.command_buffer_count).iter().copied())?,
            signals: with_values(
                slice(info.p_signal_semaphores, info.signal_semaphore_count),
                slice(values.p_signal_semaphore_values, values.signal_semaphore_value_count),
            )?,
            fence: None,
        })
    });
    submit_all(queue, batches, fence)
}

unsafe fn submit2(
    queue: &Handle<Queue>,
    count: u32,
    infos: *const vk::SubmitInfo2,
    fence: Option<&Handle<Flag>>,
) -> Result {
    let semaphores = |infos: &[vk::SemaphoreSubmitInfo]| -> Result<Vec<_>> {
        infos.iter().map(|info| with_value(info.semaphore, &info.value)).collect()
    };
    let batches = slice(infos, count).iter().map(|info| {
        let buffers = slice(info.p_command_buffer_infos, info.command_buffer_info_count);
        Ok(Submission {
            waits: semaphores(slice(info.p_wait_semaphore_infos, info.wait_semaphore_info_count))?,
            programs: programs(buffers.iter().map(|info| info.command_buffer))?,
            signals: semaphores(slice(info.p_signal_semaphore_infos, info.signal_semaphore_info_count))?,
            fence: None,
        })
    });
    submit_all(queue, batches, fence)
}

fn queue_wait_idle(queue: &Handle<Queue>) -> Result<vk::Result> {
    queue.wait(u64::MAX, |unfinished| unfinished == 0)
}

fn device_wait_idle(device: &Handle<Device>) -> Result<vk::Result> {
    queue_wait_idle(&device.queue)
}

unsafe fn create_fence(_: Unused, info: &vk::FenceCreateInfo, _: Unused, out: Out<Flag>) {
    let fence = Flag::default();
    fence.set(info.flags.contains(vk::FenceCreateFlags::SIGNALED));
    out.create(fence);
}

unsafe fn reset_fences(_: Unused, count: u32, fences: *const &Handle<Flag>) {
    slice(fences, count).iter().for_each(|fence| fence.set(false));
}

fn fence_status(device: &Handle<Device>, fence: &Handle<Flag>) -> Result<vk::Result> {
    device.queue.check()?;
    Ok(if fence.get() { vk::Result::SUCCESS } else { vk::Result::NOT_READY })
}

unsafe fn wait_for_fences(
    device: &Handle<Device>,
    count: u32,
    fences: *const &Handle<Flag>,
    all: vk::Bool32,
    timeout: u64,
) -> Result<vk::Result> {
    let needed = if all == vk::FALSE { 1 } else { count as usize };
    device.queue.wait(timeout, |_| slice(fences, count).iter().filter(|fence| fence.get()).count() >= needed)
}

unsafe fn create_semaphore(_: Unused, info: &vk::SemaphoreCreateInfo, _: Unused, out: Out<Semaphore>) {
    let kind = chained::<vk::SemaphoreTypeCreateInfo>(info.p_next);
    let timeline = kind.filter(|kind| kind.semaphore_type == vk::SemaphoreType::TIMELINE);
    out.create(Semaphore::new(timeline.map(|timeline| timeline.initial_value)));
}

unsafe fn semaphore_value(device: &Handle<Device>, semaphore: &Handle<Semaphore>, out: *mut u64) -> Result {
    out.write(semaphore.value());
    device.queue.check()
}

unsafe fn signal_semaphore(device: &Handle<Device>, info: &vk::SemaphoreSignalInfo) -> Result {
    object::<Semaphore, _>(info.semaphore)?.signal(info.value);
    device.queue.submit(Vec::new())
}

unsafe fn wait_semaphores(
    device: &Handle<Device>,
    info: &vk::SemaphoreWaitInfo,
    timeout: u64,
) -> Result<vk::Result> {
    let waits = with_values(
        slice(info.p_semaphores, info.semaphore_count),
        slice(info.p_values, info.semaphore_count),
    )?;
    let needed = if info.flags.contains(vk::SemaphoreWaitFlags::ANY) { 1 } else { waits.len() };
    device.queue.wait(timeout, |_| {
        waits.iter().filter(|(semaphore, value)| semaphore.value() >= *value).count() >= needed
    })
}

unsafe fn create_event(_: Unused, _: Unused, _: Unused, out: Out<Flag>) {
    out.create(Flag::default());
}

fn event_status(_: Unused, event: &Handle<Flag>) -> vk::Result {
    if event.get() { vk::Result::EVENT_SET } else { vk::Result::EVENT_RESET }
}

fn set_event<const VALUE: bool>(_: Unused, event: &Handle<Flag>) {
    event.set(VALUE);
}

fn cmd_set_event<const VALUE: bool>(commands: Commands, event: &Handle<Flag>) {
    let event = event.share();
    commands.record_on_host(move || {
        event.set(VALUE);
        Ok(())
    });
}

/// Also serves `vkCmdWaitEvents`. Vulkan requires the event to be set by an earlier command, or by the host
/// before the submission, so there is never anything to wait for.
fn barrier(commands: Commands) {
    commands.record(Recorder::barrier);
}

commands! {
    PFN_vkQueueSubmit/4 => submit,
    PFN_vkQueueSubmit2/4 => submit2,
    PFN_vkQueueWaitIdle/1 => queue_wait_idle,
    PFN_vkDeviceWaitIdle/1 => device_wait_idle,
    PFN_vkCreateFence/4 => create_fence,
    PFN_vkDestroyFence/2 => destroy::<Flag>,
    PFN_vkResetFences/3 => reset_fences,
    PFN_vkGetFenceStatus/2 => fence_status,
    PFN_vkWaitForFences/5 => wait_for_fences,
    PFN_vkCreateSemaphore/4 => create_semaphore,
    PFN_vkDestroySemaphore/2 => destroy::<Semaphore>,
    PFN_vkGetSemaphoreCounterValue/3 => semaphore_value,
    PFN_vkSignalSemaphore/2 => signal_semaphore,
    PFN_vkWaitSemaphores/3 => wait_semaphores,
    PFN_vkCreateEvent/4 => create_event,
    PFN_vkDestroyEvent/2 => destroy::<Flag>,
    PFN_vkGetEventStatus/2 => event_status,
    PFN_vkSetEvent/2 => set_event::<true>,
    PFN_vkResetEvent/2 => set_event::<false>,
    PFN_vkCmdSetEvent/2 => cmd_set_event::<true>,
    PFN_vkCmdSetEvent2/2 => cmd_set_event::<true>,
    PFN_vkCmdResetEvent/2 => cmd_set_event::<false>,
    PFN_vkCmdResetEvent2/2 => cmd_set_event::<false>,
    PFN_vkCmdWaitEvents/1 => barrier,
    PFN_vkCmdWaitEvents2/1 => barrier,
    PFN_vkCmdPipelineBarrier/1 => barrier,
    PFN_vkCmdPipelineBarrier2/1 => barrier,
}
