//! Where a frame's time goes, from timestamp queries.

use std::collections::BTreeMap;
use std::fmt;
use std::time::Duration;

use super::plan::Plan;
use super::step::Step;
use crate::device::Device;
use crate::error::Result;

/// A kind of compute pass.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Stage {
    /// Clears, resolves and copies.
    Transfer,
    /// Vertex fetch and the vertex shader.
    Vertex,
    /// Assembly, clipping, culling and setup.
    Setup,
    /// Sorting primitives into tiles.
    Bin,
    /// Coverage and the depth tests of opaque draws.
    Visibility,
    /// The fragment shader, once for each pixel that an opaque draw won.
    Shade,
    /// Coverage, tests, the fragment shader and blending of all other draws, in order.
    Ordered,
}

impl Stage {
    /// The name in lower case.
    pub fn name(self) -> &'static str {
        match self {
            Self::Transfer => "transfer",
            Self::Vertex => "vertex",
            Self::Setup => "setup",
            Self::Bin => "bin",
            Self::Visibility => "visibility",
            Self::Shade => "shade",
            Self::Ordered => "ordered",
        }
    }
}

/// What one submission did, from [`Device::submit_with_statistics`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct FrameStatistics {
    /// The device's time in each stage that ran, in the pipeline's order. Empty if the wgpu device
    /// lacks `TIMESTAMP_QUERY`.
    pub stages: Vec<(Stage, Duration)>,
    /// The batches that the draws were cut into.
    pub batches: u32,
    /// The compute dispatches.
    pub dispatches: u32,
    /// The submissions to the queue that the work was cut into.
    pub submissions: u32,
    /// The scratch memory that the command buffer needs.
    pub scratch_bytes: u64,
}

impl FrameStatistics {
    pub(super) fn gather(plan: &Plan, timer: Option<Timer>) -> Result<Self> {
        let count =
            |is_kind: fn(&Step) -> bool| plan.steps.iter().filter(|step| is_kind(step)).count() as u32;
        Ok(Self {
            stages: timer.map_or(Ok(Vec::new()), Timer::read)?,
            batches: plan.batches,
            dispatches: count(|step| matches!(step, Step::Dispatch { .. })),
            submissions: 1 + count(|step| matches!(step, Step::Cut)),
            scratch_bytes: plan.scratch.total(),
        })
    }
}

impl fmt::Display for FrameStatistics {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (stage, time) in &self.stages {
            write!(formatter, "{} {:.1} ms, ", stage.name(), time.as_secs_f64() * 1e3)?;
        }
        let mebibytes = self.scratch_bytes as f64 / f64::from(1 << 20);
        write!(
            formatter,
            "batches {}, dispatches {}, scratch {mebibytes:.0} MiB",
            self.batches, self.dispatches
        )
    }
}

const MARKS_PER_SET: usize = 256;

/// Takes a timestamp wherever the stage changes.
pub(super) struct Timer {
    device: Device,
    sets: Vec<wgpu::QuerySet>,
    /// The stage that starts at each timestamp.
    marks: Vec<Option<Stage>>,
}

impl Timer {
    pub fn new(device: &Device) -> Option<Self> {
        let can_time = device.wgpu_device().features().contains(wgpu::Features::TIMESTAMP_QUERY);
        can_time.then(|| Self { device: device.clone(), sets: Vec::new(), marks: Vec::new() })
    }

    pub fn mark(&mut self, encoder: &mut wgpu::CommandEncoder, stage: Option<Stage>) {
        let (set, index) = (self.marks.len() / MARKS_PER_SET, self.marks.len() % MARKS_PER_SET);
        if index == 0 {
            let descriptor = wgpu::QuerySetDescriptor {
                label: None,
                ty: wgpu::QueryType::Timestamp,
                count: MARKS_PER_SET as u32,
            };
            self.sets.push(self.device.wgpu_device().create_query_set(&descriptor));
        }
        // An empty pass, as a timestamp outside one would need a further feature.
        let timestamp_writes = Some(wgpu::ComputePassTimestampWrites {
            query_set: &self.sets[set],
            beginning_of_pass_write_index: None,
            end_of_pass_write_index: Some(index as u32),
        });
        encoder.begin_compute_pass(&wgpu::ComputePassDescriptor { label: None, timestamp_writes });
        self.marks.push(stage);
    }

    fn read(self) -> Result<Vec<(Stage, Duration)>> {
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
        let ticks: Vec<u64> =
            bytemuck::pod_collect_to_vec(&pollster::block_on(self.device.read_back(&resolved, size))?);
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
