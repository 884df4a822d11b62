//! Gets a plan's kernels ready to run.
//!
//! lavapipe makes a kernel's machine code at its first dispatch, on the one thread of its queue, and that takes
//! longer than all else. So each kernel gets a dispatch of no workgroups as soon as it has a pipeline. The queue's
//! thread then works on it while ours go on to the next.

use super::bind_groups::make_groups;
use super::engine::Engine;
use crate::engine::kernel::Kernel;
use crate::engine::steps::{Plan, Step};
use crate::error::{Error, Result};

/// Without `may_submit`, a driver may leave some of its work to the plan's own dispatches.
pub(super) fn compile_plan(engine: Engine<'_>, plan: &Plan, may_submit: bool) -> Result<()> {
    let is_lazy = may_submit && engine.device.is_cpu();
    let finish = |kernel: &Kernel| if is_lazy { dispatch_nothing(engine, plan, kernel) } else { Ok(()) };
    engine.store.kernels.compile_all(engine.device, plan.kernels(), finish)
}

/// It is bound as in the plan, because old lavapipe compiles a kernel for the formats of what is bound.
fn dispatch_nothing(Engine { device, store, .. }: Engine<'_>, plan: &Plan, wanted: &Kernel) -> Result<()> {
    let first = plan
        .steps
        .iter()
        .position(|step| matches!(step, Step::Dispatch { kernel, .. } if **kernel == *wanted));
    let Some(first) = first else { return Ok(()) };
    let bound =
        make_groups(device, store, &plan.steps[first..=first], &store.scratch(device, plan.scratch)?)?;
    let submission = device.run(|encoder| {
        for (kernel, groups) in bound.iter().flatten() {
            let mut pass = encoder.begin_compute_pass(&Default::default());
            pass.set_pipeline(&kernel.pipeline);
            for (index, group) in (0..).zip(groups).filter(|(_, group)| group.is_some()) {
                pass.set_bind_group(index, group, &[]);
            }
            pass.dispatch_workgroups(0, 1, 1);
        }
    })?;
    let until_done = wgpu::PollType::Wait { submission_index: Some(submission), timeout: None };
    device.scoped(|| device.wgpu_device().poll(until_done).map(drop).map_err(|_| Error::DeviceLost))
}
