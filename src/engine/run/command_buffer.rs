//! A finished command buffer and its plan, which on a CPU adapter is made anew when a pass moves to a faster tier.

use std::sync::{Arc, Mutex};
use std::time::Duration;

use super::engine::Engine;
use super::prepare::compile_plan;
use crate::command::{CommandEncoder, Primary, Recording};
use crate::device::{Device, RenderPath, llvmpipe};
use crate::engine::draw::Probe;
use crate::engine::plan::{Request, Tier, Workload, plan};
use crate::engine::steps::Plan;
use crate::error::Result;
use crate::lock::lock;

/// Of a frame's time on the general path, about this much is what the CPU path would have saved.
const LOST_SHARE: f64 = 0.7;

/// A finished primary command buffer. It can be submitted any number of times, from any thread, and
/// keeps alive what it uses.
#[derive(Clone, Debug)]
pub struct CommandBuffer {
    /// The handle that began it, whose options it follows.
    pub(crate) device: Device,
    pub(crate) recording: Arc<Recording>,
    /// The first submission makes it.
    kept: Arc<Mutex<Option<Kept>>>,
}

impl CommandEncoder<Primary> {
    /// Finishes the buffer, or returns the first error that recording met.
    #[doc(alias = "vkEndCommandBuffer")]
    pub fn end(self) -> Result<CommandBuffer> {
        self.into_recording().map(|(device, recording)| CommandBuffer {
            device,
            recording,
            kept: Arc::default(),
        })
    }
}

/// Why a plan is wanted.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Purpose {
    Prepare,
    Submit,
    /// Nothing may be submitted or waited for.
    Encode,
}

#[derive(Clone, Debug)]
pub(super) struct Kept {
    pub plan: Arc<Plan>,
    /// For each pass. Both are empty if the adapter has only one tier.
    passes: Arc<[Workload]>,
    tiers: Vec<Tier>,
    /// Whether `prepare` has chosen its tiers, which then hold for the submission that follows.
    is_prepared: bool,
}

impl CommandBuffer {
    pub(super) fn engine(&self) -> Engine<'_> {
        Engine::of(&self.device)
    }

    pub(super) fn plan(&self, purpose: Purpose) -> Result<Kept> {
        let (mut slot, path) = (lock(&self.kept), self.device.chosen_path());
        let passes = slot.as_ref().map_or_else(|| self.workloads(), |kept| kept.passes.clone());
        let tiers = match &*slot {
            Some(kept)
                if kept.is_prepared || purpose == Purpose::Prepare || kept.slow_passes().count() == 0 =>
            {
                kept.tiers.clone()
            }
            _ => self.choose(&passes, path),
        };
        let may_wait = purpose != Purpose::Encode;
        let reused = slot.take().filter(|kept| kept.tiers == tiers && (may_wait || !kept.plan.has_rounds));
        let plan = match reused {
            Some(kept) => kept.plan,
            None => self.compile(Request { tiers: &tiers, restart: None, may_wait, probe: None })?.into(),
        };
        Ok(slot.insert(Kept { plan, passes, tiers, is_prepared: purpose == Purpose::Prepare }).clone())
    }

    /// The plan for all from the start of `pass` on, with that pass on the final tier.
    pub(super) fn plan_from(&self, kept: &Kept, pass: usize) -> Result<Plan> {
        lock(&self.engine().state.ledger).move_up(&kept.passes[pass]);
        let later = self.choose(&kept.passes[pass + 1..], self.device.chosen_path());
        let tiers = &[vec![Tier::Final], later].concat();
        self.compile(Request { tiers, restart: Some(pass), may_wait: true, probe: None })
    }

    /// A plan whose passes note what they do. They take the general path.
    pub(super) fn plan_with(&self, probe: &Probe) -> Result<Plan> {
        let tiers = &self.choose(&Workload::of_passes(&self.recording, false), RenderPath::General);
        self.compile(Request { tiers, restart: None, may_wait: true, probe: Some(probe) })
    }

    /// The host cannot foresee how often pixels are drawn over. So a frame that took longer than was charged for it
    /// is charged the rest.
    pub(super) fn note_time(&self, kept: &Kept, took: Duration) {
        let expected: f64 = kept.passes.iter().map(|pass| pass.geometry_seconds + pass.pixel_seconds).sum();
        // SwiftShader is that much slower at all that it does, compiling too.
        let slowness = if llvmpipe::is_llvmpipe(&self.device.adapter_info().name) { 1.0 } else { 4.0 };
        let beyond = LOST_SHARE * took.as_secs_f64() / slowness - expected;
        for pass in kept.slow_passes().filter(|_| beyond > 0.0) {
            lock(&self.engine().state.ledger).charge(pass, beyond / kept.passes.len() as f64);
        }
    }

    fn compile(&self, request: Request<'_>) -> Result<Plan> {
        let plan = plan(self.engine().steps(), &self.recording, request)?;
        compile_plan(self.engine(), &plan, request.may_wait)?;
        Ok(plan)
    }

    fn workloads(&self) -> Arc<[Workload]> {
        if tiers_of(&self.device, self.device.chosen_path()).len() == 1 {
            return [].into();
        }
        Workload::of_passes(&self.recording, self.device.options().reproducible).into()
    }

    fn choose(&self, passes: &[Workload], path: RenderPath) -> Vec<Tier> {
        lock(&self.engine().state.ledger).choose(passes, tiers_of(&self.device, path))
    }
}

impl Kept {
    fn slow_passes(&self) -> impl Iterator<Item = &Workload> {
        self.passes.iter().zip(&self.tiers).filter(|(_, tier)| **tier != Tier::Final).map(|(pass, _)| pass)
    }
}

fn tiers_of(device: &Device, path: RenderPath) -> &'static [Tier] {
    let info = device.adapter_info();
    // Its cap on loops would end a program early.
    let interprets = !llvmpipe::is_old(&info.name, &info.driver_info);
    match path {
        _ if !device.is_cpu() => &[Tier::Final],
        RenderPath::Auto if interprets => &[Tier::Interpreted, Tier::General, Tier::Final],
        RenderPath::Auto => &[Tier::General, Tier::Final],
        RenderPath::General if interprets => &[Tier::Interpreted, Tier::General],
        _ => &[Tier::Final],
    }
}
