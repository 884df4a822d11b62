//! What all of a device's plans share. Each part is made when a plan first needs it.

use std::sync::{Mutex, OnceLock};

use super::copy::STAGING_BYTES;
use super::gathered::Places;
use super::scratch::{Scratch, ScratchSizes};
use crate::device::Device;
use crate::engine::kernel::Kernels;
use crate::engine::kernel::layout::{FIRST_SRGB_BUCKET, LAST_SRGB_BUCKET};
use crate::engine::kernel::texels::texture_of;
use crate::error::Result;
use crate::lock::lock;
use crate::resource::{BufferInfo, texel};

#[derive(Default)]
pub(crate) struct Store {
    pub kernels: Kernels,
    pub places: Mutex<Places>,
    scratch: Mutex<Option<Scratch>>,
    staging: OnceLock<wgpu::Buffer>,
    srgb_tables: OnceLock<wgpu::TextureView>,
}

impl Store {
    /// At least `needed`.
    pub fn scratch(&self, device: &Device, needed: ScratchSizes) -> Result<Scratch> {
        let mut held = lock(&self.scratch);
        let grown = Scratch::grown(device, held.take(), needed)?;
        Ok(held.insert(grown).clone())
    }

    /// Scratch memory that no other work in the queue uses. The store lets go of its own, to keep to the budget.
    pub fn unshared_scratch(&self, device: &Device, needed: ScratchSizes) -> Result<Scratch> {
        *lock(&self.scratch) = None;
        let shared = self.staging(device)?;
        let own = device.allocate("staging", shared.size(), shared.usage())?;
        let mut scratch = Scratch::grown(device, None, needed)?;
        scratch.staging = Some([shared, own]);
        Ok(scratch)
    }

    pub fn scratch_bytes(&self) -> u64 {
        lock(&self.scratch).as_ref().map_or(0, Scratch::bytes)
    }

    /// The buffer that transfers pass texels through. It holds nothing between two of them.
    pub fn staging(&self, device: &Device) -> Result<wgpu::Buffer> {
        let info = BufferInfo::new(STAGING_BYTES).label("staging");
        made_once(&self.staging, || Ok(device.create_buffer_with(&info)?.raw().clone()))
    }

    /// Ask only for a kernel that uses them, because a CPU driver compiles code for each format of texture.
    pub fn srgb_tables(&self, device: &Device) -> Result<wgpu::TextureView> {
        made_once(&self.srgb_tables, || {
            let tables = srgb_tables();
            texture_of(device, wgpu::TextureFormat::R32Float, [tables.len() as u32, 1], &tables)
        })
    }
}

fn made_once<T: Clone>(kept: &OnceLock<T>, make: impl FnOnce() -> Result<T>) -> Result<T> {
    kept.get().cloned().map_or_else(|| make().map(|made| kept.get_or_init(|| made).clone()), Ok)
}

/// See wgsl/memory/srgb_tables.wgsl.
fn srgb_tables() -> Vec<f32> {
    let values = Vec::from_iter((0..256).map(|code| texel::srgb_to_linear(f64::from(code) / 255.0) as f32));
    let thresholds = Vec::from_iter((0..256).map(texel::srgb_threshold));
    let nearest_value = |bucket: u32| {
        let middle = f32::from_bits(bucket << 15 | 1 << 14);
        values[thresholds[1..].partition_point(|&threshold| threshold <= middle)]
    };
    let buckets = Vec::from_iter((FIRST_SRGB_BUCKET..=LAST_SRGB_BUCKET).map(nearest_value));
    [values, thresholds, buckets].concat()
}
