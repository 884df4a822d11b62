//! Records a plan's steps into wgpu's encoders.

use std::sync::Arc;

use super::bind_groups::{Bound, bind_groups};
use super::statistics::Timer;
use crate::device::Device;
use crate::engine::kernel::layout::{FAULT_WORDS, HEADER_WORDS};
use crate::engine::steps::{Plan, ROW_BYTES, Scratch, Stage, Step};
use crate::error::Result;

const FAULT_BYTES: u64 = FAULT_WORDS as u64 * 4;

type BoundStep<'a> = (&'a Step, Option<&'a Bound>);

/// A plan with its scratch memory and bind groups. Making these can fail, so that comes before the
/// first command: a refused plan leaves every image as it was.
pub(crate) struct BoundPlan<'a> {
    scratch: Scratch,
    steps: &'a [Step],
    /// For each step that is a dispatch.
    groups: Arc<[Option<Bound>]>,
    /// The fault flags of each part.
    pub faults: wgpu::Buffer,
}

impl<'a> BoundPlan<'a> {
    pub fn new(device: &Device, plan: &'a Plan) -> Result<Self> {
        let scratch = device.scratch(plan.scratch)?;
        let groups = bind_groups(device, plan, &scratch)?;
        let parts = plan.steps.split(|step| matches!(step, Step::Cut)).count() as u64;
        let faults = device.allocate(
            "faults",
            parts * FAULT_BYTES,
            wgpu::BufferUsages::COPY_SRC | wgpu::BufferUsages::COPY_DST,
        )?;
        Ok(Self { scratch, steps: &plan.steps, groups, faults })
    }

    /// The parts between cuts, each as a function that records it. Other work may run between them.
    pub fn parts(&self) -> impl Iterator<Item = impl Fn(&mut wgpu::CommandEncoder, Option<&mut Timer>)> {
        let steps: Vec<BoundStep<'_>> =
            self.steps.iter().zip(self.groups.iter().map(Option::as_ref)).collect();
        let parts =
            Vec::from_iter(steps.split(|(step, _)| matches!(step, Step::Cut)).map(<[_]>::to_vec)).into_iter();
        parts.zip(0..).map(move |(steps, index)| {
            move |encoder: &mut wgpu::CommandEncoder, timer: Option<&mut Timer>| {
                encoder.clear_buffer(&self.scratch.buffer, 0, Some(u64::from(HEADER_WORDS) * 4));
                self.record(encoder, &steps, timer);
                encoder.copy_buffer_to_buffer(
                    &self.scratch.buffer,
                    0,
                    &self.faults,
                    index * FAULT_BYTES,
                    FAULT_BYTES,
                );
            }
        })
    }

    fn record(
        &self,
        encoder: &mut wgpu::CommandEncoder,
        steps: &[BoundStep<'_>],
        mut timer: Option<&mut Timer>,
    ) {
        let kind = |(step, bound): &BoundStep<'_>| (stage_of(step), bound.is_some());
        // Whether the timer has been told that the stage of the next copies begins.
        let mut announced = false;
        let mut runs = steps.chunk_by(|a, b| kind(a) == kind(b)).peekable();
        while let Some(run) = runs.next() {
            let (stage, dispatches) = kind(&run[0]);
            let next = runs.peek().map(|run| kind(&run[0]));
            let next_copies = next.and_then(|(stage, dispatches)| (!dispatches).then_some(stage));
            if dispatches {
                let timestamp_writes =
                    timer.as_deref_mut().map(|timer| timer.timestamps(Some(stage), next_copies));
                let descriptor = wgpu::ComputePassDescriptor { label: Some(stage.name()), timestamp_writes };
                record_dispatches(&mut encoder.begin_compute_pass(&descriptor), run);
            } else {
                timer.iter_mut().filter(|_| !announced).for_each(|timer| timer.mark(encoder, Some(stage)));
                run.iter().for_each(|(step, _)| self.record_copy(encoder, step));
                timer.iter_mut().filter(|_| next.is_none()).for_each(|timer| timer.mark(encoder, None));
            }
            announced = dispatches;
        }
    }

    fn record_copy(&self, encoder: &mut wgpu::CommandEncoder, step: &Step) {
        match step {
            Step::Zero { range, .. } => {
                encoder.clear_buffer(self.scratch.buffer(&range.memory), range.offset, range.size)
            }
            Step::Copy(copy) => copy.record(encoder, &self.scratch),
            Step::FillTable { table, rows } => {
                let layout = wgpu::TexelCopyBufferLayout {
                    bytes_per_row: Some(ROW_BYTES as u32),
                    ..Default::default()
                };
                encoder.copy_buffer_to_texture(
                    wgpu::TexelCopyBufferInfo { buffer: &self.scratch.gathered, layout },
                    wgpu::TexelCopyTextureInfo {
                        origin: wgpu::Origin3d { y: rows.start, ..wgpu::Origin3d::ZERO },
                        ..table.as_image_copy()
                    },
                    wgpu::Extent3d { height: rows.len() as u32, ..table.size() },
                );
            }
            Step::Dispatch { .. } | Step::Cut => {}
        }
    }
}

fn stage_of(step: &Step) -> Stage {
    match step {
        Step::Dispatch { stage, .. } | Step::Zero { stage, .. } => *stage,
        _ => Stage::Transfer,
    }
}

fn record_dispatches(pass: &mut wgpu::ComputePass<'_>, steps: &[BoundStep<'_>]) {
    let mut pipeline = None;
    for step in steps {
        let (Step::Dispatch { workgroups: [x, y], .. }, Some((kernel, groups))) = step else { continue };
        if pipeline.replace(&kernel.pipeline) != Some(&kernel.pipeline) {
            pass.set_pipeline(&kernel.pipeline);
        }
        for (index, group) in (0..).zip(groups).filter(|(_, group)| group.is_some()) {
            pass.set_bind_group(index, group, &[]);
        }
        pass.dispatch_workgroups(*x, *y, 1);
    }
}
