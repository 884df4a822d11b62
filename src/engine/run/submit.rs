//! Running a command buffer: on our own submissions, or within the caller's encoder.

use super::encode::BoundPlan;
use super::sampled_copies::{Submitter, with_current_copies};
use super::statistics::{FrameStatistics, Timer};
use crate::command::CommandBuffer;
use crate::device::Device;
use crate::engine::kernel::layout::{self, FAULT_WORDS};
use crate::engine::plan::plan;
use crate::engine::steps::Plan;
use crate::error::{Fault, Result};
use std::sync::{Arc, OnceLock};

/// A command buffer that [`Device::encode`] has recorded. Once the encoder has been submitted, this
/// tells whether the device met a [`Fault`]. Only loops in shaders and indirect draws can cause one.
#[derive(Debug)]
pub struct Encoded {
    device: Device,
    faults: wgpu::Buffer,
}

impl Device {
    /// Runs a command buffer, and waits until it is done.
    ///
    /// The first submission of a buffer also compiles the kernels that it needs. If the buffer is
    /// refused, no image has changed.
    #[doc(alias = "vkQueueSubmit")]
    pub fn submit(&self, commands: &CommandBuffer) -> Result<()> {
        pollster::block_on(self.submit_async(commands))
    }

    /// [`Self::submit`], without blocking. Compiling still happens on the calling thread.
    pub async fn submit_async(&self, commands: &CommandBuffer) -> Result<()> {
        commands.device.run_plan(&*self.plan_of(commands)?, None)?.check_async().await
    }

    /// Compiles the kernels that a command buffer needs, and draws nothing. Call it from a loading screen or
    /// another thread, so that the first submission of these shaders and formats does not wait for naga or
    /// the driver. Some CPU drivers still generate their machine code at the first dispatch.
    pub fn prepare(&self, commands: &CommandBuffer) -> Result<()> {
        self.plan_of(commands).map(drop)
    }

    /// [`Self::submit`], with the time that each stage took.
    pub fn submit_with_statistics(&self, commands: &CommandBuffer) -> Result<FrameStatistics> {
        let plan = &*self.plan_of(commands)?;
        let mut timer = Timer::new(self)?;
        commands.device.run_plan(plan, timer.as_mut())?.check()?;
        FrameStatistics::gather(plan, timer)
    }

    /// Records a command buffer into the caller's encoder, between its own passes. Nothing is submitted,
    /// waited for or read back, and a long frame is not cut into several submissions.
    pub fn encode(&self, commands: &CommandBuffer, encoder: &mut wgpu::CommandEncoder) -> Result<Encoded> {
        commands.device.encode_plan(&*self.plan_of(commands)?, encoder)
    }

    /// A buffer follows the options of the handle that began it.
    fn plan_of(&self, commands: &CommandBuffer) -> Result<Arc<Plan>> {
        self.owns(&commands.device, "command buffer")?;
        let kept = commands.plan.get::<OnceLock<Arc<Plan>>>();
        if let Some(plan) = kept.get() {
            return Ok(plan.clone());
        }
        let plan = plan(&commands.device, &commands.recording, None)?;
        Ok(kept.get_or_init(|| plan.into()).clone())
    }

    pub(crate) fn encode_plan(&self, plan: &Plan, encoder: &mut wgpu::CommandEncoder) -> Result<Encoded> {
        with_current_copies(self, plan, Submitter::Caller, |plan| self.encode_steps(plan, encoder))
    }

    pub(crate) fn run_plan(&self, plan: &Plan, mut timer: Option<&mut Timer>) -> Result<Encoded> {
        with_current_copies(self, plan, Submitter::Device, |plan| self.run_steps(plan, timer.as_deref_mut()))
    }

    fn encode_steps(&self, plan: &Plan, encoder: &mut wgpu::CommandEncoder) -> Result<Encoded> {
        let bound = BoundPlan::new(self, plan)?;
        bound.parts().for_each(|record| record(encoder, None));
        Ok(Encoded { device: self.clone(), faults: bound.faults })
    }

    fn run_steps(&self, plan: &Plan, mut timer: Option<&mut Timer>) -> Result<Encoded> {
        let bound = BoundPlan::new(self, plan)?;
        // wgpu checks a part when it is finished, so none is submitted until all have been.
        let parts = bound.parts().map(|record| self.record(|encoder| record(encoder, timer.as_deref_mut())));
        for part in parts.collect::<Result<Vec<_>>>()? {
            self.submit_wgpu(part)?;
        }
        Ok(Encoded { device: self.clone(), faults: bound.faults })
    }
}

impl Encoded {
    /// Waits for all submitted work, and returns the fault that the command buffer met, if any.
    pub fn check(&self) -> Result<()> {
        pollster::block_on(self.check_async())
    }

    /// [`Self::check`], without blocking.
    pub async fn check_async(&self) -> Result<()> {
        let bytes = self.device.read_back(&self.faults, self.faults.size()).await?;
        let parts: &[[u32; FAULT_WORDS as usize]] = bytemuck::cast_slice(&bytes);
        let limit = self.device.options().max_indirect_primitives;
        let faults = [
            (layout::TOO_MANY_INDIRECT_PRIMITIVES, Fault::TooManyIndirectPrimitives { limit }),
            (layout::RUNAWAY_LOOP, Fault::RunawayLoop),
            (layout::DRIVER_LOOP_CAP, Fault::DriverLoopCap),
        ];
        match faults.into_iter().find(|(word, _)| parts.iter().any(|flags| flags[*word as usize] != 0)) {
            Some((_, fault)) => Err(fault.into()),
            None => Ok(()),
        }
    }
}
