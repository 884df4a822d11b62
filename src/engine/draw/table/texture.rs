//! A batch's entries, in the texture that the kernels read them from.

use crate::device::Device;
use crate::engine::kernel::layout::{self, ENTRY_TEXELS, TEXELS_PER_ROW};
use crate::engine::steps::{CopyStep, Step};
use crate::error::Result;

pub(crate) struct DrawTable {
    pub view: wgpu::TextureView,
    /// The entries and then their bindings, padded to fill the texture.
    pub texels: Vec<[u32; 4]>,
}

impl DrawTable {
    /// The texture has at least `rows` whole rows.
    pub fn new(
        device: &Device,
        entries: &[layout::DrawEntry],
        bindings: &[[u32; 4]],
        rows: u32,
    ) -> Result<Self> {
        let count = (entries.len() as u32 * ENTRY_TEXELS + bindings.len() as u32).max(rows * TEXELS_PER_ROW);
        // A copy from a buffer needs rows of a multiple of 256 bytes.
        let extent = [count.next_multiple_of(16).min(TEXELS_PER_ROW), count.div_ceil(TEXELS_PER_ROW)];
        let mut texels: Vec<[u32; 4]> = bytemuck::cast_slice(entries).to_vec();
        texels.extend_from_slice(bindings);
        texels.resize((extent[0] * extent[1]) as usize, [0; 4]);
        let view = device.allocate_texels(extent)?;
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
        Step::Copy(CopyStep::ToTexture { from: buffer.clone(), pitch: to.width() * 16, to })
    }
}
