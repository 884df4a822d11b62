//! Copies that move bits as they are, between buffers and images.

use super::rows::{Rows, Surface};
use crate::command::{BufferTexels, ImageRegion};
use crate::engine::kernel::key::TransferKey;
use crate::engine::kernel::layout::TransferParams;
use crate::engine::steps::{CopyStep, Range, Step, Steps};
use crate::error::Result;
use crate::resource::{BufferSlice, Image, texel};

/// A buffer is copied as rows of this many bytes.
const BUFFER_ROW: u64 = 1 << 20;
/// A copy for each row is as quick as a kernel up to this many rows, and on a CPU from this many bytes a row.
const FEW_ROWS: u32 = 16;
const LONG_ROW: u64 = 2048;

/// How one side of a copy keeps its elements, each of which lies within a word.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Elements {
    /// Of the first element within a row, and from one to the next, in bytes.
    start: u32,
    step: u32,
    /// That are read, or that are replaced.
    bits: u32,
}

impl Elements {
    const WORDS: Self = Self::packed(4);

    /// Texels of `bytes` with nothing between them. One of several words counts as that many elements.
    pub const fn packed(bytes: u32) -> Self {
        let step = if bytes < 4 { bytes } else { 4 };
        Self { start: 0, step, bits: 8 * step }
    }

    /// The words that an image keeps the view's aspects in.
    pub fn stored(image: &Image) -> Self {
        if image.format().is_color() || image.aspects().iter().count() > 1 {
            return Self::WORDS;
        }
        Self { start: image.layout().offsets[0] / 8, step: 4 * image.format().words(), bits: 32 }
    }
}

impl Steps<'_> {
    pub(super) fn copy_buffer(&mut self, from: &BufferSlice, to: &BufferSlice) -> Result<()> {
        // Bytes up to the first word boundary, whole words, and the bytes after them. Where the two ranges lie
        // differently within their words, everything goes byte by byte.
        let size = from.size();
        let head =
            if from.offset % 4 == to.offset % 4 { size.min(from.offset.wrapping_neg() % 4) } else { size };
        let tail = head + (size - head) / 4 * 4;
        for (start, end, element) in [(0, head, 1), (head, tail, 4), (tail, size, 1)] {
            let last_row = end - (end - start) % BUFFER_ROW;
            let parts = [(start, BUFFER_ROW, (last_row - start) / BUFFER_ROW), (last_row, end - last_row, 1)];
            for (first, length, count) in parts.into_iter().filter(|(_, length, count)| length * count > 0) {
                let surface = |slice: &BufferSlice| {
                    let (buffer, offset) = (slice.buffer.raw().clone(), slice.offset + first);
                    Surface::Buffer(Rows { buffer, offset, pitch: length, length, count: count as u32 })
                };
                let elements = Elements::packed(element);
                self.copy((&surface(from), elements), (&surface(to), elements))?;
            }
        }
        Ok(())
    }

    pub(super) fn copy_image(&mut self, from: &ImageRegion, to: &ImageRegion) -> Result<()> {
        let elements = Elements::stored(&to.image);
        self.write_slices(to, |steps, index, _| {
            steps.copy(
                (&Surface::of_region(from, index), elements),
                (&Surface::of_region(to, index), elements),
            )
        })
    }

    pub(super) fn copy_buffer_to_image(&mut self, from: &BufferTexels, to: &ImageRegion) -> Result<()> {
        let mut packed = Elements::packed(from.pitches(to)[0] as u32);
        if !to.image.format().is_color() {
            // The top byte of 24-bit depth may hold anything.
            packed.bits = to.image.layout().widths[0];
        }
        self.write_slices(to, |steps, index, slice| {
            let image = (&Surface::of_region(to, index), Elements::stored(slice));
            steps.copy((&buffer_surface(from, to, index), packed), image)
        })
    }

    pub(super) fn copy_image_to_buffer(&mut self, from: &ImageRegion, to: &BufferTexels) -> Result<()> {
        let (stored, packed) = (Elements::stored(&from.image), Elements::packed(to.pitches(from)[0] as u32));
        (0..from.extent[2]).try_for_each(|index| {
            self.copy((&Surface::of_region(from, index), stored), (&buffer_surface(to, from, index), packed))
        })
    }

    pub(super) fn copy(&mut self, from: (&Surface, Elements), to: (&Surface, Elements)) -> Result<()> {
        self.for_each_strip(from.0, to.0, |steps, source, destination| {
            steps.copy_rows((source, from.1), (destination, to.1))
        })
    }

    pub(super) fn copy_rows(
        &mut self,
        (from, source): (&Rows, Elements),
        (to, destination): (&Rows, Elements),
    ) -> Result<()> {
        if [source, destination] == [Elements::WORDS; 2] {
            let unbroken = from.pitch == from.length && to.pitch == to.length;
            let (rows, length) = if unbroken { (1, to.span()) } else { (to.count, to.length) };
            if rows <= FEW_ROWS || (!self.shape.is_gpu() && length >= LONG_ROW) {
                for row in 0..u64::from(rows) {
                    let (start, end) = (from.offset + row * from.pitch, to.offset + row * to.pitch);
                    self.copy_words(&from.buffer, start, &to.buffer, end, length);
                }
                return Ok(());
            }
        }
        let params = TransferParams {
            width: (to.length / u64::from(destination.step)) as u32,
            source_step: source.step,
            source_mask: texel::low_bits(source.bits),
            destination_step: destination.step,
            destination_mask: texel::low_bits(destination.bits),
            ..Default::default()
        };
        let skip = |rows: &Rows, bytes: u32| {
            let (offset, length) = (rows.offset + u64::from(bytes), rows.length - u64::from(bytes));
            Rows { offset, length, ..rows.clone() }
        };
        let (from, to) = (skip(from, source.start), skip(to, destination.start));
        self.run_kernel(TransferKey::Copy, Some(&from), &to, None, params)
    }

    pub(super) fn copy_words(
        &mut self,
        from: &wgpu::Buffer,
        start: u64,
        to: &wgpu::Buffer,
        offset: u64,
        size: u64,
    ) {
        let (from, to) = (Range::of(from, start, size), Range::of(to, offset, size));
        self.push(Step::Copy(CopyStep::Buffer { from, to }));
    }
}

fn buffer_surface(texels: &BufferTexels, region: &ImageRegion, index: u32) -> Surface {
    let ([texel, pitch, layer], (_, [across, count, _])) = (texels.pitches(region), region.blocks());
    Surface::Buffer(Rows {
        buffer: texels.slice.buffer.raw().clone(),
        offset: texels.slice.offset + u64::from(index) * layer,
        pitch,
        length: texel * u64::from(across),
        count,
    })
}
