//! Buffers that all of a device's plans share.

use std::sync::OnceLock;

use super::copy::STAGING_BYTES;
use crate::device::Device;
use crate::error::Result;
use crate::resource::{BufferInfo, texel};

/// Buffers that never change.
#[derive(Clone, Debug)]
pub(crate) struct Constants {
    pub srgb_table: wgpu::Buffer,
    /// Stands in where a kernel binds what a draw does not use.
    pub placeholder: wgpu::Buffer,
}

#[derive(Default)]
struct Staging(OnceLock<wgpu::Buffer>);

impl Device {
    /// The buffer that transfers pass texels through. It holds nothing between two of them.
    pub(crate) fn staging(&self) -> Result<wgpu::Buffer> {
        let kept = self.engine_state().get::<Staging>();
        if let Some(buffer) = kept.0.get() {
            return Ok(buffer.clone());
        }
        let buffer = self.create_buffer_with(&BufferInfo::new(STAGING_BYTES).label("staging"))?;
        Ok(kept.0.get_or_init(|| buffer.wgpu_buffer().clone()).clone())
    }

    pub(crate) fn constants(&self) -> Result<Constants> {
        let kept = self.engine_state().get::<OnceLock<Constants>>();
        if let Some(constants) = kept.get() {
            return Ok(constants.clone());
        }
        let entry = |code: u32| {
            [texel::srgb_to_linear(f64::from(code) / 255.0) as f32, texel::srgb_threshold(code), 0.0, 0.0]
        };
        let srgb_table = self.create_buffer(&(0..256).map(entry).collect::<Vec<_>>())?.wgpu_buffer().clone();
        let placeholder = self.create_buffer(&[0_u32; 4])?.wgpu_buffer().clone();
        Ok(kept.get_or_init(|| Constants { srgb_table, placeholder }).clone())
    }
}
