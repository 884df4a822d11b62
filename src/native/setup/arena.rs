//! Owns Vulkan objects that die together, so that an early return leaks nothing.

use std::sync::Arc;

use ash::prelude::VkResult;
use ash::vk;

use super::context::Context;
use super::memory::{Blocks, Holds, Place};
use super::quota::Quota;
use crate::native::error::{OrError, Result};

pub(crate) struct Arena {
    pub context: Arc<Context>,
    objects: Vec<Object>,
    blocks: Blocks,
    /// How much of each of the context's quotas this arena has taken.
    pub allocations: u32,
    pub samplers: u32,
    descriptor_sets: u32,
}

macro_rules! objects {
    ($($kind:ident => $destroy:ident,)+) => {
        pub(crate) enum Object {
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
                self.context.allocations.give_back(self.allocations);
                self.context.samplers.give_back(self.samplers);
                self.context.descriptor_sets.give_back(self.descriptor_sets);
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
    BufferView => destroy_buffer_view,
    Framebuffer => destroy_framebuffer,
    Image => destroy_image,
    ImageView => destroy_image_view,
    Pipeline => destroy_pipeline,
    PipelineLayout => destroy_pipeline_layout,
    QueryPool => destroy_query_pool,
    RenderPass => destroy_render_pass,
    Sampler => destroy_sampler,
    ShaderModule => destroy_shader_module,
}

impl Arena {
    pub fn new(context: &Arc<Context>) -> Self {
        Self {
            context: context.clone(),
            objects: Vec::new(),
            blocks: Blocks::default(),
            allocations: 0,
            samplers: 0,
            descriptor_sets: 0,
        }
    }

    /// Records commands and runs them once. What they need can be put in the new arena, which is returned.
    pub fn run<T>(
        context: &Arc<Context>,
        record: impl FnOnce(&mut Self, vk::CommandBuffer) -> Result<T>,
    ) -> Result<(Self, T)> {
        let mut arena = Self::new(context);
        let commands = arena.begin_commands()?;
        let value = record(&mut arena, commands)?;
        context.end_commands(commands)?;
        context.submit(commands)?;
        Ok((arena, value))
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
        // SAFETY: naga wrote the words, or `pipeline::spirv` has checked them.
        self.own(|device| unsafe { device.create_shader_module(&info, None) })
    }

    pub fn sampler(&mut self, info: &vk::SamplerCreateInfo) -> Result<vk::Sampler> {
        self.take(&self.context.samplers)?;
        self.samplers += 1;
        // SAFETY: the sampler passed its valid-usage rules when it was bound, and is within the quota.
        self.own(|device| unsafe { device.create_sampler(info, None) })
    }

    /// One set of each layout, in a pool of their own. `sizes` are their descriptors.
    pub fn descriptor_sets(
        &mut self,
        layouts: &[vk::DescriptorSetLayout],
        sizes: &[vk::DescriptorPoolSize],
    ) -> Result<Vec<vk::DescriptorSet>> {
        for _ in layouts {
            self.take(&self.context.descriptor_sets)?;
            self.descriptor_sets += 1;
        }
        let info = vk::DescriptorPoolCreateInfo::default().max_sets(layouts.len() as u32).pool_sizes(sizes);
        // SAFETY: the pool is new, and sized for these sets.
        unsafe {
            let pool = self.own(|device| device.create_descriptor_pool(&info, None))?;
            let info = vk::DescriptorSetAllocateInfo::default().descriptor_pool(pool).set_layouts(layouts);
            self.context.raw.allocate_descriptor_sets(&info).or_error()
        }
    }

    /// Finds memory that meets `needs`, and has the `wanted` properties.
    pub fn allocate(
        &mut self,
        needs: &vk::MemoryRequirements,
        wanted: vk::MemoryPropertyFlags,
        holds: Holds,
    ) -> Result<Place> {
        let physical = &self.context.physical;
        let (index, _) = (0..)
            .zip(physical.memory.memory_types_as_slice())
            .find(|(index, kind)| {
                needs.memory_type_bits >> index & 1 == 1 && kind.property_flags.contains(wanted)
            })
            .ok_or_else(|| physical.lacks(format_args!("{wanted:?} memory")))?;
        let kind = (index, holds);
        if let Some(place) = self.blocks.take(kind, needs) {
            return Ok(place);
        }
        self.take(&self.context.allocations)?;
        self.allocations += 1;
        let size = self.blocks.next_size(kind, needs);
        let info = vk::MemoryAllocateInfo::default().allocation_size(size).memory_type_index(index);
        // SAFETY: the type is one of the driver's, and the allocation is within the quota.
        let memory = self.own(|device| unsafe { device.allocate_memory(&info, None) })?;
        Ok(self.blocks.add(kind, memory, size, needs.size))
    }

    fn take(&self, quota: &Quota) -> Result<()> {
        self.context.physical.require(quota.take(), format_args!("more than {} {}", quota.limit, quota.name))
    }
}
