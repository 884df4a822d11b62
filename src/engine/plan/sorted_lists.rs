//! The lists of the GPU path: see wgsl/gpu/binning/buckets.wgsl.
//!
//! ```text
//! for a region:  | heads | winners | tile lists | spare |      for a batch:  | pool | counts of bins | table of parts |
//! ```
//!
//! The pool begins with the spare words, which make up for each bin's last part being short.

use super::batch::Run;
use super::lists::{Layout, Lists};
use super::pixel_steps::PixelSteps;
use super::writer::Items;
use crate::engine::kernel::Shape;
use crate::engine::kernel::key::ScheduleKey;
use crate::engine::kernel::layout::{
    BIN_SHIFT, MAX_TILE_LISTS, MOST_BUCKETS, PART_ITEMS, PIECE_WORDS, Params, SIZE_OF_BIN_PARTS,
};
use crate::engine::steps::Workgroups;
use crate::error::Result;
use crate::limits::IMAGE_DIMENSION;

const TILE_SIDE: u32 = 1 << Shape::GPU.tile_shift[0];
const BIN_SIDE: u32 = TILE_SIDE << BIN_SHIFT;
/// A part's room in the pool, and its word in the table of parts.
const PART_WORDS: u32 = PART_ITEMS + 1;

pub(super) struct SortedLists(pub Shape);

impl Lists for SortedLists {
    fn most_rows(&self, width: u32) -> u32 {
        (MOST_BUCKETS / width.div_ceil(BIN_SIDE) * BIN_SIDE).min(IMAGE_DIMENSION)
    }

    fn words_for_any_run(&self, extent: [u32; 2], lean: bool) -> u64 {
        self.region_words(extent, !lean || self.0.samples == 1, if lean { 1 } else { MAX_TILE_LISTS })
    }

    fn words_for(&self, extent: [u32; 2], run: &Run) -> u64 {
        self.region_words(extent, !run.is_ordered, wanted_lists(run).max(1))
    }

    fn batch_words(&self, extent: [u32; 2], slots: u32, room: u32) -> u32 {
        let most = u64::from(words_beside_pool(slots)) + u64::from(PART_WORDS) * most_parts(extent, slots);
        most.min(room.into()) as u32
    }

    fn add_run(&self, pixels: &mut PixelSteps<'_, '_, '_>, run: &Run, layout: &Layout) -> Result<()> {
        let (params, lists) = self.run_params(&pixels.writer.params, run, layout);
        let (extent, writer) = ([params.width, params.rows], &mut *pixels.writer);
        writer.params = params;
        writer.reset_counters(0);
        let over_slots = writer.workgroups_for(&run.draws, Items::Slots, PART_ITEMS);
        if most_parts(extent, run.slots) > params.pool_parts.into() {
            writer.schedule(ScheduleKey::Measure, &run.draws, over_slots.clone())?;
        }
        let digits = [
            (over_slots, ScheduleKey::PlaceBins, bins(extent)),
            (
                Workgroups::sized_by_device(SIZE_OF_BIN_PARTS),
                ScheduleKey::PlaceCells,
                bins(extent) * MOST_BUCKETS / self.0.workgroup_size,
            ),
        ];
        for (sorts_cells, (over_parts, place, workgroups)) in (0..).zip(digits) {
            writer.params = Params { sorts_cells, ..params };
            writer.schedule(ScheduleKey::Sort, &run.draws, over_parts.clone())?;
            writer.schedule(place, &run.draws, [workgroups, 1].into())?;
            writer.params.fills_lists = 1;
            writer.schedule(ScheduleKey::Sort, &run.draws, over_parts)?;
        }
        let is_listed = wanted_lists(run) > 0;
        if !(run.is_ordered && is_listed) {
            writer.schedule(
                ScheduleKey::ListTiles,
                &run.draws,
                self.0.item_workgroups(params.tiles).into(),
            )?;
        }
        pixels.add_visibility(run)?;
        if is_listed {
            pixels.add_listed_groups(run, ScheduleKey::ListTiles, lists)
        } else {
            pixels.add_groups(run, run.groups.clone())
        }
    }
}

