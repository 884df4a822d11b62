//! A logical device and its queue.

use std::sync::{Arc, Mutex, PoisonError};

use ash::{ext, vk};

use super::adapter::Features;
use super::features::offers;
use super::physical::Physical;
use super::quota::Quota;
use crate::device::llvmpipe;
use crate::native::error::{OrError, Result};

pub(crate) struct Context {
    pub raw: ash::Device,
    pub dynamic3: ext::extended_dynamic_state3::Device,
    pub vertex_input: ext::vertex_input_dynamic_state::Device,
    pub depth_range_unrestricted: bool,
    pub physical: Arc<Physical>,
    pub(super) allocations: Quota,
    pub(super) samplers: Quota,
    pub(super) descriptor_sets: Quota,
    queue: Mutex<vk::Queue>,
}

impl Context {
    pub fn new(physical: &Arc<Physical>, depth_range_unrestricted: bool) -> Result<Arc<Self>> {
        let mut chain = physical.chain;
        let (mut features, mut extensions) = chain.link(&physical.extensions);
        if offers(&physical.extensions, ext::shader_viewport_index_layer::NAME) {
            extensions.push(ext::shader_viewport_index_layer::NAME);
        }
        if depth_range_unrestricted {
            let present = physical.has(Features::DEPTH_RANGE_UNRESTRICTED);
            physical.require(present, "an unrestricted depth range (VK_EXT_depth_range_unrestricted)")?;
            extensions.push(ext::depth_range_unrestricted::NAME);
        }
        let extensions: Vec<_> = extensions.iter().map(|name| name.as_ptr()).collect();
        let queues = [vk::DeviceQueueCreateInfo::default()
            .queue_family_index(physical.queue_family)
            .queue_priorities(&[1.0])];
        let info = vk::DeviceCreateInfo::default()
            .queue_create_infos(&queues)
            .enabled_extension_names(&extensions)
            .push_next(&mut features);
        let instance = &physical.instance.raw;
        // SAFETY: the features, extensions and queue family are those that the driver reported.
        let raw = unsafe { instance.create_device(physical.raw, &info, None) }.or_error()?;
        Ok(Arc::new(Self {
            dynamic3: ext::extended_dynamic_state3::Device::new(instance, &raw),
            vertex_input: ext::vertex_input_dynamic_state::Device::new(instance, &raw),
            depth_range_unrestricted,
            physical: physical.clone(),
            allocations: Quota::new(
                "memory allocations (maxMemoryAllocationCount)",
                physical.limits.max_memory_allocation_count,
            ),
            samplers: Quota::new(
                "different samplers (maxSamplerAllocationCount)",
                physical.limits.max_sampler_allocation_count,
            ),
            descriptor_sets: Quota::new(
                "descriptor sets",
                llvmpipe::most_descriptor_sets(&physical.adapter.name, &physical.adapter.driver_info)
                    .unwrap_or(u32::MAX),
            ),
            // SAFETY: this queue was asked for above.
            queue: Mutex::new(unsafe { raw.get_device_queue(physical.queue_family, 0) }),
            raw,
        }))
    }

    /// Runs a finished command buffer to completion, so no object is ever in use between calls.
    pub fn submit(&self, commands: vk::CommandBuffer) -> Result<()> {
        let queue = self.queue.lock().unwrap_or_else(PoisonError::into_inner);
        let info = vk::SubmitInfo::default().command_buffers(std::slice::from_ref(&commands));
        // SAFETY: the lock guards the queue, and is held until nothing is pending.
        unsafe {
            self.raw.queue_submit(*queue, &[info], vk::Fence::null()).or_error()?;
            self.raw.queue_wait_idle(*queue).or_error()
        }
    }

    /// Ends with a barrier, so that each submission sees all that earlier ones wrote.
    pub fn end_commands(&self, commands: vk::CommandBuffer) -> Result<()> {
        self.barrier(commands);
        // SAFETY: the buffer is recording, outside a pass.
        unsafe { self.raw.end_command_buffer(commands) }.or_error()
    }

    /// Orders all later commands, and the host, after all earlier ones. Not for use within a pass.
    pub fn barrier(&self, commands: vk::CommandBuffer) {
        use vk::{AccessFlags2 as Access, PipelineStageFlags2 as Stage};
        let barriers = [vk::MemoryBarrier2::default()
            .src_stage_mask(Stage::ALL_COMMANDS)
            .src_access_mask(Access::MEMORY_WRITE)
            .dst_stage_mask(Stage::ALL_COMMANDS | Stage::HOST)
            .dst_access_mask(Access::MEMORY_READ | Access::MEMORY_WRITE)];
        let info = vk::DependencyInfo::default().memory_barriers(&barriers);
        // SAFETY: the buffer is recording, outside a pass.
        unsafe { self.raw.cmd_pipeline_barrier2(commands, &info) };
    }
}

impl Drop for Context {
    fn drop(&mut self) {
        // SAFETY: every arena holds its context, so no object is left.
        unsafe { self.raw.destroy_device(None) };
    }
}
