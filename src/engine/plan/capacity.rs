//! Sizes: how much a batch may hold, and where each part lies in scratch memory.
//!
//! ```text
//! | header | what a region needs | links | segments |
//! ```
//!
//! Up to two thirds of the scratch buffer are kept for a region, and a batch's links may take the rest. What
//! they leave makes its regions taller. Every size is a worst case, so nothing on the device can overflow.

use std::ops::Range;

use super::region::{GPU_CHUNK_SLOTS, MAX_SECTIONS, ROW_ALIGNMENT, Region, Run, is_segmented};
use crate::device::Options;
use crate::engine::kernel::Shape;
use crate::engine::kernel::layout::{HEADER_WORDS, Params, RECORD_TEXELS, SECTION_CHUNKS};
use crate::engine::steps::{ROW_BYTES, ScratchSizes};
use crate::error::{Error, Result};

/// With fewer links, a small primitive on the corner of four cells would go up to the top level.
const MIN_LINK_SHIFT: u32 = 2;
/// Past this many cells, the next level is as fast and far cheaper to bin.
const MAX_LINK_SHIFT: u32 = 10;

/// What the batches of one pass have to fit.
pub(super) struct Capacity {
    shape: Shape,
    width: u32,
    /// The rows in one buffer of the attachments: a power of two.
    pub band_rows: u32,
    /// A region of this many rows fits beside any batch.
    sure_rows: u32,
    /// Whether opaque draws can take the visibility pass.
    pub has_winners: bool,
    pub vertex_texels: u32,
    pub primitive_texels: u32,
    /// All of the scratch buffer after its header.
    words: u32,
    /// The most for links and segments.
    batch_words: u32,
    pub slots: u32,
    /// The bytes that can be copied together at one time: see `waves`.
    pub gathered: u64,
}

/// Where one batch lies in scratch memory.
pub(super) struct Layout {
    pub params: Params,
    pub region: Region,
    pub scratch: ScratchSizes,
}

impl Capacity {
    pub fn new(
        shape: Shape,
        [width, height]: [u32; 2],
        band_rows: u32,
        limits: ScratchSizes,
        options: Options,
    ) -> Result<Self> {
        let buffer_words = (limits.buffer / 4) as u32;
        let region_words =
            |rows: u32, lean: bool| Region::new(shape, [width, rows.min(height)]).words_for_any_run(lean);
        let most_rows = band_rows.min(height.next_power_of_two().max(ROW_ALIGNMENT));
        let heights =
            || std::iter::successors(Some(most_rows), |rows| (*rows > ROW_ALIGNMENT).then_some(rows / 2));
        let fitting = [false, true]
            .into_iter()
            .flat_map(|lean| heights().map(move |rows| (rows, lean)))
            .find(|(rows, lean)| region_words(*rows, *lean) <= u64::from(buffer_words / 3 * 2));
        // Each texture needs a row.
        let budget = options.scratch_budget;
        let Some((sure_rows, lean)) = fitting.filter(|_| budget >= 4 * ROW_BYTES) else {
            let needed = (region_words(ROW_ALIGNMENT, true) * 20).max(4 * ROW_BYTES);
            return Err(Error::InvalidArgument(format!(
                "the scratch budget is {budget} bytes; a target {width} wide needs at least {needed}"
            )));
        };
        let [vertex_texels, primitive_texels] =
            [limits.vertices, limits.primitives].map(|bytes| (bytes / 16) as u32);
        let words = buffer_words - HEADER_WORDS;
        let batch_words = words - region_words(sure_rows, lean) as u32;
        let mut slots = (batch_words >> (MIN_LINK_SHIFT + 1)).min(options.max_batch_primitives);
        if is_segmented(&shape, slots) {
            let unsegmented = MAX_SECTIONS * GPU_CHUNK_SLOTS;
            slots = slots
                .min(((batch_words / 3) >> MIN_LINK_SHIFT).clamp(unsegmented, unsegmented * SECTION_CHUNKS));
        }
        Ok(Self {
            shape,
            width,
            band_rows,
            sure_rows,
            has_winners: !lean || shape.samples == 1,
            vertex_texels,
            primitive_texels,
            words,
            batch_words,
            slots,
            gathered: limits.gathered,
        })
    }

