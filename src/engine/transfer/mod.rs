//! The steps that clear, copy, blit and resolve.
//!
//! Every transfer is cut into strips of rows, so that each strip lies in one binding of its source and one of
//! its destination: see `rows`. A strip is moved by wgpu's own copies where those can do it, since a CPU
//! driver runs them several times faster than a kernel and they need no compiling. The kernels of
//! wgsl/passes/transfer/ do the rest.

mod blit;
mod clear;
mod copy;
mod decompress;
mod resolve;
mod rows;
mod textures;

use crate::command::{ClearValue, ImageRegion, Targets, Transfer};
use crate::engine::steps::Steps;
use crate::error::Result;
use crate::resource::Image;
use crate::state::Rect2D;

impl Steps<'_> {
    /// `targets` are those of the open pass, all of whose earlier draws have their steps.
    pub fn transfer(&mut self, transfer: &Transfer, targets: Option<&Targets>) -> Result<()> {
        self.images.finish_draws();
        transfer.written_buffer().inspect(|slice| self.note_buffer_write(&slice.buffer));
        match (transfer, targets) {
            (Transfer::CopyBuffer { from, to }, _) => self.copy_buffer(from, to),
            (Transfer::FillBuffer { to, word }, _) => {
                self.fill(to.buffer.raw(), to.offset..to.end, [*word; 4])
            }
            (Transfer::UpdateBuffer { to, bytes }, _) => {
                self.copy_buffer(&(&self.device.create_buffer(bytes)?).into(), to)
            }
            (Transfer::CopyImage { from, to }, _) => self.copy_image(from, to),
            (Transfer::CopyBufferToImage { from, to }, _) => self.copy_buffer_to_image(from, to),
            (Transfer::CopyImageToBuffer { from, to }, _) => self.copy_image_to_buffer(from, to),
            (Transfer::BlitImage { from, to, filter }, _) => self.blit(from, to, *filter),
            (Transfer::ResolveImage { from, to }, _) => self.resolve(from, to, Default::default()),
            (Transfer::ClearImage { image, value }, _) => {
                image.slices().try_for_each(|(_, _, slice)| self.clear(&(&slice).into(), *value))
            }
            (Transfer::ClearAttachments { attachments, rects }, Some(targets)) => {
                for (image, value) in attachments.iter().filter_map(|attachment| attachment.in_pass(targets))
                {
                    for cleared in rects {
                        self.clear(&region_of(image, cleared.rect, cleared.layers.clone()), value)?;
                    }
                }
                Ok(())
            }
            (Transfer::Barrier, Some(targets)) => {
                self.note_attachment_writes(targets);
                Ok(())
            }
            (Transfer::ClearAttachments { .. } | Transfer::Barrier, None) => Ok(()),
        }
    }

    /// The load operations of a pass that begins.
    pub fn clear_attachments(&mut self, targets: &Targets) -> Result<()> {
        self.images.finish_draws();
        for color in &targets.colors {
            let Some(value) = color.load.cleared() else { continue };
            self.clear(&render_area(&color.image, targets), ClearValue::Color(value))?;
        }
        let Some(depth) = &targets.depth else { return Ok(()) };
        let value = ClearValue::DepthStencil(depth.load.depth.cleared(), depth.load.stencil.cleared());
        self.clear(&render_area(&depth.image, targets), value)
    }

    /// The end of a pass.
    pub fn resolve_attachments(&mut self, targets: &Targets) -> Result<()> {
        self.note_attachment_writes(targets);
        for (image, resolved) in targets.attachments() {
            let Some(resolved) = resolved else { continue };
            let resolved = resolved.aspect(resolved.aspects() & image.aspects())?;
            self.resolve(
                &render_area(image, targets),
                &render_area(&resolved, targets),
                targets.resolve_modes,
            )?;
        }
        Ok(())
    }

    /// Tells the plan that draws write to `image`, so that its sampled copies are refreshed afterwards.
    pub fn note_write(&mut self, image: &Image) {
        self.images.write_later(image);
    }

    fn note_attachment_writes(&mut self, targets: &Targets) {
        for (image, _) in targets.attachments() {
            (0..targets.layers).for_each(|layer| self.images.write(&image.slice(layer)));
        }
        self.images.finish_draws();
    }

    /// Calls `write` with the number and the view of each slice of a destination, and notes that it changed.
    fn write_slices(
        &mut self,
        region: &ImageRegion,
        mut write: impl FnMut(&mut Self, u32, &Image) -> Result<()>,
    ) -> Result<()> {
        for index in 0..region.extent[2] {
            let slice = region.slice(index);
            write(self, index, &slice)?;
            self.images.write(&slice);
        }
        Ok(())
    }
}

fn render_area(image: &Image, targets: &Targets) -> ImageRegion {
    region_of(image, targets.area, 0..targets.layers)
}

fn region_of(image: &Image, rect: Rect2D, layers: std::ops::Range<u32>) -> ImageRegion {
    image.region([rect.x as u32, rect.y as u32, layers.start], [rect.width, rect.height, layers.len() as u32])
}
