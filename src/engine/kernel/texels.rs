//! The storage textures that kernels read tables and programs from.

use super::layout::TEXELS_PER_ROW;
use crate::device::Device;
use crate::error::Result;

/// A texture that the kernels read as an array: see wgsl/memory/texels.wgsl.
pub(crate) fn texture_of_texels(device: &Device, mut texels: Vec<[u32; 4]>) -> Result<wgpu::TextureView> {
    let count = texels.len() as u32;
    let extent = [count.min(TEXELS_PER_ROW), count.div_ceil(TEXELS_PER_ROW)];
    texels.resize((extent[0] * extent[1]) as usize, [0; 4]);
    texture_of(device, wgpu::TextureFormat::Rgba32Uint, extent, &texels)
}

/// A storage texture that holds `texels`, row by row.
pub(crate) fn texture_of<T: bytemuck::NoUninit>(
    device: &Device,
    format: wgpu::TextureFormat,
    extent: [u32; 2],
    texels: &[T],
) -> Result<wgpu::TextureView> {
    let view = allocate_texture(device, format, extent)?;
    let (texture, bytes_per_row) = (view.texture(), Some(extent[0] * size_of::<T>() as u32));
    let layout = wgpu::TexelCopyBufferLayout { offset: 0, bytes_per_row, rows_per_image: None };
    device.scoped(|| {
        device.wgpu_queue().write_texture(
            texture.as_image_copy(),
            bytemuck::cast_slice(texels),
            layout,
            texture.size(),
        );
        Ok(())
    })?;
    device.note_upload(size_of_val(texels))?;
    Ok(view)
}

pub(crate) fn allocate_texture(
    device: &Device,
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
    device.scoped(|| Ok(device.wgpu_device().create_texture(&descriptor).create_view(&Default::default())))
}