    /// The layout of a batch of `runs` that can reach `rows`.
    pub fn lay_out(
        &self,
        runs: &[Run<'_>],
        rows: &Range<u32>,
        plane_texels: u32,
        vertex_texels: u32,
    ) -> Layout {
        let slots: u32 = runs.iter().map(|run| run.slots).sum();
        // At worst each link is a segment of its own, with a head and a tail.
        let words_per_link = if is_segmented(&self.shape, slots) { 3 } else { 1 };
        let link_shift = (self.batch_words / words_per_link / slots).ilog2().min(MAX_LINK_SHIFT);
        let link_count = slots << link_shift;
        let room = u64::from(self.words - link_count * words_per_link);
        let region = self.tallest_region(runs, rows.len() as u32, room);
        let links = region.words_for(runs).min(room) as u32;
        let params = Params {
            slots,
            plane_texels,
            links,
            segments: links + link_count,
            link_shift,
            width: self.width,
            ..Params::default()
        };
        let scratch = ScratchSizes {
            vertices: u64::from(vertex_texels) * 16,
            primitives: u64::from(slots * (RECORD_TEXELS + plane_texels)) * 16,
            buffer: u64::from(HEADER_WORDS + links + link_count * words_per_link) * 4,
            gathered: 0,
        };
        Layout { params, region, scratch }
    }

    /// The region that cuts `rows` into the fewest equal parts. Only one of `sure_rows` or fewer may need more
    /// than `room` words, and then its runs get fewer tile lists.
    fn tallest_region(&self, runs: &[Run<'_>], rows: u32, room: u64) -> Region {
        let rows = rows.clamp(1, self.band_rows);
        (1..)
            .map(|parts: u32| rows.div_ceil(parts).next_multiple_of(ROW_ALIGNMENT).min(rows))
            .map(|rows| Region::new(self.shape, [self.width, rows]))
            .find(|region| region.rows() <= self.sure_rows || region.words_for(runs) <= room)
            .expect("a region of one row of tiles always fits")
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::state::SampleCount;

    const DEFAULT_LIMITS: ScratchSizes =
        ScratchSizes { vertices: 64 << 20, primitives: 112 << 20, buffer: 80 << 20, gathered: 0 };

    fn run(slots: u32, is_ordered: bool, groups: u32) -> [Run<'static>; 1] {
        [Run { draws: &[], slots, is_ordered, groups: 0..groups }]
    }

    #[test]
    fn on_a_gpu_no_invocation_bins_more_than_256_primitives_and_all_fits_the_budget() {
        for extent in [[64, 64], [1920, 1080], [3840, 2160], [8192, 8192]] {
            for samples in [SampleCount::One, SampleCount::Four] {
                let shape = Shape::GPU.with_samples(samples);
                let capacity = Capacity::new(shape, extent, 8192, DEFAULT_LIMITS, Options::new()).unwrap();
                assert!(capacity.slots >= 100_000, "{extent:?}");
                for slots in [1, 256, 257, 8192, 8193, 50_000, capacity.slots] {
                    let runs = run(slots, false, 1);
                    let Layout { params, region, scratch } =
                        capacity.lay_out(&runs, &(0..extent[1]), 9, 3 * slots);
                    let run = region.run_params(&params, &runs[0], 0..region.rows());
                    assert!(slots.div_ceil(run.chunks) <= 256, "{slots} slots in {} chunks", run.chunks);
                    assert!(run.chunks * run.row_sets >= 4096 && run.link_shift >= MIN_LINK_SHIFT);
                    assert!(2 * run.tails <= run.winners && scratch.buffer <= DEFAULT_LIMITS.buffer);
                }
            }
        }
    }

    #[test]
    fn the_parts_of_a_region_never_overlap_the_links() {
        let shapes = [Shape::CPU, Shape::GPU].into_iter();
        let shapes = shapes.flat_map(|shape| [shape, shape.with_samples(SampleCount::Four)]);
        for (shape, buffer) in shapes.flat_map(|shape| [1 << 20, 80 << 20].map(|buffer| (shape, buffer))) {
            let (limits, extent) = (ScratchSizes { buffer, ..DEFAULT_LIMITS }, [1000, 3001]);
            let capacity = Capacity::new(shape, extent, 2048, limits, Options::new()).unwrap();
            for slots in [1, 7, 64, 1000, capacity.slots] {
                for (is_ordered, groups) in [(false, 1), (false, 99), (true, 1), (true, 99)] {
                    let runs = run(slots, is_ordered || !capacity.has_winners, groups);
                    let Layout { params, region, scratch } = capacity.lay_out(&runs, &(0..3001), 9, 3);
                    let params = region.run_params(&params, &runs[0], 0..region.rows());
                    let blocks = if runs[0].is_ordered { 0 } else { shape.blocks([1000, region.rows()]) };
                    let winners_end = params.winners + 3 * params.winners_per_block * blocks;
                    assert!(winners_end <= params.links && scratch.buffer <= buffer);
                    let (listed, lists) = region.with_tile_lists(&params, &runs[0]);
                    let lists_end = listed.tile_lists + lists * listed.element_words * listed.tiles;
                    assert!(lists == 0 || (winners_end <= listed.tile_lists && lists_end <= params.links));
                }
            }
        }
    }

    #[test]
    fn a_small_batch_takes_a_large_target_in_few_regions() {
        let capacity = Capacity::new(Shape::CPU, [3840, 2160], 8192, DEFAULT_LIMITS, Options::new()).unwrap();
        let rows = |runs: [Run<'_>; 1]| capacity.lay_out(&runs, &(0..2160), 9, 3).region.rows();
        // 129,600 blocks with 65 winners of 12 bytes take 96 MiB, and so two regions of the 80 MiB.
        assert_eq!(
            [run(1000, false, 1), run(12, false, 1), run(1000, true, 1)].map(rows),
            [1080, 2160, 2160]
        );
    }

    #[test]
    fn the_default_budget_holds_a_target_of_any_width() {
        for width in (64..=8192).step_by(64) {
            for shape in [Shape::CPU, Shape::GPU] {
                let capacity =
                    Capacity::new(shape, [width, width / 16 * 9], 8192, DEFAULT_LIMITS, Options::new());
                assert!(capacity.is_ok_and(|capacity| capacity.has_winners), "{width}");
            }
        }
    }
}
