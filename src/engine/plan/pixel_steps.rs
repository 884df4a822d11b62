//! The dispatches that draw a run of opaque or of ordered draws in one region, once it has been binned.

use super::batch::{Batch, BatchedDraw};
use super::region::{Region, Run};
use super::writer::Writer;
use crate::engine::draw::{Inputs, Pass};
use crate::engine::kernel::KernelKey;
use crate::engine::kernel::key::ScheduleKey;
use crate::engine::kernel::layout::{HEADER_WORDS, MAX_TILE_LISTS, Params, binding};
use crate::engine::steps::Stage;
use crate::error::Result;

/// The words that the depth attachment was cleared to, for as long as no draw may have changed them.
#[derive(Clone, Copy, Default)]
pub(super) struct Cleared {
    pub depth: Option<u32>,
    pub stencil: Option<u32>,
}

impl Cleared {
    pub fn after(self, draws: &[BatchedDraw]) -> Self {
        Self {
            depth: self.depth.filter(|_| !draws.iter().any(|draw| draw.writes_depth)),
            stencil: self.stencil.filter(|_| !draws.iter().any(|draw| draw.stencil)),
        }
    }
}

pub(super) struct PixelSteps<'a, 'b, 'c> {
    pub writer: &'a mut Writer<'b, 'c>,
    pub batch: &'a Batch,
    /// Its targets are those of the layer that is drawn.
    pub pass: Pass<'a>,
    pub region: Region,
    pub cleared: Cleared,
}

impl PixelSteps<'_, '_, '_> {
    pub fn add_run(&mut self, run: &Run<'_>) -> Result<()> {
        if !run.is_ordered {
            let key = KernelKey::Visibility {
                depth: self.pass.depth,
                stencil: run.draws.iter().any(|draw| draw.stencil),
                color: !run.groups.is_empty(),
            };
            self.over_blocks(Stage::Visibility, run.draws, self.writer.own_inputs(key))?;
        }
        let groups = Vec::from_iter(run.groups.clone());
        let stage = if run.is_ordered { Stage::Ordered } else { Stage::Shade };
        let (listed, lists) = self.region.with_tile_lists(&self.writer.params, run);
        if lists == 0 {
            return groups.iter().try_for_each(|group| self.add_group(stage, *group));
        }
        for round in groups.chunks(lists as usize) {
            self.writer.params = Params { group: groups[0], first_listed_group: round[0], ..listed };
            self.list_tiles(run.is_ordered, round)?;
            round.iter().try_for_each(|group| self.add_group(stage, *group))?;
        }
        Ok(())
    }

    fn list_tiles(&mut self, is_ordered: bool, groups: &[u32]) -> Result<()> {
        let spans = groups.iter().map(|group| &self.batch.fragment_groups.all[*group as usize].draws);
        let (first, last) = spans
            .fold((usize::MAX, 0), |(first, last), span| (first.min(*span.start()), last.max(*span.end())));
        // Binning has emptied the lists for the first round.
        if self.writer.params.group != groups[0] {
            self.writer.zero(Stage::Bin, HEADER_WORDS - MAX_TILE_LISTS..HEADER_WORDS);
        }
        let key = if is_ordered { ScheduleKey::ListOrderedTiles } else { ScheduleKey::ListWonTiles };
        let (inputs, tiles) = (self.writer.own_inputs(KernelKey::Schedule(key)), self.writer.params.tiles);
        self.writer.dispatch_items(Stage::Bin, &self.batch.draws[first..=last], inputs, tiles)
    }

    fn add_group(&mut self, stage: Stage, number: u32) -> Result<()> {
        let group = &self.batch.fragment_groups.all[number as usize];
        self.writer.params.group = number;
        self.over_blocks(stage, &self.batch.draws[group.draws.clone()], group.inputs())
    }

    fn over_blocks(&mut self, stage: Stage, draws: &[BatchedDraw], mut inputs: Inputs) -> Result<()> {
        let params = &mut self.writer.params;
        let is_unused = !draws.iter().any(|draw| draw.uses_depth);
        params.depth_is_clear = u32::from(is_unused || self.cleared.depth.is_some());
        params.depth_clear = self.cleared.depth.unwrap_or(0);
        params.stencil_is_clear = self.cleared.stencil.is_some().into();
        params.stencil_clear = self.cleared.stencil.unwrap_or(0);
        self.cleared = self.cleared.after(draws);

        let (Params { width, first_row, rows, .. }, targets) = (*params, self.pass.targets);
        let colors =
            inputs.color_attachments.iter().filter_map(|location| Some(&targets.color_at(*location)?.image));
        let images = (binding::COLOR_ATTACHMENTS..)
            .zip(colors)
            .chain(targets.depth.iter().map(|depth| (binding::DEPTH_ATTACHMENT, &depth.image)))
            .chain(self.pass.probe.map(|probe| (binding::OUTCOMES, &probe.outcomes)));
        let ours = &mut inputs.call.resources[0];
        ours.extend(images.map(|(binding, image)| (binding, image.rows_from(first_row).into())));
        ours.extend(self.pass.probe.map(|probe| (binding::TRACE, probe.trace.wgpu_buffer().into())));
        let blocks = self.writer.steps.shape.blocks([width, rows]);
        self.writer.dispatch_items(stage, draws, inputs, blocks)
    }
}
