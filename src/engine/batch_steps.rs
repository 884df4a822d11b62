//! The dispatches of one batch: vertex and setup once. Then, in each region of the target, bin, join and
//! the fragment passes for each run of opaque or of ordered draws.

use super::batch::{Batch, Piece};
use super::explain::Probe;
use super::groups::Group;
use super::inputs::Inputs;
use super::kernel_key::{DepthKind, KernelKey};
use super::layout::{HEADER_WORDS, Params, binding, sample_reach};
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
    let targets = pass.targets;
    params.depth_pitch = targets.depth.as_ref().map_or(0, |depth| depth.image.pitch_words());
    for (pitch, color) in params.color_pitches.iter_mut().zip(&targets.colors) {
        *pitch = color.image.pitch_words();
    }
    let mut writer = Writer { steps, pass, draws, params };
    writer.add_geometry(batch)?;
    let (height, region_rows) = (targets.extent[1], pass.capacity.region_rows);
    for first_row in (0..height).step_by(region_rows as usize) {
        writer.add_region(batch, &params, first_row..height.min(first_row + region_rows))?;
    }
    pass.clear_depth = None;
    Ok(())
}

fn span_of<'a>(batch: &'a Batch, group: &Group) -> (&'a [Piece], Inputs) {
    let params = Params { group: group.number, ..group.inputs.params };
    (&batch.pieces[group.pieces.clone()], Inputs { params, ..group.inputs.clone() })
}

struct Writer<'a, 'b> {
    steps: &'a mut Steps<'b>,
    pass: &'a Pass<'a>,
    draws: &'a wgpu::TextureView,
    params: Params,
}

impl Writer<'_, '_> {
    fn add_geometry(&mut self, batch: &Batch) -> Result<()> {
        for (stage, groups) in [(Stage::Vertex, &batch.vertex_groups), (Stage::Setup, &batch.setup_groups)] {
            for group in &groups.all {
                let (pieces, inputs) = span_of(batch, group);
                let items = pieces
                    .iter()
                    .map(|piece| if stage == Stage::Vertex { piece.vertices } else { piece.slots });
                self.dispatch(stage, pieces, inputs, self.steps.shape.item_workgroups(items.sum()))?;
            }
        }
        Ok(())
    }

    fn add_binning(&mut self, pieces: &[Piece]) -> Result<()> {
        let Params { heads, tails, streams, bands, cells, .. } = self.params;
        let range = Range {
            memory: Memory::Tiles,
            offset: u64::from(HEADER_WORDS + heads) * 4,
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

    fn add_region(&mut self, batch: &Batch, layout: &Params, rows: std::ops::Range<u32>) -> Result<()> {
        let (targets, mut clear_depth) = (self.pass.targets, self.pass.clear_depth);
        let (mut groups, mut end) = (batch.fragment_groups.all.iter().peekable(), 0);
        for run in batch.pieces.chunk_by(|a, b| a.path.is_visibility() == b.path.is_visibility()) {
            let slots = run.iter().map(|piece| piece.slots).sum();
            self.params = self.pass.capacity.run_params(layout, slots, rows.clone());
            self.params.depth_is_clear = clear_depth.is_some().into();
            self.params.depth_clear = clear_depth.take().unwrap_or(0);
            self.add_binning(run)?;
            let mut stage = Stage::Ordered;
            if run[0].path.is_visibility() {
                let key = KernelKey::Visibility { depth: self.pass.depth, color: !targets.colors.is_empty() };
                self.dispatch_over_region(Stage::Visibility, run, self.fixed(key)?)?;
                stage = Stage::Shade;
            }
            end += run.len();
            while let Some(group) = groups.next_if(|group| *group.pieces.start() < end) {
                let (pieces, inputs) = span_of(batch, group);
                self.dispatch_over_region(stage, pieces, inputs)?;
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
        let shape = inputs.call.kernel.shape;
        let workgroups = shape.item_workgroups(shape.blocks([width, rows]));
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
        let Params {
            group, index_offset, index_count, index_shift, query, resource_bytes, attributes, ..
        } = inputs.params;
        let (first_draw, last_draw) = (run[0].first_row, run[run.len() - 1].last_row);
        let params = Params {
            first_draw,
            last_draw,
            group,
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
