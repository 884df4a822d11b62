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
    let buffers = (0..info.command_buffer_count).map(|_| CommandBuffer::new(&device.raw, is_primary));
    object::<CommandPool, _>(info.command_pool).map(|pool| pool.allocate(buffers.collect(), out))
}

fn reset(commands: Commands) {
    commands.reset();
}

fn end(commands: Commands) -> Result {
    commands.end()
}

unsafe fn execute_commands(commands: Commands, count: u32, secondaries: *const Commands) {
    for secondary in slice(secondaries, count).iter().map(|secondary| secondary.secondary_commands()) {
        commands.record(move |recorder| recorder.execute(&secondary.clone()?));
    }
}

commands! {
    vkCreateCommandPool/4 => CommandPool::create,
    vkDestroyCommandPool/2 => destroy::<CommandPool>,
    vkResetCommandPool/2 => reset_pool,
    vkTrimCommandPool/1 => nothing,
    vkAllocateCommandBuffers/3 => allocate,
    vkFreeCommandBuffers/4 => CommandPool::free,
    vkBeginCommandBuffer/1 => reset,
    vkResetCommandBuffer/1 => reset,
    vkEndCommandBuffer/1 => end,
    vkCmdExecuteCommands/3 => execute_commands,
    vkCmdSetDeviceMask/1 => nothing,
}
