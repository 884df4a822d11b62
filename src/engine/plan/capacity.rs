//! Sizes: how much a batch may hold, and how it divides scratch memory.
//!
//! Up to two thirds of the scratch buffer are kept for a region, and a batch's lists may take the rest. What
//! they leave makes its regions taller. Every size is a worst case, so nothing on the device can overflow.

use super::batch::{BatchLimits, Run};
use super::linked_lists::{LinkedLists, MAX_CHUNKS};
use super::lists::{LEAST_SLOT_WORDS, Layout, Lists};
use super::region::{ROW_ALIGNMENT, Reach};
use super::sorted_lists::SortedLists;
use super::strips::most_found_bytes;
use crate::device::{Options, RenderPath};
use crate::engine::kernel::Shape;
use crate::engine::kernel::layout::HEADER_WORDS;
use crate::engine::steps::{ROW_BYTES, ScratchSizes};
use crate::error::{Result, invalid_argument};

/// Keeps the sums of gpu/binning/measure.wgsl within 32 bits.
const MOST_SLOTS: u32 = 1 << 22;

/// What the batches of one pass have to fit.
pub(super) struct Capacity {
    pub lists: Box<dyn Lists>,
    width: u32,
    /// The rows in one buffer of the attachments: a power of two.
    pub band_rows: u32,
    /// A region of this many rows fits beside any batch.
    sure_rows: u32,
    /// Whether opaque draws can take the visibility pass.
    pub has_winners: bool,
    pub batch: BatchLimits,
    /// All of the scratch buffer after its header.
    words: u32,
    /// The most for a batch's own lists.
    batch_words: u32,
}

impl Capacity {
    pub fn new(
        shape: Shape,
        [width, height]: [u32; 2],
        band_rows: u32,
        limits: ScratchSizes,
        options: Options,
    ) -> Result<Self> {
        let lists: Box<dyn Lists> =
            if shape.is_gpu() { Box::new(SortedLists(shape)) } else { Box::new(LinkedLists(shape)) };
        let buffer_words = (limits.buffer / 4) as u32;
        let region_words = |rows: u32, lean: bool| lists.words_for_any_run([width, rows], lean);
        let most_rows = band_rows.min(height.next_power_of_two().max(ROW_ALIGNMENT));
        let halving =
            std::iter::successors(Some(most_rows), |rows| (*rows > ROW_ALIGNMENT).then_some(rows / 2));
        let heights = halving.map(|rows| rows.min(height).min(lists.most_rows(width)));
        let fitting = [false, true]
            .into_iter()
            .flat_map(|lean| heights.clone().map(move |rows| (rows, lean)))
            .find(|(rows, lean)| region_words(*rows, *lean) <= u64::from(buffer_words / 3 * 2));
        // Each texture needs a row.
        let budget = options.scratch_budget;
        let Some((sure_rows, lean)) = fitting.filter(|_| budget >= 4 * ROW_BYTES) else {
            let needed = (region_words(ROW_ALIGNMENT.min(height), true) * 20).max(4 * ROW_BYTES);
            return Err(invalid_argument!(
                "the scratch budget is {budget} bytes; a target {width} wide needs at least {needed}"
            ));
        };
        let found = if shape.in_stages() { most_found_bytes(limits) } else { 0 };
        let [vertex_texels, primitive_texels] =
            [limits.vertices - found, limits.primitives].map(|bytes| (bytes / 16) as u32);
        let words = buffer_words - HEADER_WORDS;
        let batch_words = words - region_words(sure_rows, lean) as u32;
        let most_slots = if shape.cuts_lists() { MAX_CHUNKS * Shape::CAPPED_CHUNK } else { MOST_SLOTS };
        Ok(Self {
            lists,
            width,
            band_rows,
            sure_rows,
            has_winners: shape.path != RenderPath::General && (!lean || shape.samples == 1),
            words,
            batch_words,
            batch: BatchLimits {
                vertex_texels,
                primitive_texels,
                slots: (batch_words / LEAST_SLOT_WORDS).min(options.max_batch_primitives).min(most_slots),
                block_bytes: if options.fast_paths { limits.gathered_blocks() } else { 0 },
            },
        })
    }

