//! Descriptor sets, from a draw's bindings.

use std::collections::HashMap;

use ash::vk::{self, DescriptorType as Type, FormatFeatureFlags as Feature};

use crate::command::{Bindings, BoundShaders, Descriptor, Sampled};
use crate::native::error::Result;
use crate::native::pipeline::layout::{Layout, Slot};
use crate::native::resources::mirror::Mirror;
use crate::native::resources::usage::{image_usage, shader_view};
use crate::native::setup::arena::Arena;
use crate::native::setup::physical::Physical;
use crate::native::values;
use crate::resource::{BufferSlice, View};
use crate::shader::{Resource, ResourceKind};
use crate::state::{Filter, Format, Sampler, SamplerAddressMode};

/// What is written to one element of a [`Slot`].
#[derive(Clone, Copy)]
pub(super) enum Bound {
    Buffer(vk::DescriptorBufferInfo),
    Image(vk::DescriptorImageInfo),
    TexelBuffer(vk::BufferView),
}

/// Allocates all of a layout's sets. `bound` has the elements of each of its slots.
pub(super) fn write_sets(
    arena: &mut Arena,
    layout: &Layout,
    bound: &[Vec<Bound>],
) -> Result<Vec<vk::DescriptorSet>> {
    let sizes: Vec<_> = layout
        .slots
        .iter()
        .map(|slot| vk::DescriptorPoolSize { ty: slot.kind, descriptor_count: slot.count() })
        .collect();
    let sets = arena.descriptor_sets(&layout.sets, &sizes)?;
    for (slot, elements) in layout.slots.iter().zip(bound) {
        for (element, bound) in (0..).zip(elements) {
            let write = vk::WriteDescriptorSet::default()
                .dst_set(sets[slot.set as usize])
                .dst_binding(slot.binding)
                .dst_array_element(element)
                .descriptor_type(slot.kind);
            let write = match bound {
                Bound::Buffer(info) => write.buffer_info(std::slice::from_ref(info)),
                Bound::Image(info) => write.image_info(std::slice::from_ref(info)),
                Bound::TexelBuffer(view) => write.texel_buffer_view(std::slice::from_ref(view)),
            };
            // SAFETY: the set is new, and the descriptor has the slot's type.
            unsafe { arena.context.raw.update_descriptor_sets(&[write], &[]) };
        }
    }
    Ok(sets)
}

/// For each resource of each slot, its descriptor and, for a texel buffer, its format.
pub(super) type Contents<'a> = Vec<(Descriptor<'a>, Option<Format>)>;

/// What a draw puts in a layout's sets. Draws that agree in it share their sets.
pub(super) fn find<'a>(layout: &Layout, bindings: &'a Bindings) -> Result<Contents<'a>> {
    let mut contents = Vec::new();
    for resource in layout.slots.iter().flat_map(|slot| &slot.resources) {
        contents.push((bindings.descriptor(resource)?, bindings.texel_format(resource)));
    }
    Ok(contents)
}

/// Refuses a linear filter on a format that zraster can filter and the driver cannot.
pub(super) fn check_filters(physical: &Physical, mirror: &Mirror, shaders: BoundShaders) -> Result<()> {
    for interface in shaders.shaders().map(|shader| shader.interface()) {
        let bound = |index: usize| shaders.bindings.descriptor(&interface.resources[index]);
        for access in &interface.image_accesses {
            if let Some(Descriptor::Sampler(sampler)) = access.sampler.map(bound).transpose()?
                && let Descriptor::Texture(sampled) = bound(access.image)?
                && sampler.filters()
                && sampler.compare_op.is_none()
            {
                let format = shader_view(sampled, &mirror.sampled(sampled)?.info).format;
                physical.require_format(
                    format,
                    Feature::SAMPLED_IMAGE_FILTER_LINEAR,
                    "with a linear filter",
                )?;
            }
        }
    }
    Ok(())
}

/// The samplers and views that a replay has made. Draws share them: a driver may allow only 4,000 samplers.
#[derive(Default)]
pub(super) struct Descriptors {
    samplers: Vec<(Sampler, vk::Sampler)>,
    views: HashMap<(vk::Image, View, vk::ImageUsageFlags), vk::ImageView>,
}

impl Descriptors {
    /// Vulkan wants every element of an array written. One that the shaders never use repeats another.
    pub fn bind(
        &mut self,
        arena: &mut Arena,
        mirror: &Mirror,
        slot: &Slot,
        bindings: &Bindings,
    ) -> Result<Vec<Bound>> {
        let is_needed = |resource: &&Resource| {
            slot.kind == Type::SAMPLER
                || !matches!(resource.kind, ResourceKind::Sampler | ResourceKind::ComparisonSampler)
        };
        let used = Vec::from_iter(slot.resources.iter().filter(is_needed).map(|resource| resource.element));
        arena
            .context
            .physical
            .require(!used.is_empty(), "a combined image sampler that is used only as a sampler")?;
        let or_used = |element| if used.contains(&element) { element } else { used[0] };
        (0..slot.count())
            .map(|element| self.element(arena, mirror, slot, or_used(element), bindings))
            .collect()
    }

