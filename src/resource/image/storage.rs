//! Where an image's texels lie on the device.
//!
//! They lie in storage buffers, because WebGPU cannot both read and write a storage texture of most formats,
//! and cannot store to depth at all. A *slice* is one layer of one mip level, or one depth of a 3D level. It
//! is stored row by row, with a pixel's samples side by side and whole 32-bit words for each sample. A compressed image
//! is stored as if each block were a pixel.
//!
//! WebGPU binds at most 128 MiB of a buffer. So small slices of one level share a buffer, and a large slice
//! is cut into *bands* of rows with a buffer each.

use std::collections::HashMap;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::sync::{Arc, Mutex};

use super::info::{ImageInfo, View};
use crate::device::Device;
use crate::error::{Result, within_limit};
use crate::limits;

/// WebGPU's default limit on a storage binding.
pub(super) const BUFFER_BYTES: u32 = 128 << 20;
/// Slices are padded to whole tiles, so that kernels need not test for their end.
const ROW_PADDING: u32 = 8;

#[derive(Debug)]
pub(super) struct Storage {
    pub device: Device,
    pub info: ImageInfo,
    pub levels: Vec<Level>,
    /// Set once a write has gone into an encoder of the caller's, which may be submitted at any time.
    pub untracked: AtomicBool,
    pub copies: SampledCopies,
}

/// Each view has a texture of its own. That costs memory where views overlap, but OpenGL can sample neither
/// part of a texture's layers nor a texture as another dimension.
pub(crate) type SampledCopies = Mutex<HashMap<(View, wgpu::TextureViewDimension), Arc<SampledCopy>>>;

/// A wgpu texture that holds what one view of an image shows. It lives as long as the image.
#[derive(Debug)]
pub(crate) struct SampledCopy {
    pub view: wgpu::TextureView,
    /// For each of the view's slices, the version that it is known to hold.
    pub versions: Vec<AtomicU64>,
}

#[derive(Debug)]
pub(super) struct Level {
    pub extent: [u32; 3],
    /// The rows of texel blocks in a slice.
    rows: u32,
    /// From one row to the next, in bytes. A multiple of 256.
    pub pitch: u32,
    /// The rows of a slice, with its padding.
    pub padded_rows: u32,
    /// A power of two. It is at least `padded_rows` if a slice fits one buffer, as a storage image must.
    pub band_rows: u32,
    buffers: Vec<wgpu::Buffer>,
    /// For each slice, how many times it has been written.
    versions: Vec<AtomicU64>,
}

/// Consecutive rows of one slice, in one buffer.
#[derive(Clone, Copy)]
pub(crate) struct Band<'a> {
    pub buffer: &'a wgpu::Buffer,
    /// Of the first row, in bytes.
    pub offset: u64,
    /// In bytes, with the padding after the slice.
    pub size: u64,
    pub first_row: u32,
    /// Without padding.
    pub rows: u32,
}

impl Storage {
    pub fn new(device: &Device, info: &ImageInfo) -> Result<Self> {
        info.validate()?;
        let mut levels: Vec<Level> = (0..info.level_count()).map(|level| Level::new(info, level)).collect();
        let bytes = levels.iter().flat_map(Level::buffer_sizes).sum::<u64>();
        within_limit("an image's size in bytes", bytes, limits::IMAGE_BYTES)?;
        let label = info.label.as_deref().unwrap_or("image");
        let usage = wgpu::BufferUsages::STORAGE | wgpu::BufferUsages::COPY_SRC | wgpu::BufferUsages::COPY_DST;
        for level in &mut levels {
            let buffers = level.buffer_sizes().into_iter().map(|size| device.allocate(label, size, usage));
            level.buffers = buffers.collect::<Result<_>>()?;
        }
        let (device, info) = (device.clone(), info.clone());
        Ok(Self { device, info, levels, untracked: false.into(), copies: Mutex::default() })
    }
}

impl Level {
    fn new(info: &ImageInfo, level: u32) -> Self {
        let extent = info.level_extent(level);
        let [width, height, slices] = info.format.blocks_in(extent);
        let pitch = (width * info.samples as u32 * info.format.words() * 4)
            .next_multiple_of(wgpu::COPY_BYTES_PER_ROW_ALIGNMENT);
        let (padded_rows, fitting) = (height.next_multiple_of(ROW_PADDING), BUFFER_BYTES / pitch);
        Self {
            extent,
            rows: height,
            pitch,
            padded_rows,
            band_rows: if padded_rows <= fitting {
                fitting.next_power_of_two()
            } else {
                1 << fitting.ilog2()
            },
            buffers: Vec::new(),
            versions: (0..slices).map(|_| AtomicU64::new(0)).collect(),
        }
    }

    /// The slices in a buffer, and the buffers of a slice. At least one of the two is 1.
    fn sharing(&self) -> (u32, u32) {
        ((BUFFER_BYTES / self.pitch / self.padded_rows).max(1), self.padded_rows.div_ceil(self.band_rows))
    }

    /// From `slice` to the end of its buffer, if that is full.
    pub fn slices_in_buffer(&self, slice: u32) -> u32 {
        let (together, _) = self.sharing();
        together - slice % together
    }

    fn buffer_sizes(&self) -> Vec<u64> {
        let (slices, (together, bands)) = (self.extent[2], self.sharing());
        let mut sizes = Vec::new();
        for first_slice in (0..slices).step_by(together as usize) {
            let rows = together.min(slices - first_slice) * self.padded_rows;
            let rows_of = |band: u32| (rows - band * self.band_rows).min(self.band_rows);
            sizes.extend((0..bands).map(|band| u64::from(rows_of(band) * self.pitch)));
        }
        sizes
    }

    /// From one slice to the next within a buffer, in bytes.
    pub fn slice_pitch(&self) -> u64 {
        u64::from(self.padded_rows) * u64::from(self.pitch)
    }

    /// The rows from `first_row` to the end of their band.
    pub fn band(&self, slice: u32, first_row: u32) -> Band<'_> {
        let ((together, bands), band) = (self.sharing(), first_row / self.band_rows);
        let rows_until = |end: u32| end.min((band + 1) * self.band_rows).saturating_sub(first_row);
        Band {
            buffer: &self.buffers[(slice / together * bands + band) as usize],
            offset: u64::from(slice % together) * self.slice_pitch()
                + u64::from(first_row % self.band_rows * self.pitch),
            size: (rows_until(self.padded_rows) * self.pitch).into(),
            first_row,
            rows: rows_until(self.rows),
        }
    }

    pub fn version(&self, slice: u32) -> u64 {
        self.versions[slice as usize].load(Ordering::Acquire)
    }

    pub fn count_write(&self, slice: u32) {
        self.versions[slice as usize].fetch_add(1, Ordering::AcqRel);
    }
}
