//! Writes a recording into a Vulkan command buffer, with no bind that the driver already has.
//!
//! Setters go to the driver where they stand. A pipeline is bound at the next draw, because it
//! depends on the pass, and on each dynamic state that the driver can hold only statically.

use std::sync::Arc;

use ash::vk;

use super::adapter::Features;
use super::arena::Arena;
use super::context::Context;
use super::dynamic_state::DriverState;
use super::error::Result;
use super::layout::{Layout, PUSH_CONSTANT_STAGES};
use super::lower::{self, Nudge};
use super::mirror::Mirror;
use super::pipeline::{Key, Pipelines};
use super::snapshot::Snapshot;
use super::{attachments, descriptors, fetch_range};
use crate::command::{
    Command, Descriptor, Draw, DrawCounts, DrawKind, IndexBuffer, Pipeline, Program, Recording, Targets,
};
use crate::limits::VERTEX_BINDINGS;
use crate::resource::{BufferSlice, QueryPool};
use crate::state::{DynamicState, GraphicsState};

/// What a recording is written with.
pub(super) struct Recorder<'a> {
    pub context: &'a Context,
    pub arena: &'a mut Arena,
    pub pipelines: &'a mut Pipelines,
    pub snapshot: &'a Snapshot,
    pub mirror: &'a Mirror,
    pub nudge: Nudge,
    pub commands: vk::CommandBuffer,
}

/// What the recording has asked for so far.
#[derive(Default)]
struct Asked<'a> {
    targets: Option<&'a Targets>,
    program: Option<&'a Program>,
    /// `None` with shader objects.
    pipeline: Option<&'a Pipeline>,
    /// The last value of each setter.
    set: GraphicsState,
}

