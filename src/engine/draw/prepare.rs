//! Chooses a draw's kernels, and gathers its entries and inputs.

use super::descriptors::Descriptors;
use super::indices::Indices;
use super::inlining::Inlining;
use super::inputs::Inputs;
use super::pass::Pass;
use super::pixel_pass::FragmentWork;
use super::table::{self, EntryContext};
use super::vertex_input::VertexInput;
use crate::command::Draw;
use crate::engine::kernel::KernelKey;
use crate::engine::kernel::key::{FragmentKey, OutputKey, PixelPass, SetupKey, UserShader, vertex_word_of};
use crate::engine::kernel::layout::{self, binding};
use crate::engine::steps::{Memory, Resource, Source, Steps};
use crate::error::Result;
use crate::resource::QueryPool;
use crate::shader::{BuiltIns, Shader};

/// A draw, with all that its dispatches need.
pub(crate) struct PreparedDraw {
    /// One for each viewport.
    pub entries: Vec<layout::DrawEntry>,
    pub corners: u32,
    /// If the vertices of an instance can be shaded once each, how many there are.
    pub distinct_vertices: Option<u32>,
    /// What one slot costs where loop rounds are capped.
    pub loop_rounds: u32,
    pub geometry: Geometry,
    /// The uniform blocks that are copied into the table, for the vertex and the fragment shader.
    pub inlined: [Vec<Source>; 2],
    pub pixel_pass: PixelPass,
    /// Whether the stencil test runs.
    pub stencil: bool,
    /// `None` if the visibility pass does all there is to do.
    pub fragment: Option<Inputs>,
    /// Whether its primitives can go to other layers than the first.
    pub chooses_layer: bool,
    pub writes_memory: bool,
}

/// What a draw's vertex and setup passes read.
#[derive(Clone)]
pub(crate) struct Geometry {
    pub vertex: Inputs,
    pub setup: Inputs,
    /// For each input of the vertex shader: the binding of its buffer, and its texel of the entry's bindings.
    pub attributes: Vec<(u32, [u32; 4])>,
    /// The first byte of its indices within their binding, and how many there are.
    pub index_range: [u32; 2],
    pub setup_key: SetupKey,
    /// Its vertex and index buffers that could be read from a copy, each with its binding.
    pub buffers: Vec<(u32, Source)>,
}

impl PreparedDraw {
    pub fn plane_texels(&self) -> u32 {
        table::plane_texels(&self.entries[0], self.corners)
    }

    pub fn vertex_texels_per_slot(&self) -> u32 {
        self.corners * self.entries[0].assembly.vertex_texels
    }
}

/// Prepares the draws of one pass.
pub(crate) struct Preparer<'a> {
    pub pass: Pass<'a>,
    descriptors: Descriptors,
    indices: Indices,
    inlining: Inlining,
}

/// An occlusion query: its pool, and its number there.
type Query<'a> = (&'a QueryPool, u32);

impl<'a> Preparer<'a> {
    pub fn new(pass: Pass<'a>, inlining: Inlining) -> Self {
        Self { pass, inlining, descriptors: Descriptors::default(), indices: Indices::default() }
    }

    /// After a barrier, an index or uniform buffer may hold what a shader has written.
    pub fn forget_restart_tables(&mut self) {
        self.indices = Indices::default();
        self.descriptors.forget_copies();
    }

    /// `number` is the draw's in the command buffer.
    pub fn prepare(
        &mut self,
        steps: &mut Steps<'_>,
        draw: &Draw,
        work: FragmentWork,
        number: u32,
        query: Option<Query<'_>>,
    ) -> Result<PreparedDraw> {
        let (device, targets, explain) = (steps.device, self.pass.targets, self.pass.probe.is_some());
        let pixel_pass = work.pixel_pass;
        let context =
            EntryContext { targets, depth_limits: device.depth_limits(), pixel_pass, number, explain };
        let entries = table::entries(draw, &context);
        let stencil = entries[0].tests.flags & layout::STENCIL_TEST != 0 && targets.has_stencil();
        let (geometry, distinct_vertices) = self.geometry(steps, draw, &context)?;
        let fragment = self.fragment_inputs(steps, draw, work, stencil, query)?;
        let shader = draw.program.fragment.as_ref().map(Shader::interface);
        Ok(PreparedDraw {
            entries,
            stencil,
            corners: draw.state.primitive_topology.corners(),
            distinct_vertices,
            loop_rounds: pixel_pass.loop_rounds(shader, &steps.shape),
            geometry,
            inlined: [
                Some(&draw.program.vertex),
                draw.program.fragment.as_ref().filter(|_| work.runs_shader),
            ]
            .map(|shader| shader.map_or(Vec::new(), |shader| self.inlining.ranges(draw, shader))),
            pixel_pass,
            fragment,
            chooses_layer: draw.program.vertex.interface().built_ins.contains(BuiltIns::LAYER),
            writes_memory: draw.program.shaders().any(|shader| shader.interface().writes_memory),
        })
    }

