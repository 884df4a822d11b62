//! Rows of texels in an image or a buffer, and the strips that a transfer is cut into.

use crate::command::ImageRegion;
use crate::engine::kernel::KernelKey;
use crate::engine::kernel::key::TransferKey;
use crate::engine::kernel::layout::{TRANSFER_WORKGROUP, TransferParams, binding};
use crate::engine::steps::{CopyStep, Range, Resource, STAGING_BYTES, Stage, Step, Steps};
use crate::error::Result;
use crate::resource::Image;
use crate::state::ImageAspects;

/// The largest alignment that a device may ask of a binding.
const BINDING_ALIGNMENT: u64 = 256;
/// WebGPU's default limit on a storage binding, less what aligning it may add.
const STRIP_BYTES: u64 = (128 << 20) - 2 * BINDING_ALIGNMENT;
/// WebGPU's default limit on the workgroups along one axis.
const STRIP_ROWS: u32 = 65_535;

/// Equally spaced rows in one buffer. All sizes are in bytes.
#[derive(Clone, Debug)]
pub(super) struct Rows {
    pub buffer: wgpu::Buffer,
    pub offset: u64,
    pub pitch: u64,
    /// Of one row, from its first byte to its last.
    pub length: u64,
    pub count: u32,
}

/// Where the rows of a transfer's source or destination lie.
#[derive(Clone)]
pub(super) enum Surface {
    Buffer(Rows),
    /// A rectangle of one slice. `start` and `length` are in bytes along a row.
    Image {
        slice: Image,
        first_row: u32,
        start: u32,
        length: u32,
        count: u32,
    },
}

impl Surface {
    /// The whole samples of a region's rectangle, in one of its slices.
    pub fn of_region(region: &ImageRegion, index: u32) -> Self {
        let pixel = 4 * region.image.format().words() * region.image.samples() as u32;
        let ([x, first_row, _], [width, count, _]) = region.blocks();
        Self::Image { slice: region.slice(index), first_row, start: x * pixel, length: width * pixel, count }
    }

    /// The same for as many slices as follow one another in a buffer, with the padding between them. Also returns
    /// their number, which is 1 unless the region has all of a slice's rows.
    pub fn of_stacked_slices(region: &ImageRegion, index: u32) -> (Self, u32) {
        let (first, slice) = (Self::of_region(region, index), region.slice(index));
        let slices = slice.layers_in_buffer().min(region.extent[2] - index);
        if slices == 1 || region.extent[1] < slice.extent()[1] {
            return (first, 1);
        }
        let count = (slices - 1) * slice.layer_rows() + region.extent[1];
        (Self::Buffer(Rows { count, ..first.rows_from(0) }), slices)
    }

    pub fn of_slice(slice: &Image) -> Self {
        Self::of_region(&slice.into(), 0)
    }

    pub fn count(&self) -> u32 {
        match self {
            Self::Buffer(Rows { count, .. }) | Self::Image { count, .. } => *count,
        }
    }

    /// As many rows as one binding holds, from `row` on.
    pub fn rows_from(&self, row: u32) -> Rows {
        let left = (self.count() - row).min(STRIP_ROWS);
        match self {
            Self::Buffer(rows) => {
                let offset = rows.offset + u64::from(row) * rows.pitch;
                Rows { offset, count: left, ..rows.clone() }.within(STRIP_BYTES)
            }
            Self::Image { slice, first_row, start, length, .. } => {
                let band = slice.band_from(first_row + row);
                Rows {
                    buffer: band.buffer.clone(),
                    offset: band.offset + u64::from(*start),
                    pitch: u64::from(slice.pitch_words()) * 4,
                    length: (*length).into(),
                    count: left.min(band.rows),
                }
            }
        }
    }
}

impl Rows {
    /// From the first byte to the last.
    pub fn span(&self) -> u64 {
        u64::from(self.count - 1) * self.pitch + self.length
    }

    pub fn take(self, count: u32) -> Self {
        Self { count: self.count.min(count), ..self }
    }

    /// The first rows that span at most `bytes`, and at least one.
    pub fn within(self, bytes: u64) -> Self {
        let more = bytes.saturating_sub(self.length) / self.pitch;
        self.take(more.min(STRIP_ROWS.into()) as u32 + 1)
    }

    /// The whole words that the rows touch.
    fn words(&self, alignment: u64) -> Range {
        let start = self.offset / alignment * alignment;
        Range::of(&self.buffer, start, (self.offset + self.span()).next_multiple_of(4) - start)
    }

    /// A binding, with the first byte's place in it and the pitch. One row alone needs no pitch.
    pub fn bind(&self) -> (Resource, u32, u32) {
        let pitch = if self.count > 1 { self.pitch as u32 } else { 0 };
        (Resource::Range(self.words(BINDING_ALIGNMENT)), (self.offset % BINDING_ALIGNMENT) as u32, pitch)
    }
}

impl Steps<'_> {
    /// Calls `add` for each strip of two surfaces with as many rows. A source that shares its buffer with the
    /// destination is staged first, because wgpu lets no command read and write one buffer.
    pub(super) fn for_each_strip(
        &mut self,
        from: &Surface,
        to: &Surface,
        mut add: impl FnMut(&mut Self, &Rows, &Rows) -> Result<()>,
    ) -> Result<()> {
        let mut row = 0;
        while row < to.count() {
            let destination = to.rows_from(row);
            let mut source = from.rows_from(row).take(destination.count);
            if source.buffer == destination.buffer {
                source = self.stage(&source.within(STAGING_BYTES - 8), 0)?;
            }
            add(self, &source, &destination.take(source.count))?;
            row += source.count;
        }
        Ok(())
    }

    /// Copies rows to the staging buffer, `offset` bytes in.
    pub(super) fn stage(&mut self, rows: &Rows, offset: u64) -> Result<Rows> {
        let (buffer, from) = (self.store.staging(self.device)?, rows.words(4));
        let to = Range::of(&buffer, offset, from.size.unwrap_or(0));
        self.push(Step::Copy(CopyStep::Buffer { from, to }));
        Ok(Rows { buffer, offset: offset + rows.offset % 4, ..rows.clone() })
    }

    /// Runs a transfer kernel, with an invocation for each of `params.width` items in each row of `to`.
    pub(super) fn run_kernel(
        &mut self,
        key: TransferKey,
        from: Option<&Rows>,
        to: &Rows,
        more: Option<(u32, Resource)>,
        mut params: TransferParams,
    ) -> Result<()> {
        let (mut call, destination);
        (destination, params.destination_start, params.destination_pitch) = to.bind();
        call = self.call(KernelKey::Transfer(key)).with(binding::DESTINATION, destination);
        if let Some(from) = from {
            let source;
            (source, params.source_start, params.source_pitch) = from.bind();
            call = call.with(binding::SOURCE, source);
        }
        call.resources[0].extend(more);
        self.dispatch(
            Stage::Transfer,
            call,
            &params,
            [params.width.div_ceil(TRANSFER_WORKGROUP), to.count].into(),
        )
    }
}

/// A bit for each word of a sample that belongs to the view's aspects.
pub(super) fn words_of_aspects(image: &Image) -> u32 {
    let has = |aspect| u32::from(image.aspects().contains(aspect));
    (0b1111 * has(ImageAspects::COLOR)) | has(ImageAspects::DEPTH) | has(ImageAspects::STENCIL) << 1
}
