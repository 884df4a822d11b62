//! The memory that all batches of a device work in. The queue runs one batch after another, and none
//! reads what another left, so command buffers can share it. The gathered buffer is the exception: see `gathered`.

use super::resource::Memory;
use crate::device::Device;
use crate::engine::kernel::layout::{DISPATCH_SIZE_BYTES, HEADER_WORDS, SIZED_DISPATCHES, TEXELS_PER_ROW};
use crate::engine::kernel::texels::allocate_texture;
use crate::error::Result;

/// One row of a scratch texture.
pub(crate) const ROW_BYTES: u64 = TEXELS_PER_ROW as u64 * 16;

/// Enough for the meshes of most frames. Larger ones are worth their own dispatches.
const MOST_GATHERED: u64 = 32 << 20;

/// For the general path's stages, which only a CPU runs. They only save time, so a small budget does without them.
const LEAST_SHADED: u64 = 4 << 20;
const MOST_SHADED: u64 = 8 << 20;

/// In bytes.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct ScratchSizes {
    pub vertices: u64,
    pub primitives: u64,
    pub buffer: u64,
    pub gathered: u64,
    /// For the general path's stages.
    pub shaded: u64,
}

impl ScratchSizes {
    /// The most that each part may take. They share the budget as a batch of small triangles fills them.
    pub fn limits(device: &Device) -> Self {
        let (limits, sixteenth) = (device.limits(), device.options().scratch_budget / 16);
        let texels = |bytes: u64| (bytes / ROW_BYTES).min(limits.max_texture_dimension_2d.into()) * ROW_BYTES;
        // Gathering only saves time, so a small budget does without it.
        let gathered = 8 * texels((2 * sixteenth).min(MOST_GATHERED) / 8);
        // Nodes must fit 32 bits.
        let most = limits.max_storage_buffer_binding_size.min(limits.max_buffer_size).min(1 << 31);
        let shaded =
            if device.is_cpu() && sixteenth >= LEAST_SHADED { texels(sixteenth.min(MOST_SHADED)) } else { 0 };
        Self {
            shaded,
            vertices: texels(4 * sixteenth - gathered / 2 - shaded),
            primitives: texels(7 * sixteenth - gathered / 2),
            buffer: (5 * sixteenth).min(most) & !3,
            gathered,
        }
    }

    pub fn max(self, other: Self) -> Self {
        Self {
            vertices: self.vertices.max(other.vertices),
            primitives: self.primitives.max(other.primitives),
            buffer: self.buffer.max(other.buffer),
            gathered: self.gathered.max(other.gathered),
            shaded: self.shaded.max(other.shaded),
        }
    }

    /// The start of the gathered buffer, which is for uniform blocks. It is whole rows of a table.
    pub fn gathered_blocks(self) -> u64 {
        self.gathered / 8
    }

    pub fn total(self) -> u64 {
        self.vertices + self.primitives + self.buffer + self.gathered + self.shaded
    }
}

/// See texels.wgsl and scratch.wgsl.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Scratch {
    pub vertices: wgpu::TextureView,
    pub primitives: wgpu::TextureView,
    /// `None` until some plan needs it.
    pub shaded: Option<wgpu::TextureView>,
    pub buffer: wgpu::Buffer,
    pub gathered: wgpu::Buffer,
    pub dispatch_sizes: wgpu::Buffer,
    placeholder: wgpu::Buffer,
    /// If one submission has this memory to itself: the device's staging buffer, and the one that stands in for it.
    pub(super) staging: Option<[wgpu::Buffer; 2]>,
}

