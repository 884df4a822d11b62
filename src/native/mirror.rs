//! The driver's copies of a snapshot's resources.

use std::collections::HashMap;

use ash::vk::{self, ImageAspectFlags as Aspect, ImageLayout as Layout, ImageUsageFlags as Usage};

use super::arena::Arena;
use super::error::{Error, Result};
use super::memory::DeviceImage;
use super::snapshot::{ImageSnapshot, Snapshot, TextureSnapshot};
use super::values;
use crate::command::Sampled;
use crate::resource::{Buffer, Image, Pixels, TextureInfo};
use crate::state::{Format, SampleCount};

#[derive(Default)]
pub(super) struct Mirror {
    buffers: HashMap<wgpu::Buffer, vk::Buffer>,
    images: Vec<(Sampled, DeviceImage)>,
}

impl Mirror {
    pub fn upload(arena: &mut Arena, snapshot: &Snapshot) -> Result<Self> {
        let mut mirror = Self::default();
        arena.context.clone().run(|scratch, commands| {
            let mut upload = Upload { arena, scratch, commands };
            for (buffer, contents) in &snapshot.buffers {
                mirror.buffers.insert(buffer.clone(), upload.buffer(contents)?);
            }
            for image in &snapshot.images {
                mirror.images.push(((&image.image).into(), upload.image(image)?));
            }
            for texture in &snapshot.textures {
                mirror.images.push(((&texture.texture).into(), upload.texture(texture)?));
            }
            Ok(())
        })?;
        Ok(mirror)
    }

    pub fn buffer(&self, buffer: &Buffer) -> Result<vk::Buffer> {
        self.buffers.get(buffer.wgpu_buffer()).copied().ok_or(Error::NotUsed("buffer"))
    }

    pub fn image(&self, image: &Image) -> Result<DeviceImage> {
        self.sampled(&image.into())
    }

    pub fn sampled(&self, sampled: &Sampled) -> Result<DeviceImage> {
        let found = self.images.iter().find(|(known, _)| known == sampled);
        found.map(|(_, image)| *image).ok_or(Error::NotUsed("image"))
    }
}

/// Each aspect of a format, with the bytes that a sample of it takes in a copy.
pub(super) fn planes(format: Format) -> Vec<(Aspect, usize)> {
    match format {
        Format::D16Unorm => vec![(Aspect::DEPTH, 2)],
        _ if format.has_stencil() => vec![(Aspect::DEPTH, 4), (Aspect::STENCIL, 1)],
        _ if format.is_depth() => vec![(Aspect::DEPTH, 4)],
        _ => vec![(Aspect::COLOR, format.words() as usize * 4)],
    }
}

struct Upload<'a> {
    arena: &'a mut Arena,
    /// For what dies with the upload.
    scratch: &'a mut Arena,
    commands: vk::CommandBuffer,
}

impl Upload<'_> {
    fn buffer(&mut self, contents: &[u8]) -> Result<vk::Buffer> {
        // Vulkan cannot bind an empty range at a buffer's very end, and zraster can.
        let padded = [contents, &[0; 4]].concat();
        let (from, to) = (self.scratch.staged(&padded)?, self.arena.buffer(padded.len())?);
        let region = vk::BufferCopy::default().size(padded.len() as u64);
        // SAFETY: both buffers have this size.
        unsafe { self.arena.context.raw.cmd_copy_buffer(self.commands, from, to, &[region]) };
        Ok(to)
    }

    fn image(&mut self, snapshot: &ImageSnapshot) -> Result<DeviceImage> {
        let (format, [width, height]) = (snapshot.image.format(), snapshot.image.extent());
        let (info, samples) = (TextureInfo::new(format, width, height), snapshot.image.samples());
        let (mut usage, attachment_layout) = if format.is_depth() {
            (Usage::DEPTH_STENCIL_ATTACHMENT, Layout::DEPTH_STENCIL_ATTACHMENT_OPTIMAL)
        } else {
            (Usage::COLOR_ATTACHMENT, Layout::COLOR_ATTACHMENT_OPTIMAL)
        };
        // Only a shader can read single samples back.
        if snapshot.sampled || samples != SampleCount::One {
            usage |= Usage::SAMPLED;
        }
        let layout = if snapshot.sampled { Layout::GENERAL } else { attachment_layout };
        let image = DeviceImage { raw: self.arena.image(&info, samples, usage)?, info, samples, layout };
        self.fill(&image, |this| match &snapshot.contents {
            Some(pixels) if pixels.words().iter().any(|word| *word != 0) => this.copy_pixels(&image, pixels),
            _ => {
                this.clear(&image);
                Ok(())
            }
        })
    }

    fn texture(&mut self, snapshot: &TextureSnapshot) -> Result<DeviceImage> {
        let (info, samples, layout) = (snapshot.info, SampleCount::One, Layout::SHADER_READ_ONLY_OPTIMAL);
        let image =
            DeviceImage { raw: self.arena.image(&info, samples, Usage::SAMPLED)?, info, samples, layout };
        self.fill(&image, |this| {
            let mut levels = (0..).zip(&snapshot.levels);
            levels
                .try_for_each(|(level, texels)| this.copy(&image, image.region(Aspect::COLOR, level), texels))
        })
    }

    /// Runs transfers to a new image, and leaves it in its layout.
    fn fill(
        &mut self,
        image: &DeviceImage,
        transfers: impl FnOnce(&mut Self) -> Result<()>,
    ) -> Result<DeviceImage> {
        image.transition(
            &self.arena.context,
            self.commands,
            [Layout::UNDEFINED, Layout::TRANSFER_DST_OPTIMAL],
        );
        transfers(self)?;
        image.transition(&self.arena.context, self.commands, [Layout::TRANSFER_DST_OPTIMAL, image.layout]);
        Ok(*image)
    }

    fn clear(&self, image: &DeviceImage) {
        let (device, layout) = (&self.arena.context.raw, Layout::TRANSFER_DST_OPTIMAL);
        let whole = [image.whole()];
        // SAFETY: the image is in that layout, and the command fits its aspects.
        unsafe {
            if values::aspects(image.info.format) == Aspect::COLOR {
                device.cmd_clear_color_image(self.commands, image.raw, layout, &Default::default(), &whole);
            } else {
                let zero = Default::default();
                device.cmd_clear_depth_stencil_image(self.commands, image.raw, layout, &zero, &whole);
            }
        }
    }

    fn copy_pixels(&mut self, image: &DeviceImage, pixels: &Pixels) -> Result<()> {
        self.arena.context.physical.require(
            image.samples == SampleCount::One,
            "an upload to a multisampled image; clear the image in this command buffer",
        )?;
        let stored: &[u8] = bytemuck::cast_slice(pixels.words());
        for (word, (aspect, size)) in planes(pixels.format()).into_iter().enumerate() {
            let samples = stored.chunks_exact(pixels.format().words() as usize * 4);
            let plane = samples.map(|sample| &sample[word * 4..][..size]).collect::<Vec<_>>().concat();
            self.copy(image, image.region(aspect, 0), &plane)?;
        }
        Ok(())
    }

    fn copy(&mut self, image: &DeviceImage, region: vk::BufferImageCopy, texels: &[u8]) -> Result<()> {
        let (from, layout) = (self.scratch.staged(texels)?, Layout::TRANSFER_DST_OPTIMAL);
        let device = &self.arena.context.raw;
        // SAFETY: the image is in that layout, and the texels fill the region.
        unsafe { device.cmd_copy_buffer_to_image(self.commands, from, image.raw, layout, &[region]) };
        Ok(())
    }
}
