//! A batch's rows, in the texture that the kernels read them from.

use super::layout::{self, DRAW_QUADS, QUADS_PER_ROW};
use super::step::Step;
use crate::device::Device;
use crate::error::Result;

pub(super) struct DrawTable {
    pub view: wgpu::TextureView,
    /// The rows, padded to fill the texture.
    pub texels: Vec<[u32; 4]>,
}

impl DrawTable {
    pub fn new(device: &Device, rows: &[layout::Draw]) -> Result<Self> {
        let quads = rows.len() as u32 * DRAW_QUADS;
        // A copy from a buffer needs rows of a multiple of 256 bytes.
        let extent = [quads.next_multiple_of(16).min(QUADS_PER_ROW), quads.div_ceil(QUADS_PER_ROW)];
        let mut texels: Vec<[u32; 4]> = bytemuck::cast_slice(rows).to_vec();
        texels.resize((extent[0] * extent[1]) as usize, [0; 4]);
        let view = device.allocate_quads(extent)?;
        device.scoped(|| {
            let (texture, bytes_per_row) = (view.texture(), Some(extent[0] * 16));
            let layout = wgpu::TexelCopyBufferLayout { offset: 0, bytes_per_row, rows_per_image: None };
            device.wgpu_queue().write_texture(
                texture.as_image_copy(),
                bytemuck::cast_slice(&texels),
                layout,
                texture.size(),
            );
            Ok(())
        })?;
        Ok(Self { view, texels })
    }

    /// The step that replaces the table with a buffer that is laid out like `texels`.
    pub fn copy_from(&self, buffer: &wgpu::Buffer) -> Step {
        let to = self.view.texture().clone();
        Step::CopyToTexture {
            from: buffer.clone(),
            pitch: to.width() * 16,
            first_row: 0,
            rows: to.height(),
            to,
        }
    }
}
