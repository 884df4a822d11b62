//! Owns Vulkan objects that die together, so that an early return leaks nothing.

use std::sync::Arc;

use ash::prelude::VkResult;
use ash::vk;

use super::context::Context;
use super::error::{OrError, Result};

pub(super) struct Arena {
    pub context: Arc<Context>,
    objects: Vec<Object>,
}

macro_rules! objects {
    ($($kind:ident => $destroy:ident,)+) => {
        pub(super) enum Object {
            $($kind(vk::$kind),)+
        }

        $(impl From<vk::$kind> for Object {
            fn from(handle: vk::$kind) -> Self {
                Self::$kind(handle)
            }
        })+

        impl Drop for Arena {
            fn drop(&mut self) {
                for object in self.objects.drain(..).rev() {
                    match object {
                        // SAFETY: the arena is the one owner, and no submission outlasts its call.
                        $(Object::$kind(handle) => unsafe { self.context.raw.$destroy(handle, None) },)+
                    }
                }
            }
        }
    };
}

objects! {
    Buffer => destroy_buffer,
    CommandPool => destroy_command_pool,
    DescriptorPool => destroy_descriptor_pool,
    DescriptorSetLayout => destroy_descriptor_set_layout,
    DeviceMemory => free_memory,
    Image => destroy_image,
    ImageView => destroy_image_view,
    Pipeline => destroy_pipeline,
    PipelineLayout => destroy_pipeline_layout,
    QueryPool => destroy_query_pool,
    Sampler => destroy_sampler,
    ShaderModule => destroy_shader_module,
}

impl Arena {
    pub fn new(context: &Arc<Context>) -> Self {
        Self { context: context.clone(), objects: Vec::new() }
    }

    /// Keeps the object that `create` makes.
    pub fn own<T: Copy + Into<Object>>(
        &mut self,
        create: impl FnOnce(&ash::Device) -> VkResult<T>,
    ) -> Result<T> {
        let handle = create(&self.context.raw).or_error()?;
        self.objects.push(handle.into());
        Ok(handle)
    }

    /// A primary command buffer that is recording, in a pool of its own.
    pub fn begin_commands(&mut self) -> Result<vk::CommandBuffer> {
        let info =
            vk::CommandPoolCreateInfo::default().queue_family_index(self.context.physical.queue_family);
        // SAFETY: the pool is new, so no other thread uses it.
        unsafe {
            let pool = self.own(|device| device.create_command_pool(&info, None))?;
            let info = vk::CommandBufferAllocateInfo::default().command_pool(pool).command_buffer_count(1);
            let commands = self.context.raw.allocate_command_buffers(&info).or_error()?[0];
            self.context.raw.begin_command_buffer(commands, &Default::default()).or_error()?;
            Ok(commands)
        }
    }

    pub fn shader_module(&mut self, words: &[u32]) -> Result<vk::ShaderModule> {
        let info = vk::ShaderModuleCreateInfo::default().code(words);
        // SAFETY: naga wrote the words, or read and validated them.
        self.own(|device| unsafe { device.create_shader_module(&info, None) })
    }
}
