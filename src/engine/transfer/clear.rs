//! Clears and fills.

use std::ops::Range as Bytes;

use super::rows::{Rows, Surface};
use crate::command::{ClearValue, ImageRegion};
use crate::engine::kernel::key::TransferKey;
use crate::engine::kernel::layout::{TransferParams, UVec4};
use crate::engine::steps::{Range, Stage, Step, Steps};
use crate::error::Result;
use crate::resource::texel;

/// A fill uploads this much of its pattern, and repeats it in the staging buffer up to a size that still fits
/// a CPU's cache.
const SEED_BYTES: u64 = 16 << 10;
const PATTERN_BYTES: u64 = 256 << 10;
/// Once a plan's seeds add up to this, a kernel does the fills that are larger than its parameters. That is slower
/// on a CPU, but takes no memory.
const MOST_SEED_BYTES: u64 = 16 << 20;
const SMALL_FILL_BYTES: u64 = 256;
/// What one dispatch fills, which is within WebGPU's limit on workgroups.
const DISPATCH_BYTES: u64 = 32 << 20;

impl Steps<'_> {
    pub(super) fn clear(&mut self, region: &ImageRegion, value: ClearValue) -> Result<()> {
        let (image, format) = (&region.image, region.image.format());
        let sample = match value {
            ClearValue::DepthStencil(None, None) => return Ok(()),
            ClearValue::Color(color) => color.words(format).map(Some),
            ClearValue::DepthStencil(depth, stencil) => {
                let depth = depth.map(|depth| texel::encode_depth(format, depth));
                // The first word of stencil without depth is always zero.
                [depth.or((!format.is_depth()).then_some(0)), stencil.map(u32::from), None, None]
            }
        };
        let words: [Option<u32>; 4] = std::array::from_fn(|word| sample[word % format.words() as usize]);
        let pattern = words.map(|word| word.unwrap_or(0));
        let written_words = (0..4).filter(|word| words[*word].is_some()).map(|word| 1 << word).sum();
        let whole_rows = written_words == 0b1111 && region.extent[0] == image.extent()[0];
        let by_copies = whole_rows && (!self.shape.is_gpu() || pattern == [0; 4]);
        let mut next_slice = 0;
        self.write_slices(region, |steps, index, _| {
            if index < next_slice {
                return Ok(());
            }
            let ((surface, slices), mut row) = (Surface::of_stacked_slices(region, index), 0);
            next_slice = index + slices;
            while row < surface.count() {
                let rows = surface.rows_from(row);
                if by_copies {
                    let end = rows.offset + u64::from(rows.count) * rows.pitch;
                    steps.fill(&rows.buffer, rows.offset..end, pattern)?;
                } else {
                    steps.clear_rows(&rows, pattern, written_words)?;
                }
                row += rows.count;
            }
            Ok(())
        })
    }

    /// `written_words` has a bit for each word of the pattern that is stored.
    fn clear_rows(&mut self, rows: &Rows, pattern: [u32; 4], written_words: u32) -> Result<()> {
        let row_length = (rows.length / 4) as u32;
        let (pattern, width) = (UVec4(pattern), row_length.div_ceil(4));
        let params = TransferParams { pattern, written_words, row_length, width, ..Default::default() };
        self.run_kernel(TransferKey::Clear, None, rows, None, params)
    }

    /// Repeats four words over a range of whole words.
    pub(super) fn fill(&mut self, buffer: &wgpu::Buffer, bytes: Bytes<u64>, pattern: [u32; 4]) -> Result<()> {
        let size = bytes.end - bytes.start;
        if pattern == [0; 4] || size == 0 {
            self.push(Step::Zero { stage: Stage::Transfer, range: Range::of(buffer, bytes.start, size) });
            return Ok(());
        }
        let is_storage = buffer.usage().contains(wgpu::BufferUsages::STORAGE);
        if self.seed_bytes >= MOST_SEED_BYTES && size > SMALL_FILL_BYTES && is_storage {
            return bytes.clone().step_by(DISPATCH_BYTES as usize).try_for_each(|offset| {
                let length = DISPATCH_BYTES.min(bytes.end - offset);
                let row = Rows { buffer: buffer.clone(), offset, pitch: length, length, count: 1 };
                self.clear_rows(&row, pattern, 0b1111)
            });
        }
        self.seed_bytes += size.min(SEED_BYTES);
        let seed = vec![pattern; size.min(SEED_BYTES).div_ceil(16) as usize];
        let (mut source, mut period) = (self.device.create_buffer(&seed)?.raw().clone(), SEED_BYTES);
        if size > 2 * PATTERN_BYTES {
            let staging = self.store.staging(self.device)?;
            self.repeat(&source, period, &staging, 0..PATTERN_BYTES);
            (source, period) = (staging, PATTERN_BYTES);
        }
        self.repeat(&source, period, buffer, bytes);
        Ok(())
    }

    fn repeat(&mut self, from: &wgpu::Buffer, period: u64, to: &wgpu::Buffer, bytes: Bytes<u64>) {
        for offset in bytes.clone().step_by(period as usize) {
            self.copy_words(from, 0, to, offset, period.min(bytes.end - offset));
        }
    }
}
