//! The dispatches that draw a run of opaque or of ordered draws in one region, once it has been binned.

use std::ops::Range;

use super::batch::{BatchedDraw, Run};
use super::region::Region;
use super::strips::add_rounds;
use super::writer::Writer;
use crate::engine::draw::{Inputs, Pass};
use crate::engine::kernel::KernelKey;
use crate::engine::kernel::key::ScheduleKey;
use crate::engine::kernel::layout::{Params, binding};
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
            depth: self.depth.filter(|_| !draws.iter().any(|draw| draw.writing_compare_op.is_some())),
            stencil: self.stencil.filter(|_| !draws.iter().any(|draw| draw.stencil)),
        }
    }
}

pub(super) struct PixelSteps<'a, 'b, 'c> {
    pub writer: &'a mut Writer<'b, 'c>,
    pub pass: Pass<'a>,
    pub region: &'a Region,
    pub cleared: Cleared,
}

impl PixelSteps<'_, '_, '_> {
    /// An ordered run has none.
    pub fn add_visibility(&mut self, run: &Run) -> Result<()> {
        if run.is_ordered {
            return Ok(());
        }
        let key = KernelKey::Visibility {
            depth: self.pass.depth,
            stencil: self.writer.batch.draws[run.draws.clone()].iter().any(|draw| draw.stencil),
            color: !run.groups.is_empty(),
        };
        self.over_pixels(Stage::Visibility, &run.draws, self.writer.own_inputs(key))
    }

    pub fn add_groups(&mut self, run: &Run, groups: Range<u32>) -> Result<()> {
        let stage = if run.is_ordered { Stage::Ordered } else { Stage::Shade };
        for number in groups {
            let group = &self.writer.batch.fragment_groups.all[number as usize];
            self.writer.params.group = number;
            self.over_pixels(stage, &group.draws, group.inputs())?;
        }
        Ok(())
    }

    /// Draws the groups of a run `lists` at a time, each over the tiles that `lister` finds for it.
    pub fn add_listed_groups(&mut self, run: &Run, lister: ScheduleKey, lists: u32) -> Result<()> {
        for first in run.groups.clone().step_by(lists as usize) {
            let (groups, writer) = (first..run.groups.end.min(first + lists), &mut *self.writer);
            let all = &writer.batch.fragment_groups.all[groups.start as usize..groups.end as usize];
            let draws = all[0].draws.start..all.iter().map(|group| group.draws.end).fold(0, usize::max);
            let listed_groups = groups.len() as u32;
            writer.params =
                Params { group: run.groups.start, first_listed_group: first, listed_groups, ..writer.params };
            writer.reset_tile_lists();
            writer.schedule(
                lister,
                &draws,
                writer.steps.shape.item_workgroups(writer.params.tiles).into(),
            )?;
            self.add_groups(run, groups)?;
        }
        Ok(())
    }

    fn over_pixels(&mut self, stage: Stage, range: &Range<usize>, mut inputs: Inputs) -> Result<()> {
        let (params, draws) = (&mut self.writer.params, &self.writer.batch.draws[range.clone()]);
        let is_unused = !draws.iter().any(|draw| draw.uses_depth);
        params.depth_is_clear = u32::from(is_unused || self.cleared.depth.is_some());
        params.depth_clear = self.cleared.depth.unwrap_or(0);
        params.stencil_is_clear = self.cleared.stencil.is_some().into();
        params.stencil_clear = self.cleared.stencil.unwrap_or(0);
        params.writing_compare_ops =
            draws.iter().filter_map(|draw| draw.writing_compare_op).fold(0, |all, op| all | op);
        self.cleared = self.cleared.after(draws);

        let (Params { width, first_row, rows, .. }, targets) = (*params, self.pass.targets);
        let list = if params.listed_groups == 0 { 0 } else { params.group - params.first_listed_group };
        let colors =
            inputs.color_attachments.iter().filter_map(|location| Some(&targets.color_at(*location)?.image));
        let images = (binding::COLOR_ATTACHMENTS..)
            .zip(colors)
            .chain(targets.depth.iter().map(|depth| (binding::DEPTH_ATTACHMENT, &depth.image)));
        let (ours, layers) = (&mut inputs.call.resources[0], &self.region.layers);
        for (binding, image) in images {
            ours.push((binding, image.slice(layers.start).rows_from(first_row, layers.len() as u32).into()));
        }
        if let Some(probe) = self.pass.probe {
            ours.push((binding::OUTCOMES, probe.outcomes.rows_from(first_row, 1).into()));
            ours.push((binding::TRACE, probe.trace.raw().into()));
        }
        let blocks = self.writer.steps.shape.blocks([width, rows]);
        if let Some(merge) = inputs.merge.take() {
            return add_rounds(self.writer, range, inputs, merge, blocks);
        }
        let workgroups = self.writer.workgroups_counted(list, blocks);
        self.writer.dispatch(stage, range, inputs, workgroups)
    }
}
