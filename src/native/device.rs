//! Chooses a driver, and prepares and compares replays on it.

use std::fmt;
use std::sync::{Arc, Mutex, PoisonError};

use super::comparison::{Comparison, Tolerance};
use super::error::{Error, Result};
use super::pipeline::cache::Pipelines;
use super::replay::Replay;
use super::resources::snapshot::Snapshot;
use super::setup::adapter::Adapter;
use super::setup::context::Context;
use super::setup::instance::Instance;
use super::setup::physical::Physical;
use crate::engine::CommandBuffer;
use crate::resource::Image;

/// The directions in which a comparison moves the viewports, to find the samples next to an edge.
const NUDGES: [[f32; 2]; 8] =
    [[1.0, 1.0], [-1.0, -1.0], [1.0, -1.0], [-1.0, 1.0], [1.0, 0.0], [-1.0, 0.0], [0.0, 1.0], [0.0, -1.0]];

/// A Vulkan driver. It keeps every pipeline that it compiles, until it is dropped.
pub struct Device {
    physical: Arc<Physical>,
    /// A logical device without an unrestricted depth range, and one with it, each opened on first use.
    /// Merely enabling that extension changes how depth is clamped.
    logical: Mutex<[Option<Arc<Mutex<Pipelines>>>; 2]>,
}

impl Device {
    /// Opens the driver that `peer` runs on. If that is not a Vulkan one, opens the adapter that
    /// `WGPU_ADAPTER_NAME` names, or else the loader's first.
    pub fn new(peer: &crate::Device) -> Result<Self> {
        Self::open(peer, false)
    }

    /// As [`Self::new`], under the Khronos validation layer: see [`Self::take_validation_errors`].
    pub fn with_validation(peer: &crate::Device) -> Result<Self> {
        Self::open(peer, true)
    }

    /// Opens the first adapter whose name contains `name`, in any letter case. With `validate`, it runs under the
    /// Khronos validation layer.
    pub fn on_adapter(name: &str, validate: bool) -> Result<Self> {
        let all = Physical::enumerate(&Instance::new(validate)?)?;
        let found =
            all.into_iter().find(|one| one.adapter.name.to_lowercase().contains(&name.to_lowercase()));
        let physical =
            found.ok_or_else(|| Error::NoDriver(format!("no Vulkan 1.3 adapter is called {name}")))?;
        Ok(Self { physical: Arc::new(physical), logical: Mutex::default() })
    }

    fn open(peer: &crate::Device, validate: bool) -> Result<Self> {
        let mut all = Physical::enumerate(&Instance::new(validate)?)?;
        let info = peer.adapter_info();
        let position = |wanted: &dyn Fn(&Adapter) -> bool| all.iter().position(|one| wanted(&one.adapter));
        let index = if info.backend == wgpu::Backend::Vulkan {
            position(&|adapter| adapter.name == info.name && adapter.driver_info == info.driver_info)
                .or_else(|| position(&|adapter| adapter.name == info.name))
                .ok_or_else(|| Error::NoDriver(format!("{} lacks Vulkan 1.3", info.name)))?
        } else {
            let name = std::env::var("WGPU_ADAPTER_NAME").unwrap_or_default().to_lowercase();
            position(&|adapter| adapter.name.to_lowercase().contains(&name))
                .or_else(|| position(&|_| true))
                .ok_or_else(|| Error::NoDriver("no adapter has Vulkan 1.3".into()))?
        };
        Ok(Self { physical: Arc::new(all.swap_remove(index)), logical: Mutex::default() })
    }

    /// The adapter, and what its driver can do.
    pub fn adapter(&self) -> &Adapter {
        &self.physical.adapter
    }

    /// The errors that the validation layer has reported since the last call.
    pub fn take_validation_errors(&self) -> Vec<String> {
        self.physical.instance.take_messages()
    }

    /// The names of the shaders whose SPIR-V went to the driver without passing `spirv-val`, because that
    /// program is not on the `PATH`. zraster's own reader has checked them, but less thoroughly, and a
    /// driver may crash on an invalid module.
    pub fn unvalidated_shaders(&self) -> Vec<String> {
        let logical = self.logical.lock().unwrap_or_else(PoisonError::into_inner);
        let names = |pipelines: &Arc<Mutex<Pipelines>>| {
            pipelines.lock().unwrap_or_else(PoisonError::into_inner).unvalidated_shaders().to_vec()
        };
        logical.iter().flatten().flat_map(names).collect()
    }

    /// Copies all that `commands` use, as it is now, compiles pipelines, and records the commands.
    pub fn prepare(&self, commands: &CommandBuffer) -> Result<Replay> {
        let snapshot = Snapshot::take(commands, &self.physical)?;
        Replay::new(&self.pipelines(commands)?, &commands.recording, &snapshot, [0.0; 2])
    }

    /// Submits `commands` once to zraster and once to the driver, and compares each of `images`.
    ///
    /// Where they differ, the driver draws again with its viewports moved by one step of its subpixel
    /// precision, in up to eight directions. A sample whose value in zraster lies within the range of
    /// those results is excused as [`near_edge`](Comparison::near_edge).
    pub fn compare(
        &self,
        commands: &CommandBuffer,
        images: &[&Image],
        tolerance: Tolerance,
    ) -> Result<Vec<Comparison>> {
        let (pipelines, snapshot) = (self.pipelines(commands)?, Snapshot::take(commands, &self.physical)?);
        let replay = |nudge| -> Result<Replay> {
            let replay = Replay::new(&pipelines, &commands.recording, &snapshot, nudge)?;
            replay.submit()?;
            Ok(replay)
        };
        let plain = replay([0.0; 2])?;
        commands.device.submit(commands)?;
        let compare = |image: &&Image| Ok(Comparison::new(&image.read()?, &plain.read(image)?, tolerance)?);
        let mut comparisons: Vec<_> = images.iter().map(compare).collect::<Result<_>>()?;
        drop(plain);
        // The coarser of the two grids decides, and zraster's has 8 bits.
        let step = 0.5_f32.powi(self.adapter().subpixel_bits.min(8) as i32);
        for direction in NUDGES {
            if comparisons.iter().all(Comparison::agrees) {
                break;
            }
            let nudged = replay(direction.map(|unit| unit * step))?;
            for (comparison, image) in comparisons.iter_mut().zip(images) {
                comparison.excuse_edges(&nudged.read(image)?);
            }
        }
        Ok(comparisons)
    }

    fn pipelines(&self, commands: &CommandBuffer) -> Result<Arc<Mutex<Pipelines>>> {
        let unrestricted = commands.device.options().depth_range_unrestricted;
        let mut logical = self.logical.lock().unwrap_or_else(PoisonError::into_inner);
        let slot = &mut logical[usize::from(unrestricted)];
        if let Some(pipelines) = slot {
            return Ok(pipelines.clone());
        }
        let pipelines = Pipelines::new(&Context::new(&self.physical, unrestricted)?);
        Ok(slot.insert(Arc::new(Mutex::new(pipelines))).clone())
    }
}

impl fmt::Debug for Device {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Device").field("adapter", &self.adapter().name).finish_non_exhaustive()
    }
}