    /// The layout of a batch of `slots` in `runs`.
    pub fn lay_out(&self, runs: &[Run], slots: u32, reach: &Reach) -> Layout {
        let most_rows = self.band_rows.min(self.lists.most_rows(self.width));
        let rows = (reach.rows.len() as u32).clamp(1, self.band_rows);
        let stacked = reach.layer_rows.into_iter().flat_map(|layer_rows| {
            let most = reach.layers.min(most_rows / layer_rows);
            let counts = std::iter::successors(Some(most), |count| Some(count / 2));
            counts.take_while(|count| *count > 1).map(move |count| count * layer_rows)
        });
        // One layer in the fewest equal parts. The last candidate is one row of tiles, which always fits.
        let in_parts = (1..).map(|parts: u32| rows.div_ceil(parts).next_multiple_of(ROW_ALIGNMENT).min(rows));
        let layout = |rows: u32| {
            let extent = [self.width, rows];
            let wanted = runs.iter().map(|run| self.lists.words_for(extent, run)).max().unwrap_or(0);
            // Lists seldom come near their worst case, so they give up half their room to spare a region.
            let least = (self.batch_words / 2).max(slots * LEAST_SLOT_WORDS).min(self.batch_words);
            let left = u64::from(self.words).saturating_sub(wanted) as u32;
            let batch_words = self.lists.batch_words(extent, slots, left.clamp(least, self.batch_words));
            let room = u64::from(self.words - batch_words);
            // A region that is sure to fit may still get fewer tile lists than it wants.
            (rows <= self.sure_rows || wanted <= room).then_some(Layout {
                extent,
                slots,
                region_words: wanted.min(room) as u32,
                batch_words,
            })
        };
        let mut candidates = stacked.chain(in_parts).filter(|rows| *rows <= most_rows);
        candidates.find_map(layout).expect("the candidates have no end")
    }
}

#[cfg(test)]
pub(super) mod tests {
    use super::*;
    use crate::state::SampleCount;

    const DEFAULT_LIMITS: ScratchSizes =
        ScratchSizes { vertices: 48 << 20, primitives: 96 << 20, buffer: 80 << 20, gathered: 0, shaded: 0 };

    fn run(slots: u32, is_ordered: bool, groups: u32) -> Run {
        Run { draws: 0..1, slots, is_ordered, groups: 0..groups }
    }

    fn one_layer(rows: u32) -> Reach {
        Reach { layers: 1, rows: 0..rows, layer_rows: None }
    }

    /// Of many runs, targets and budgets. Each is checked to be within its budget.
    pub fn layouts(shape: Shape) -> impl Iterator<Item = (Shape, Run, Layout)> {
        let stacked = || Reach { layers: 2048, rows: 0..30, layer_rows: Some(32) };
        let mut all = Vec::new();
        for shape in [shape, shape.with_samples(SampleCount::Four)] {
            for (buffer, width, reach) in [
                (40 << 10, 8, one_layer(8)),
                (1 << 20, 1000, one_layer(3001)),
                (1 << 20, 30, stacked()),
                (80 << 20, 30, stacked()),
                (80 << 20, 1000, one_layer(3001)),
                (80 << 20, 8192, one_layer(8192)),
            ] {
                let limits = ScratchSizes { buffer, ..DEFAULT_LIMITS };
                let capacity =
                    Capacity::new(shape, [width, reach.rows.end], 2048, limits, Options::new()).unwrap();
                for slots in [1, 7, 64, 257, capacity.batch.slots] {
                    for (is_ordered, groups) in [(false, 1), (false, 99), (true, 1), (true, 99)] {
                        let runs = [run(slots, is_ordered || !capacity.has_winners, groups)];
                        let layout = capacity.lay_out(&runs, slots, &reach);
                        assert!(
                            4 * u64::from(HEADER_WORDS + layout.region_words + layout.batch_words) <= buffer
                        );
                        all.extend(runs.map(|run| (shape, run, layout)));
                    }
                }
            }
        }
        all.into_iter()
    }

    #[test]
    fn a_small_batch_takes_a_large_target_in_few_regions() {
        let capacity = Capacity::new(Shape::CPU, [3840, 2160], 8192, DEFAULT_LIMITS, Options::new()).unwrap();
        let rows =
            |run: Run| capacity.lay_out(std::slice::from_ref(&run), run.slots, &one_layer(2160)).extent[1];
        // 129,600 blocks with 65 winners of 12 bytes take 96 MiB, and so two regions of the 80 MiB.
        assert_eq!(
            [run(1000, false, 1), run(12, false, 1), run(1000, true, 1)].map(rows),
            [1080, 2160, 2160]
        );
    }

    #[test]
    fn lists_that_could_fill_the_budget_leave_room_for_layers_to_share_a_region() {
        let reach = Reach { layers: 160, rows: 0..32, layer_rows: Some(32) };
        for shape in [Shape::CPU, Shape::GPU] {
            let capacity = Capacity::new(shape, [32, 32], 8192, DEFAULT_LIMITS, Options::new()).unwrap();
            assert_eq!(capacity.lay_out(&[run(160_000, false, 1)], 160_000, &reach).extent, [32, 160 * 32]);
        }
    }

    #[test]
    fn the_default_budget_holds_a_target_of_any_width_and_large_batches() {
        for width in (64..=8192).step_by(64) {
            for shape in [Shape::GENERAL, Shape::CPU, Shape::GPU] {
                let capacity =
                    Capacity::new(shape, [width, width / 16 * 9], 8192, DEFAULT_LIMITS, Options::new());
                let Capacity { has_winners, batch, .. } = capacity.unwrap();
                assert!(has_winners == (shape != Shape::GENERAL) && batch.slots >= 500_000, "{width}");
            }
        }
    }
}
