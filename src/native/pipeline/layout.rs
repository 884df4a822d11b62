//! The pipeline layout that a pair of shaders, or a compute shader, needs.

use ash::vk::{self, DescriptorType as Type, ShaderStageFlags as Stages};

use super::spirv::{Code, words};
use crate::limits::PUSH_CONSTANT_BYTES;
use crate::native::error::Result;
use crate::native::resources::usage::descriptor_type;
use crate::native::setup::arena::Arena;
use crate::native::setup::physical::Physical;
use crate::shader::{Resource, Shader};

pub(crate) const PUSH_CONSTANT_STAGES: Stages =
    Stages::from_raw(Stages::VERTEX.as_raw() | Stages::FRAGMENT.as_raw() | Stages::COMPUTE.as_raw());

/// One binding of one descriptor set.
pub(crate) struct Slot {
    pub set: u32,
    pub binding: u32,
    pub kind: Type,
    pub stages: Stages,
    /// Each element of each declaration of it, in either stage.
    pub resources: Vec<Resource>,
}

impl Slot {
    /// The length of its array of descriptors.
    pub fn count(&self) -> u32 {
        self.resources.iter().map(|resource| resource.count).max().unwrap_or(1)
    }
}

pub(crate) struct Layout {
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
                    .descriptor_count(slot.count())
                    .stage_flags(slot.stages)
            };
            let bindings: Vec<_> = slots.iter().filter(|slot| slot.set == set).map(describe).collect();
            let info = vk::DescriptorSetLayoutCreateInfo::default().bindings(&bindings);
            // SAFETY: no two slots have one set and binding.
            sets.push(arena.own(|device| unsafe { device.create_descriptor_set_layout(&info, None) })?);
        }
        let size = arena.context.physical.limits.max_push_constants_size.min(PUSH_CONSTANT_BYTES as u32);
        let ranges = [vk::PushConstantRange { stage_flags: PUSH_CONSTANT_STAGES, offset: 0, size }];
        let info = vk::PipelineLayoutCreateInfo::default().set_layouts(&sets).push_constant_ranges(&ranges);
        // SAFETY: the sets are within the limit, and so are the push constants.
        let raw = arena.own(|device| unsafe { device.create_pipeline_layout(&info, None) })?;
        Ok(Self { raw, sets, slots })
    }
}

pub(crate) fn stage(shader: &Shader) -> Stages {
    match shader.ir_stage() {
        naga::ShaderStage::Vertex => Stages::VERTEX,
        naga::ShaderStage::Fragment => Stages::FRAGMENT,
        _ => Stages::COMPUTE,
    }
}

pub(crate) fn slots<'a>(
    shaders: impl Iterator<Item = &'a Shader>,
    codes: &[Code],
    physical: &Physical,
) -> Result<Vec<Slot>> {
    let combined: Vec<_> = codes.iter().flat_map(|code| words::combined_samplers(&code.words)).collect();
    let mut slots: Vec<Slot> = Vec::new();
    for shader in shaders {
        let pushed = shader.interface().push_constant_size;
        let fits = pushed <= physical.limits.max_push_constants_size;
        physical.require(fits, format_args!("{pushed} bytes of push constants"))?;
        for resource in &shader.interface().resources {
            let (set, binding, stages) = (resource.set, resource.binding, stage(shader));
            let kind = match descriptor_type(resource) {
                Type::SAMPLED_IMAGE | Type::SAMPLER if combined.contains(&(set, binding)) => {
                    Type::COMBINED_IMAGE_SAMPLER
                }
                kind => kind,
            };
            let Some(slot) = slots.iter_mut().find(|slot| (slot.set, slot.binding) == (set, binding)) else {
                slots.push(Slot { set, binding, kind, stages, resources: vec![resource.clone()] });
                continue;
            };
            if slot.kind != kind {
                let combines =
                    |kind| matches!(kind, Type::SAMPLED_IMAGE | Type::SAMPLER | Type::COMBINED_IMAGE_SAMPLER);
                physical.require(
                    combines(kind) && combines(slot.kind),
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
