//! The dispatches of one batch: vertex and setup once, then bin, join and the fragment passes for each
//! region of the target.

use super::batch::{Batch, Piece};
use super::explain::Probe;
use super::fragment_path::FragmentPath;
use super::inputs::Inputs;
use super::kernel_key::{DepthKind, KernelKey};
use super::layout::{Params, binding, sample_reach};
use super::memory::Capacity;
use super::statistics::Stage;
use super::step::{Call, Memory, Range, Resource, Step, Steps};
use crate::command::Targets;
use crate::error::Result;

/// What the batches of a pass have in common.
pub(super) struct Pass<'a> {
    pub targets: &'a Targets,
    pub capacity: Capacity,
    pub depth: Option<DepthKind>,
    /// The depth attachment's word, while nothing has been drawn since it was cleared.
    pub clear_depth: Option<u32>,
    pub probe: Option<&'a Probe>,
}

pub(super) fn add_batch(
    steps: &mut Steps<'_>,
    pass: &mut Pass<'_>,
    batch: &Batch,
    draws: &wgpu::TextureView,
) -> Result<()> {
    let (mut params, scratch) = pass.capacity.lay_out(batch);
    params.sample_reach = sample_reach(pass.targets.samples);
    steps.need_scratch(scratch);
    let mut writer = Writer { steps, pass, draws, params };
    writer.add_geometry(&batch.pieces)?;
    let (height, region_rows) = (pass.targets.extent[1], pass.capacity.region_rows);
    for first_row in (0..height).step_by(region_rows as usize) {
        writer.params = pass.capacity.region_params(&params, first_row, region_rows.min(height - first_row));
        writer.add_binning(&batch.pieces)?;
        writer.add_fragments(&batch.pieces)?;
    }
    pass.clear_depth = None;
    Ok(())
}

struct Writer<'a, 'b> {
    steps: &'a mut Steps<'b>,
    pass: &'a Pass<'a>,
    draws: &'a wgpu::TextureView,
    params: Params,
}

impl Writer<'_, '_> {
    fn add_geometry(&mut self, pieces: &[Piece]) -> Result<()> {
        let shape = self.steps.shape;
        for run in pieces.chunk_by(|a, b| a.draw.vertex == b.draw.vertex) {
            let workgroups = shape.item_workgroups(run.iter().map(|piece| piece.vertices).sum());
            self.dispatch(Stage::Vertex, run, (*run[0].draw.vertex).clone(), workgroups)?;
        }
        for run in pieces.chunk_by(|a, b| a.draw.setup == b.draw.setup) {
            let workgroups = shape.item_workgroups(run.iter().map(|piece| piece.slots).sum());
            self.dispatch(Stage::Setup, run, (*run[0].draw.setup).clone(), workgroups)?;
        }
        Ok(())
    }

    fn add_binning(&mut self, pieces: &[Piece]) -> Result<()> {
        let Params { heads, tails, streams, bands, cells, .. } = self.params;
        let range = Range {
            memory: Memory::Tiles,
            offset: u64::from(heads) * 4,
            size: Some(u64::from(tails - heads) * 4),
        };
        self.steps.push(Step::Zero { stage: Stage::Bin, range });
        let workgroups = [(streams * bands).div_ceil(self.steps.shape.workgroup_size), 1];
        self.dispatch(Stage::Bin, pieces, self.fixed(KernelKey::Bin)?, workgroups)?;
        if streams > 1 {
            self.dispatch(
                Stage::Bin,
                pieces,
                self.fixed(KernelKey::Join)?,
                self.steps.shape.item_workgroups(cells),
            )?;
        }
        Ok(())
    }

    fn add_fragments(&mut self, pieces: &[Piece]) -> Result<()> {
        let targets = self.pass.targets;
        self.params.depth_pitch = targets.depth.as_ref().map_or(0, |depth| depth.image.pitch_words());
        for (pitch, color) in self.params.color_pitches.iter_mut().zip(&targets.colors) {
            *pitch = color.image.pitch_words();
        }
        self.params.depth_is_clear = self.pass.clear_depth.is_some().into();
        self.params.depth_clear = self.pass.clear_depth.unwrap_or(0);

        let by_visibility = |piece: &Piece| matches!(piece.draw.path, FragmentPath::Visibility { .. });
        for group in pieces.chunk_by(|a, b| by_visibility(a) == by_visibility(b)) {
            let mut stage = Stage::Ordered;
            if by_visibility(&group[0]) {
                let key = KernelKey::Visibility { depth: self.pass.depth, color: !targets.colors.is_empty() };
                self.dispatch_over_region(Stage::Visibility, group, self.fixed(key)?)?;
                stage = Stage::Shade;
            }
            for run in group.chunk_by(|a, b| a.draw.fragment == b.draw.fragment) {
                if let Some(inputs) = &run[0].draw.fragment {
                    self.dispatch_over_region(stage, run, (**inputs).clone())?;
                }
            }
        }
        Ok(())
    }

    fn fixed(&self, key: KernelKey) -> Result<Inputs> {
        Ok(Inputs::new(self.steps.call(key)?))
    }

    fn dispatch_over_region(&mut self, stage: Stage, run: &[Piece], mut inputs: Inputs) -> Result<()> {
        let Params { width, first_row, rows, .. } = self.params;
        inputs.call = self.with_attachments(inputs.call, &inputs.color_attachments, first_row);
        let workgroups = inputs.call.kernel.shape.block_workgroups([width, rows]);
        self.dispatch(stage, run, inputs, workgroups)?;
        self.params.depth_is_clear = 0;
        Ok(())
    }

    fn with_attachments(&self, mut call: Call, colors: &[usize], first_row: u32) -> Call {
        let targets = self.pass.targets;
        for (binding, attachment) in (binding::COLOR_ATTACHMENTS..).zip(colors) {
            call = call.with(binding, targets.colors[*attachment].image.rows_from(first_row));
        }
        if let Some(depth) = &targets.depth {
            call = call.with(binding::DEPTH_ATTACHMENT, depth.image.rows_from(first_row));
        }
        if let Some(probe) = self.pass.probe {
            call = call.with(binding::TRACE, probe.trace.wgpu_buffer());
            call = call.with(binding::OUTCOMES, probe.outcomes.rows_from(first_row));
        }
        call
    }

    fn dispatch(&mut self, stage: Stage, run: &[Piece], inputs: Inputs, workgroups: [u32; 2]) -> Result<()> {
        let Params { index_offset, index_count, index_shift, query, resource_bytes, attributes, .. } =
            inputs.params;
        let (first_draw, last_draw) = (run[0].first_row, run[run.len() - 1].last_row);
        let params = Params {
            first_draw,
            last_draw,
            index_offset,
            index_count,
            index_shift,
            query,
            resource_bytes,
            attributes,
            ..self.params
        };
        self.steps.dispatch(
            stage,
            inputs.call.with(binding::DRAW_TABLE, Resource::View(self.draws.clone())),
            &params,
            workgroups,
        )
    }
}