    /// Also returns how many vertices can differ within an instance, if the buffers tell.
    fn geometry(
        &mut self,
        steps: &mut Steps<'_>,
        draw: &Draw,
        context: &EntryContext<'_>,
    ) -> Result<(Geometry, Option<u32>)> {
        let VertexInput { buffers, attributes, sources, vertex_count } = VertexInput::of(steps.device, draw)?;
        let sources = attributes
            .iter()
            .zip(sources)
            .map(|((_, buffer), source)| (binding::VERTEX_BUFFERS + buffer, source.0))
            .collect();
        let (shader, key) =
            (&draw.program.vertex, |shader| KernelKey::Vertex(table::vertex_key(draw, shader, attributes)));
        let mut vertex =
            self.descriptors.inputs(steps, &draw.bindings, shader, self.inlining.of(shader), key)?;
        vertex.call.resources[0].extend((binding::VERTEX_BUFFERS..).zip(buffers));
        let vertex = self.indices.add_to(steps, draw, vertex)?;
        let setup_key = table::setup_key(draw, context);
        let setup = Inputs::new(steps.call(KernelKey::Setup(setup_key)));
        let setup = self.indices.add_to(steps, draw, setup)?;
        let index_range = [setup.params.index_offset, setup.params.index_count];
        let buffers = copyable_buffers(draw, &vertex);
        let mut geometry = Geometry { vertex, setup, attributes: sources, index_range, setup_key, buffers };
        if !draw.restarts() {
            for params in [&mut geometry.vertex.params, &mut geometry.setup.params] {
                (params.index_offset, params.index_count) = (0, 0);
            }
        }
        // One more stands for all those past the end, unless the shader could tell them apart.
        let interface = draw.program.vertex.interface();
        let shareable =
            draw.indexed && !interface.built_ins.contains(BuiltIns::VERTEX_INDEX) && !interface.writes_memory;
        Ok((geometry, shareable.then_some(vertex_count + 1)))
    }

    fn fragment_inputs(
        &mut self,
        steps: &mut Steps<'_>,
        draw: &Draw,
        work: FragmentWork,
        stencil: bool,
        query: Option<Query<'_>>,
    ) -> Result<Option<Inputs>> {
        let pixel_pass = work.pixel_pass;
        if pixel_pass == (PixelPass::Visibility { writes_color: false }) {
            return Ok(None);
        }
        let Pass { targets, depth, probe } = self.pass;
        let shader = draw.program.fragment.as_ref().filter(|_| work.runs_shader);
        let inputs = shader.iter().flat_map(|shader| &shader.interface().inputs);
        let key = FragmentKey {
            pixel_pass,
            shader: None,
            input_words: inputs
                .map(|input| vertex_word_of(draw.program.vertex.interface(), input.location))
                .collect(),
            colors: if work.writes_color { targets.color_formats() } else { Vec::new() },
            // Shading after visibility never touches depth, so one kernel serves all formats.
            depth: depth.filter(|_| !pixel_pass.is_visibility()),
            stencil: stencil && !pixel_pass.is_visibility(),
            output: OutputKey::of(&draw.state),
            shades_samples: work.shades_samples,
            query: query.is_some(),
            explain: probe.is_some(),
        };
        let (mut color_attachments, mut merge) = (Vec::new(), None);
        let with_shader = |shader: Option<UserShader>| {
            let mut key = FragmentKey { shader, ..{ key } };
            color_attachments.extend(key.outputs().map(|(location, ..)| location));
            if pixel_pass == PixelPass::GeneralInStages {
                let stages = key.into_stages();
                (key, merge) = (stages.0, Some(KernelKey::Merge(stages.1)));
            }
            KernelKey::Fragment(key)
        };
        let mut inputs = match shader {
            Some(shader) => {
                self.descriptors.inputs(steps, &draw.bindings, shader, self.inlining.of(shader), |user| {
                    with_shader(Some(user))
                })?
            }
            None => Inputs::new(steps.call(with_shader(None))),
        };
        (inputs.color_attachments, inputs.merge) = (color_attachments, merge.map(|key| steps.call(key)));
        if let Some((pool, query)) = query {
            inputs.call = inputs.call.with(binding::QUERIES, pool.buffer().raw());
            inputs.params.query = 2 * query;
        }
        Ok(Some(inputs))
    }
}

fn copyable_buffers(draw: &Draw, vertex: &Inputs) -> Vec<(u32, Source)> {
    let indices = draw.bindings.index_buffer.iter().map(|indices| &indices.slice);
    let bound = draw.bindings.vertex_buffers.iter().flatten().chain(indices).map(|slice| &slice.buffer);
    let source = |(binding, resource): &(u32, Resource)| {
        // A table of restarts belongs to its index buffer as that is bound.
        let is_geometry =
            *binding >= binding::VERTEX_BUFFERS || (*binding == binding::INDICES && !draw.restarts());
        let Resource::Range(range) = resource else { return None };
        let buffer = bound
            .clone()
            .find(|buffer| matches!(&range.memory, Memory::Buffer(raw) if raw == buffer.raw()))?;
        (is_geometry && range.can_be_copied()).then(|| (*binding, Source::new(buffer, range.clone())))
    };
    vertex.call.resources[0].iter().filter_map(source).collect()
}