/// Two groups of opaque draws can each look at every tile of the run. Each ordered one needs its own pieces.
fn wanted_lists(run: &Run) -> u32 {
    run.wanted_lists(if run.is_ordered { 1 } else { 2 })
}

fn tiles([width, rows]: [u32; 2]) -> u32 {
    width.div_ceil(TILE_SIDE) * rows.div_ceil(TILE_SIDE)
}

fn bins([width, rows]: [u32; 2]) -> u32 {
    width.div_ceil(BIN_SIDE) * rows.div_ceil(BIN_SIDE)
}

fn head_words(extent: [u32; 2]) -> u32 {
    2 * MOST_BUCKETS * (1 + bins(extent))
}

fn spare_words(extent: [u32; 2]) -> u32 {
    bins(extent) * MOST_BUCKETS
}

fn count_words(slots: u32) -> u32 {
    slots.div_ceil(PART_ITEMS) * MOST_BUCKETS
}

/// The counts, and the table's word for each bin's last part.
fn words_beside_pool(slots: u32) -> u32 {
    count_words(slots) + MOST_BUCKETS
}

/// The room in the pool with which cells are tiles even if every primitive covers the region.
fn most_parts(extent: [u32; 2], slots: u32) -> u64 {
    let entries = u64::from(slots) * u64::from(tiles(extent) + 2 * bins(extent));
    entries.div_ceil(PART_ITEMS.into()).max((3 * slots.div_ceil(PART_ITEMS)).into())
}

impl SortedLists {
    fn words_before_lists(&self, extent: [u32; 2], has_winners: bool) -> u64 {
        let winners = if has_winners { TILE_SIDE * TILE_SIDE * self.0.samples } else { 0 };
        u64::from(head_words(extent)) + u64::from(winners) * u64::from(tiles(extent))
    }

    fn region_words(&self, extent: [u32; 2], has_winners: bool, lists: u32) -> u64 {
        self.words_before_lists(extent, has_winners)
            + u64::from(lists * PIECE_WORDS * tiles(extent) + spare_words(extent))
    }

    /// The parameters of a region for `run`, and how many tile lists it has at one time.
    fn run_params(&self, region: &Params, run: &Run, layout: &Layout) -> (Params, u32) {
        let tile_lists = self.words_before_lists(layout.extent, !run.is_ordered) as u32;
        let (pool, tiles) =
            (layout.region_words - spare_words(layout.extent), tiles([region.width, region.rows]));
        let pool_parts = (layout.batch_words - words_beside_pool(layout.slots)) / PART_WORDS;
        let bin_counts = layout.region_words + pool_parts * PART_ITEMS;
        let params = Params {
            winners: head_words(layout.extent),
            tile_lists,
            tiles,
            element_words: PIECE_WORDS,
            pool,
            pool_parts,
            bin_counts,
            part_table: bin_counts + count_words(layout.slots),
            ..*region
        };
        (params, ((pool - tile_lists) / (PIECE_WORDS * tiles)).min(MAX_TILE_LISTS))
    }
}

#[cfg(test)]
mod tests {
    use super::super::capacity::tests::layouts;
    use super::*;

    #[test]
    fn every_run_has_a_tile_list_and_room_for_one_cell_that_holds_all_its_slots() {
        for (shape, run, layout) in layouts(Shape::GPU) {
            let [width, rows] = layout.extent;
            let (params, lists) =
                SortedLists(shape).run_params(&Params { width, rows, ..Params::default() }, &run, &layout);
            assert!(bins(layout.extent) <= MOST_BUCKETS && lists >= 1);
            assert!(params.pool_parts >= 3 * run.slots.div_ceil(PART_ITEMS));
            assert!(
                params.part_table + params.pool_parts + MOST_BUCKETS
                    <= layout.region_words + layout.batch_words
            );
        }
    }
}
