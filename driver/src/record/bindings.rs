//! What is bound. It goes to zraster's encoder at a draw or a dispatch, as far as it has changed since the last.

use std::sync::Arc;

use ash::vk::{self, DescriptorType as Kind};
use zraster::{CommandEncoder, ComputeShader, IndexType, SampleCount, Shader};

use super::program::Step;
use crate::error::{Error, Result};
use crate::object::buffer::BufferRange;
use crate::object::descriptor::{BOUND_SETS, Descriptor, DescriptorSet, Key};
use crate::object::partial_state::{PartialState, VERTEX_BINDINGS};
use crate::object::pipeline::Pipeline;
use crate::object::shader::StageShader;
use crate::physical::properties::PUSH_CONSTANT_BYTES;
use crate::values::ours;

/// A value, and whether the encoder has it.
#[derive(Default)]
struct Tracked<T> {
    value: T,
    sent: bool,
}

impl<T> Tracked<T> {
    fn change(&mut self) -> &mut T {
        self.sent = false;
        &mut self.value
    }

    fn unsent(&mut self) -> Option<&T> {
        (!std::mem::replace(&mut self.sent, true)).then_some(&self.value)
    }
}

struct PushConstants([u8; PUSH_CONSTANT_BYTES]);

impl Default for PushConstants {
    fn default() -> Self {
        Self([0; PUSH_CONSTANT_BYTES])
    }
}

/// What graphics and compute each have of their own.
#[derive(Default)]
struct BindPoint {
    sets: [Tracked<Vec<(Key, Descriptor)>>; BOUND_SETS],
    push_constants: Tracked<PushConstants>,
}

impl BindPoint {
    fn forget_encoder(&mut self) {
        self.push_constants.change();
        self.sets.iter_mut().for_each(|set| set.sent = false);
    }

    /// The encoder has one table for draws and dispatches, so this replaces what `other` has put there.
    fn apply(
        &mut self,
        other: &mut Self,
        device: &zraster::Device,
        encoder: &mut CommandEncoder,
        step: &mut Step,
    ) -> Result {
        other.forget_encoder();
        if let Some(PushConstants(bytes)) = self.push_constants.unsent() {
            encoder.push_constants(0, bytes)?;
        }
        for (index, set) in (0..).zip(&mut self.sets) {
            for (key, descriptor) in set.unsent().into_iter().flatten() {
                bind_descriptor(device, encoder, step, index, *key, descriptor)?;
            }
        }
        Ok(())
    }
}

/// The shader objects of the graphics stages.
#[derive(Default)]
pub(super) struct ShaderObjects {
    pub vertex: Option<Shader>,
    pub fragment: Option<Shader>,
}

#[derive(Default)]
pub struct Bindings {
    state: Tracked<PartialState>,
    vertex_buffers: [Tracked<Option<BufferRange>>; VERTEX_BINDINGS],
    index_buffer: Tracked<Option<(BufferRange, IndexType)>>,
    graphics: BindPoint,
    /// `None` while a pipeline is bound.
    shader_objects: Tracked<Option<ShaderObjects>>,
    compute_shader: Option<ComputeShader>,
    compute: BindPoint,
}

impl Bindings {
    /// The states that the encoder does not track, to change them.
    pub fn state(&mut self) -> &mut PartialState {
        self.state.change()
    }

    /// The sample count of the next draw, unless it rasterizes nothing or has no pipeline.
    pub(super) fn samples(&self) -> Result<Option<SampleCount>> {
        let state = &self.state.value;
        (!state.rasterizer_discard && !state.samples.is_empty())
            .then(|| ours!(SampleCount, state.samples))
            .transpose()
    }

    pub fn bind_pipeline(&mut self, pipeline: &Pipeline) {
        match pipeline {
            Pipeline::Compute(shader) => self.compute_shader = Some(shader.clone()),
            Pipeline::Graphics(pipeline) => {
                self.shader_objects.value = None;
                self.state().bind(&pipeline.state, &pipeline.dynamic);
            }
        }
    }

    pub fn bind_shader(&mut self, stage: vk::ShaderStageFlags, shader: Option<StageShader>) {
        use vk::ShaderStageFlags as Stage;
        let graphics = &mut self.shader_objects;
        match (stage, shader) {
            (_, Some(StageShader::Vertex(shader))) => {
                graphics.change().get_or_insert_default().vertex = Some(shader)
            }
            (_, Some(StageShader::Fragment(shader))) => {
                graphics.change().get_or_insert_default().fragment = Some(shader)
            }
            (_, Some(StageShader::Compute(shader))) => self.compute_shader = Some(shader),
            (Stage::VERTEX, None) => graphics.change().get_or_insert_default().vertex = None,
            (Stage::FRAGMENT, None) => graphics.change().get_or_insert_default().fragment = None,
            (Stage::COMPUTE, None) => self.compute_shader = None,
            // The stages that the driver lacks are never bound.
            (_, None) => {}
        }
    }

