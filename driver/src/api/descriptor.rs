//! Descriptor sets, their layouts and pools, and updates.

use std::ffi::c_void;

use ash::vk::{self, DescriptorType as Kind};
use zraster::Sampler;

use super::export::commands;
use super::handle::{Handle, Out, Pool, Unused, destroy, object, optional};
use super::pointers::{chained, chained_mut, slice};
use crate::error::{Error, Result};
use crate::object::buffer::Buffer;
use crate::object::descriptor::{Descriptor, DescriptorSet, PipelineLayout, SetLayout, UpdateTemplate};
use crate::physical::properties::{DESCRIPTORS_IN_A_SET, INLINE_BLOCK_BYTES};

unsafe fn set_layout(info: &vk::DescriptorSetLayoutCreateInfo) -> Result<SetLayout> {
    let bindings = slice(info.p_bindings, info.binding_count);
    if !info.flags.is_empty() {
        return Err(Error::unsupported(format_args!("a set layout with the flags {:?}", info.flags)));
    }
    let is_inline =
        |binding: &&vk::DescriptorSetLayoutBinding| binding.descriptor_type == Kind::INLINE_UNIFORM_BLOCK;
    let (blocks, others): (Vec<&vk::DescriptorSetLayoutBinding>, Vec<_>) =
        bindings.iter().partition(is_inline);
    if blocks.iter().any(|block| block.descriptor_count > INLINE_BLOCK_BYTES) {
        return Err(Error::unsupported(format_args!(
            "an inline uniform block of more than {INLINE_BLOCK_BYTES} bytes"
        )));
    }
    let count =
        blocks.len() as u64 + others.iter().map(|binding| u64::from(binding.descriptor_count)).sum::<u64>();
    if count > DESCRIPTORS_IN_A_SET.into() {
        return Err(Error::unsupported(format_args!(
            "more than {DESCRIPTORS_IN_A_SET} descriptors in a set"
        )));
    }
    let mut layout = SetLayout::default();
    for binding in bindings {
        let has_samplers = matches!(binding.descriptor_type, Kind::SAMPLER | Kind::COMBINED_IMAGE_SAMPLER);
        let handles =
            slice(binding.p_immutable_samplers, if has_samplers { binding.descriptor_count } else { 0 });
        let samplers = handles.iter().map(|handle| Ok(*object::<Sampler, _>(*handle)?));
        layout.add(binding, &samplers.collect::<Result<Vec<_>>>()?)?;
    }
    Ok(layout)
}

unsafe fn create_set_layout(
    _: Unused,
    info: &vk::DescriptorSetLayoutCreateInfo,
    _: Unused,
    out: Out<SetLayout>,
) -> Result {
    set_layout(info).map(|layout| out.create(layout))
}

unsafe fn set_layout_support(
    _: Unused,
    info: &vk::DescriptorSetLayoutCreateInfo,
    out: *mut vk::DescriptorSetLayoutSupport,
) {
    (*out).supported = set_layout(info).is_ok().into();
    if let Some(variable) =
        chained_mut::<vk::DescriptorSetVariableDescriptorCountLayoutSupport>((*out).p_next)
    {
        variable.max_variable_descriptor_count = 0;
    }
}

unsafe fn create_pipeline_layout(_: Unused, _: Unused, _: Unused, out: Out<PipelineLayout>) {
    out.create(PipelineLayout);
}

fn reset_pool(_: Unused, pool: &Handle<Pool<DescriptorSet>>) {
    pool.clear();
}

unsafe fn allocate_sets(_: Unused, info: &vk::DescriptorSetAllocateInfo, out: Out<DescriptorSet>) -> Result {
    let layouts = slice(info.p_set_layouts, info.descriptor_set_count).iter();
    let sets = layouts.map(|layout| Ok(DescriptorSet::new(&*object(*layout)?))).collect::<Result<_>>()?;
    object::<Pool<DescriptorSet>, _>(info.descriptor_pool).map(|pool| pool.allocate(sets, out))
}

/// `source` points to the structure or handle that the descriptor's type calls for. A template need not align it.
unsafe fn write(descriptor: &mut Descriptor, source: *const c_void) {
    match descriptor.kind {
        Kind::UNIFORM_TEXEL_BUFFER | Kind::STORAGE_TEXEL_BUFFER => {
            descriptor.texels = optional(source.cast::<vk::BufferView>().read_unaligned());
        }
        Kind::UNIFORM_BUFFER
        | Kind::STORAGE_BUFFER
        | Kind::UNIFORM_BUFFER_DYNAMIC
        | Kind::STORAGE_BUFFER_DYNAMIC => {
            let info = source.cast::<vk::DescriptorBufferInfo>().read_unaligned();
            descriptor.buffer =
                optional::<Buffer>(info.buffer).map(|buffer| buffer.range(info.offset, info.range));
        }
        kind => {
            // The members that this type ignores may be uninitialized.
            let info = source.cast::<vk::DescriptorImageInfo>();
            if matches!(kind, Kind::SAMPLER | Kind::COMBINED_IMAGE_SAMPLER)
                && descriptor.immutable_sampler.is_none()
            {
                descriptor.sampler = optional::<Sampler>((&raw const (*info).sampler).read_unaligned())
                    .map(|sampler| *sampler);
            }
            if kind != Kind::SAMPLER {
                descriptor.image = optional((&raw const (*info).image_view).read_unaligned());
            }
        }
    }
}

