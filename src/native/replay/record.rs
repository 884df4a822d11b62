//! Writes a recording into a Vulkan command buffer, with no bind that the driver already has.
//!
//! Setters go to the driver where they stand. A pipeline is bound at the next draw, because it
//! depends on the pass, and on each dynamic state that the driver can hold only statically.

use std::sync::Arc;

use ash::vk;

use super::descriptors::{self, Contents, Descriptors};
use super::fetch_range;
use super::pass::Pass;
use super::queries::Queries;
use super::transfer::Transfers;
use crate::command::{
    BoundShaders, Command, Descriptor, Draw, DrawCounts, DrawKind, IndexBuffer, Pipeline, Program, Recording,
    Sampled, Transfer,
};
use crate::limits::VERTEX_BINDINGS;
use crate::native::error::Result;
use crate::native::pipeline::cache::Pipelines;
use crate::native::pipeline::dynamic_state::DriverState;
use crate::native::pipeline::key::Key;
use crate::native::pipeline::layout::{Layout, PUSH_CONSTANT_STAGES};
use crate::native::pipeline::lower::{self, Nudge};
use crate::native::resources::mirror::Mirror;
use crate::native::resources::snapshot::Snapshot;
use crate::native::setup::adapter::Features;
use crate::native::setup::arena::Arena;
use crate::native::setup::context::Context;
use crate::resource::{BufferSlice, Image};
use crate::shader::ResourceKind;
use crate::state::{DynamicState, GraphicsState};

/// More than any driver has. It bounds the list that a shader's index can ask for.
const MOST_INPUT_ATTACHMENTS: usize = 1024;

/// A query that begins in one of the driver's passes must end in it.
const QUERY_ACROSS_A_CUT: &str =
    "a query that spans a barrier, or a change of input attachments, within a pass";

/// What a recording is written with.
pub(crate) struct Recorder<'a> {
    pub context: &'a Context,
    pub arena: &'a mut Arena,
    pub pipelines: &'a mut Pipelines,
    pub snapshot: &'a Snapshot,
    pub mirror: &'a Mirror,
    pub descriptors: Descriptors,
    pub nudge: Nudge,
    pub commands: vk::CommandBuffer,
}

/// What the recording has asked for so far.
#[derive(Default)]
struct Asked<'a> {
    program: Option<&'a Program>,
    /// `None` with shader objects.
    pipeline: Option<&'a Pipeline>,
    /// The last value of each setter, or the default if that state has become undefined since.
    set: GraphicsState,
}

