//! The plan that a command buffer keeps, which on a CPU adapter is made anew when a pass moves to a faster tier.

use std::sync::{Arc, Mutex};
use std::time::Duration;

use super::prepare::compile_plan;
use crate::command::CommandBuffer;
use crate::device::{Device, RenderPath, llvmpipe};
use crate::engine::plan::{Ledger, Request, Tier, Workload, plan};
use crate::engine::steps::Plan;
use crate::error::Result;
use crate::opaque::lock;

/// Of a frame's time on the general path, about this much is what the CPU path would have saved.
const LOST_SHARE: f64 = 0.7;

/// Why a plan is wanted.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Purpose {
    Prepare,
    Submit,
    /// Nothing may be submitted or waited for.
    Encode,
}

#[derive(Clone)]
pub(super) struct Kept {
    pub plan: Arc<Plan>,
    /// For each pass. Both are empty if the adapter has only one tier.
    passes: Arc<[Workload]>,
    tiers: Vec<Tier>,
    /// Whether `prepare` has chosen its tiers, which then hold for the submission that follows.
    is_prepared: bool,
}

/// A buffer follows the options of the handle that began it.
pub(super) fn plan_of(commands: &CommandBuffer, purpose: Purpose) -> Result<Kept> {
    let (device, slot) = (&commands.device, commands.plan.get::<Mutex<Option<Kept>>>());
    let mut slot = lock(&slot);
    let (passes, tiers) = match &*slot {
        Some(kept) if kept.is_prepared || purpose == Purpose::Prepare || kept.is_final() => {
            (kept.passes.clone(), kept.tiers.clone())
        }
        Some(kept) => (kept.passes.clone(), choose(device, &kept.passes)),
        None => {
            let passes = workloads(commands);
            (passes.clone(), choose(device, &passes))
        }
    };
    let may_wait = purpose != Purpose::Encode;
    let reused = slot.take().filter(|kept| kept.tiers == tiers && (may_wait || !kept.plan.has_rounds));
    let plan = match reused {
        Some(kept) => kept.plan,
        None => {
            let plan = plan(
                device,
                &commands.recording,
                Request { tiers: &tiers, restart: None, may_wait, probe: None },
            )?;
            compile_plan(device, &plan, may_wait)?;
            plan.into()
        }
    };
    Ok(slot.insert(Kept { plan, passes, tiers, is_prepared: purpose == Purpose::Prepare }).clone())
}

impl Kept {
    /// The plan for all from the start of `pass` on, with that pass on the final tier.
    pub fn plan_from(&self, commands: &CommandBuffer, pass: usize) -> Result<Plan> {
        let device = &commands.device;
        lock(&device.engine_state().get::<Mutex<Ledger>>()).move_up(&self.passes[pass]);
        let tiers = [vec![Tier::Final], choose(device, &self.passes[pass + 1..])].concat();
        let request = Request { tiers: &tiers, restart: Some(pass), may_wait: true, probe: None };
        let plan = plan(device, &commands.recording, request)?;
        compile_plan(device, &plan, true)?;
        Ok(plan)
    }

    fn is_final(&self) -> bool {
        self.tiers.iter().all(|tier| *tier == Tier::Final)
    }

    /// The host cannot foresee how often pixels are drawn over. So a frame that took longer than was charged for it
    /// is charged the rest.
    pub fn note_time(&self, device: &Device, took: Duration) {
        let slow = || {
            self.passes
                .iter()
                .zip(&self.tiers)
                .filter(|(_, tier)| **tier != Tier::Final)
                .map(|(pass, _)| pass)
        };
        let expected: f64 = self.passes.iter().map(|pass| pass.geometry_seconds + pass.pixel_seconds).sum();
        // SwiftShader is that much slower at all that it does, compiling too.
        let slowness = if llvmpipe::is_llvmpipe(&device.adapter_info().name) { 1.0 } else { 4.0 };
        let beyond = LOST_SHARE * took.as_secs_f64() / slowness - expected;
        if beyond > 0.0 {
            let ledger = device.engine_state().get::<Mutex<Ledger>>();
            slow().for_each(|pass| lock(&ledger).charge(pass, beyond / self.passes.len() as f64));
        }
    }
}

fn workloads(commands: &CommandBuffer) -> Arc<[Workload]> {
    let device = &commands.device;
    let has_choice = tiers_of(device, device.chosen_path()).len() > 1;
    if has_choice {
        Workload::of_passes(&commands.recording, device.options().reproducible).into()
    } else {
        [].into()
    }
}

fn choose(device: &Device, passes: &[Workload]) -> Vec<Tier> {
    lock(&device.engine_state().get::<Mutex<Ledger>>()).choose(passes, tiers_of(device, device.chosen_path()))
}

/// The tiers of the passes that are explained, which all take the general path.
pub(in crate::engine) fn tiers_to_explain(commands: &CommandBuffer) -> Vec<Tier> {
    let device = &commands.device;
    let (passes, tiers) =
        (Workload::of_passes(&commands.recording, false), tiers_of(device, RenderPath::General));
    lock(&device.engine_state().get::<Mutex<Ledger>>()).choose(&passes, tiers)
}

fn tiers_of(device: &Device, path: RenderPath) -> &'static [Tier] {
    let info = device.adapter_info();
    // Its cap on loops would end a program early.
    let interprets = !llvmpipe::is_old(&info.name, &info.driver_info);
    match path {
        _ if info.device_type != wgpu::DeviceType::Cpu => &[Tier::Final],
        RenderPath::Auto if interprets => &[Tier::Interpreted, Tier::General, Tier::Final],
        RenderPath::Auto => &[Tier::General, Tier::Final],
        RenderPath::General if interprets => &[Tier::Interpreted, Tier::General],
        _ => &[Tier::Final],
    }
}
