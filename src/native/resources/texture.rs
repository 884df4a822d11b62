//! Reads a texture's texels back from wgpu.

use crate::device::Device;
use crate::native::error::Result;
use crate::native::setup::physical::Physical;
use crate::resource::{ImageInfo, ImageViewType, Texture, wgpu_format};
use crate::state::Format;

/// The texture's shape, and each of its mip levels without padding.
pub(super) fn read(texture: &Texture, physical: &Physical) -> Result<(ImageInfo, Vec<Vec<u8>>)> {
    if let Some((info, mut texels)) = texture.original() {
        let take = |level| texels.split_off(..info.level_bytes(level) as usize).map(<[u8]>::to_vec);
        let levels = (0..info.level_count()).map_while(take).collect();
        return Ok((info.clone(), levels));
    }
    let (source, traits) = (texture.wgpu_texture(), texture.traits());
    let same_bytes =
        || Format::ALL.iter().copied().find(|format| wgpu_format(*format) == Some(source.format()));
    let Some(format) = traits.format.or_else(same_bytes) else {
        return Err(physical.lacks(format_args!("a copy of an imported {:?} texture", source.format())));
    };
    let copyable = source.usage().contains(wgpu::TextureUsages::COPY_SRC);
    physical.require(copyable, "a copy of an imported texture that lacks COPY_SRC usage")?;
    // On OpenGL, wgpu skips a copy from a cube texture without reporting an error.
    let on_opengl = texture.device().adapter_info().backend == wgpu::Backend::Gl;
    let is_cube = matches!(traits.view_type, ImageViewType::Cube | ImageViewType::CubeArray);
    physical.require(!(on_opengl && is_cube), "a copy of a cube texture from wgpu's OpenGL back end")?;
    let mut info =
        ImageInfo::new(format, source.width(), source.height()).mip_levels(source.mip_level_count());
    (info.view_type, info.extent[2]) = (traits.view_type, traits.extent[2]);
    let levels = (0..info.level_count())
        .map(|level| read_level(texture.device(), source, level, format.texel_bytes()));
    let levels = levels.collect::<crate::Result<_>>()?;
    Ok((info, levels))
}

fn read_level(
    device: &Device,
    texture: &wgpu::Texture,
    mip_level: u32,
    texel_bytes: u32,
) -> crate::Result<Vec<u8>> {
    let extent = texture.size().mip_level_size(mip_level, texture.dimension());
    let row = extent.width * texel_bytes;
    let pitch = row.next_multiple_of(wgpu::COPY_BYTES_PER_ROW_ALIGNMENT);
    let size = u64::from(pitch) * u64::from(extent.height * extent.depth_or_array_layers);
    let buffer =
        device.allocate("texels", size, wgpu::BufferUsages::COPY_SRC | wgpu::BufferUsages::COPY_DST)?;
    let layout = wgpu::TexelCopyBufferLayout {
        offset: 0,
        bytes_per_row: Some(pitch),
        rows_per_image: Some(extent.height),
    };
    let source = wgpu::TexelCopyTextureInfo { mip_level, ..texture.as_image_copy() };
    device.run(|encoder| {
        encoder.copy_texture_to_buffer(source, wgpu::TexelCopyBufferInfo { buffer: &buffer, layout }, extent);
    })?;
    let padded = device.read_values::<u8>(&buffer, 0..size)?.wait()?;
    Ok(padded.chunks_exact(pitch as usize).map(|padded| &padded[..row as usize]).collect::<Vec<_>>().concat())
}
