//! The pipeline layout that a pair of shaders needs.

use ash::vk::{self, DescriptorType as Type, ShaderStageFlags as Stages};

use super::adapter::Physical;
use super::arena::Arena;
use super::error::Result;
use super::spirv;
use crate::command::Program;
use crate::limits::PUSH_CONSTANT_BYTES;
use crate::shader::{Resource, ResourceKind, Shader, ShaderStage};

pub(super) const PUSH_CONSTANT_STAGES: Stages =
    Stages::from_raw(Stages::VERTEX.as_raw() | Stages::FRAGMENT.as_raw());

/// One binding of one descriptor set.
pub(super) struct Slot {
    pub set: u32,
    pub binding: u32,
    pub kind: Type,
    pub stages: Stages,
    /// Each declaration of it, in either stage.
    pub resources: Vec<Resource>,
}

pub(super) struct Layout {
    pub raw: vk::PipelineLayout,
    pub sets: Vec<vk::DescriptorSetLayout>,
    pub slots: Vec<Slot>,
}

impl Layout {
    /// Every layout has the same push constants, so that they outlast a change of pipeline.
    pub fn new(arena: &mut Arena, slots: Vec<Slot>) -> Result<Self> {
        let count = slots.iter().map(|slot| slot.set.saturating_add(1)).max().unwrap_or(0);
        let physical = &arena.context.physical;
        let fits = count <= physical.limits.max_bound_descriptor_sets;
        physical.require(fits, format_args!("{count} descriptor sets"))?;
        let mut sets = Vec::new();
        for set in 0..count {
            let describe = |slot: &Slot| {
                vk::DescriptorSetLayoutBinding::default()
                    .binding(slot.binding)
                    .descriptor_type(slot.kind)
                    .descriptor_count(1)
                    .stage_flags(slot.stages)
            };
            let bindings: Vec<_> = slots.iter().filter(|slot| slot.set == set).map(describe).collect();
            let info = vk::DescriptorSetLayoutCreateInfo::default().bindings(&bindings);
            // SAFETY: no two slots have one set and binding.
            sets.push(arena.own(|device| unsafe { device.create_descriptor_set_layout(&info, None) })?);
        }
        let size = PUSH_CONSTANT_BYTES as u32;
        let ranges = [vk::PushConstantRange { stage_flags: PUSH_CONSTANT_STAGES, offset: 0, size }];
        let info = vk::PipelineLayoutCreateInfo::default().set_layouts(&sets).push_constant_ranges(&ranges);
        // SAFETY: the sets are within the limit, and every driver has 128 bytes of push constants.
        let raw = arena.own(|device| unsafe { device.create_pipeline_layout(&info, None) })?;
        Ok(Self { raw, sets, slots })
    }
}

pub(super) fn stage(shader: &Shader) -> Stages {
    match shader.stage() {
        ShaderStage::Vertex => Stages::VERTEX,
        ShaderStage::Fragment => Stages::FRAGMENT,
    }
}

pub(super) fn slots(program: &Program, physical: &Physical) -> Result<Vec<Slot>> {
    let combined: Vec<_> = program.shaders().flat_map(spirv::combined_samplers).collect();
    let mut slots: Vec<Slot> = Vec::new();
    for shader in program.shaders() {
        for resource in &shader.interface().resources {
            let (set, binding, stages) = (resource.set, resource.binding, stage(shader));
            let kind = match resource.kind {
                ResourceKind::UniformBuffer { .. } => Type::UNIFORM_BUFFER,
                ResourceKind::StorageBuffer { .. } => Type::STORAGE_BUFFER,
                _ if combined.contains(&(set, binding)) => Type::COMBINED_IMAGE_SAMPLER,
                ResourceKind::Texture { .. } => Type::SAMPLED_IMAGE,
                ResourceKind::Sampler | ResourceKind::ComparisonSampler => Type::SAMPLER,
            };
            let Some(slot) = slots.iter_mut().find(|slot| (slot.set, slot.binding) == (set, binding)) else {
                slots.push(Slot { set, binding, kind, stages, resources: vec![resource.clone()] });
                continue;
            };
            if slot.kind != kind {
                let is_buffer = |kind| matches!(kind, Type::UNIFORM_BUFFER | Type::STORAGE_BUFFER);
                physical.require(
                    !is_buffer(kind) && !is_buffer(slot.kind),
                    format_args!("two types of descriptor at set {set}, binding {binding}"),
                )?;
                slot.kind = Type::COMBINED_IMAGE_SAMPLER;
            }
            slot.stages |= stages;
            slot.resources.push(resource.clone());
        }
    }
    Ok(slots)
}
