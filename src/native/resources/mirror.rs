//! The driver's copies of a snapshot's resources.

use std::collections::HashMap;

use ash::vk::{self, ImageLayout as Layout};

use super::image::{DeviceImage, Region};
use super::snapshot::{ImageSnapshot, Snapshot, source_of};
use crate::command::Sampled;
use crate::native::error::{Error, Result};
use crate::native::setup::arena::Arena;
use crate::resource::{Buffer, Image, Pixels};
use crate::state::{Format, ImageAspects, SampleCount};

#[derive(Default)]
pub(crate) struct Mirror {
    buffers: HashMap<wgpu::Buffer, vk::Buffer>,
    images: Vec<(Sampled, DeviceImage)>,
}

impl Mirror {
    pub fn upload(arena: &mut Arena, snapshot: &Snapshot) -> Result<Self> {
        let mut mirror = Self::default();
        Arena::run(&arena.context.clone(), |scratch, commands| {
            let mut upload = Upload { arena, scratch, commands };
            for (buffer, contents) in &snapshot.buffers {
                mirror.buffers.insert(buffer.clone(), upload.buffer(contents)?);
            }
            for image in &snapshot.images {
                mirror.images.push((image.source.clone(), upload.image(image)?));
            }
            Ok(())
        })?;
        Ok(mirror)
    }

    pub fn buffer(&self, buffer: &Buffer) -> Result<vk::Buffer> {
        self.buffers.get(buffer.raw()).copied().ok_or(Error::NotUsed("buffer"))
    }

    /// The copy of the whole image that `image` is a view of.
    pub fn image(&self, image: &Image) -> Result<&DeviceImage> {
        self.sampled(&image.into())
    }

    pub fn sampled(&self, sampled: &Sampled) -> Result<&DeviceImage> {
        let source = source_of(sampled);
        let found = self.images.iter().find(|(known, _)| *known == source);
        found.map(|(_, image)| image).ok_or(Error::NotUsed("image"))
    }
}

/// Vulkan copies each aspect of a format apart.
pub(crate) struct Plane {
    pub aspect: ImageAspects,
    /// Where the aspect begins in the bytes of one of zraster's samples.
    pub start: usize,
    /// The bytes that it takes in a copy.
    pub size: usize,
}

pub(crate) fn planes(format: Format) -> impl Iterator<Item = Plane> {
    format.aspects().iter().map(move |aspect| Plane {
        aspect,
        start: if aspect == ImageAspects::STENCIL { size_of::<u32>() } else { 0 },
        size: format.aspect_bytes(aspect) as usize,
    })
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
        let (info, image) = (&snapshot.info, self.arena.image(&snapshot.info, &snapshot.uses)?);
        image.transition(
            &self.arena.context,
            self.commands,
            [Layout::UNDEFINED, Layout::TRANSFER_DST_OPTIMAL],
        );
        // Vulkan cannot clear a compressed image, so all its layers are in the snapshot.
        if snapshot.levels.is_empty() && !info.format.is_compressed() {
            self.clear(&image);
        }
        for (level, texels) in (0..).zip(&snapshot.levels) {
            let aspect = planes(info.format).next().map_or(ImageAspects::COLOR, |plane| plane.aspect);
            self.copy(&image, &image.region(aspect, level, [0; 3], info.level_extent(level)), texels)?;
        }
        for (level, layer, pixels) in &snapshot.layers {
            self.copy_pixels(&image, *level, *layer, pixels)?;
        }
        image.transition(&self.arena.context, self.commands, [Layout::TRANSFER_DST_OPTIMAL, image.layout]);
        Ok(image)
    }

    fn clear(&self, image: &DeviceImage) {
        let (device, layout) = (&self.arena.context.raw, Layout::TRANSFER_DST_OPTIMAL);
        let whole = [image.whole()];
        // SAFETY: the image is in that layout, and the command fits its aspects.
        unsafe {
            if image.info.format.is_color() {
                device.cmd_clear_color_image(self.commands, image.raw, layout, &Default::default(), &whole);
            } else {
                let zero = Default::default();
                device.cmd_clear_depth_stencil_image(self.commands, image.raw, layout, &zero, &whole);
            }
        }
        self.arena.context.barrier(self.commands);
    }

    fn copy_pixels(&mut self, image: &DeviceImage, level: u32, layer: u32, pixels: &Pixels) -> Result<()> {
        self.arena.context.physical.require(
            pixels.samples() == SampleCount::One,
            "an upload to a multisampled image; clear the image in this command buffer",
        )?;
        let (stored, [width, height, _]): (&[u8], _) =
            (bytemuck::cast_slice(pixels.words()), image.info.level_extent(level));
        for Plane { aspect, start, size } in planes(pixels.format()) {
            let samples = stored.chunks_exact(pixels.format().words() as usize * 4);
            let plane = samples.map(|sample| &sample[start..][..size]).collect::<Vec<_>>().concat();
            self.copy(image, &image.region(aspect, level, [0, 0, layer], [width, height, 1]), &plane)?;
        }
        Ok(())
    }

    fn copy(&mut self, image: &DeviceImage, region: &Region, texels: &[u8]) -> Result<()> {
        let (from, layout) = (self.scratch.staged(texels)?, Layout::TRANSFER_DST_OPTIMAL);
        let device = &self.arena.context.raw;
        // SAFETY: the image is in that layout, and the texels fill the region.
        unsafe {
            device.cmd_copy_buffer_to_image(self.commands, from, image.raw, layout, &[region.packed()])
        };
        Ok(())
    }
}
