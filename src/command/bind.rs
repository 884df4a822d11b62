//! The `vkCmdBind…` commands, and push constants.

use std::sync::Arc;

use encase::ShaderType;
use encase::internal::WriteInto;

use super::bindings::{Bindings, DescriptorKey, IndexBuffer, Sampled, TexelBuffer};
use super::encoder::{CommandEncoder, Level};
use super::pipeline::{Pipeline, Program};
use super::recording::Command;
use crate::error::{Result, require};
use crate::limits::{PUSH_CONSTANT_BYTES, VERTEX_BINDINGS};
use crate::resource::{BufferSlice, Image, Swizzle, storage_bytes};
use crate::shader::Shader;
use crate::state::{Format, FormatFeatures, IndexType, Sampler};

impl<L: Level> CommandEncoder<L> {
    /// Binds a pipeline. Its static states take effect, and earlier dynamic values for them are lost.
    #[doc(alias = "vkCmdBindPipeline")]
    pub fn bind_pipeline(&mut self, pipeline: &Pipeline) -> Result<()> {
        self.checked(|this| {
            this.device.owns(&pipeline.0.device, "pipeline")?;
            this.device.allows_depths_of(&pipeline.0.device, "pipeline")?;
            this.bound.state.bind_pipeline(pipeline);
            this.commands.push(Command::BindPipeline(pipeline.clone()));
            Ok(())
        })
    }

    /// Binds shader objects, with which every state is dynamic: see [`Self::set_default_state`].
    /// Without a fragment shader, draws write only depth and stencil.
    #[doc(alias = "vkCmdBindShadersEXT")]
    pub fn bind_shaders(&mut self, vertex: &Shader, fragment: Option<&Shader>) -> Result<()> {
        self.checked(|this| {
            let program = Program::new(vertex, fragment)?;
            this.bound.state.bind_shaders(program.clone());
            this.commands.push(Command::BindShaders(program));
            Ok(())
        })
    }

    /// Binds a vertex buffer. An attribute that lies past its end reads as zeros.
    #[doc(alias = "vkCmdBindVertexBuffers")]
    pub fn bind_vertex_buffer(&mut self, binding: u32, buffer: impl Into<BufferSlice>) -> Result<()> {
        self.checked(|this| {
            require!(
                (binding as usize) < VERTEX_BINDINGS,
                "VUID-vkCmdBindVertexBuffers-firstBinding-00624",
                "the vertex binding is {binding}; it must be below {VERTEX_BINDINGS}"
            );
            let slice = this.checked_slice(buffer.into(), "VUID-vkCmdBindVertexBuffers2-pSizes-03358")?;
            this.bindings().vertex_buffers[binding as usize] = Some(slice);
            Ok(())
        })
    }

    /// Binds the index buffer. An index that lies past its end reads as zero.
    #[doc(alias = "vkCmdBindIndexBuffer")]
    pub fn bind_index_buffer(&mut self, buffer: impl Into<BufferSlice>, index_type: IndexType) -> Result<()> {
        self.checked(|this| {
            let slice = this.checked_slice(buffer.into(), "VUID-vkCmdBindIndexBuffer2-size-08768")?;
            require!(
                slice.offset.is_multiple_of(index_type.bytes().into()),
                "VUID-vkCmdBindIndexBuffer-offset-08783",
                "the index buffer's offset is {}; it must be a multiple of {}",
                slice.offset,
                index_type.bytes()
            );
            this.bindings().index_buffer = Some(IndexBuffer { slice, index_type });
            Ok(())
        })
    }

    /// Binds a uniform or storage buffer to the shaders' `@group(set) @binding(binding)`.
    #[doc(alias = "vkCmdBindDescriptorSets", alias = "vkCmdPushDescriptorSet")]
    pub fn bind_buffer(&mut self, set: u32, binding: u32, buffer: impl Into<BufferSlice>) -> Result<()> {
        self.bind_buffer_element(set, binding, 0, buffer)
    }

    /// [`Self::bind_buffer`], for one element of an array of descriptors.
    pub fn bind_buffer_element(
        &mut self,
        set: u32,
        binding: u32,
        element: u32,
        buffer: impl Into<BufferSlice>,
    ) -> Result<()> {
        self.checked(|this| {
            let slice = this.checked_slice(buffer.into(), "VUID-VkDescriptorBufferInfo-range-00342")?;
            this.bindings().buffers.insert((set, binding, element), slice);
            Ok(())
        })
    }

    /// Binds a [`Texture`](crate::Texture) or an [`Image`] for sampling.
    pub fn bind_texture(&mut self, set: u32, binding: u32, texture: impl Into<Sampled>) -> Result<()> {
        self.bind_texture_element(set, binding, 0, texture)
    }

    /// [`Self::bind_texture`], for one element of an array of descriptors.
    pub fn bind_texture_element(
        &mut self,
        set: u32,
        binding: u32,
        element: u32,
        texture: impl Into<Sampled>,
    ) -> Result<()> {
        self.checked(|this| this.put_texture((set, binding, element), texture.into()))
    }

    /// Binds a sampler. For a combined image sampler, bind it and the texture to the same numbers.
    pub fn bind_sampler(&mut self, set: u32, binding: u32, sampler: Sampler) -> Result<()> {
        self.bind_sampler_element(set, binding, 0, sampler)
    }