impl Scratch {
    /// At least `needed`. Each part of `old` only grows, unless it is past the budget of this handle of the device.
    pub(super) fn grown(device: &Device, old: Option<Self>, needed: ScratchSizes) -> Result<Self> {
        use wgpu::BufferUsages as Usage;
        let limits = ScratchSizes::limits(device);
        // A binding must hold at least one element of `scratch.words`.
        let buffer = u64::from(HEADER_WORDS + 1) * 4;
        let needed = needed.max(ScratchSizes { vertices: 1, primitives: 1, buffer, ..Default::default() });
        let texels = |held: Option<&wgpu::TextureView>, needed: u64, limit: u64| match held
            .filter(|held| will_do(bytes_of(held), needed, limit))
        {
            Some(held) => Ok(held.clone()),
            None => allocate_texture(
                device,
                wgpu::TextureFormat::Rgba32Uint,
                [TEXELS_PER_ROW, roomy(needed, limit).div_ceil(ROW_BYTES) as u32],
            ),
        };
        let vertices = texels(old.as_ref().map(|old| &old.vertices), needed.vertices, limits.vertices)?;
        let primitives =
            texels(old.as_ref().map(|old| &old.primitives), needed.primitives, limits.primitives)?;
        let shaded = match (old.as_ref().and_then(|old| old.shaded.as_ref()), needed.shaded) {
            (held, 0) => held.filter(|held| bytes_of(held) <= limits.shaded).cloned(),
            (held, needed) => Some(texels(held, needed, limits.shaded)?),
        };
        let bytes = |held: Option<&wgpu::Buffer>, needed: u64, limit: u64| match held
            .filter(|held| will_do(held.size(), needed, limit))
        {
            Some(held) => Ok(held.clone()),
            None => device.allocate(
                "scratch",
                roomy(needed, limit),
                Usage::STORAGE | Usage::COPY_SRC | Usage::COPY_DST,
            ),
        };
        let buffer = bytes(old.as_ref().map(|old| &old.buffer), needed.buffer, limits.buffer)?;
        let gathered = bytes(old.as_ref().map(|old| &old.gathered), needed.gathered, limits.gathered)?;
        let (dispatch_sizes, placeholder) = match old {
            Some(old) => (old.dispatch_sizes, old.placeholder),
            None => (
                allocate_dispatch_sizes(device, SIZED_DISPATCHES)?,
                device.create_buffer(&[0_u32; 4])?.raw().clone(),
            ),
        };
        Ok(Self {
            vertices,
            primitives,
            shaded,
            buffer,
            gathered,
            dispatch_sizes,
            placeholder,
            staging: None,
        })
    }

    pub(super) fn bytes(&self) -> u64 {
        let textures = [&self.vertices, &self.primitives].into_iter().chain(&self.shaded);
        textures.map(bytes_of).sum::<u64>() + self.buffer.size() + self.gathered.size()
    }

    pub fn buffer<'a>(&'a self, memory: &'a Memory) -> &'a wgpu::Buffer {
        match memory {
            Memory::Scratch => &self.buffer,
            Memory::Gathered => &self.gathered,
            Memory::DispatchSizes => &self.dispatch_sizes,
            Memory::Placeholder => &self.placeholder,
            Memory::Buffer(buffer) => self.in_place_of(buffer),
        }
    }

    pub fn in_place_of<'a>(&'a self, buffer: &'a wgpu::Buffer) -> &'a wgpu::Buffer {
        self.staging.as_ref().filter(|[shared, _]| shared == buffer).map_or(buffer, |[_, own]| own)
    }
}

fn bytes_of(texels: &wgpu::TextureView) -> u64 {
    u64::from(texels.texture().height()) * ROW_BYTES
}

pub(crate) fn allocate_dispatch_sizes(device: &Device, count: u32) -> Result<wgpu::Buffer> {
    let usage = wgpu::BufferUsages::STORAGE | wgpu::BufferUsages::INDIRECT | wgpu::BufferUsages::COPY_DST;
    device.allocate("dispatch sizes", u64::from(count) * DISPATCH_SIZE_BYTES, usage)
}

fn will_do(size: u64, needed: u64, limit: u64) -> bool {
    (needed..=limit.max(needed)).contains(&size)
}

/// A quarter to spare, so that a scene which grows a little each frame does not allocate each frame.
fn roomy(needed: u64, limit: u64) -> u64 {
    (needed + needed / 4).next_multiple_of(4).min(limit).max(needed)
}
