//! Running a command buffer: on our own submissions, or within the caller's encoder.

use std::time::Instant;

use super::plans::{Kept, Purpose, plan_of};
use super::queue::{Queued, Rounds};
use super::sampled_copies::compile_copies;
use super::statistics::{FrameStatistics, Meter};
use crate::command::CommandBuffer;
use crate::device::{Device, Pending};
use crate::engine::kernel::layout::{self, FAULT_WORDS};
use crate::engine::steps::Plan;
use crate::error::{Fault, Result};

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
        self.submit_measured(commands, &self.plan_of(commands, Purpose::Submit)?, &mut Meter::default())
    }

    /// [`Self::submit`], without blocking. It still compiles and waits where [`Self::enqueue`] does.
    pub async fn submit_async(&self, commands: &CommandBuffer) -> Result<()> {
        self.enqueue(commands)?.wait_async().await
    }

    /// Puts a command buffer into the queue, and returns at once. Frames run in the order of these calls, so a
    /// program can keep several in flight, and read each with [`Image::enqueue_read`](crate::Image::enqueue_read).
    ///
    /// Compiling still happens in this call. It also waits for room if the queue holds over 8,192 dispatches or
    /// 256 MiB of uploads. A CPU adapter draws its first frames in rounds, for which this call waits, unless it has
    /// [`RenderPath::Fastest`](crate::RenderPath). llvmpipe before Mesa 25 draws every large batch so.
    ///
    /// A [`Fault`] comes from the result's [`Pending::wait`].
    pub fn enqueue(&self, commands: &CommandBuffer) -> Result<Pending<()>> {
        let kept = self.plan_of(commands, Purpose::Submit)?;
        commands.device.read_faults(&queue_all(commands, &kept, Rounds::Most, &mut Meter::default())?)
    }

    /// Compiles the kernels that a command buffer needs, down to machine code, and draws nothing. Call it from a
    /// loading screen or another thread, so that the next submission does not wait for naga or the driver.
    ///
    /// A CPU adapter starts with kernels that compile quickly. It compiles again when a later submission moves to
    /// faster ones, and for [`Self::encode`]. With [`RenderPath::Fastest`](crate::RenderPath) it does neither.
    pub fn prepare(&self, commands: &CommandBuffer) -> Result<()> {
        compile_copies(&commands.device, &self.plan_of(commands, Purpose::Prepare)?.plan)
    }

    /// [`Self::submit`], with the time that each stage took.
    pub fn submit_with_statistics(&self, commands: &CommandBuffer) -> Result<FrameStatistics> {
        let (kept, mut meter) = (self.plan_of(commands, Purpose::Submit)?, Meter::timing(self)?);
        self.submit_measured(commands, &kept, &mut meter)?;
        meter.into_statistics(&kept.plan)
    }

    /// Records a command buffer into the caller's encoder, between its own passes. Nothing is submitted,
    /// waited for or read back, and a long frame is not cut into several submissions.
    pub fn encode(&self, commands: &CommandBuffer, encoder: &mut wgpu::CommandEncoder) -> Result<Encoded> {
        let faults = commands.device.encode_plan(&self.plan_of(commands, Purpose::Encode)?.plan, encoder)?;
        Ok(Encoded { device: commands.device.clone(), faults })
    }

    fn plan_of(&self, commands: &CommandBuffer, purpose: Purpose) -> Result<Kept> {
        self.owns(&commands.device, "command buffer")?;
        plan_of(commands, purpose)
    }

    pub(crate) fn enqueue_plan(&self, plan: &Plan) -> Result<Pending<()>> {
        self.read_faults(&self.queue_plan(plan, Rounds::Most, &mut Meter::default())?.faults)
    }

    fn submit_measured(&self, commands: &CommandBuffer, kept: &Kept, meter: &mut Meter) -> Result<()> {
        let (device, start) = (&commands.device, Instant::now());
        device.read_faults(&queue_all(commands, kept, Rounds::Needed, meter)?)?.wait()?;
        kept.note_time(device, start.elapsed());
        Ok(())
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

/// Returns the buffers that will hold the fault flags.
fn queue_all(
    commands: &CommandBuffer,
    kept: &Kept,
    rounds: Rounds,
    meter: &mut Meter,
) -> Result<Vec<wgpu::Buffer>> {
    let Queued { mut faults, mut restart } = commands.device.queue_plan(&kept.plan, rounds, meter)?;
    while let Some(pass) = restart {
        let rest = commands.device.queue_plan(&kept.plan_from(commands, pass)?, rounds, meter)?;
        faults.extend(rest.faults);
        restart = rest.restart;
    }
    Ok(faults)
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
