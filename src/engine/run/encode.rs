//! Records a plan's steps into wgpu's encoders.

use std::ops::Range;

use super::bind_groups::make_groups;
use super::engine::Engine;
use super::statistics::Meter;
use crate::engine::kernel::layout::{FAULT_WORDS, HEADER_WORDS, ROUND_WORD};
use crate::engine::steps::{
    Bound, Contents, Groups, Plan, ROW_BYTES, Repeat, Scratch, Stage, Step, Workgroups,
};
use crate::error::Result;
use crate::lock::lock;

const FAULT_BYTES: u64 = FAULT_WORDS as u64 * 4;
/// A plan with more dispatches than this is too long for all of its bind groups to be alive at one time.
const LONG_PLAN: usize = 8 << 10;
/// The most dispatches of such a plan that go into one submission.
const PIECE: usize = 2 << 10;

type BoundStep<'a> = (&'a Step, Option<&'a Bound>);

/// A plan with its scratch memory and bind groups.
pub(super) struct BoundPlan<'a> {
    engine: Engine<'a>,
    pub scratch: Scratch,
    pub plan: &'a Plan,
    /// `None` for a long plan, whose bind groups are made as each piece is recorded.
    groups: Option<Groups>,
}

/// Steps between two cuts. Other work may run between two parts.
pub(super) struct Part<'a> {
    steps: Range<usize>,
    /// For a later round of an indirect batch: the buffer that holds its number, and the offset.
    round: Option<(wgpu::Buffer, u64)>,
    /// Where its fault flags are copied to.
    pub faults: (wgpu::Buffer, u64),
    /// Present if it ends with the first round of an indirect batch that may have more.
    pub repeat: Option<&'a Repeat>,
}

/// The steps of a part that go into one submission. A part has several if the plan is long, or if it draws in rounds.
pub(super) struct Piece<'a> {
    pub part: &'a Part<'a>,
    steps: Range<usize>,
    pub dispatches: usize,
}

impl Piece<'_> {
    pub fn ends_part(&self) -> bool {
        self.steps.end == self.part.steps.end
    }
}

impl<'a> BoundPlan<'a> {
    /// For one encoder, which holds every bind group however long the plan is.
    pub fn whole(engine: Engine<'a>, plan: &'a Plan) -> Result<Self> {
        let scratch = engine.store.scratch(engine.device, plan.scratch)?;
        let groups = Some(lock(&engine.state.holders).groups(engine.device, engine.store, plan, &scratch)?);
        Ok(Self { engine, scratch, plan, groups })
    }

    /// With `is_unshared`, it gets scratch memory of its own.
    pub fn for_queue(engine: Engine<'a>, plan: &'a Plan, is_unshared: bool) -> Result<Self> {
        if dispatches_in(&plan.steps) <= LONG_PLAN && !is_unshared {
            return Self::whole(engine, plan);
        }
        // Other work may get into the queue between the pieces of a part, when scratch memory is in use.
        let scratch = if is_unshared || plan.steps.split(Step::is_cut).any(|part| dispatches_in(part) > PIECE)
        {
            lock(&engine.state.holders).forget();
            engine.store.unshared_scratch(engine.device, plan.scratch)?
        } else {
            engine.store.scratch(engine.device, plan.scratch)?
        };
        Ok(Self { engine, scratch, plan, groups: None })
    }

    pub fn is_long(&self) -> bool {
        self.groups.is_none()
    }

    /// There is at least one.
    pub fn pieces<'b>(&self, part: &'b Part<'b>) -> Vec<Piece<'b>> {
        let (mut pieces, mut last) = (Vec::new(), Piece { part, steps: part.steps.clone(), dispatches: 0 });
        for index in part.steps.clone() {
            let step = &self.plan.steps[index];
            let is_full = step.is_dispatch() && self.is_long() && last.dispatches == PIECE;
            if is_full || matches!(step, Step::UntilDrawn { .. }) {
                pieces.push(Piece { steps: last.steps.start..index, ..last });
                (last.steps.start, last.dispatches) = (index, 0);
            }
            last.dispatches += usize::from(step.is_dispatch());
        }
        pieces.push(last);
        pieces
    }

