//! The table with which our own sampler undoes the adapter's error in decoding sRGB.

use std::sync::OnceLock;

use crate::device::Device;
use crate::error::Result;
use crate::resource::texel;

/// See `srgb_buckets` in wgsl/sampling/load_texel.wgsl.
const FIRST_BUCKET: u32 = (127 - 13) << 8;
const BUCKETS: u32 = 833 * 4;

struct Buckets(wgpu::Buffer);

pub(super) fn buckets(device: &Device) -> Result<wgpu::Buffer> {
    let kept = device.engine_state().get::<OnceLock<Buckets>>();
    if let Some(Buckets(buffer)) = kept.get() {
        return Ok(buffer.clone());
    }
    let thresholds: Vec<f32> = (1..256).map(texel::srgb_threshold).collect();
    let value = |bucket: u32| {
        let middle = f32::from_bits((FIRST_BUCKET + bucket) << 15 | 1 << 14);
        let code = thresholds.partition_point(|&threshold| threshold <= middle);
        texel::srgb_to_linear(code as f64 / 255.0) as f32
    };
    let buffer = device.create_buffer(&Vec::from_iter((0..BUCKETS).map(value)))?.wgpu_buffer().clone();
    Ok(kept.get_or_init(|| Buckets(buffer)).0.clone())
}
