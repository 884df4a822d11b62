//! Blits: copies that scale, mirror, filter and convert.
//!
//! Where a destination texel's centre falls in the source is a ratio of small integers, so the texels that
//! it reads are found exactly. The kernel does that across and down, and the host does it along the third axis.

use super::rows::{Rows, Surface, words_of_aspects};
use crate::command::ImageRegion;
use crate::engine::kernel::key::TransferKey;
use crate::engine::kernel::layout::{BlitAxis, TransferParams, binding};
use crate::engine::steps::{STAGING_BYTES, Steps};
use crate::error::Result;
use crate::resource::{Image, ImageViewType};
use crate::state::Filter;

/// Each of the two source slices may need half of the staging buffer.
const STAGED_BYTES: u64 = STAGING_BYTES / 2;

impl BlitAxis {
    /// See `BlitAxis` in wgsl/passes/transfer/params.wgsl.
    fn new(from: &ImageRegion, to: &ImageRegion, axis: usize, linear: bool) -> Self {
        let (length, texels) = (from.extent[axis] as i32, to.extent[axis] as i32);
        let backwards = from.mirrored[axis] != to.mirrored[axis];
        let (edge, half_step) = match from.offset[axis] as i32 {
            start if backwards => (start + length, -length),
            start => (start, length),
        };
        Self {
            first: 2 * texels * edge + half_step - if linear { texels } else { 0 },
            step: 2 * half_step,
            denominator: 2 * texels,
            last_texel: ImageRegion::from(&from.image).extent[axis] as i32 - 1,
        }
    }

    /// The two source texels that destination texel `index` lies between, and the weight of the second.
    fn taps(&self, index: u32) -> ([u32; 2], f32) {
        let position = self.first + index as i32 * self.step;
        let first = position.div_euclid(self.denominator);
        let weight = position.rem_euclid(self.denominator) as f32 / self.denominator as f32;
        ([first, first + 1].map(|texel| texel.clamp(0, self.last_texel) as u32), weight)
    }

    /// The first source texel that a run of destination texels reads, and how many it reads.
    fn reach(&self, first: u32, count: u32) -> (u32, u32) {
        let [a, b] = [first, first + count - 1].map(|index| self.taps(index).0);
        let start = a[0].min(b[0]);
        (start, a[1].max(b[1]) - start + 1)
    }
}

impl Steps<'_> {
    pub(super) fn blit(&mut self, from: &ImageRegion, to: &ImageRegion, filter: Filter) -> Result<()> {
        let linear = filter == Filter::Linear;
        let between_slices = linear && from.image.view_type() == ImageViewType::D3;
        let [across, down] = [0, 1].map(|axis| BlitAxis::new(from, to, axis, linear));
        let deep = BlitAxis::new(from, to, 2, between_slices);
        let (source, destination) = (from.image.format().decoded(), to.image.format());
        let key = TransferKey::Blit { from: source, to: destination, linear, between_slices };
        self.write_slices(to, |steps, index, slice| {
            let (slices, slice_weight) = deep.taps(index);
            let slices = slices[..1 + usize::from(between_slices)]
                .iter()
                .map(|&slice| steps.decompressed(&from.image.slice(slice)));
            let slices: &[Image] = &slices.collect::<Result<Vec<_>>>()?;
            let (surface, mut row) = (Surface::of_region(to, index), 0);
            while row < surface.count() {
                let rows = readable_strip(&surface.rows_from(row), row, &down, slices);
                let (first_row, count) = down.reach(row, rows.count);
                let mut sources = Vec::new();
                for (slice, staged_at) in slices.iter().zip([0, STAGED_BYTES]) {
                    sources.push(steps.source_rows(slice, first_row, count, &rows, staged_at)?);
                }
                let (second, second_start, _) = sources[sources.len() - 1].bind();
                let params = TransferParams {
                    across,
                    down: BlitAxis { first: down.first + row as i32 * down.step, ..down },
                    first_row,
                    second_start,
                    slice_weight,
                    width: to.extent[0],
                    written_words: words_of_aspects(slice),
                    ..Default::default()
                };
                steps.run_kernel(
                    key.clone(),
                    Some(&sources[0]),
                    &rows,
                    Some((binding::SECOND_SOURCE, second)),
                    params,
                )?;
                row += rows.count;
            }
            Ok(())
        })
    }

    /// Rows of a slice in one binding. They are staged if they lie in two buffers or in that of `to`.
    fn source_rows(
        &mut self,
        slice: &Image,
        first: u32,
        count: u32,
        to: &Rows,
        staged_at: u64,
    ) -> Result<Rows> {
        let surface = Surface::of_slice(slice);
        let rows = surface.rows_from(first).take(count);
        if rows.count == count && rows.buffer != to.buffer {
            return Ok(rows);
        }
        let staged = self.stage(&rows, staged_at)?;
        if rows.count < count {
            let rest = surface.rows_from(first + rows.count).take(count - rows.count);
            self.stage(&rest, staged_at + u64::from(rows.count) * rows.pitch)?;
        }
        Ok(Rows { count, ..staged })
    }
}

/// The first of the rows `to`, few enough that the source rows which they read can be bound or staged.
fn readable_strip(to: &Rows, first_row: u32, down: &BlitAxis, slices: &[Image]) -> Rows {
    let readable = |count: u32| {
        let (first, count) = down.reach(first_row, count);
        slices.iter().map(|slice| Surface::of_slice(slice).rows_from(first)).all(|rows| {
            (rows.count >= count && rows.buffer != to.buffer) || u64::from(count) * rows.pitch <= STAGED_BYTES
        })
    };
    let mut count = to.count;
    while count > 1 && !readable(count) {
        count /= 2;
    }
    to.clone().take(count)
}
