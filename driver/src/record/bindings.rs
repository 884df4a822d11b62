//! What is bound. It goes to zraster's encoder at a draw, as far as it has changed since the last.

use std::sync::Arc;

use ash::vk::{self, DescriptorType as Kind};
use zraster::{CommandEncoder, IndexType, SampleCount};

use super::Recorder;
use super::program::Step;
use crate::error::{Error, Result};
use crate::object::buffer::BufferRange;
use crate::object::compute::{Argument, ComputePipeline};
use crate::object::compute_image::ComputeImage;
use crate::object::descriptor::{BOUND_SETS, Descriptor, DescriptorSet, Key};
use crate::object::partial_state::{PartialState, VERTEX_BINDINGS};
use crate::object::pipeline::Pipeline;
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

#[derive(Default)]
pub struct Bindings {
    state: Tracked<PartialState>,
    vertex_buffers: [Tracked<Option<BufferRange>>; VERTEX_BINDINGS],
    index_buffer: Tracked<Option<(BufferRange, IndexType)>>,
    graphics: BindPoint,
    compute_pipeline: Option<Arc<ComputePipeline>>,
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
            Pipeline::Compute(pipeline) => self.compute_pipeline = Some(pipeline.clone()),
            Pipeline::Graphics(pipeline) => self.state().bind(&pipeline.state, &pipeline.dynamic),
        }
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
        self.graphics.push_constants.change();
        self.vertex_buffers.iter_mut().for_each(|buffer| buffer.sent = false);
        self.graphics.sets.iter_mut().for_each(|set| set.sent = false);
    }

    pub(super) fn apply(&mut self, encoder: &mut CommandEncoder, step: &mut Step) -> Result {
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
        if let Some(PushConstants(bytes)) = self.graphics.push_constants.unsent() {
            encoder.push_constants(0, bytes)?;
        }
        for (index, set) in (0..).zip(&mut self.graphics.sets) {
            for (key, descriptor) in set.unsent().into_iter().flatten() {
                bind_descriptor(encoder, step, index, *key, descriptor)?;
            }
        }
        Ok(())
    }

    fn compute_argument(&self, (set, binding): (u32, u32), step: &mut Step) -> Result<Argument> {
        let mut descriptors = self.compute.sets.get(set as usize).into_iter().flat_map(|set| &set.value);
        let unbound = || Error::invalid(format_args!("nothing is bound to set {set}, binding {binding}"));
        let (_, descriptor) = descriptors.find(|(key, _)| *key == (binding, 0)).ok_or_else(unbound)?;
        let is_storage = descriptor.is_storage();
        match (descriptor.kind, &descriptor.buffer, &descriptor.image) {
            (_, Some(range), _) => {
                step.uses_buffer(range, is_storage);
                Ok(Argument::Buffer { range: range.clone(), is_storage })
            }
            (_, _, Some(view)) if view.is_swizzled => {
                Err(Error::unsupported("a swizzle in a compute shader"))
            }
            (Kind::STORAGE_IMAGE | Kind::SAMPLED_IMAGE, _, Some(view)) => {
                step.uses_image(&view.sampled, is_storage);
                ComputeImage::new(view, is_storage).map(Argument::Image)
            }
            (
                Kind::SAMPLER
                | Kind::COMBINED_IMAGE_SAMPLER
                | Kind::UNIFORM_TEXEL_BUFFER
                | Kind::STORAGE_TEXEL_BUFFER,
                ..,
            ) => Err(Error::unsupported("samplers and texel buffers in a compute shader")),
            _ => Err(unbound()),
        }
    }
}

fn bind_descriptor(
    encoder: &mut CommandEncoder,
    step: &mut Step,
    set: u32,
    (binding, element): Key,
    descriptor: &Descriptor,
) -> Result {
    let writes = descriptor.is_storage();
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

impl Recorder {
    /// Makes a dispatch a step of its own. `groups` is called when it runs.
    pub fn dispatch(&mut self, groups: impl Fn() -> Result<[u32; 3]> + Send + Sync + 'static) -> Result {
        self.end_step()?;
        let pipeline = self.bindings.compute_pipeline.clone();
        let pipeline = pipeline.ok_or_else(|| Error::invalid("no compute pipeline is bound"))?;
        let mut step = Step::default();
        let arguments =
            pipeline.bindings.iter().map(|place| self.bindings.compute_argument(*place, &mut step));
        let arguments: Vec<Argument> = arguments.collect::<Result<_>>()?;
        let (device, push) = (self.device.clone(), self.bindings.compute.push_constants.value.0);
        step.dispatch = Some(Box::new(move || pipeline.dispatch(&device, &arguments, &push, groups()?)));
        self.steps.push(step);
        Ok(())
    }
}
