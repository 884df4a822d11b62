//! The resources that all of a device's plans share.

use std::sync::OnceLock;

use super::copy::STAGING_BYTES;
use crate::device::Device;
use crate::engine::kernel::layout::{FIRST_SRGB_BUCKET, LAST_SRGB_BUCKET};
use crate::error::Result;
use crate::resource::{BufferInfo, texel};

/// Those that never change.
#[derive(Clone, Debug)]
pub(crate) struct Constants {
    /// Stands in where a kernel binds what a draw does not use.
    pub placeholder: wgpu::Buffer,
}

#[derive(Default)]
struct Staging(OnceLock<wgpu::Buffer>);

#[derive(Default)]
struct SrgbTables(OnceLock<wgpu::TextureView>);

impl Device {
    /// The buffer that transfers pass texels through. It holds nothing between two of them.
    pub(crate) fn staging(&self) -> Result<wgpu::Buffer> {
        let kept = self.engine_state().get::<Staging>();
        if let Some(buffer) = kept.0.get() {
            return Ok(buffer.clone());
        }
        let buffer = self.create_buffer_with(&BufferInfo::new(STAGING_BYTES).label("staging"))?;
        Ok(kept.0.get_or_init(|| buffer.raw().clone()).clone())
    }

    pub(crate) fn constants(&self) -> Result<Constants> {
        let kept = self.engine_state().get::<OnceLock<Constants>>();
        if let Some(constants) = kept.get() {
            return Ok(constants.clone());
        }
        let placeholder = self.create_buffer(&[0_u32; 4])?.raw().clone();
        Ok(kept.get_or_init(|| Constants { placeholder }).clone())
    }

    /// They are made when a kernel first uses them, because a CPU driver compiles code for each format of texture.
    pub(crate) fn srgb_tables(&self) -> Result<wgpu::TextureView> {
        let kept = self.engine_state().get::<SrgbTables>();
        if let Some(view) = kept.0.get() {
            return Ok(view.clone());
        }
        let tables = srgb_tables();
        let view = self.texture_of(wgpu::TextureFormat::R32Float, [tables.len() as u32, 1], &tables)?;
        Ok(kept.0.get_or_init(|| view).clone())
    }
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