unsafe fn update_sets(
    _: Unused,
    write_count: u32,
    writes: *const vk::WriteDescriptorSet,
    copy_count: u32,
    copies: *const vk::CopyDescriptorSet,
) -> Result {
    for info in slice(writes, write_count) {
        let set = object::<DescriptorSet, _>(info.dst_set)?;
        let first = (info.dst_binding, info.dst_array_element);
        if info.descriptor_type == Kind::INLINE_UNIFORM_BLOCK {
            let block =
                chained::<vk::WriteDescriptorSetInlineUniformBlock>(info.p_next).copied().unwrap_or_default();
            let bytes = slice(block.p_data.cast::<u8>(), block.data_size);
            set.update_inline(first, bytes.len() as u32, |index, byte| *byte = bytes[index]);
            continue;
        }
        set.update(first, info.descriptor_count, |index, descriptor| {
            let source = match descriptor.kind {
                Kind::UNIFORM_TEXEL_BUFFER | Kind::STORAGE_TEXEL_BUFFER => {
                    info.p_texel_buffer_view.add(index).cast()
                }
                Kind::UNIFORM_BUFFER
                | Kind::STORAGE_BUFFER
                | Kind::UNIFORM_BUFFER_DYNAMIC
                | Kind::STORAGE_BUFFER_DYNAMIC => info.p_buffer_info.add(index).cast(),
                _ => info.p_image_info.add(index).cast(),
            };
            write(descriptor, source);
        });
    }
    for info in slice(copies, copy_count) {
        let (to, from) =
            ((info.dst_binding, info.dst_array_element), (info.src_binding, info.src_array_element));
        object::<DescriptorSet, _>(info.dst_set)?.copy(
            to,
            &*object(info.src_set)?,
            from,
            info.descriptor_count,
        );
    }
    Ok(())
}

unsafe fn create_template(
    _: Unused,
    info: &vk::DescriptorUpdateTemplateCreateInfo,
    _: Unused,
    out: Out<UpdateTemplate>,
) {
    out.create(UpdateTemplate(
        slice(info.p_descriptor_update_entries, info.descriptor_update_entry_count).to_vec(),
    ));
}

unsafe fn update_with_template(
    _: Unused,
    set: &Handle<DescriptorSet>,
    template: &Handle<UpdateTemplate>,
    data: *const c_void,
) {
    for entry in &template.0 {
        let (first, count) = ((entry.dst_binding, entry.dst_array_element), entry.descriptor_count);
        let data = data.byte_add(entry.offset);
        if entry.descriptor_type == Kind::INLINE_UNIFORM_BLOCK {
            set.update_inline(first, count, |index, byte| *byte = data.cast::<u8>().add(index).read());
        } else {
            set.update(first, count, |index, descriptor| {
                write(descriptor, data.byte_add(index * entry.stride))
            });
        }
    }
}

commands! {
    PFN_vkCreateDescriptorSetLayout/4 => create_set_layout,
    PFN_vkDestroyDescriptorSetLayout/2 => destroy::<SetLayout>,
    PFN_vkGetDescriptorSetLayoutSupport/3 => set_layout_support,
    PFN_vkCreatePipelineLayout/4 => create_pipeline_layout,
    PFN_vkDestroyPipelineLayout/2 => destroy::<PipelineLayout>,
    PFN_vkCreateDescriptorPool/4 => Pool::<DescriptorSet>::create,
    PFN_vkDestroyDescriptorPool/2 => destroy::<Pool<DescriptorSet>>,
    PFN_vkResetDescriptorPool/2 => reset_pool,
    PFN_vkAllocateDescriptorSets/3 => allocate_sets,
    PFN_vkFreeDescriptorSets/4 => Pool::<DescriptorSet>::free,
    PFN_vkUpdateDescriptorSets/5 => update_sets,
    PFN_vkCreateDescriptorUpdateTemplate/4 => create_template,
    PFN_vkDestroyDescriptorUpdateTemplate/2 => destroy::<UpdateTemplate>,
    PFN_vkUpdateDescriptorSetWithTemplate/4 => update_with_template,
}