    /// The round that must follow a piece for as long as some fragment is not drawn, and its step's `restart`.
    pub fn next_round<'b>(&self, piece: &Piece<'b>) -> Option<(Piece<'b>, Option<usize>)> {
        let &Step::UntilDrawn { steps, restart } = self.plan.steps.get(piece.steps.end)? else { return None };
        let steps = piece.steps.end - steps..piece.steps.end;
        Some((Piece { dispatches: dispatches_in(&self.plan.steps[steps.clone()]), steps, ..*piece }, restart))
    }

    /// There is at least one, and all share a buffer of faults.
    pub fn parts(&self) -> Result<Vec<Part<'a>>> {
        let steps = &self.plan.steps;
        let stretches = Vec::from_iter(steps.split(Step::is_cut));
        let (faults, mut start) = (self.fault_buffer(stretches.len() as u64)?, 0);
        let part = |(stretch, index): (&[Step], u64)| {
            let own = start..start + stretch.len();
            start = own.end + 1;
            let repeat =
                if let Some(Step::Repeat(repeat)) = steps.get(own.end) { Some(repeat) } else { None };
            Part { steps: own, round: None, faults: (faults.clone(), index * FAULT_BYTES), repeat }
        };
        Ok(stretches.into_iter().zip(0..).map(part).collect())
    }

    /// The parts that follow `first`, if its indirect batch has so many `rounds` in all. They share a buffer of faults.
    pub fn later_rounds(&self, first: &Part<'a>, rounds: u32) -> Result<Vec<Part<'a>>> {
        let Some(repeat) = first.repeat.filter(|_| rounds > 1) else { return Ok(Vec::new()) };
        let numbers = self.engine.device.create_buffer(&Vec::from_iter(1..rounds))?;
        let faults = self.fault_buffer(u64::from(rounds) - 1)?;
        let part = |index: u64| Part {
            steps: first.steps.end - repeat.steps..first.steps.end,
            round: Some((numbers.raw().clone(), 4 * index)),
            faults: (faults.clone(), index * FAULT_BYTES),
            repeat: None,
        };
        Ok((0..u64::from(rounds) - 1).map(part).collect())
    }

    fn fault_buffer(&self, parts: u64) -> Result<wgpu::Buffer> {
        let usage = wgpu::BufferUsages::COPY_SRC | wgpu::BufferUsages::COPY_DST;
        self.engine.device.allocate("faults", parts * FAULT_BYTES, usage)
    }

    /// With `contents`, it leaves out the copies that the gathered buffer holds already.
    pub fn record(
        &self,
        encoder: &mut wgpu::CommandEncoder,
        piece: &Piece<'_>,
        mut contents: Option<&mut Contents>,
        meter: &mut Meter,
    ) -> Result<()> {
        let (part, steps) = (piece.part, &self.plan.steps[piece.steps.clone()]);
        let made;
        let groups = match &self.groups {
            Some(groups) => &groups[piece.steps.clone()],
            None => {
                made = make_groups(self.engine.device, self.engine.store, steps, &self.scratch)?;
                &made
            }
        };
        let is_needed = |(step, _): &BoundStep<'_>| match (step, contents.as_deref_mut()) {
            (Step::Gather(source, offset), Some(contents)) => {
                let is_written = self.plan.written_buffers.contains_key(&source.version.id);
                contents.needs_copy(source.id(), source.version.current().filter(|_| !is_written), *offset)
            }
            _ => true,
        };
        let steps = Vec::from_iter(steps.iter().zip(groups.iter().map(Option::as_ref)).filter(is_needed));
        meter.count_piece(steps.iter().map(|(step, _)| *step), part.round.is_some() && piece.ends_part());

        let header = &self.scratch.buffer;
        if piece.steps.start == part.steps.start {
            encoder.clear_buffer(header, 0, Some(u64::from(HEADER_WORDS) * 4));
            if let Some((numbers, offset)) = &part.round {
                encoder.copy_buffer_to_buffer(numbers, *offset, header, u64::from(ROUND_WORD) * 4, 4);
            }
        }
        self.record_steps(encoder, &steps, meter);
        if piece.ends_part() {
            encoder.copy_buffer_to_buffer(header, 0, &part.faults.0, part.faults.1, FAULT_BYTES);
        }
        Ok(())
    }

    fn record_steps(&self, encoder: &mut wgpu::CommandEncoder, steps: &[BoundStep<'_>], meter: &mut Meter) {
        let kind = |(step, bound): &BoundStep<'_>| (stage_of(step), bound.is_some());
        let timer = &mut meter.timer;
        // Whether the timer has been told that the stage of the next copies begins.
        let mut announced = false;
        let mut runs = steps.chunk_by(|a, b| kind(a) == kind(b)).peekable();
        while let Some(run) = runs.next() {
            let (stage, dispatches) = kind(&run[0]);
            let next = runs.peek().map(|run| kind(&run[0]));
            let next_copies = next.and_then(|(stage, dispatches)| (!dispatches).then_some(stage));
            if dispatches {
                let timestamp_writes = timer.as_mut().map(|timer| timer.timestamps(Some(stage), next_copies));
                let descriptor = wgpu::ComputePassDescriptor { label: Some(stage.name()), timestamp_writes };
                self.record_dispatches(&mut encoder.begin_compute_pass(&descriptor), run);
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
            Step::Gather(source, offset) => {
                let (from, to) = (self.scratch.buffer(&source.range.memory), &self.scratch.gathered);
                encoder.copy_buffer_to_buffer(from, source.range.offset, to, *offset, source.size());
            }
            Step::FillTable { offset, table, rows } => {
                let layout = wgpu::TexelCopyBufferLayout {
                    offset: *offset,
                    bytes_per_row: Some(ROW_BYTES as u32),
                    rows_per_image: None,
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
            Step::Dispatch { .. } | Step::UntilDrawn { .. } | Step::Cut | Step::Repeat(_) => {}
        }
    }

    fn record_dispatches(&self, pass: &mut wgpu::ComputePass<'_>, steps: &[BoundStep<'_>]) {
        let mut pipeline = None;
        for step in steps {
            let (Step::Dispatch { workgroups, .. }, Some((kernel, groups))) = step else { continue };
            if pipeline.replace(&kernel.pipeline) != Some(&kernel.pipeline) {
                pass.set_pipeline(&kernel.pipeline);
            }
            for (index, group) in (0..).zip(groups).filter(|(_, group)| group.is_some()) {
                pass.set_bind_group(index, group, &[]);
            }
            match workgroups {
                Workgroups::Grid([x, y, z]) => pass.dispatch_workgroups(*x, *y, *z),
                Workgroups::Indirect(memory, offset) => {
                    pass.dispatch_workgroups_indirect(self.scratch.buffer(memory), *offset)
                }
            }
        }
    }
}

fn dispatches_in(steps: &[Step]) -> usize {
    steps.iter().filter(|step| step.is_dispatch()).count()
}

fn stage_of(step: &Step) -> Stage {
    match step {
        Step::Dispatch { stage, .. } | Step::Zero { stage, .. } => *stage,
        _ => Stage::Transfer,
    }
}