/// What the driver has bound.
#[derive(Default)]
struct Held<'a> {
    state: DriverState,
    /// With its dynamic states.
    pipeline: Option<(vk::Pipeline, DynamicState)>,
    descriptors: Option<(vk::PipelineLayout, Vec<Descriptor<'a>>)>,
    push_constants: &'a [u8],
    vertex_buffers: [Option<&'a BufferSlice>; VERTEX_BINDINGS],
    index_buffer: Option<&'a IndexBuffer>,
}

/// Vulkan resets and copies a query only outside a pass, so each use of one gets a slot of its own.
#[derive(Default)]
struct Queries<'a> {
    slots: vk::QueryPool,
    /// The query that each slot stands for.
    begun: Vec<(&'a QueryPool, u32)>,
    ended: u32,
    copied: u32,
}

impl Recorder<'_> {
    pub fn record(mut self, recording: &Recording) -> Result<()> {
        let (context, cmd) = (self.context, self.commands);
        let (mut asked, mut held) = (Asked::default(), Held::default());
        let mut queries = self.reset_queries(recording)?;
        for command in &recording.commands {
            match command {
                Command::BeginRendering(targets) => {
                    attachments::begin_rendering(self.arena, self.mirror, cmd, targets)?;
                    asked.targets = Some(targets);
                }
                Command::EndRendering => {
                    // SAFETY: a pass is open.
                    unsafe { context.raw.cmd_end_rendering(cmd) };
                    context.barrier(cmd);
                    asked.targets = None;
                }
                Command::BindPipeline(pipeline) => {
                    (asked.program, asked.pipeline) = (Some(&pipeline.0.program), Some(pipeline));
                }
                Command::BindShaders(program) => (asked.program, asked.pipeline) = (Some(program), None),
                Command::SetState(setter) => {
                    setter.apply(&mut asked.set);
                    if held.state.forward(context, cmd, setter) {
                        // Overwriting a static state calls for a new bind.
                        held.pipeline.take_if(|(_, dynamic)| !dynamic.contains(setter.state()));
                    }
                }
                Command::BeginQuery(pool, query) => {
                    let precise = vk::QueryControlFlags::PRECISE;
                    // SAFETY: the slot is reset, and no query is active.
                    unsafe { context.raw.cmd_begin_query(cmd, queries.slots, queries.ended, precise) };
                    queries.begun.push((pool, *query));
                }
                Command::EndQuery => {
                    // SAFETY: this slot is active.
                    unsafe { context.raw.cmd_end_query(cmd, queries.slots, queries.ended) };
                    queries.ended += 1;
                }
                Command::Draw(draw) => self.draw(draw, &asked, &mut held)?,
            }
            if asked.targets.is_none() {
                self.copy_queries(&mut queries)?;
            }
        }
        context.end_commands(cmd)
    }

    fn reset_queries<'r>(&mut self, recording: &Recording) -> Result<Queries<'r>> {
        let count = recording.commands.iter().filter(|c| matches!(c, Command::BeginQuery(..))).count() as u32;
        if count == 0 {
            return Ok(Queries::default());
        }
        let physical = &self.context.physical;
        let precise = physical.has(Features::OCCLUSION_QUERY_PRECISE);
        physical.require(precise, "precise occlusion queries (occlusionQueryPrecise)")?;
        let info = vk::QueryPoolCreateInfo::default().query_type(vk::QueryType::OCCLUSION).query_count(count);
        // SAFETY: the pool is new, and no pass is open yet.
        unsafe {
            let slots = self.arena.own(|device| device.create_query_pool(&info, None))?;
            self.context.raw.cmd_reset_query_pool(self.commands, slots, 0, count);
            Ok(Queries { slots, ..Default::default() })
        }
    }

    fn copy_queries(&self, queries: &mut Queries) -> Result<()> {
        let flags = vk::QueryResultFlags::TYPE_64 | vk::QueryResultFlags::WAIT;
        let (device, cmd) = (&self.context.raw, self.commands);
        for slot in queries.copied..queries.ended {
            let (pool, query) = queries.begun[slot as usize];
            let (buffer, offset) = (self.mirror.buffer(pool.buffer())?, u64::from(query) * 8);
            // SAFETY: the slot has ended, no pass is open, and the query lies within its pool.
            unsafe {
                device.cmd_copy_query_pool_results(cmd, queries.slots, slot, 1, buffer, offset, 8, flags)
            };
            self.context.barrier(cmd);
        }
        queries.copied = queries.ended;
        Ok(())
    }

    fn draw<'r>(&mut self, draw: &'r Draw, asked: &Asked, held: &mut Held<'r>) -> Result<()> {
        let (Some(program), Some(targets)) = (asked.program, asked.targets) else {
            unreachable!("a draw is recorded only within a pass, with shaders bound");
        };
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
        lower::lower(self.context, program, targets, self.nudge, &mut state)?;
        let dynamic = lower::dynamic_states(&self.context.physical, dynamic, &mut state);
        let key = Key::new(&self.context.physical, targets, dynamic, &state);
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

    fn bind_shader_inputs<'r>(&mut self, draw: &'r Draw, layout: &Layout, held: &mut Held<'r>) -> Result<()> {
        let (device, cmd) = (&self.context.raw, self.commands);
        let wanted = Some((layout.raw, descriptors::find(layout, &draw.bindings)?));
        if !layout.slots.is_empty() && held.descriptors != wanted {
            let bind = |slot| descriptors::bind(self.arena, self.mirror, slot, &draw.bindings);
            let bound: Vec<_> = layout.slots.iter().map(bind).collect::<Result<_>>()?;
            let sets = descriptors::write_sets(self.arena, layout, &bound)?;
            let point = vk::PipelineBindPoint::GRAPHICS;
            // SAFETY: these are all the sets of the bound pipeline's layout.
            unsafe { device.cmd_bind_descriptor_sets(cmd, point, layout.raw, 0, &sets, &[]) };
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
            DrawKind::Indirect { ref buffer, count, stride } => {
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
