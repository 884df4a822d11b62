//! The ways to run a command buffer's plan, and the faults that each reads back.

use std::time::Instant;

use super::command_buffer::{CommandBuffer, Kept, Purpose};
use super::queue::{Queued, Rounds};
use super::sampled_copies::compile_copies;
use super::statistics::{FrameStatistics, Meter};
use crate::device::{Device, Pending};
use crate::engine::draw::Probe;
use crate::engine::kernel::layout::{self, FAULT_WORDS};
use crate::error::{Fault, Result};

/// A command buffer that [`Device::encode`] has recorded. Once the encoder has been submitted, this
/// tells whether the device met a [`Fault`]. Only loops in shaders and indirect draws can cause one.
#[derive(Debug)]
pub struct Encoded {
    device: Device,
    faults: Vec<wgpu::Buffer>,
}

impl Encoded {
    /// Waits for all submitted work, and returns the fault that the command buffer met, if any.
    pub fn check(&self) -> Result<()> {
        read_faults(&self.device, &self.faults)?.wait()
    }

    /// [`Self::check`], without blocking.
    pub async fn check_async(&self) -> Result<()> {
        read_faults(&self.device, &self.faults)?.wait_async().await
    }
}

/// Each is behind the method of [`Device`] that has its name.
impl CommandBuffer {
    pub(in crate::engine) fn submit(&self) -> Result<()> {
        self.submit_measured(&self.plan(Purpose::Submit)?, &mut Meter::default())
    }

    pub(in crate::engine) fn submit_with_statistics(&self) -> Result<FrameStatistics> {
        let (kept, mut meter) = (self.plan(Purpose::Submit)?, Meter::timing(&self.device)?);
        self.submit_measured(&kept, &mut meter)?;
        meter.into_statistics(&kept.plan)
    }

    pub(in crate::engine) fn enqueue(&self) -> Result<Pending<()>> {
        self.queue_all(&self.plan(Purpose::Submit)?, Rounds::Most, &mut Meter::default())
    }

    pub(in crate::engine) fn prepare(&self) -> Result<()> {
        compile_copies(self.engine(), &self.plan(Purpose::Prepare)?.plan)
    }

    pub(in crate::engine) fn encode(&self, encoder: &mut wgpu::CommandEncoder) -> Result<Encoded> {
        let faults = self.engine().encode_plan(&self.plan(Purpose::Encode)?.plan, encoder)?;
        Ok(Encoded { device: self.device.clone(), faults })
    }

    pub(in crate::engine) fn explain(&self, probe: &Probe) -> Result<Pending<()>> {
        let queued =
            self.engine().queue_plan(&self.plan_with(probe)?, Rounds::Most, &mut Meter::default())?;
        read_faults(&self.device, &queued.faults)
    }

    fn submit_measured(&self, kept: &Kept, meter: &mut Meter) -> Result<()> {
        let start = Instant::now();
        self.queue_all(kept, Rounds::Needed, meter)?.wait()?;
        self.note_time(kept, start.elapsed());
        Ok(())
    }

    fn queue_all(&self, kept: &Kept, rounds: Rounds, meter: &mut Meter) -> Result<Pending<()>> {
        let Queued { mut faults, mut restart } = self.engine().queue_plan(&kept.plan, rounds, meter)?;
        while let Some(pass) = restart {
            let rest = self.engine().queue_plan(&self.plan_from(kept, pass)?, rounds, meter)?;
            faults.extend(rest.faults);
            restart = rest.restart;
        }
        read_faults(&self.device, &faults)
    }
}

fn read_faults(device: &Device, buffers: &[wgpu::Buffer]) -> Result<Pending<()>> {
    let limit = device.options().max_indirect_primitives;
    let faults = [
        (layout::TOO_MANY_INDIRECT_PRIMITIVES, Fault::TooManyIndirectPrimitives { limit }),
        (layout::RUNAWAY_LOOP, Fault::RunawayLoop),
        (layout::DRIVER_LOOP_CAP, Fault::DriverLoopCap),
    ];
    device.read_back(
        &Vec::from_iter(buffers.iter().map(|buffer| (buffer, 0..buffer.size()))),
        move |copies| {
            let parts = || {
                copies.iter().flat_map(|bytes| bytemuck::cast_slice::<u8, [u32; FAULT_WORDS as usize]>(bytes))
            };
            match faults.into_iter().find(|(word, _)| parts().any(|flags| flags[*word as usize] != 0)) {
                Some((_, fault)) => Err(fault.into()),
                None => Ok(()),
            }
        },
    )
}
