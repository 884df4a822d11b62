//! Command pools, and the life of a command buffer.

use ash::vk;

use super::cmd::Commands;
use super::device::Device;
use super::export::{commands, nothing};
use super::handle::{Handle, Out, Pool, Unused, destroy, object};
use super::pointers::slice;
use crate::error::Result;
use crate::record::CommandBuffer;

type CommandPool = Pool<CommandBuffer>;

fn reset_pool(_: Unused, pool: &Handle<CommandPool>) {
    pool.for_each(CommandBuffer::reset);
}

unsafe fn allocate(
    device: &Handle<Device>,
    info: &vk::CommandBufferAllocateInfo,
    out: Out<CommandBuffer>,
) -> Result {
    let is_primary = info.level == vk::CommandBufferLevel::PRIMARY;
    let buffers =
        (0..info.command_buffer_count).map(|_| CommandBuffer::new(&device.raw, &device.enabled, is_primary));
    object::<CommandPool, _>(info.command_pool).map(|pool| pool.allocate(buffers.collect(), out))
}

fn begin(commands: Commands) {
    commands.begin();
}

fn reset(commands: Commands) {
    commands.reset();
}

fn end(commands: Commands) -> Result {
    commands.end()
}

unsafe fn execute_commands(commands: Commands, count: u32, secondaries: *const Commands) {
    for secondary in slice(secondaries, count).iter().map(|secondary| secondary.secondary_commands()) {
        commands.record(move |recorder| recorder.execute_secondary(&secondary.clone()?));
    }
}

commands! {
    PFN_vkCreateCommandPool/4 => CommandPool::create,
    PFN_vkDestroyCommandPool/2 => destroy::<CommandPool>,
    PFN_vkResetCommandPool/2 => reset_pool,
    PFN_vkTrimCommandPool/1 => nothing,
    PFN_vkAllocateCommandBuffers/3 => allocate,
    PFN_vkFreeCommandBuffers/4 => CommandPool::free,
    PFN_vkBeginCommandBuffer/1 => begin,
    PFN_vkResetCommandBuffer/1 => reset,
    PFN_vkEndCommandBuffer/1 => end,
    PFN_vkCmdExecuteCommands/3 => execute_commands,
    PFN_vkCmdSetDeviceMask/1 => nothing,
}
