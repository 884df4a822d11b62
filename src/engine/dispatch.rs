//! The steps of a user's dispatch. Its shader is linked into wgsl/passes/compute.wgsl, and gets its descriptors as
//! the shaders of a draw do.

use super::draw::Descriptors;
use super::kernel::KernelKey;
use super::kernel::layout::{DispatchParams, Params, UVec4, binding};
use super::steps::{CopyStep, Memory, Range, Resource, Stage, Step, Steps, Workgroups};
use crate::command::{Dispatch, GroupCounts};
use crate::error::Result;

/// What the dispatches of a plan share.
#[derive(Default)]
pub(super) struct Dispatches {
    descriptors: Descriptors,
    /// Indirect counts are read from a copy, because the shader may write to the buffer that holds them.
    counts: Option<wgpu::Buffer>,
}

impl Dispatches {
    pub fn add(&mut self, steps: &mut Steps<'_>, dispatch: &Dispatch) -> Result<()> {
        self.descriptors.forget_copies();
        let inputs =
            self.descriptors.inputs(steps, &dispatch.bindings, &dispatch.shader, &[], KernelKey::Compute)?;
        let workgroups = match &dispatch.counts {
            GroupCounts::Direct(counts) => Workgroups::Grid(*counts),
            GroupCounts::Indirect(slice) => {
                let usage = wgpu::BufferUsages::INDIRECT | wgpu::BufferUsages::COPY_DST;
                let copy = self
                    .counts
                    .take()
                    .map_or_else(|| steps.device.allocate("counts", slice.size(), usage), Ok)?;
                let from = Range::of(slice.buffer.raw(), slice.offset, slice.size());
                steps.push(Step::Copy(CopyStep::Buffer { from, to: Range::of(&copy, 0, slice.size()) }));
                Workgroups::Indirect(Memory::Buffer(self.counts.insert(copy).clone()), 0)
            }
        };
        let [x, y, z] = dispatch.base;
        let push_constants = bytemuck::cast::<_, [[u32; 4]; 16]>(dispatch.push_constants).map(UVec4);
        let params = steps.store_params(&DispatchParams { base: UVec4([x, y, z, 0]), push_constants })?;
        let call = inputs.call.with(binding::DISPATCH, Resource::Range(params));
        steps.dispatch(Stage::Compute, call, &Params::default(), workgroups)?;
        steps.images.finish_draws();
        Ok(())
    }
}
