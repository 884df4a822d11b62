//! Descriptor sets, from a draw's bindings.

use ash::vk;

use super::arena::Arena;
use super::error::{OrError, Result};
use super::layout::{Layout, Slot};
use super::mirror::Mirror;
use super::values;
use crate::command::{Bindings, Descriptor};
use crate::resource::BufferSlice;
use crate::shader::ResourceKind;
use crate::state::{Filter, Sampler};

/// What is written to a [`Slot`].
pub(super) enum Bound {
    Buffer(vk::DescriptorBufferInfo),
    Image(vk::DescriptorImageInfo),
}

/// Allocates all of a layout's sets. `bound` has an item for each of its slots.
pub(super) fn write_sets(
    arena: &mut Arena,
    layout: &Layout,
    bound: &[Bound],
) -> Result<Vec<vk::DescriptorSet>> {
    let sizes: Vec<_> = layout
        .slots
        .iter()
        .map(|slot| vk::DescriptorPoolSize { ty: slot.kind, descriptor_count: 1 })
        .collect();
    let info = vk::DescriptorPoolCreateInfo::default().max_sets(layout.sets.len() as u32).pool_sizes(&sizes);
    // SAFETY: the pool is new, and sized for these sets.
    let sets = unsafe {
        let pool = arena.own(|device| device.create_descriptor_pool(&info, None))?;
        let info = vk::DescriptorSetAllocateInfo::default().descriptor_pool(pool).set_layouts(&layout.sets);
        arena.context.raw.allocate_descriptor_sets(&info).or_error()?
    };
    for (slot, bound) in layout.slots.iter().zip(bound) {
        let write = vk::WriteDescriptorSet::default()
            .dst_set(sets[slot.set as usize])
            .dst_binding(slot.binding)
            .descriptor_type(slot.kind);
        let write = match bound {
            Bound::Buffer(info) => write.buffer_info(std::slice::from_ref(info)),
            Bound::Image(info) => write.image_info(std::slice::from_ref(info)),
        };
        // SAFETY: the set is new, and the descriptor has the slot's type.
        unsafe { arena.context.raw.update_descriptor_sets(&[write], &[]) };
    }
    Ok(sets)
}

/// What a draw binds for each resource of each slot. Draws that agree in it share their sets.
pub(super) fn find<'a>(layout: &Layout, bindings: &'a Bindings) -> Result<Vec<Descriptor<'a>>> {
    let resources = layout.slots.iter().flat_map(|slot| &slot.resources);
    Ok(resources.map(|resource| bindings.descriptor(resource)).collect::<crate::Result<_>>()?)
}

pub(super) fn bind(arena: &mut Arena, mirror: &Mirror, slot: &Slot, bindings: &Bindings) -> Result<Bound> {
    let physical = arena.context.physical.clone();
    let mut info = vk::DescriptorImageInfo::default();
    // For a combined image sampler that is only fetched from.
    let mut sampler = Sampler::new(Filter::Nearest);
    for resource in &slot.resources {
        match bindings.descriptor(resource)? {
            Descriptor::Buffer(slice) => return bind_buffer(arena, mirror, slot, slice),
            Descriptor::Sampler(bound) => sampler = *bound,
            Descriptor::Texture(sampled) => {
                let image = mirror.sampled(sampled)?;
                let format = image.info.format;
                let compares = matches!(resource.kind, ResourceKind::Texture { depth: true, .. });
                physical.require(
                    format.is_depth() || !compares,
                    format_args!("a depth texture of the colour format {format:?}"),
                )?;
                let aspect = values::aspects(format) & !vk::ImageAspectFlags::STENCIL;
                info = info.image_view(arena.view(&image, aspect)?).image_layout(image.layout);
            }
        }
    }
    if slot.kind != vk::DescriptorType::SAMPLED_IMAGE {
        // SAFETY: the sampler passed its valid-usage rules when it was bound.
        info.sampler =
            arena.own(|device| unsafe { device.create_sampler(&values::sampler(&sampler), None) })?;
    }
    Ok(Bound::Image(info))
}

fn bind_buffer(arena: &Arena, mirror: &Mirror, slot: &Slot, slice: &BufferSlice) -> Result<Bound> {
    let physical = &arena.context.physical;
    let (limits, offset) = (&physical.limits, slice.offset);
    let (alignment, range) = if slot.kind == vk::DescriptorType::UNIFORM_BUFFER {
        // A uniform block has a fixed size, so the rest of a long slice is never read.
        (limits.min_uniform_buffer_offset_alignment, slice.size().min(limits.max_uniform_buffer_range.into()))
    } else {
        let fits = slice.size() <= limits.max_storage_buffer_range.into();
        physical.require(fits, format_args!("a storage binding of {} bytes", slice.size()))?;
        (limits.min_storage_buffer_offset_alignment, slice.size())
    };
    physical.require(offset.is_multiple_of(alignment), format_args!("a buffer bound at offset {offset}"))?;
    Ok(Bound::Buffer(vk::DescriptorBufferInfo { buffer: mirror.buffer(&slice.buffer)?, offset, range }))
}
