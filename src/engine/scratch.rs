//! The memory that all batches of a device work in. The queue runs one batch after another, and none
//! reads what another left, so command buffers can share it.

use super::layout::{HEADER_WORDS, QUADS_PER_ROW};
use super::lock;
use super::step::Memory;
use crate::device::Device;
use crate::error::Result;

/// One row of a texture of quads.
pub(super) const ROW_BYTES: u64 = QUADS_PER_ROW as u64 * 16;

/// In bytes.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct ScratchSizes {
    pub vertices: u64,
    pub primitives: u64,
    pub tiles: u64,
}

impl ScratchSizes {
    pub fn max(self, other: Self) -> Self {
        Self {
            vertices: self.vertices.max(other.vertices),
            primitives: self.primitives.max(other.primitives),
            tiles: self.tiles.max(other.tiles),
        }
    }

    pub fn total(self) -> u64 {
        self.vertices + self.primitives + self.tiles
    }
}

/// See quads.wgsl and tiles.wgsl.
#[derive(Clone, Debug)]
pub(super) struct Scratch {
    pub vertices: wgpu::TextureView,
    pub primitives: wgpu::TextureView,
    pub tiles: wgpu::Buffer,
}

impl Scratch {
    pub fn buffer<'a>(&'a self, memory: &'a Memory) -> &'a wgpu::Buffer {
        match memory {
            Memory::Tiles => &self.tiles,
            Memory::Buffer(buffer) => buffer,
        }
    }
}

fn bytes_of(quads: &wgpu::TextureView) -> u64 {
    u64::from(quads.texture().height()) * ROW_BYTES
}

impl Device {
    /// The scratch memory that this device holds now, in bytes.
    pub fn scratch_bytes(&self) -> u64 {
        let held = lock(&self.engine().scratch);
        held.as_ref()
            .map_or(0, |held| bytes_of(&held.vertices) + bytes_of(&held.primitives) + held.tiles.size())
    }

    /// The most that each part may take. They share the budget as a batch of small triangles fills them.
    pub(super) fn scratch_limits(&self) -> ScratchSizes {
        let (limits, sixteenth) = (self.limits(), self.options().scratch_budget / 16);
        let quads = |share: u64| {
            (share * sixteenth / ROW_BYTES).min(limits.max_texture_dimension_2d.into()) * ROW_BYTES
        };
        // Nodes must fit 32 bits.
        let most = limits.max_storage_buffer_binding_size.min(limits.max_buffer_size).min(1 << 31);
        ScratchSizes { vertices: quads(4), primitives: quads(7), tiles: (5 * sixteenth).min(most) & !3 }
    }

    /// At least `needed`. Each part only grows, unless it is past this handle's budget.
    pub(super) fn scratch(&self, needed: ScratchSizes) -> Result<Scratch> {
        use wgpu::BufferUsages as Usage;
        let mut held = lock(&self.engine().scratch);
        let limits = self.scratch_limits();
        // A binding must hold at least one element of `tiles.words`.
        let tiles = u64::from(HEADER_WORDS + 1) * 4;
        let needed = needed.max(ScratchSizes { vertices: 1, primitives: 1, tiles });
        let quads = |held: Option<&wgpu::TextureView>, needed: u64, limit: u64| match held
            .filter(|held| will_do(bytes_of(held), needed, limit))
        {
            Some(held) => Ok(held.clone()),
            None => self.allocate_quads([QUADS_PER_ROW, roomy(needed, limit).div_ceil(ROW_BYTES) as u32]),
        };
        let old = held.take();
        let vertices = quads(old.as_ref().map(|old| &old.vertices), needed.vertices, limits.vertices)?;
        let primitives =
            quads(old.as_ref().map(|old| &old.primitives), needed.primitives, limits.primitives)?;
        let tiles = match old.filter(|old| will_do(old.tiles.size(), needed.tiles, limits.tiles)) {
            Some(old) => old.tiles,
            None => self.allocate(
                "tiles",
                roomy(needed.tiles, limits.tiles),
                Usage::STORAGE | Usage::COPY_SRC | Usage::COPY_DST,
            )?,
        };
        Ok(held.insert(Scratch { vertices, primitives, tiles }).clone())
    }

    pub(super) fn allocate_quads(&self, [width, height]: [u32; 2]) -> Result<wgpu::TextureView> {
        let descriptor = wgpu::TextureDescriptor {
            label: Some("quads"),
            size: wgpu::Extent3d { width, height, depth_or_array_layers: 1 },
            mip_level_count: 1,
            sample_count: 1,
            dimension: wgpu::TextureDimension::D2,
            format: wgpu::TextureFormat::Rgba32Uint,
            usage: wgpu::TextureUsages::STORAGE_BINDING | wgpu::TextureUsages::COPY_DST,
            view_formats: &[],
            texture_binding_view_dimension: None,
        };
        self.scoped(|| Ok(self.wgpu_device().create_texture(&descriptor).create_view(&Default::default())))
    }
}

fn will_do(size: u64, needed: u64, limit: u64) -> bool {
    (needed..=limit.max(needed)).contains(&size)
}

/// A quarter to spare, so that a scene which grows a little each frame does not allocate each frame.
fn roomy(needed: u64, limit: u64) -> u64 {
    (needed + needed / 4).next_multiple_of(4).min(limit).max(needed)
}
