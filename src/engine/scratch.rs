//! The two buffers that all batches of a device work in. The queue runs one batch after another, and
//! none reads what another left, so command buffers can share them.

use super::layout::FAULT_WORDS;
use super::lock;
use super::step::Memory;
use crate::device::Device;
use crate::error::Result;

#[derive(Clone, Debug)]
pub(super) struct Scratch {
    pub geometry: wgpu::Buffer,
    tiles: wgpu::Buffer,
}

impl Scratch {
    pub fn buffer<'a>(&'a self, memory: &'a Memory) -> &'a wgpu::Buffer {
        match memory {
            Memory::Geometry => &self.geometry,
            Memory::Tiles => &self.tiles,
            Memory::Buffer(buffer) => buffer,
        }
    }
}

impl Device {
    /// The scratch memory that this device holds now, in bytes.
    pub fn scratch_bytes(&self) -> u64 {
        lock(&self.engine().scratch)
            .as_ref()
            .map_or(0, |scratch| scratch.geometry.size() + scratch.tiles.size())
    }

    /// The most that each of the two buffers may take.
    pub(super) fn scratch_buffer_limit(&self) -> u64 {
        let limits = self.limits();
        // Word addresses must fit an i32.
        (self.options().scratch_budget / 2)
            .min(limits.max_storage_buffer_binding_size)
            .min(limits.max_buffer_size)
            .min(1 << 31)
            & !3
    }

    /// Buffers of at least `needed` bytes. They only grow, unless they are past this handle's budget.
    pub(super) fn scratch(&self, needed: [u64; 2]) -> Result<Scratch> {
        let mut held = lock(&self.engine().scratch);
        let limit = self.scratch_buffer_limit();
        let provide = |held: Option<wgpu::Buffer>, needed: u64| {
            use wgpu::BufferUsages as Usage;
            let needed = needed.max(u64::from(FAULT_WORDS) * 4);
            // A quarter to spare, so that a scene which grows a little each frame does not allocate.
            let size = (needed + needed / 4).next_multiple_of(256).min(limit).max(needed);
            match held.filter(|buffer| (needed..=limit.max(needed)).contains(&buffer.size())) {
                Some(buffer) => Ok(buffer),
                None => self.allocate("scratch", size, Usage::STORAGE | Usage::COPY_SRC | Usage::COPY_DST),
            }
        };
        let (geometry, tiles) = held.take().map(|scratch| (scratch.geometry, scratch.tiles)).unzip();
        let scratch = Scratch { geometry: provide(geometry, needed[0])?, tiles: provide(tiles, needed[1])? };
        Ok(held.insert(scratch).clone())
    }
}