/// What the driver has bound.
#[derive(Default)]
struct Held<'a> {
    state: DriverState,
    /// With its dynamic states.
    pipeline: Option<(vk::Pipeline, DynamicState)>,
    descriptors: Option<(vk::PipelineLayout, Contents<'a>)>,
    push_constants: &'a [u8],
    vertex_buffers: [Option<&'a BufferSlice>; VERTEX_BINDINGS],
    index_buffer: Option<&'a IndexBuffer>,
}

impl<'a> Recorder<'a> {
    pub fn record(mut self, recording: &'a Recording) -> Result<()> {
        let (context, cmd) = (self.context, self.commands);
        let (mut asked, mut held, mut pass) = (Asked::default(), Held::default(), None);
        let mut queries = Queries::reset(self.arena, cmd, recording)?;
        for command in &recording.commands {
            match command {
                Command::BeginRendering(targets) => {
                    pass = Some(Pass::begin(self.arena, self.mirror, cmd, targets)?)
                }
                Command::EndRendering => {
                    if let Some(pass) = pass.take() {
                        let cut = queries.is_active() && pass.subpass.has_inputs();
                        context.physical.require(!cut, QUERY_ACROSS_A_CUT)?;
                        pass.end(self.arena)?;
                    }
                }
                Command::BindPipeline(pipeline) => {
                    (asked.program, asked.pipeline) = (Some(&pipeline.0.program), Some(pipeline));
                    // Earlier values of its static states are lost. A later draw may rely on a default.
                    asked.set.copy_from(&GraphicsState::default(), !pipeline.0.dynamic);
                }
                Command::BindShaders(program) => (asked.program, asked.pipeline) = (Some(program), None),
                Command::SetState(setter) => {
                    setter.apply(&mut asked.set);
                    if held.state.forward(context, cmd, setter) {
                        // Overwriting a static state calls for a new bind.
                        held.pipeline.take_if(|(_, dynamic)| !dynamic.contains(setter.state()));
                    }
                }
                Command::ForgetState => asked = Asked::default(),
                Command::BeginQuery(pool, query) => {
                    queries.begin(context, cmd, self.mirror.buffer(pool.buffer())?, *query)
                }
                Command::EndQuery => queries.end(context, cmd),
                Command::Draw(draw) => {
                    let Some((program, pass)) = asked.program.zip(pass.as_mut()) else {
                        unreachable!("a draw is recorded only within a pass, with shaders bound");
                    };
                    let inputs = input_attachments(draw)?;
                    if inputs != pass.inputs {
                        self.restart(pass, inputs, &queries)?;
                    }
                    self.draw(draw, program, pass, &asked, &mut held)?;
                }
                Command::Dispatch(dispatch) => {
                    self.dispatch(dispatch)?;
                    held.push_constants = &[];
                }
                Command::Transfer(transfer) => self.transfer(transfer, pass.as_mut(), &queries)?,
            }
            if pass.is_none() {
                queries.copy_results(context, cmd);
            }
        }
        context.end_commands(cmd)
    }

    fn transfer(
        &mut self,
        transfer: &Transfer,
        pass: Option<&mut Pass<'a>>,
        queries: &Queries,
    ) -> Result<()> {
        let transfers = Transfers { context: self.context, mirror: self.mirror, commands: self.commands };
        match (transfer, pass) {
            (Transfer::ClearAttachments { attachments, rects }, Some(pass)) => {
                transfers.clear_attachments(pass.targets, attachments, rects);
                Ok(())
            }
            (Transfer::Barrier, Some(pass)) => self.restart(pass, pass.inputs.clone(), queries),
            _ => transfers.record(transfer),
        }
    }

    fn restart(
        &mut self,
        pass: &mut Pass<'a>,
        inputs: Vec<Option<&'a Image>>,
        queries: &Queries,
    ) -> Result<()> {
        self.context.physical.require(!queries.is_active(), QUERY_ACROSS_A_CUT)?;
        pass.restart(self.arena, inputs)
    }

    fn draw<'r>(
        &mut self,
        draw: &'r Draw,
        program: &Program,
        pass: &Pass,
        asked: &Asked,
        held: &mut Held<'r>,
    ) -> Result<()> {
        if let DrawKind::Direct(DrawCounts { element_count: 0, .. } | DrawCounts { instance_count: 0, .. })
        | DrawKind::Indirect { count: 0, .. } = draw.kind
        {
            return Ok(());
        }
        let (mut state, mut dynamic) = (asked.set.clone(), DynamicState::all());
        if let Some(Pipeline(pipeline)) = asked.pipeline {
            dynamic = pipeline.dynamic;
            state.copy_from(&pipeline.state, !dynamic);
        }
        // The descriptors of a fragment shader that cannot run may be unbound.
        let program = if state.rasterizer_discard_enable { &draw.program } else { program };
        lower::lower(self.context, program, pass.targets, self.nudge, &mut state)?;
        let dynamic = lower::dynamic_states(&self.context.physical, dynamic, &mut state);
        let key = Key::new(&self.context.physical, &pass.subpass, dynamic, &state);
        let layout = self.bind_pipeline(program, &key, held)?;
        held.state.complete(self.context, self.commands, key.dynamic, &state);
        self.bind_shader_inputs(draw, &layout, held)?;
        self.bind_geometry(draw, &state, held)?;
        self.issue(draw, &state)
    }

    fn bind_pipeline(&mut self, program: &Program, key: &Key, held: &mut Held) -> Result<Arc<Layout>> {
        let (pipeline, layout) = self.pipelines.get(program, key)?;
        if held.pipeline.replace((pipeline, key.dynamic)) != Some((pipeline, key.dynamic)) {
            // SAFETY: the pipeline was made for this pass's formats.
            unsafe {
                self.context.raw.cmd_bind_pipeline(self.commands, vk::PipelineBindPoint::GRAPHICS, pipeline)
            };
            held.state.bind_pipeline(key.dynamic);
        }
        Ok(layout)
    }

    pub(super) fn bind_descriptors(
        &mut self,
        shaders: BoundShaders,
        layout: &Layout,
        point: vk::PipelineBindPoint,
    ) -> Result<()> {
        descriptors::check_filters(&self.context.physical, self.mirror, shaders)?;
        let bind = |slot| self.descriptors.bind(self.arena, self.mirror, slot, shaders.bindings);
        let bound: Vec<_> = layout.slots.iter().map(bind).collect::<Result<_>>()?;
        let sets = descriptors::write_sets(self.arena, layout, &bound)?;
        // SAFETY: these are all the sets of the bound pipeline's layout.
        unsafe { self.context.raw.cmd_bind_descriptor_sets(self.commands, point, layout.raw, 0, &sets, &[]) };
        Ok(())
    }

    fn bind_shader_inputs<'r>(&mut self, draw: &'r Draw, layout: &Layout, held: &mut Held<'r>) -> Result<()> {
        let (device, cmd) = (&self.context.raw, self.commands);
        let wanted = Some((layout.raw, descriptors::find(layout, &draw.bindings)?));
        if !layout.slots.is_empty() && held.descriptors != wanted {
            self.bind_descriptors(draw.bound_shaders(), layout, vk::PipelineBindPoint::GRAPHICS)?;
            held.descriptors = wanted;
        }
        let size = draw.program.shaders().map(|shader| shader.interface().push_constant_size).max();
        let size = (size.unwrap_or(0).next_multiple_of(4) as usize).min(draw.push_constants.len());
        let constants = &draw.push_constants[..size];
        if !held.push_constants.starts_with(constants) {
            // SAFETY: every layout has this range.
            unsafe { device.cmd_push_constants(cmd, layout.raw, PUSH_CONSTANT_STAGES, 0, constants) };
            held.push_constants = constants;
        }
        Ok(())
    }

    fn bind_geometry<'r>(&self, draw: &'r Draw, state: &GraphicsState, held: &mut Held<'r>) -> Result<()> {
        let (device, cmd) = (&self.context.raw, self.commands);
        for (binding, slice) in draw.bindings.vertex_buffers[..state.vertex_input.len()].iter().enumerate() {
            let Some(slice) = slice else { continue };
            if held.vertex_buffers[binding].replace(slice) != Some(slice) {
                let (buffer, size) = ([self.mirror.buffer(&slice.buffer)?], [slice.size()]);
                // SAFETY: the slice lies within the buffer, and starts before its end.
                unsafe {
                    device.cmd_bind_vertex_buffers2(
                        cmd,
                        binding as u32,
                        &buffer,
                        &[slice.offset],
                        Some(&size),
                        None,
                    )
                };
            }
        }
        if let Some(indices) = draw.bindings.index_buffer.as_ref().filter(|_| draw.indexed)
            && held.index_buffer.replace(indices) != Some(indices)
        {
            let buffer = self.mirror.buffer(&indices.slice.buffer)?;
            let physical = &self.context.physical;
            let supported =
                indices.index_type.bytes() > 1 || physical.chain.byte_indices.index_type_uint8 == vk::TRUE;
            physical.require(supported, "8-bit indices (VK_EXT_index_type_uint8)")?;
            let index_type = vk::IndexType::from_raw(indices.index_type as i32);
            // SAFETY: the offset is aligned, and lies before the buffer's end.
            unsafe { device.cmd_bind_index_buffer(cmd, buffer, indices.slice.offset, index_type) };
        }
        Ok(())
    }

    fn issue(&self, draw: &Draw, state: &GraphicsState) -> Result<()> {
        let (device, physical, cmd) = (&self.context.raw, &self.context.physical, self.commands);
        match draw.kind {
            DrawKind::Direct(counts) => {
                fetch_range::check(physical, self.snapshot, draw, counts, state)?;
                let DrawCounts { first_element: first, element_count: count, vertex_offset, .. } = counts;
                let DrawCounts { first_instance, instance_count: instances, .. } = counts;
                // SAFETY: all that the draw uses is bound, and robust access guards its fetches.
                unsafe {
                    if draw.indexed {
                        device.cmd_draw_indexed(cmd, count, instances, first, vertex_offset, first_instance);
                    } else {
                        device.cmd_draw(cmd, count, instances, first, first_instance);
                    }
                }
            }
            DrawKind::Indirect { ref buffer, count, stride, .. } => {
                let needs = "indirect draws (multiDrawIndirect and drawIndirectFirstInstance)";
                physical.require(physical.has(Features::DRAW_INDIRECT), needs)?;
                let (offset, buffer) = (buffer.offset, self.mirror.buffer(&buffer.buffer)?);
                // SAFETY: as above, and the arguments lie within their buffer.
                unsafe {
                    if draw.indexed {
                        device.cmd_draw_indexed_indirect(cmd, buffer, offset, count, stride);
                    } else {
                        device.cmd_draw_indirect(cmd, buffer, offset, count, stride);
                    }
                }
            }
        }
        Ok(())
    }
}

/// The images that a draw reads as input attachments, by `InputAttachmentIndex`.
fn input_attachments(draw: &Draw) -> Result<Vec<Option<&Image>>> {
    let mut inputs = Vec::new();
    for resource in draw.program.fragment.iter().flat_map(|shader| &shader.interface().resources) {
        if let ResourceKind::Texture { input_attachment: Some(first), .. } = resource.kind
            && let Descriptor::Texture(Sampled::Image(image)) = draw.bindings.descriptor(resource)?
        {
            let index = first as usize + resource.element as usize;
            if index >= MOST_INPUT_ATTACHMENTS {
                return Err(crate::Error::Unsupported(format!("a replay of input attachment {index}")).into());
            }
            inputs.resize(inputs.len().max(index + 1), None);
            inputs[index] = Some(image);
        }
    }
    Ok(inputs)
}
