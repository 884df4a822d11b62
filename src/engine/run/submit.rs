//! Running a command buffer: on our own submissions, or within the caller's encoder.

use super::queue::Rounds;
use super::statistics::{FrameStatistics, Meter};
use crate::command::CommandBuffer;
use crate::device::{Device, Pending};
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
    faults: Vec<wgpu::Buffer>,
}

impl Device {
    /// Runs a command buffer, and waits until it is done.
    ///
    /// The first submission of a buffer also compiles the kernels that it needs. If the buffer is
    /// refused, no image has changed.
    #[doc(alias = "vkQueueSubmit")]
    pub fn submit(&self, commands: &CommandBuffer) -> Result<()> {
        self.submit_measured(commands, &*self.plan_of(commands)?, &mut Meter::default())
    }

    /// [`Self::submit`], without blocking. Compiling still happens on the calling thread.
    pub async fn submit_async(&self, commands: &CommandBuffer) -> Result<()> {
        self.enqueue(commands)?.wait_async().await
    }

    /// Puts a command buffer into the queue, and returns at once. Frames run in the order of these calls, so a
    /// program can keep several in flight, and read each with [`Image::enqueue_read`](crate::Image::enqueue_read).
    ///
    /// Compiling still happens in this call. It also waits for room if the queue holds over 8,192 dispatches or
    /// 256 MiB of uploads. A [`Fault`] comes from the result's [`Pending::wait`].
    pub fn enqueue(&self, commands: &CommandBuffer) -> Result<Pending<()>> {
        commands.device.enqueue_plan(&*self.plan_of(commands)?)
    }

    /// Compiles the kernels that a command buffer needs, and draws nothing. Call it from a loading screen or
    /// another thread, so that the first submission of these shaders and formats does not wait for naga or
    /// the driver. Some CPU drivers still generate their machine code at the first dispatch.
    pub fn prepare(&self, commands: &CommandBuffer) -> Result<()> {
        self.plan_of(commands).map(drop)
    }

    /// [`Self::submit`], with the time that each stage took.
    pub fn submit_with_statistics(&self, commands: &CommandBuffer) -> Result<FrameStatistics> {
        let (plan, mut meter) = (&*self.plan_of(commands)?, Meter::timing(self)?);
        self.submit_measured(commands, plan, &mut meter)?;
        meter.into_statistics(plan)
    }

    /// Records a command buffer into the caller's encoder, between its own passes. Nothing is submitted,
    /// waited for or read back, and a long frame is not cut into several submissions.
    pub fn encode(&self, commands: &CommandBuffer, encoder: &mut wgpu::CommandEncoder) -> Result<Encoded> {
        let faults = commands.device.encode_plan(&*self.plan_of(commands)?, encoder)?;
        Ok(Encoded { device: commands.device.clone(), faults })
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

    pub(crate) fn enqueue_plan(&self, plan: &Plan) -> Result<Pending<()>> {
        self.read_faults(&self.queue_plan(plan, Rounds::Most, &mut Meter::default())?)
    }

    fn submit_measured(&self, commands: &CommandBuffer, plan: &Plan, meter: &mut Meter) -> Result<()> {
        let device = &commands.device;
        device.read_faults(&device.queue_plan(plan, Rounds::Needed, meter)?)?.wait()
    }

    fn read_faults(&self, buffers: &[wgpu::Buffer]) -> Result<Pending<()>> {
        let limit = self.options().max_indirect_primitives;
        let faults = [
            (layout::TOO_MANY_INDIRECT_PRIMITIVES, Fault::TooManyIndirectPrimitives { limit }),
            (layout::RUNAWAY_LOOP, Fault::RunawayLoop),
            (layout::DRIVER_LOOP_CAP, Fault::DriverLoopCap),
        ];
        self.read_back(
            &Vec::from_iter(buffers.iter().map(|buffer| (buffer, 0..buffer.size()))),
            move |copies| {
                let parts = || {
                    copies
                        .iter()
                        .flat_map(|bytes| bytemuck::cast_slice::<u8, [u32; FAULT_WORDS as usize]>(bytes))
                };
                match faults.into_iter().find(|(word, _)| parts().any(|flags| flags[*word as usize] != 0)) {
                    Some((_, fault)) => Err(fault.into()),
                    None => Ok(()),
                }
            },
        )
    }
}

impl Encoded {
    /// Waits for all submitted work, and returns the fault that the command buffer met, if any.
    pub fn check(&self) -> Result<()> {
        self.device.read_faults(&self.faults)?.wait()
    }

    /// [`Self::check`], without blocking.
    pub async fn check_async(&self) -> Result<()> {
        self.device.read_faults(&self.faults)?.wait_async().await
    }
}
