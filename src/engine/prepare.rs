//! Chooses a draw's path and kernels, and gathers its rows and inputs.

use super::batch::PreparedDraw;
use super::batch_steps::Pass;
use super::draw_row::{self, RowContext};
use super::fragment_path::FragmentPath;
use super::inputs::{Gatherer, Inputs};
use super::kernel_key::{FragmentKey, KernelKey, vertex_word_of};
use super::layout::binding;
use super::step::Steps;
use crate::command::Draw;
use crate::error::Result;
use crate::resource::QueryPool;
use crate::shader::Shader;

/// What surrounds a draw.
pub(super) struct Preparer<'a, 'b> {
    pub steps: &'a mut Steps<'b>,
    pub gatherer: &'a mut Gatherer,
    pub pass: &'a Pass<'b>,
    pub query: Option<(&'b QueryPool, u32)>,
}

impl Preparer<'_, '_> {
    /// `number` is the draw's in the command buffer.
    pub fn prepare(mut self, draw: &Draw, number: u32) -> Result<PreparedDraw> {
        let (device, targets, explain) = (self.steps.device, self.pass.targets, self.pass.probe.is_some());
        let path = if device.options().fast_paths && !explain {
            FragmentPath::fastest(draw, targets, self.query.is_some())
        } else {
            FragmentPath::OrderedSamples
        };
        let context = RowContext { targets, depth_limits: device.depth_limits(), path, number, explain };
        let (vertex, distinct_vertices) = self.gatherer.vertex(self.steps, draw)?;
        let setup = self.gatherer.setup(self.steps, draw, explain)?;
        let fragment = self.fragment_inputs(draw, path)?;
        let shader = draw.program.fragment.as_ref().map(Shader::interface);
        Ok(PreparedDraw {
            rows: draw_row::rows(draw, &context),
            corners: draw.state.primitive_topology.corners(),
            distinct_vertices,
            loop_rounds: path.loop_rounds(shader, self.steps.shape.block_pixels(), targets.samples),
            vertex,
            setup,
            path,
            fragment,
        })
    }

    fn fragment_inputs(&mut self, draw: &Draw, path: FragmentPath) -> Result<Option<Inputs>> {
        if path == (FragmentPath::Visibility { writes_color: false }) {
            return Ok(None);
        }
        let Pass { targets, depth, probe, .. } = *self.pass;
        let inputs = draw.program.fragment.iter().flat_map(|shader| &shader.interface().inputs);
        let key = FragmentKey {
            path,
            shader: None,
            input_words: inputs
                .map(|input| vertex_word_of(draw.program.vertex.interface(), input.location))
                .collect(),
            colors: targets.colors.iter().map(|color| color.image.format()).collect(),
            // Shading after visibility never touches depth, so one kernel serves all formats.
            depth: depth.filter(|_| !path.is_visibility()),
            samples: targets.samples,
            query: self.query.is_some(),
            explain: probe.is_some(),
        };
        let mut color_attachments = Vec::new();
        let mut inputs = match &draw.program.fragment {
            Some(shader) => self.gatherer.shader(self.steps, draw, shader, |shader| {
                let key = FragmentKey { shader: Some(shader), ..key };
                color_attachments.extend(key.outputs().map(|(attachment, _)| attachment));
                KernelKey::Fragment(key)
            })?,
            None => Inputs::new(self.steps.call(KernelKey::Fragment(key))?),
        };
        inputs.color_attachments = color_attachments;
        if let Some((pool, query)) = self.query {
            inputs.call = inputs.call.with(binding::QUERIES, pool.buffer().wgpu_buffer());
            inputs.params.query = 2 * query;
        }
        Ok(Some(inputs))
    }
}