    /// [`Self::bind_sampler`], for one element of an array of descriptors.
    pub fn bind_sampler_element(
        &mut self,
        set: u32,
        binding: u32,
        element: u32,
        sampler: Sampler,
    ) -> Result<()> {
        self.checked(|this| {
            sampler.validate()?;
            this.bindings().samplers.insert((set, binding, element), sampler);
            Ok(())
        })
    }

    /// Binds the first mip level of an image for shaders to load from and store to. `element` is 0 unless the
    /// shader declares an array.
    pub fn bind_storage_image(&mut self, set: u32, binding: u32, element: u32, image: &Image) -> Result<()> {
        self.checked(|this| {
            require!(
                image.format().features().contains(FormatFeatures::STORAGE_IMAGE),
                "VUID-VkImageViewCreateInfo-usage-02275",
                "{} is {:?}, which cannot be a storage image",
                image.named("the image"),
                image.format()
            );
            this.put_unswizzled((set, binding, element), image)
        })
    }

    /// Binds an image for a fragment shader to read at its own pixel and layer, as with `subpassLoad`. If the
    /// image is also an attachment of the pass, a shader sees what was drawn before the last
    /// [`pipeline_barrier`](Self::pipeline_barrier).
    pub fn bind_input_attachment(
        &mut self,
        set: u32,
        binding: u32,
        element: u32,
        image: &Image,
    ) -> Result<()> {
        self.checked(|this| this.put_unswizzled((set, binding, element), image))
    }

    /// Binds a buffer that shaders read or write as a row of texels of `format`, as a `samplerBuffer` or an
    /// `imageBuffer`.
    #[doc(alias = "vkCreateBufferView")]
    pub fn bind_texel_buffer(
        &mut self,
        set: u32,
        binding: u32,
        element: u32,
        buffer: impl Into<BufferSlice>,
        format: Format,
    ) -> Result<()> {
        self.checked(|this| {
            let slice = this.checked_slice(buffer.into(), "VUID-VkBufferViewCreateInfo-offset-00931")?;
            require!(
                format.features().contains(FormatFeatures::UNIFORM_TEXEL_BUFFER),
                "VUID-VkBufferViewCreateInfo-format-08778",
                "a texel buffer cannot have the format {format:?}"
            );
            let alignment = format.texel_bytes().min(4);
            require!(
                slice.offset.is_multiple_of(alignment.into()),
                "VUID-VkBufferViewCreateInfo-buffer-02751",
                "the texel buffer's offset is {}; for {format:?} it must be a multiple of {alignment}",
                slice.offset
            );
            slice.buffer.require_usage(wgpu::BufferUsages::STORAGE)?;
            this.bindings().texel_buffers.insert((set, binding, element), TexelBuffer { slice, format });
            Ok(())
        })
    }

    /// Sets push constants from the first byte on, laid out as the shader's block is: by WGSL's rules, which
    /// are also GLSL's `std430`.
    pub fn push_constant_block<T: ShaderType + WriteInto + ?Sized>(&mut self, block: &T) -> Result<()> {
        self.checked(|this| this.push_constants(0, &storage_bytes(block)?))
    }

    /// Sets push constants, from `offset` bytes on. All stages share them.
    #[doc(alias = "vkCmdPushConstants")]
    pub fn push_constants<T: bytemuck::NoUninit>(&mut self, offset: u32, values: &[T]) -> Result<()> {
        self.checked(|this| {
            let bytes: &[u8] = bytemuck::cast_slice(values);
            let (start, size) = (offset as usize, bytes.len());
            require!(
                start.is_multiple_of(4),
                "VUID-vkCmdPushConstants-offset-00368",
                "the push constants' offset is {offset}; it must be a multiple of 4"
            );
            require!(
                size.is_multiple_of(4),
                "VUID-vkCmdPushConstants-size-00369",
                "the push constants are {size} bytes; give a multiple of 4"
            );
            let end = start.saturating_add(size);
            require!(
                end <= PUSH_CONSTANT_BYTES,
                "VUID-vkCmdPushConstants-size-00371",
                "the push constants end at byte {end}; the limit is {PUSH_CONSTANT_BYTES}"
            );
            this.bound.push_constants[start..end].copy_from_slice(bytes);
            this.bound.push_words_set |= (start / 4..end / 4).map(|word| 1 << word).sum::<u64>();
            Ok(())
        })
    }

    fn put_texture(&mut self, key: DescriptorKey, texture: Sampled) -> Result<()> {
        self.device.owns(texture.device(), "texture")?;
        self.bindings().textures.insert(key, texture);
        Ok(())
    }

    fn put_unswizzled(&mut self, key: DescriptorKey, image: &Image) -> Result<()> {
        require!(
            image.view().swizzle == Swizzle::RGBA,
            "VUID-VkWriteDescriptorSet-descriptorType-00336",
            "a storage image or input attachment must have no swizzle"
        );
        self.put_texture(key, image.into())
    }

    fn bindings(&mut self) -> &mut Bindings {
        Arc::make_mut(&mut self.bound.bindings)
    }

    pub(super) fn checked_slice(&self, slice: BufferSlice, vuid: &'static str) -> Result<BufferSlice> {
        self.device.owns(slice.buffer.device(), "buffer")?;
        let (start, end, size) = (slice.offset, slice.end, slice.buffer.size());
        require!(
            start <= end && end <= size,
            vuid,
            "bytes {start}..{end} are not within {} of {size}",
            slice.buffer.named()
        );
        Ok(slice)
    }
}
