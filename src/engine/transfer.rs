//! The steps that clear, resolve and copy whole images.

use super::kernel_key::KernelKey;
use super::layout::{TRANSFER_WORKGROUP, TransferParams, binding};
use super::scratch::ScratchSizes;
use super::statistics::Stage;
use super::step::{Call, Memory, Range, Resource, Step, Steps};
use crate::command::{ClearColor, LoadOp, Targets};
use crate::error::Result;
use crate::resource::{Image, texel};

/// A CPU copies memory several times faster than a kernel can store to it, so it clears by copying a
/// pattern that fits its cache: this many rows, of this many groups of four words.
const PATTERN_EXTENT: [u32; 2] = [1024, 8];
const PATTERN_BYTES: u64 = (PATTERN_EXTENT[0] * PATTERN_EXTENT[1] * 16) as u64;

impl Steps<'_> {
    pub fn clear_attachments(&mut self, targets: &Targets) -> Result<()> {
        for color in &targets.colors {
            let format = color.image.format();
            let words = match color.load {
                LoadOp::Load => continue,
                LoadOp::Clear(ClearColor::Float(rgba)) => texel::encode_color(format, rgba),
                LoadOp::Clear(ClearColor::Uint(words)) => words,
            };
            self.clear(&color.image, words.map(Some))?;
        }
        let Some(attachment) = &targets.depth else { return Ok(()) };
        let depth = attachment
            .load
            .depth
            .cleared()
            .map(|depth| texel::encode_depth(attachment.image.format(), depth));
        self.clear(&attachment.image, [depth, attachment.load.stencil.cleared().map(u32::from), None, None])
    }

    /// `sample` holds each word of a sample, or `None` where that is kept.
    fn clear(&mut self, image: &Image, sample: [Option<u32>; 4]) -> Result<()> {
        let words: [Option<u32>; 4] =
            std::array::from_fn(|word| sample[word % image.format().words() as usize]);
        if words == [None; 4] {
            return Ok(());
        }
        let pattern = words.map(|word| word.unwrap_or(0));
        let kept_bits = words.map(|word| if word.is_some() { 0 } else { u32::MAX });
        let fill = |steps: &mut Self, to: Resource, [width, rows]: [u32; 2]| {
            let params = TransferParams {
                pattern,
                kept_bits,
                width,
                rows,
                destination_pitch: 4 * width,
                ..Default::default()
            };
            steps.transfer(steps.call(KernelKey::Clear)?.with(binding::DESTINATION, to), params)
        };
        let can_copy =
            self.shape.cpu && kept_bits == [0; 4] && 2 * PATTERN_BYTES <= self.device.scratch_limits().tiles;
        for slab in image.slabs() {
            let size = slab.buffer.size();
            if words == [Some(0); 4] {
                self.push(Step::Zero { stage: Stage::Transfer, range: Range::of(slab.buffer, 0, size) });
            } else if can_copy && size > 2 * PATTERN_BYTES {
                // Past the fault flags, at an offset that any device can bind.
                let from = Range { memory: Memory::Tiles, offset: PATTERN_BYTES, size: None };
                self.need_scratch(ScratchSizes { tiles: 2 * PATTERN_BYTES, ..Default::default() });
                fill(self, Resource::Range(from.clone()), PATTERN_EXTENT)?;
                for offset in (0..size).step_by(PATTERN_BYTES as usize) {
                    let from = from.clone();
                    self.push(Step::Copy {
                        from,
                        to: Range::of(slab.buffer, offset, PATTERN_BYTES.min(size - offset)),
                    });
                }
            } else {
                fill(self, slab.buffer.into(), [image.pitch_words() / 4, slab.rows])?;
            }
        }
        Ok(())
    }

    pub fn resolve_attachments(&mut self, targets: &Targets) -> Result<()> {
        for (image, resolved) in targets.attachments() {
            let Some(resolved) = resolved else { continue };
            // The resolved image's slabs are at least as tall.
            for slab in image.slabs() {
                let call = self.call(KernelKey::Resolve(image.format()))?.with(binding::SOURCE, slab.buffer);
                let params = TransferParams {
                    destination_pitch: resolved.pitch_words(),
                    ..rows_of(image, slab.first_row, slab.rows)
                };
                self.transfer(call.with(binding::DESTINATION, resolved.rows_from(slab.first_row)), params)?;
            }
        }
        Ok(())
    }

    /// Brings an image's texture up to date.
    pub fn copy_for_sampling(&mut self, image: &Image) -> Result<wgpu::TextureView> {
        let texture = image.texture()?;
        let view = self.device.scoped(|| Ok(texture.create_view(&Default::default())))?;
        if !image.format().is_depth() {
            self.copy_color_to_texture(image, texture);
            return Ok(view);
        }
        for slab in image.slabs() {
            let call =
                self.call(KernelKey::DepthToTexture(image.format()))?.with(binding::SOURCE, slab.buffer);
            self.transfer(
                call.with(binding::DEPTH_TEXTURE, Resource::View(view.clone())),
                rows_of(image, slab.first_row, slab.rows),
            )?;
        }
        Ok(view)
    }

    pub fn copy_color_to_texture(&mut self, image: &Image, texture: &wgpu::Texture) {
        for slab in image.slabs() {
            let (from, to, pitch) = (slab.buffer.clone(), texture.clone(), image.pitch_words() * 4);
            self.push(Step::CopyToTexture { from, pitch, to, first_row: slab.first_row, rows: slab.rows });
        }
    }

    pub fn copy_depth_from_texture(&mut self, image: &Image, view: &wgpu::TextureView) -> Result<()> {
        for slab in image.slabs() {
            let call = self
                .call(KernelKey::DepthFromTexture(image.format()))?
                .with(binding::DESTINATION, slab.buffer);
            self.transfer(
                call.with(binding::DEPTH_TEXTURE, Resource::View(view.clone())),
                rows_of(image, slab.first_row, slab.rows),
            )?;
        }
        Ok(())
    }

    fn transfer(&mut self, call: Call, params: TransferParams) -> Result<()> {
        self.dispatch(
            Stage::Transfer,
            call,
            &params,
            [params.width.div_ceil(TRANSFER_WORKGROUP), params.rows],
        )
    }
}

fn rows_of(image: &Image, first_row: u32, rows: u32) -> TransferParams {
    let (width, pitch) = (image.extent()[0], image.pitch_words());
    TransferParams {
        width,
        first_row,
        rows,
        source_pitch: pitch,
        destination_pitch: pitch,
        ..Default::default()
    }
}