    /// The shader objects, if they have changed since the last call.
    pub(super) fn new_shader_objects(&mut self) -> Option<&ShaderObjects> {
        self.shader_objects.unsent()?.as_ref()
    }

    pub(super) fn forget_shaders_and_state(&mut self) {
        (self.shader_objects.value, self.compute_shader) = (None, None);
        *self.state() = PartialState::default();
    }

    pub fn bind_vertex_buffers(&mut self, first: u32, ranges: &[Option<BufferRange>]) {
        let slots = self.vertex_buffers.iter_mut().skip(first as usize);
        slots.zip(ranges).for_each(|(slot, range)| slot.change().clone_from(range));
    }

    pub fn bind_index_buffer(&mut self, range: BufferRange, index_type: IndexType) {
        *self.index_buffer.change() = Some((range, index_type));
    }

    pub fn bind_sets(
        &mut self,
        point: vk::PipelineBindPoint,
        first: u32,
        sets: &[Option<Arc<DescriptorSet>>],
        dynamic_offsets: &[u32],
    ) {
        let point =
            if point == vk::PipelineBindPoint::COMPUTE { &mut self.compute } else { &mut self.graphics };
        let mut offsets = dynamic_offsets.iter().copied();
        for (slot, set) in point.sets.iter_mut().skip(first as usize).zip(sets) {
            *slot.change() = set.as_ref().map(|set| set.with_offsets(&mut offsets)).unwrap_or_default();
        }
    }

    pub fn push_constants(&mut self, stages: vk::ShaderStageFlags, offset: u32, bytes: &[u8]) -> Result {
        use vk::ShaderStageFlags as Stages;
        for (point, own) in [(&mut self.graphics, Stages::ALL_GRAPHICS), (&mut self.compute, Stages::COMPUTE)]
        {
            if stages.intersects(own) {
                let range = offset as usize..offset as usize + bytes.len();
                let too_far =
                    || Error::invalid(format_args!("push constants end past byte {PUSH_CONSTANT_BYTES}"));
                point.push_constants.change().0.get_mut(range).ok_or_else(too_far)?.copy_from_slice(bytes);
            }
        }
        Ok(())
    }

    /// The next encoder starts with no bindings.
    pub(super) fn forget_encoder(&mut self) {
        self.index_buffer.change();
        self.vertex_buffers.iter_mut().for_each(|buffer| buffer.sent = false);
        self.graphics.forget_encoder();
        self.compute.forget_encoder();
    }

    pub(super) fn apply_for_draw(
        &mut self,
        device: &zraster::Device,
        encoder: &mut CommandEncoder,
        step: &mut Step,
    ) -> Result {
        if let Some(state) = self.state.unsent() {
            state.apply(encoder)?;
        }
        for (binding, buffer) in (0..).zip(&mut self.vertex_buffers) {
            if let Some(Some(range)) = buffer.unsent() {
                encoder.bind_vertex_buffer(binding, step.uses_buffer(range, false))?;
            }
        }
        if let Some(Some((range, index_type))) = self.index_buffer.unsent() {
            encoder.bind_index_buffer(step.uses_buffer(range, false), *index_type)?;
        }
        self.graphics.apply(&mut self.compute, device, encoder, step)
    }

    pub(super) fn apply_for_dispatch(
        &mut self,
        device: &zraster::Device,
        encoder: &mut CommandEncoder,
        step: &mut Step,
    ) -> Result {
        let unbound = || Error::breaks("vkCmdDispatch-None-08606", "no compute pipeline or shader is bound");
        encoder.bind_compute_shader(self.compute_shader.as_ref().ok_or_else(unbound)?)?;
        self.compute.apply(&mut self.graphics, device, encoder, step)
    }
}

fn bind_descriptor(
    device: &zraster::Device,
    encoder: &mut CommandEncoder,
    step: &mut Step,
    set: u32,
    (binding, element): Key,
    descriptor: &Descriptor,
) -> Result {
    let writes = descriptor.is_storage();
    if !descriptor.inline.is_empty() {
        encoder.bind_buffer(set, binding, &device.create_buffer(&descriptor.inline)?)?;
    }
    if let Some(range) = &descriptor.buffer {
        encoder.bind_buffer_element(set, binding, element, step.uses_buffer(range, writes))?;
    }
    if let Some(view) = &descriptor.texels {
        encoder.bind_texel_buffer(
            set,
            binding,
            element,
            step.uses_buffer(&view.range, writes),
            view.format,
        )?;
    }
    if let Some(sampler) = descriptor.immutable_sampler.or(descriptor.sampler) {
        encoder.bind_sampler_element(set, binding, element, sampler)?;
    }
    if let Some(view) = &descriptor.image {
        step.uses_image(&view.sampled, writes);
        let image = &view.sampled.raw;
        match descriptor.kind {
            Kind::STORAGE_IMAGE => encoder.bind_storage_image(set, binding, element, image)?,
            Kind::INPUT_ATTACHMENT => encoder.bind_input_attachment(set, binding, element, image)?,
            _ => encoder.bind_texture_element(set, binding, element, image)?,
        }
    }
    Ok(())
}
