//! Host copies of all that a command buffer uses, as it is before a submission.

use std::collections::HashMap;

use super::adapter::Physical;
use super::error::Result;
use crate::command::{Command, CommandBuffer, Descriptor, Draw, DrawKind, LoadOp, Sampled, Targets};
use crate::device::Device;
use crate::resource::{Buffer, Image, Pixels, Texture, TextureInfo};
use crate::state::Format;

#[derive(Default)]
pub(super) struct Snapshot {
    pub buffers: HashMap<wgpu::Buffer, Vec<u8>>,
    pub images: Vec<ImageSnapshot>,
    pub textures: Vec<TextureSnapshot>,
}

pub(super) struct ImageSnapshot {
    pub image: Image,
    /// `None` if its first use overwrites it.
    pub contents: Option<Pixels>,
    pub sampled: bool,
}

pub(super) struct TextureSnapshot {
    pub texture: Texture,
    pub info: TextureInfo,
    /// Without padding.
    pub levels: Vec<Vec<u8>>,
}

impl Snapshot {
    pub fn take(commands: &CommandBuffer, physical: &Physical) -> Result<Self> {
        let mut snapshot = Self::default();
        for command in &commands.recording.commands {
            match command {
                Command::BeginRendering(targets) => snapshot.add_targets(targets)?,
                Command::BeginQuery(pool, _) => snapshot.add_buffer(pool.buffer())?,
                Command::Draw(draw) => snapshot.add_draw(draw, physical)?,
                _ => {}
            }
        }
        Ok(snapshot)
    }

    fn add_targets(&mut self, targets: &Targets) -> Result<()> {
        for color in &targets.colors {
            self.add_image(&color.image, color.load == LoadOp::Load)?;
        }
        if let Some(depth) = &targets.depth {
            let loads_stencil = depth.image.format().has_stencil() && depth.load.stencil == LoadOp::Load;
            self.add_image(&depth.image, depth.load.depth == LoadOp::Load || loads_stencil)?;
        }
        let mut resolves = targets.attachments().filter_map(|(_, resolve)| resolve);
        resolves.try_for_each(|resolve| self.add_image(resolve, false).map(drop))
    }

    fn add_draw(&mut self, draw: &Draw, physical: &Physical) -> Result<()> {
        let vertices = draw.bindings.vertex_buffers.iter().flatten();
        for slice in vertices.chain(draw.bindings.index_buffer.iter().map(|indices| &indices.slice)) {
            self.add_buffer(&slice.buffer)?;
        }
        if let DrawKind::Indirect { buffer, .. } = &draw.kind {
            self.add_buffer(&buffer.buffer)?;
        }
        for resource in draw.program.shaders().flat_map(|shader| &shader.interface().resources) {
            match draw.bindings.descriptor(resource)? {
                Descriptor::Buffer(slice) => self.add_buffer(&slice.buffer)?,
                Descriptor::Texture(Sampled::Image(image)) => self.add_image(image, true)?.sampled = true,
                Descriptor::Texture(Sampled::Texture(texture)) => self.add_texture(texture, physical)?,
                Descriptor::Sampler(_) => {}
            }
        }
        Ok(())
    }

    fn add_buffer(&mut self, buffer: &Buffer) -> Result<()> {
        if !self.buffers.contains_key(buffer.wgpu_buffer()) {
            self.buffers.insert(buffer.wgpu_buffer().clone(), buffer.read()?);
        }
        Ok(())
    }

    fn add_image(&mut self, image: &Image, read: bool) -> Result<&mut ImageSnapshot> {
        let index = self.images.iter().position(|known| known.image == *image).unwrap_or(self.images.len());
        if index == self.images.len() {
            let contents = read.then(|| image.read()).transpose()?;
            self.images.push(ImageSnapshot { image: image.clone(), contents, sampled: false });
        }
        Ok(&mut self.images[index])
    }

    fn add_texture(&mut self, texture: &Texture, physical: &Physical) -> Result<()> {
        use wgpu::TextureFormat as From;
        if self.textures.iter().any(|known| known.texture == *texture) {
            return Ok(());
        }
        let source = texture.wgpu_texture();
        let format = match source.format() {
            From::Rgba8Unorm => Format::R8G8B8A8Unorm,
            From::Rgba8UnormSrgb => Format::R8G8B8A8Srgb,
            From::Bgra8Unorm => Format::B8G8R8A8Unorm,
            From::Bgra8UnormSrgb => Format::B8G8R8A8Srgb,
            From::Rgba16Float => Format::R16G16B16A16Sfloat,
            From::R32Uint => Format::R32Uint,
            From::R32Float => Format::R32Sfloat,
            From::Rgba32Float => Format::R32G32B32A32Sfloat,
            other => return Err(physical.lacks(format_args!("a copy of an imported {other:?} texture"))),
        };
        let copyable = source.usage().contains(wgpu::TextureUsages::COPY_SRC);
        physical.require(copyable, "a copy of an imported texture that lacks COPY_SRC usage")?;
        // There the copy does nothing, and says nothing.
        let on_opengl = texture.device().adapter_info().backend == wgpu::Backend::Gl;
        let is_cube = texture.traits().dimension == crate::shader::TextureDimension::Cube;
        physical.require(!(on_opengl && is_cube), "a copy of a cube texture from wgpu's OpenGL back end")?;
        let info = TextureInfo {
            format,
            extent: [source.width(), source.height(), source.depth_or_array_layers()],
            dimension: texture.traits().dimension,
            mip_levels: source.mip_level_count(),
        };
        let levels = (0..info.mip_levels)
            .map(|level| read_level(texture.device(), source, level, format.words() * 4))
            .collect::<crate::Result<_>>()?;
        self.textures.push(TextureSnapshot { texture: texture.clone(), info, levels });
        Ok(())
    }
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
    let padded = pollster::block_on(device.read_back(&buffer, size))?;
    Ok(padded.chunks_exact(pitch as usize).map(|padded| &padded[..row as usize]).collect::<Vec<_>>().concat())
}
