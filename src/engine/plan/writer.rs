//! Adds the dispatches of one batch to a plan, each with the batch's table and its own parameters.

use std::ops::Range as Draws;

use super::batch::Batch;
use super::spans::Spans;
use crate::engine::draw::Inputs;
use crate::engine::kernel::key::ScheduleKey;
use crate::engine::kernel::layout::{
    CUT_WORD, HEADER_WORDS, LASTING_WORDS, MAX_TILE_LISTS, Params, Span, UVec2, WORKGROUPS_PER_ROW, binding,
};
use crate::engine::kernel::{KernelKey, grid};
use crate::engine::steps::{Memory, Range, Resource, Stage, Step, Steps, Workgroups};
use crate::error::Result;

pub(super) struct Writer<'a, 'b> {
    pub steps: &'a mut Steps<'b>,
    pub batch: &'a Batch,
    pub table: &'a wgpu::TextureView,
    /// Present for an indirect batch.
    pub spans: Option<&'a mut Spans>,
    /// For the next dispatch, apart from those that its inputs and its draws supply.
    pub params: Params,
}

#[derive(Clone, Copy)]
pub(super) enum Items {
    Vertices,
    Slots,
}

impl Writer<'_, '_> {
    /// The inputs of a kernel that binds nothing of a draw's.
    pub fn own_inputs(&self, key: KernelKey) -> Inputs {
        Inputs::new(self.steps.call(key))
    }

    /// Zeroes all that setup or binning counts in, and so many more `words` after the header.
    pub fn reset_counters(&mut self, words: u32) {
        self.zero(LASTING_WORDS..HEADER_WORDS + words);
    }

    pub fn reset_cut(&mut self) {
        self.zero(CUT_WORD..CUT_WORD + 1);
    }

    pub fn reset_tile_lists(&mut self) {
        self.zero(HEADER_WORDS - MAX_TILE_LISTS..HEADER_WORDS);
    }

    /// `words` count from the start of the scratch buffer. The sizes that follow from them are zeroed too.
    fn zero(&mut self, words: std::ops::Range<u32>) {
        let (offset, size) = (u64::from(words.start) * 4, Some(words.len() as u64 * 4));
        self.steps
            .push(Step::Zero { stage: Stage::Bin, range: Range { memory: Memory::Scratch, offset, size } });
        if !self.steps.shape.takes_tickets() {
            let range = Range { memory: Memory::DispatchSizes, offset: 0, size: None };
            self.steps.push(Step::Zero { stage: Stage::Bin, range });
        }
    }

    /// For a kernel with an invocation for each of the items of some draws.
    pub fn workgroups_for(&mut self, draws: &Draws<usize>, items: Items, workgroup_size: u32) -> Workgroups {
        let (batch, shape) = (self.batch, self.steps.shape);
        let (count, items_per_slot) = match items {
            Items::Vertices => (batch.most_vertices(draws), batch.slot_vertices),
            Items::Slots => (batch.most_slots(draws), 1),
        };
        match &mut self.spans {
            _ if shape.takes_tickets() => shape.item_workgroups(count).into(),
            None => grid(count.div_ceil(workgroup_size)).into(),
            Some(spans) => {
                let (first_draw, end) =
                    (batch.draws[draws.start].draws.start, batch.draws[draws.end - 1].draws.end);
                spans.workgroups_for(Span { first_draw, last_draw: end - 1, items_per_slot, workgroup_size })
            }
        }
    }

    /// For a kernel over at most `items`, of which an earlier one has found the count and so sized dispatch `number`.
    pub fn workgroups_counted(&self, number: u32, items: u32) -> Workgroups {
        let shape = self.steps.shape;
        if shape.takes_tickets() {
            shape.item_workgroups(items).into()
        } else {
            Workgroups::sized_by_device(number)
        }
    }

    pub fn schedule(&mut self, key: ScheduleKey, draws: &Draws<usize>, workgroups: Workgroups) -> Result<()> {
        self.dispatch(Stage::Bin, draws, self.own_inputs(KernelKey::Schedule(key)), workgroups)
    }

    pub fn dispatch(
        &mut self,
        stage: Stage,
        draws: &Draws<usize>,
        inputs: Inputs,
        workgroups: Workgroups,
    ) -> Result<()> {
        let Params { index_offset, index_count, index_shift, query, .. } = inputs.params;
        let params = Params {
            first_entry: self.batch.draws[draws.start].first_entry,
            last_entry: self.batch.draws[draws.end - 1].last_entry,
            index_offset,
            index_count,
            index_shift,
            query,
            workgroups: UVec2(if let Workgroups::Grid([across, down, _]) = workgroups {
                [across, down]
            } else {
                [WORKGROUPS_PER_ROW, 0]
            }),
            ..self.params
        };
        let call = inputs.call.with(binding::DRAW_TABLE, Resource::View(self.table.clone()));
        self.steps.dispatch(stage, call, &params, workgroups)
    }
}
