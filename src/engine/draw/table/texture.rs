//! A batch's entries, in the texture that the kernels read them from.

use crate::device::Device;
use crate::engine::kernel::layout::{self, TEXELS_PER_ROW};
use crate::engine::kernel::texels::texture_of_texels;
use crate::error::Result;

/// The entries and then their bindings, in a texture that has at least `rows` whole rows.
pub(crate) fn upload_table(
    device: &Device,
    entries: &[layout::DrawEntry],
    bindings: &[[u32; 4]],
    rows: u32,
) -> Result<wgpu::TextureView> {
    let mut texels: Vec<[u32; 4]> = bytemuck::cast_slice(entries).to_vec();
    texels.extend_from_slice(bindings);
    texels.resize(texels.len().max((rows * TEXELS_PER_ROW) as usize), [0; 4]);
    texture_of_texels(device, texels)
}
