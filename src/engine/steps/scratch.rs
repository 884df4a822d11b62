//! The memory that all batches of a device work in. The queue runs one batch after another, and none
//! reads what another left, so command buffers can share it. The gathered buffer is the exception: see `gathered`.

use super::resource::Memory;
use crate::device::Device;
use crate::engine::kernel::layout::{DISPATCH_SIZE_BYTES, HEADER_WORDS, SIZED_DISPATCHES, TEXELS_PER_ROW};
use crate::error::Result;
use crate::opaque::lock;
use std::sync::Mutex;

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
    /// If one submission has this memory to itself: the device's staging buffer, and the one that stands in for it.
    staging: Option<[wgpu::Buffer; 2]>,
}

impl Scratch {
    pub fn buffer<'a>(&'a self, memory: &'a Memory) -> &'a wgpu::Buffer {
        match memory {
            Memory::Scratch => &self.buffer,
            Memory::Gathered => &self.gathered,
            Memory::DispatchSizes => &self.dispatch_sizes,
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

impl Device {
    /// The scratch memory that this device holds now, in bytes.
    pub fn scratch_bytes(&self) -> u64 {
        let kept = self.engine_state().get::<Mutex<Option<Scratch>>>();
        let held = lock(&kept);
        held.as_ref().map_or(0, |held| {
            let textures = [&held.vertices, &held.primitives].into_iter().chain(&held.shaded);
            textures.map(bytes_of).sum::<u64>() + held.buffer.size() + held.gathered.size()
        })
    }

    /// The most that each part may take. They share the budget as a batch of small triangles fills them.
    pub(crate) fn scratch_limits(&self) -> ScratchSizes {
        let (limits, sixteenth) = (self.limits(), self.options().scratch_budget / 16);
        let texels = |bytes: u64| (bytes / ROW_BYTES).min(limits.max_texture_dimension_2d.into()) * ROW_BYTES;
        // Gathering only saves time, so a small budget does without it.
        let gathered = 8 * texels((2 * sixteenth).min(MOST_GATHERED) / 8);
        // Nodes must fit 32 bits.
        let most = limits.max_storage_buffer_binding_size.min(limits.max_buffer_size).min(1 << 31);
        let is_cpu = self.adapter_info().device_type == wgpu::DeviceType::Cpu;
        let shaded = if is_cpu && sixteenth >= LEAST_SHADED { texels(sixteenth.min(MOST_SHADED)) } else { 0 };
        ScratchSizes {
            shaded,
            vertices: texels(4 * sixteenth - gathered / 2 - shaded),
            primitives: texels(7 * sixteenth - gathered / 2),
            buffer: (5 * sixteenth).min(most) & !3,
            gathered,
        }
    }

    /// At least `needed`. Each part only grows, unless it is past this handle's budget.
    pub(crate) fn scratch(&self, needed: ScratchSizes) -> Result<Scratch> {
        let kept = self.engine_state().get::<Mutex<Option<Scratch>>>();
        let mut held = lock(&kept);
        let grown = self.grown_scratch(held.take(), needed)?;
        Ok(held.insert(grown).clone())
    }

    /// Scratch memory that no other work in the queue uses. The device lets go of its own, to keep to the budget.
    pub(crate) fn unshared_scratch(&self, needed: ScratchSizes) -> Result<Scratch> {
        *lock(&self.engine_state().get::<Mutex<Option<Scratch>>>()) = None;
        let shared = self.staging()?;
        let own = self.allocate("staging", shared.size(), shared.usage())?;
        Ok(Scratch { staging: Some([shared, own]), ..self.grown_scratch(None, needed)? })
    }

    fn grown_scratch(&self, old: Option<Scratch>, needed: ScratchSizes) -> Result<Scratch> {
        use wgpu::BufferUsages as Usage;
        let limits = self.scratch_limits();
        // A binding must hold at least one element of `scratch.words`.
        let buffer = u64::from(HEADER_WORDS + 1) * 4;
        let needed = needed.max(ScratchSizes { vertices: 1, primitives: 1, buffer, ..Default::default() });
        let texels = |held: Option<&wgpu::TextureView>, needed: u64, limit: u64| match held
            .filter(|held| will_do(bytes_of(held), needed, limit))
        {
            Some(held) => Ok(held.clone()),
            None => self.allocate_texture(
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
            None => self.allocate(
                "scratch",
                roomy(needed, limit),
                Usage::STORAGE | Usage::COPY_SRC | Usage::COPY_DST,
            ),
        };
        let buffer = bytes(old.as_ref().map(|old| &old.buffer), needed.buffer, limits.buffer)?;
        let gathered = bytes(old.as_ref().map(|old| &old.gathered), needed.gathered, limits.gathered)?;
        let dispatch_sizes = match old {
            Some(old) => old.dispatch_sizes,
            None => self.allocate_dispatch_sizes(SIZED_DISPATCHES)?,
        };
        Ok(Scratch { vertices, primitives, shaded, buffer, gathered, dispatch_sizes, staging: None })
    }

    pub(crate) fn allocate_dispatch_sizes(&self, count: u32) -> Result<wgpu::Buffer> {
        let usage = wgpu::BufferUsages::STORAGE | wgpu::BufferUsages::INDIRECT | wgpu::BufferUsages::COPY_DST;
        self.allocate("dispatch sizes", u64::from(count) * DISPATCH_SIZE_BYTES, usage)
    }

    /// A texture that the kernels read as an array: see wgsl/memory/texels.wgsl.
    pub(crate) fn texture_of_texels(&self, mut texels: Vec<[u32; 4]>) -> Result<wgpu::TextureView> {
        let count = texels.len() as u32;
        let extent = [count.min(TEXELS_PER_ROW), count.div_ceil(TEXELS_PER_ROW)];
        texels.resize((extent[0] * extent[1]) as usize, [0; 4]);
        self.texture_of(wgpu::TextureFormat::Rgba32Uint, extent, &texels)
    }

    /// A storage texture that holds `texels`, row by row.
    pub(crate) fn texture_of<T: bytemuck::NoUninit>(
        &self,
        format: wgpu::TextureFormat,
        extent: [u32; 2],
        texels: &[T],
    ) -> Result<wgpu::TextureView> {
        let view = self.allocate_texture(format, extent)?;
        let (texture, bytes_per_row) = (view.texture(), Some(extent[0] * size_of::<T>() as u32));
        let layout = wgpu::TexelCopyBufferLayout { offset: 0, bytes_per_row, rows_per_image: None };
        self.scoped(|| {
            self.wgpu_queue().write_texture(
                texture.as_image_copy(),
                bytemuck::cast_slice(texels),
                layout,
                texture.size(),
            );
            Ok(())
        })?;
        self.note_upload(size_of_val(texels))?;
        Ok(view)
    }

    fn allocate_texture(
        &self,
        format: wgpu::TextureFormat,
        [width, height]: [u32; 2],
    ) -> Result<wgpu::TextureView> {
        let descriptor = wgpu::TextureDescriptor {
            label: Some("texels"),
            size: wgpu::Extent3d { width, height, depth_or_array_layers: 1 },
            mip_level_count: 1,
            sample_count: 1,
            dimension: wgpu::TextureDimension::D2,
            format,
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