    fn element(
        &mut self,
        arena: &mut Arena,
        mirror: &Mirror,
        slot: &Slot,
        element: u32,
        bindings: &Bindings,
    ) -> Result<Bound> {
        let mut info = vk::DescriptorImageInfo::default();
        // For a combined image sampler that is only fetched from.
        let mut sampler = Sampler::new(Filter::Nearest);
        for resource in slot.resources.iter().filter(|resource| resource.element == element) {
            match bindings.descriptor(resource)? {
                Descriptor::Buffer(slice) => {
                    let is_texels =
                        matches!(slot.kind, Type::UNIFORM_TEXEL_BUFFER | Type::STORAGE_TEXEL_BUFFER);
                    return match bindings.texel_format(resource).filter(|_| is_texels) {
                        Some(format) => bind_texel_buffer(arena, mirror, slot, slice, format),
                        None => bind_buffer(arena, mirror, slot, slice),
                    };
                }
                Descriptor::Sampler(bound) => sampler = *bound,
                Descriptor::Texture(sampled) => info = self.image(arena, mirror, resource, sampled)?,
            }
        }
        if matches!(slot.kind, Type::SAMPLER | Type::COMBINED_IMAGE_SAMPLER) {
            info.sampler = self.sampler(arena, &sampler)?;
        }
        Ok(Bound::Image(info))
    }

    fn image(
        &mut self,
        arena: &mut Arena,
        mirror: &Mirror,
        resource: &Resource,
        sampled: &Sampled,
    ) -> Result<vk::DescriptorImageInfo> {
        let image = mirror.sampled(sampled)?;
        let key @ (_, view, usage) = &(image.raw, shader_view(sampled, &image.info), image_usage(resource));
        let compares = matches!(resource.kind, ResourceKind::Texture { depth: true, .. });
        let needs = format!("a depth texture of the colour format {:?}", view.format);
        arena.context.physical.require(view.format.is_depth() || !compares, needs)?;
        if !self.views.contains_key(key) {
            self.views.insert(key.clone(), arena.view(image, view, *usage)?);
        }
        Ok(vk::DescriptorImageInfo::default().image_view(self.views[key]).image_layout(image.layout))
    }

    fn sampler(&mut self, arena: &mut Arena, sampler: &Sampler) -> Result<vk::Sampler> {
        if let Some((_, made)) = self.samplers.iter().find(|(known, _)| known == sampler) {
            return Ok(*made);
        }
        let physical = &arena.context.physical;
        let (Sampler { max_anisotropy, mip_lod_bias, .. }, limits) = (*sampler, &physical.limits);
        let has_anisotropy = physical.chain.core.sampler_anisotropy == vk::TRUE
            && max_anisotropy <= limits.max_sampler_anisotropy;
        physical.require(
            max_anisotropy == 1.0 || has_anisotropy,
            format_args!("an anisotropy of {max_anisotropy}"),
        )?;
        physical.require(
            mip_lod_bias.abs() <= limits.max_sampler_lod_bias,
            format_args!("a LOD bias of {mip_lod_bias}"),
        )?;
        let mirrors_once = sampler.address_modes.contains(&SamplerAddressMode::MirrorClampToEdge);
        physical.require(
            !mirrors_once || physical.chain.v12.sampler_mirror_clamp_to_edge == vk::TRUE,
            "samplerMirrorClampToEdge",
        )?;
        let made = arena.sampler(&values::sampler(sampler))?;
        self.samplers.push((*sampler, made));
        Ok(made)
    }
}

fn bind_buffer(arena: &Arena, mirror: &Mirror, slot: &Slot, slice: &BufferSlice) -> Result<Bound> {
    let physical = &arena.context.physical;
    let (limits, offset) = (&physical.limits, slice.offset);
    let (alignment, range) = if slot.kind == Type::UNIFORM_BUFFER {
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

fn bind_texel_buffer(
    arena: &mut Arena,
    mirror: &Mirror,
    slot: &Slot,
    slice: &BufferSlice,
    format: Format,
) -> Result<Bound> {
    let physical = &arena.context.physical;
    let feature = if slot.kind == Type::UNIFORM_TEXEL_BUFFER {
        Feature::UNIFORM_TEXEL_BUFFER
    } else {
        Feature::STORAGE_TEXEL_BUFFER
    };
    physical.require_format(format, feature, "for this texel buffer")?;
    let (offset, count) = (slice.offset, slice.size() / u64::from(format.texel_bytes()));
    let aligned = offset.is_multiple_of(physical.limits.min_texel_buffer_offset_alignment);
    physical.require(aligned, format_args!("a texel buffer at offset {offset}"))?;
    let fits = (1..=physical.limits.max_texel_buffer_elements.into()).contains(&count);
    physical.require(fits, format_args!("a texel buffer of {count} texels"))?;
    let info = vk::BufferViewCreateInfo::default()
        .buffer(mirror.buffer(&slice.buffer)?)
        .format(values::format(format))
        .offset(offset)
        .range(count * u64::from(format.texel_bytes()));
    // SAFETY: the range lies within the buffer, and has been checked against the driver's limits.
    arena.own(|device| unsafe { device.create_buffer_view(&info, None) }).map(Bound::TexelBuffer)
}
