//! Adds the dispatches of one batch to a plan, each with the batch's table and its own parameters.

use super::batch::BatchedDraw;
use crate::engine::draw::Inputs;
use crate::engine::kernel::KernelKey;
use crate::engine::kernel::layout::{Params, UVec2, binding};
use crate::engine::steps::{Memory, Range, Resource, Stage, Step, Steps};
use crate::error::Result;

pub(super) struct Writer<'a, 'b> {
    pub steps: &'a mut Steps<'b>,
    pub table: &'a wgpu::TextureView,
    /// For the next dispatch, apart from those that its inputs and its draws supply.
    pub params: Params,
}

impl Writer<'_, '_> {
    /// The inputs of a kernel that binds nothing of a draw's.
    pub fn own_inputs(&self, key: KernelKey) -> Inputs {
        Inputs::new(self.steps.call(key))
    }

    /// `words` count from the start of the scratch buffer.
    pub fn zero(&mut self, stage: Stage, words: std::ops::Range<u32>) {
        let (offset, size) = (u64::from(words.start) * 4, Some(words.len() as u64 * 4));
        self.steps.push(Step::Zero { stage, range: Range { memory: Memory::Scratch, offset, size } });
    }

    /// For a kernel that takes its work through items.wgsl.
    pub fn dispatch_items(
        &mut self,
        stage: Stage,
        draws: &[BatchedDraw],
        inputs: Inputs,
        items: u32,
    ) -> Result<()> {
        let workgroups = inputs.call.kernel.shape.item_workgroups(items);
        self.dispatch(stage, draws, inputs, workgroups)
    }

    pub fn dispatch(
        &mut self,
        stage: Stage,
        draws: &[BatchedDraw],
        inputs: Inputs,
        workgroups: [u32; 2],
    ) -> Result<()> {
        let Params { index_offset, index_count, index_shift, query, .. } = inputs.params;
        let params = Params {
            first_entry: draws[0].first_entry,
            last_entry: draws[draws.len() - 1].last_entry,
            index_offset,
            index_count,
            index_shift,
            query,
            workgroups: UVec2(workgroups),
            ..self.params
        };
        let call = inputs.call.with(binding::DRAW_TABLE, Resource::View(self.table.clone()));
        self.steps.dispatch(stage, call, &params, workgroups)
    }
}
