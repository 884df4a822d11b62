//! What a submission does, and where its time goes.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;
use std::time::Duration;

use super::engine::Engine;
use crate::device::{Device, RenderPath};
use crate::engine::kernel::{KernelKey, Shape};
use crate::engine::steps::{Plan, Stage, Step};
use crate::error::Result;

/// What one submission did, from [`Device::submit_with_statistics`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct FrameStatistics {
    /// The device's time in each stage that ran, in the pipeline's order. Empty if the wgpu device
    /// lacks `TIMESTAMP_QUERY`.
    pub stages: Vec<(Stage, Duration)>,
    /// The paths whose kernels drew pixels. It is empty if nothing was drawn.
    pub paths: Vec<RenderPath>,
    /// The batches that the draws were cut into.
    pub batches: u32,
    /// The compute dispatches.
    pub dispatches: u32,
    /// Those of them that ran setup or binning in the interpreter, as a CPU adapter does until compiling them would pay.
    pub interpreted: u32,
    /// The copies that wgpu was asked for. On a GPU each costs a barrier.
    pub copies: u32,
    /// The submissions to the queue that the work was cut into.
    pub submissions: u32,
    /// The scratch memory that the command buffer needs.
    pub scratch_bytes: u64,
}

/// Counts the steps that are recorded, and times them if it has a timer.
#[derive(Default)]
pub(super) struct Meter {
    pub timer: Option<Timer>,
    paths: BTreeSet<RenderPath>,
    dispatches: u32,
    interpreted: u32,
    copies: u32,
    pieces: u32,
    later_rounds: u32,
}

impl Meter {
    pub fn timing(device: &Device) -> Result<Self> {
        Ok(Self { timer: Timer::new(device)?, ..Self::default() })
    }

    pub fn count_piece<'a>(&mut self, steps: impl Iterator<Item = &'a Step>, ends_later_round: bool) {
        self.pieces += 1;
        self.later_rounds += u32::from(ends_later_round);
        for step in steps {
            match step {
                Step::Dispatch { stage, kernel, .. } => {
                    self.dispatches += 1;
                    self.interpreted += u32::from(kernel.shape.interprets);
                    if matches!(stage, Stage::Visibility | Stage::Shade | Stage::Ordered) {
                        self.paths.insert(kernel.shape.path);
                    }
                }
                Step::Copy(_) | Step::Gather(..) | Step::FillTable { .. } => self.copies += 1,
                Step::Zero { .. } | Step::UntilDrawn { .. } | Step::Cut | Step::Repeat(_) => {}
            }
        }
    }

    pub fn into_statistics(self, plan: &Plan) -> Result<FrameStatistics> {
        Ok(FrameStatistics {
            stages: self.timer.map_or(Ok(Vec::new()), Timer::read)?,
            paths: Vec::from_iter(self.paths),
            batches: plan.batches + self.later_rounds,
            dispatches: self.dispatches,
            interpreted: self.interpreted,
            copies: self.copies,
            submissions: self.pieces,
            scratch_bytes: plan.scratch.total(),
        })
    }
}

impl fmt::Display for FrameStatistics {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (stage, time) in &self.stages {
            write!(formatter, "{} {:.1} ms, ", stage.name(), time.as_secs_f64() * 1e3)?;
        }
        for path in &self.paths {
            write!(formatter, "{path} path, ")?;
        }
        let mebibytes = self.scratch_bytes as f64 / f64::from(1 << 20);
        write!(
            formatter,
            "batches {}, dispatches {}, copies {}, scratch {mebibytes:.0} MiB",
            self.batches, self.dispatches, self.copies
        )
    }
}

const MARKS_PER_SET: usize = 256;

/// Takes a timestamp at the start and at the end of compute passes.
///
/// Metal is reported to leave the timestamps of an empty pass at zero. So they are those of the passes that do
/// the work. Copies lie in no pass, and a pass with one tiny dispatch marks each end of a run of them.
pub(super) struct Timer {
    device: Device,
    sets: Vec<wgpu::QuerySet>,
    /// The stage that starts at each timestamp.
    marks: Vec<Option<Stage>>,
    marker: wgpu::ComputePipeline,
}

impl Timer {
    /// `None` if the device cannot take timestamps.
    fn new(device: &Device) -> Result<Option<Self>> {
        if !device.wgpu_device().features().contains(wgpu::Features::TIMESTAMP_QUERY) {
            return Ok(None);
        }
        let kernels = &Engine::of(device).store.kernels;
        let marker = kernels.compiled(device, &kernels.get(KernelKey::Marker, Shape::GPU))?.pipeline.clone();
        Ok(Some(Self { device: device.clone(), sets: Vec::new(), marks: Vec::new(), marker }))
    }

    /// For a pass that belongs to the stage `within`, and after which the stage `next` starts.
    pub fn timestamps(
        &mut self,
        within: Option<Stage>,
        next: Option<Stage>,
    ) -> wgpu::ComputePassTimestampWrites<'_> {
        let (set, index) = (self.marks.len() / MARKS_PER_SET, (self.marks.len() % MARKS_PER_SET) as u32);
        if index == 0 {
            let descriptor = wgpu::QuerySetDescriptor {
                label: None,
                ty: wgpu::QueryType::Timestamp,
                count: MARKS_PER_SET as u32,
            };
            self.sets.push(self.device.wgpu_device().create_query_set(&descriptor));
        }
        self.marks.extend([within, next]);
        wgpu::ComputePassTimestampWrites {
            query_set: &self.sets[set],
            beginning_of_pass_write_index: Some(index),
            end_of_pass_write_index: Some(index + 1),
        }
    }

    /// Ends the stage of the copies before this point, and starts `next`.
    pub fn mark(&mut self, encoder: &mut wgpu::CommandEncoder, next: Option<Stage>) {
        let marker = self.marker.clone();
        let timestamp_writes = Some(self.timestamps(None, next));
        let mut pass =
            encoder.begin_compute_pass(&wgpu::ComputePassDescriptor { label: None, timestamp_writes });
        pass.set_pipeline(&marker);
        pass.dispatch_workgroups(1, 1, 1);
    }

    fn read(self) -> Result<Vec<(Stage, Duration)>> {
        if self.marks.is_empty() {
            return Ok(Vec::new());
        }
        let size = self.marks.len() as u64 * 8;
        let resolved = self.device.allocate(
            "timestamps",
            size,
            wgpu::BufferUsages::QUERY_RESOLVE | wgpu::BufferUsages::COPY_SRC,
        )?;
        self.device.run(|encoder| {
            for (index, (set, marks)) in self.sets.iter().zip(self.marks.chunks(MARKS_PER_SET)).enumerate() {
                encoder.resolve_query_set(
                    set,
                    0..marks.len() as u32,
                    &resolved,
                    (index * MARKS_PER_SET * 8) as u64,
                );
            }
        })?;
        let ticks: Vec<u64> = self.device.read_values(&resolved, 0..size)?.wait()?;
        let period = f64::from(self.device.wgpu_queue().get_timestamp_period());
        let mut times: BTreeMap<Stage, Duration> = BTreeMap::new();
        for (stage, ticks) in self.marks.iter().zip(ticks.windows(2)) {
            if let Some(stage) = stage {
                *times.entry(*stage).or_default() +=
                    Duration::from_nanos((ticks[1].saturating_sub(ticks[0]) as f64 * period) as u64);
            }
        }
        Ok(times.into_iter().collect())
    }
}
