//! Puts a plan's parts into the queue, or into the caller's encoder.

use std::sync::PoisonError;

use super::encode::{BoundPlan, Part, Piece};
use super::engine::Engine;
use super::sampled_copies::{Submitter, with_current_copies};
use super::statistics::Meter;
use crate::engine::kernel::layout::{FAULT_WORDS, UNDRAWN_WORDS, UNFINISHED_WORD};
use crate::engine::plan::{FULL_ROUND, PATIENCE, PLAIN_ROUND};
use crate::engine::steps::{Contents, Plan};
use crate::error::Result;
use crate::lock::lock;

/// How many rounds of an indirect batch are encoded.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Rounds {
    /// As many as the device says that it needs, which means waiting for the first.
    Needed,
    /// As many as its commands are allowed to need. One with nothing to draw starts next to no workgroup.
    Most,
}

/// What has gone into the queue.
pub(super) struct Queued {
    /// The buffers that will hold the fault flags.
    pub faults: Vec<wgpu::Buffer>,
    /// The pass that was given up, if one was. It must be begun again, and nothing after it has run.
    pub restart: Option<usize>,
}

impl Engine<'_> {
    /// Returns the buffers that will hold the fault flags.
    pub(super) fn encode_plan(
        self,
        plan: &Plan,
        encoder: &mut wgpu::CommandEncoder,
    ) -> Result<Vec<wgpu::Buffer>> {
        let lent = &self.state.is_lent;
        if !*lent.read().unwrap_or_else(PoisonError::into_inner) {
            *lent.write().unwrap_or_else(PoisonError::into_inner) = true;
        }
        plan.written_buffers.values().for_each(|version| version.stop_tracking());
        with_current_copies(self, plan, Submitter::Caller, |plan| self.encode_parts(plan, encoder))
    }

    pub(super) fn queue_plan(self, plan: &Plan, rounds: Rounds, meter: &mut Meter) -> Result<Queued> {
        let queued = with_current_copies(self, plan, Submitter::Device, |plan| {
            self.queue_gathering(plan, rounds, meter)
        });
        plan.written_buffers.values().for_each(|version| version.count_write());
        queued
    }

    fn encode_parts(self, plan: &Plan, encoder: &mut wgpu::CommandEncoder) -> Result<Vec<wgpu::Buffer>> {
        let (bound, mut parts) = (BoundPlan::whole(self, plan)?, Vec::new());
        for part in bound.parts()? {
            let later = bound.later_rounds(&part, self.rounds_of(&part, Rounds::Most)?)?;
            parts.extend([part].into_iter().chain(later));
        }
        if plan.scratch.gathered > 0 {
            lock(&self.state.gathered).untracked = true;
        }
        for piece in parts.iter().flat_map(|part| bound.pieces(part)) {
            bound.record(encoder, &piece, None, &mut Meter::default())?;
        }
        Ok(fault_buffers(&parts))
    }

    fn queue_gathering(self, plan: &Plan, rounds: Rounds, meter: &mut Meter) -> Result<Queued> {
        let lent = &self.state.is_lent;
        let alone = plan.has_rounds.then(|| lent.write().unwrap_or_else(PoisonError::into_inner));
        let _shared = alone.is_none().then(|| lent.read().unwrap_or_else(PoisonError::into_inner));
        let bound = BoundPlan::for_queue(self, plan, alone.as_deref() == Some(&true))?;
        if plan.scratch.gathered == 0 {
            return self.queue_parts(&bound, None, rounds, meter);
        }
        let mut gathered = lock(&self.state.gathered);
        // It is taken out, so that a failure leaves nothing known.
        let known = gathered
            .held
            .take()
            .filter(|(buffer, _)| *buffer == bound.scratch.gathered && !gathered.untracked);
        let mut contents = known.map(|(_, contents)| contents).unwrap_or_default();
        let queued =
            self.queue_parts(&bound, (!gathered.untracked).then_some(&mut contents), rounds, meter)?;
        gathered.held = queued.restart.is_none().then_some((bound.scratch.gathered, contents));
        Ok(queued)
    }

    fn queue_parts(
        self,
        bound: &BoundPlan<'_>,
        mut contents: Option<&mut Contents>,
        rounds: Rounds,
        meter: &mut Meter,
    ) -> Result<Queued> {
        let parts = bound.parts()?;
        let (mut faults, patience) = (fault_buffers(&parts), &mut { PATIENCE });
        let pieces = Vec::from_iter(parts.iter().flat_map(|part| bound.pieces(part)));
        let record = |piece: &Piece<'_>, contents: Option<&mut Contents>, meter: &mut Meter| {
            self.device.record(|encoder| bound.record(encoder, piece, contents, meter))
        };
        // wgpu checks commands when they are finished. None is submitted until all have been, so that a refused plan
        // leaves every image as it was. A long plan cannot hold them all, and so is recorded twice. So is one whose
        // rounds are timed, because timestamps must be recorded in the order in which they are taken.
        let records_twice = bound.is_long() || (bound.plan.has_rounds && meter.timer.is_some());
        let mut recorded = Vec::new();
        for piece in &pieces {
            recorded.push(if records_twice {
                record(piece, None, &mut Meter::default()).map(|_| None)?
            } else {
                Some(record(piece, contents.as_deref_mut(), meter)?)
            });
        }
        for (piece, commands) in pieces.iter().zip(recorded) {
            let commands = commands.map_or_else(|| record(piece, contents.as_deref_mut(), meter), Ok)?;
            if let restart @ Some(_) = self.submit_piece(bound, piece, commands, patience, meter)? {
                return Ok(Queued { faults, restart });
            }
            if !piece.ends_part() {
                continue;
            }
            let later = bound.later_rounds(piece.part, self.rounds_of(piece.part, rounds)?)?;
            faults.extend(fault_buffers(&later));
            // Each makes all of its copies, and so leaves the gathered buffer as the first round did.
            for piece in later.iter().flat_map(|round| bound.pieces(round)) {
                let commands = record(&piece, None, meter)?;
                if let restart @ Some(_) = self.submit_piece(bound, &piece, commands, patience, meter)? {
                    return Ok(Queued { faults, restart });
                }
            }
        }
        Ok(Queued { faults, restart: None })
    }

    /// Also runs the further rounds that the piece may need, and waits for each. Each costs some `patience`. Once
    /// that has run out, a pass that can be begun again is given up, and its number returned.
    fn submit_piece(
        self,
        bound: &BoundPlan<'_>,
        piece: &Piece<'_>,
        commands: wgpu::CommandBuffer,
        patience: &mut f64,
        meter: &mut Meter,
    ) -> Result<Option<usize>> {
        self.device.submit_wgpu(Some(commands), piece.dispatches)?;
        let Some((round, restart)) = bound.next_round(piece) else { return Ok(None) };
        loop {
            let header = self
                .device
                .read_values::<u32>(&bound.scratch.buffer, 0..4 * u64::from(UNDRAWN_WORDS.end))?
                .wait()?;
            *patience -= if header[UNFINISHED_WORD as usize] == 0 { PLAIN_ROUND } else { FULL_ROUND };
            if header[UNDRAWN_WORDS.start as usize..].iter().all(|word| *word == 0) {
                return Ok(None);
            }
            // A flag that has been raised reaches its buffer only at the end of the part.
            if *patience < 0.0
                && restart.is_some()
                && header[..FAULT_WORDS as usize].iter().all(|flag| *flag == 0)
            {
                return Ok(restart);
            }
            let commands = self.device.record(|encoder| bound.record(encoder, &round, None, meter))?;
            self.device.submit_wgpu(Some(commands), round.dispatches)?;
        }
    }

    /// For `Rounds::Needed`, the part must be in the queue.
    fn rounds_of(self, part: &Part<'_>, rounds: Rounds) -> Result<u32> {
        let Some(repeat) = part.repeat else { return Ok(1) };
        if rounds == Rounds::Most {
            return Ok(repeat.most_rounds);
        }
        let (buffer, offset) = &repeat.slots;
        let slots = self.device.read_values::<u32>(buffer, *offset..offset + 4)?.wait()?[0];
        Ok(slots.div_ceil(repeat.round_slots).min(repeat.most_rounds))
    }
}

fn fault_buffers(parts: &[Part<'_>]) -> Vec<wgpu::Buffer> {
    let firsts = parts.iter().map(|part| &part.faults).filter(|(_, offset)| *offset == 0);
    firsts.map(|(buffer, _)| buffer.clone()).collect()
}
