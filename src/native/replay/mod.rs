//! A command buffer that a driver is ready to run.
//!
//! `record` walks the recording once, with the help of `pass`, `descriptors`, `queries`, `transfer` and
//! `fetch_range`. All the work is done then, so a submission times nothing but the driver's own drawing.
//! `readback` brings the results to the host.

mod descriptors;
mod dispatch;
mod fetch_range;
mod pass;
mod queries;
mod readback;
mod record;
mod transfer;

use std::fmt;
use std::sync::{Arc, Mutex, PoisonError};

use ash::vk;

use self::descriptors::Descriptors;
use self::record::Recorder;
use super::error::Result;
use super::pipeline::cache::Pipelines;
use super::pipeline::lower::Nudge;
use super::resources::mirror::Mirror;
use super::resources::snapshot::Snapshot;
use super::setup::arena::Arena;
use crate::command::Recording;
use crate::resource::{Buffer, Image, Pixels, QueryPool};

/// A recorded Vulkan command buffer, with its own copies of the buffers, images and textures.
///
/// The copies are taken by [`Device::prepare`](super::Device::prepare). After that, neither side sees
/// what the other writes.
pub struct Replay {
    commands: vk::CommandBuffer,
    mirror: Mirror,
    arena: Arena,
    /// The commands refer to these.
    _pipelines: Arc<Mutex<Pipelines>>,
}

impl Replay {
    pub(crate) fn new(
        shared: &Arc<Mutex<Pipelines>>,
        recording: &Recording,
        snapshot: &Snapshot,
        nudge: Nudge,
    ) -> Result<Self> {
        let pipelines = &mut *shared.lock().unwrap_or_else(PoisonError::into_inner);
        let context = &pipelines.context().clone();
        let mut arena = Arena::new(context);
        let mirror = Mirror::upload(&mut arena, snapshot)?;
        let commands = arena.begin_commands()?;
        let descriptors = Descriptors::default();
        Recorder {
            descriptors,
            context,
            arena: &mut arena,
            pipelines,
            snapshot,
            mirror: &mirror,
            nudge,
            commands,
        }
        .record(recording)?;
        Ok(Self { commands, mirror, arena, _pipelines: shared.clone() })
    }

    /// Runs the commands, and waits until they are done. It can be called any number of times.
    pub fn submit(&self) -> Result<()> {
        self.arena.context.submit(self.commands)
    }

    /// Reads the driver's copy of an image. Of several levels or layers, choose one as for [`Image::read`].
    pub fn read(&self, image: &Image) -> Result<Pixels> {
        if (image.level_count(), image.layer_count()) != (1, 1) {
            let message =
                "the image has several mip levels or layers; choose one of each with `level` and `layer`";
            return Err(crate::Error::InvalidArgument(message.into()).into());
        }
        readback::read_image(&self.arena.context, self.mirror.image(image)?, image)
    }

    /// Reads the driver's copy of a buffer. A last element that is not whole is padded with zeros.
    pub fn read_buffer<T: bytemuck::Pod>(&self, buffer: &Buffer) -> Result<Vec<T>> {
        let copy = self.mirror.buffer(buffer)?;
        Ok(bytemuck::pod_collect_to_vec(&readback::read_buffer(
            &self.arena.context,
            copy,
            buffer.size() as usize,
        )?))
    }

    /// Reads the driver's results for a pool of queries.
    pub fn read_queries(&self, pool: &QueryPool) -> Result<Vec<u64>> {
        self.read_buffer(pool.buffer())
    }
}

impl fmt::Debug for Replay {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let adapter = &self.arena.context.physical.adapter.name;
        formatter
            .debug_struct("Replay")
            .field("adapter", adapter)
            .field("allocations", &self.arena.allocations)
            .field("samplers", &self.arena.samplers)
            .finish_non_exhaustive()
    }
}
