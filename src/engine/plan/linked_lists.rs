//! The lists of the general and the CPU path: see wgsl/lists/.
//!
//! ```text
//! for a region:  | heads | tails | a strip's progress | winners, or cursors for ordered draws | tile lists |      for a batch:  | links |
//! ```

use super::batch::Run;
use super::lists::{Layout, Lists};
use super::pixel_steps::PixelSteps;
use super::strips::STRIP_PIXELS;
use super::writer::Writer;
use crate::device::RenderPath;
use crate::engine::kernel::key::{PixelPass, ScheduleKey};
use crate::engine::kernel::layout::{LEVEL_SHIFTS, MAX_TILE_LISTS, Params, UVec4, WINNER_WORDS};
use crate::engine::kernel::{Shape, grid};
use crate::error::Result;
use crate::limits::IMAGE_DIMENSION;

pub(super) const MAX_CHUNKS: u32 = 32;
/// Past this many cells, the next level is as fast and far cheaper to bin.
const MAX_LINK_SHIFT: u32 = 10;
const MAX_INTERPRETED_LINK_SHIFT: u32 = 6;
/// The interpreter takes as long over a slot as over this many lists. Compiled code waits for memory in both.
const INTERPRETED_SLOT_COST: u64 = 16;
/// Up to this many groups, each looking at every tile that the run touches costs less than listing their tiles.
const UNLISTED_GROUPS: u32 = 2;
/// A node for each level of cells.
const CURSOR_WORDS: u32 = LEVEL_SHIFTS.len() as u32;

pub(super) struct LinkedLists(pub Shape);

impl Lists for LinkedLists {
    fn most_rows(&self, _width: u32) -> u32 {
        IMAGE_DIMENSION
    }

    fn words_for_any_run(&self, extent: [u32; 2], lean: bool) -> u64 {
        let cells = Cells::of(&self.0, extent);
        let heads_and_tails = 2 * self.0.binning_invocations().min(MAX_CHUNKS) * cells.count;
        let has_no_winners = self.0.path == RenderPath::General || (lean && self.0.samples > 1);
        let winners = if has_no_winners { 0 } else { self.winner_words(extent, u32::MAX) };
        let tile_lists = if lean { 0 } else { MAX_TILE_LISTS * cells.tiles() };
        u64::from(heads_and_tails) + self.strip_words(extent) + winners + u64::from(tile_lists)
    }

    fn words_for(&self, extent: [u32; 2], run: &Run) -> u64 {
        let tiles = u64::from(Cells::of(&self.0, extent).tiles());
        self.words_before_lists(extent, run)
            + u64::from(run.wanted_lists(UNLISTED_GROUPS) * element_words(run)) * tiles
    }

    fn batch_words(&self, _extent: [u32; 2], slots: u32, room: u32) -> u32 {
        let most = if self.0.interprets { MAX_INTERPRETED_LINK_SHIFT } else { MAX_LINK_SHIFT };
        slots << (room / slots).ilog2().min(most)
    }

    fn add_run(&self, pixels: &mut PixelSteps<'_, '_, '_>, run: &Run, layout: &Layout) -> Result<()> {
        let draws = &pixels.writer.batch.draws[run.draws.clone()];
        let longest_list =
            Shape::CAPPED_ROUNDS / draws.iter().map(|draw| draw.loop_rounds).max().unwrap_or(1);
        let may_cut = self.0.cuts_lists() && run.slots > longest_list;
        let first_step = pixels.writer.steps.count();
        pixels.writer.params = Params { longest_list, ..self.run_params(&pixels.writer.params, run, layout) };
        self.add_binning(pixels.writer, run, may_cut)?;
        if may_cut {
            // The same steps may run on what an earlier round has drawn.
            pixels.cleared = pixels.cleared.after(draws);
        }
        self.add_pixel_passes(pixels, run, layout)?;
        if may_cut {
            pixels.writer.steps.repeat_until_drawn(first_step);
        }
        Ok(())
    }
}

/// Of a tile list: the tile, and for ordered draws a cursor.
fn element_words(run: &Run) -> u32 {
    if run.is_ordered { 1 + CURSOR_WORDS } else { 1 }
}

impl LinkedLists {
    fn add_binning(&self, writer: &mut Writer<'_, '_>, run: &Run, may_cut: bool) -> Result<()> {
        let params = writer.params;
        writer.reset_counters(params.tails);
        let walks = params.chunks * params.row_sets;
        writer.schedule(ScheduleKey::Bin, &run.draws, grid(walks.div_ceil(self.0.workgroup_size)).into())?;
        if params.chunks > 1 {
            writer.schedule(ScheduleKey::Join, &run.draws, self.0.item_workgroups(params.cells).into())?;
        }
        if may_cut {
            writer.reset_cut();
            writer.schedule(
                ScheduleKey::CutLists,
                &run.draws,
                self.0.item_workgroups(params.tiles).into(),
            )?;
        }
        Ok(())
    }

    fn add_pixel_passes(
        &self,
        pixels: &mut PixelSteps<'_, '_, '_>,
        run: &Run,
        layout: &Layout,
    ) -> Result<()> {
        let (listed, lists) = self.with_tile_lists(&pixels.writer.params, run, layout);
        // The stages size their own dispatches.
        let draws = &pixels.writer.batch.draws[run.draws.clone()];
        let in_stages = draws.iter().all(|draw| draw.pixel_pass == PixelPass::GeneralInStages);
        if !self.0.takes_tickets() && !in_stages && (!run.is_ordered || lists == 0) {
            pixels.writer.schedule(ScheduleKey::SizeBlocks, &run.draws, [1, 1].into())?;
        }
        pixels.add_visibility(run)?;
        if lists == 0 {
            return pixels.add_groups(run, run.groups.clone());
        }
        pixels.writer.params = listed;
        let lister = if run.is_ordered { ScheduleKey::ListOrderedTiles } else { ScheduleKey::ListWonTiles };
        pixels.add_listed_groups(run, lister, lists)
    }

    fn words_before_lists(&self, extent: [u32; 2], run: &Run) -> u64 {
        let cells = Cells::of(&self.0, extent);
        let after_tails = match (run.is_ordered, run.wanted_lists(UNLISTED_GROUPS)) {
            (true, 0) => self.strip_words(extent),
            (true, _) => self.strip_words(extent) + u64::from(CURSOR_WORDS * cells.tiles()),
            (false, _) => self.winner_words(extent, run.slots),
        };
        u64::from(2 * self.chunks(extent, run.slots) * cells.count) + after_tails
    }

    /// For a word of each pixel in a strip: see `strips`.
    fn strip_words(&self, extent: [u32; 2]) -> u64 {
        if self.0.in_stages() { self.0.blocks(extent).min(STRIP_PIXELS).into() } else { 0 }
    }

    /// A block has at most one winner for each sample and for each slot, and then an end mark.
    fn winners_per_block(&self, slots: u32) -> u32 {
        self.0.block_samples().min(slots) + 1
    }

    fn winner_words(&self, extent: [u32; 2], slots: u32) -> u64 {
        u64::from(WINNER_WORDS * self.winners_per_block(slots)) * u64::from(self.0.blocks(extent))
    }

    /// Each chunk has a list for every cell to clear and join, and each row set reads every slot of its
    /// chunk. The sum of the two costs is least where they are equal.
    fn chunks(&self, extent: [u32; 2], slots: u32) -> u32 {
        let (invocations, cells) = (self.0.binning_invocations(), Cells::of(&self.0, extent).count);
        let slot_cost = if self.0.interprets { INTERPRETED_SLOT_COST } else { 1 };
        let balanced = (slot_cost * u64::from(slots) * u64::from(invocations) / u64::from(cells)).isqrt();
        let least = if self.0.cuts_lists() { slots.div_ceil(Shape::CAPPED_CHUNK) } else { 1 };
        (balanced as u32).max(least).next_power_of_two().min(invocations).min(MAX_CHUNKS)
    }

    /// The parameters of a region, for `run`.
    fn run_params(&self, region: &Params, run: &Run, layout: &Layout) -> Params {
        let (cells, chunks) =
            (Cells::of(&self.0, [region.width, region.rows]), self.chunks(layout.extent, run.slots));
        let mut link_shift = (layout.batch_words / layout.slots).ilog2();
        if self.0.old_llvmpipe {
            link_shift = link_shift.min((Shape::CAPPED_ROUNDS / run.slots.div_ceil(chunks) - 1).ilog2());
        }
        Params {
            level_base: UVec4(cells.level_base),
            level_width: UVec4(cells.level_width),
            cells: cells.count,
            tiles: cells.tiles(),
            chunks,
            row_sets: self.0.binning_invocations().div_ceil(chunks).next_power_of_two(),
            links: layout.region_words,
            link_shift,
            tails: chunks * cells.count,
            strip_progress: 2 * chunks * cells.count,
            winners: 2 * chunks * cells.count + self.strip_words(layout.extent) as u32,
            winners_per_block: self.winners_per_block(run.slots),
            ..*region
        }
    }

    /// A run's parameters with tile lists, and how many lists it has at one time, which may be none.
    fn with_tile_lists(&self, params: &Params, run: &Run, layout: &Layout) -> (Params, u32) {
        let (tile_lists, element_words) =
            (self.words_before_lists(layout.extent, run) as u32, element_words(run));
        let lists = layout.region_words.saturating_sub(tile_lists) / (element_words * params.tiles);
        (Params { tile_lists, element_words, ..*params }, lists.min(run.wanted_lists(UNLISTED_GROUPS)))
    }
}

/// The cells of all levels: see wgsl/lists/bins.wgsl.
struct Cells {
    level_base: [u32; 4],
    level_width: [u32; 4],
    count: u32,
}

impl Cells {
    fn of(shape: &Shape, extent: [u32; 2]) -> Self {
        let mut cells = Self { level_base: [0; 4], level_width: [0; 4], count: 0 };
        for (level, shift) in LEVEL_SHIFTS.into_iter().enumerate() {
            let [width, height] =
                [0, 1].map(|axis| extent[axis].div_ceil(1 << (shape.tile_shift[axis] + shift)));
            cells.level_base[level] = cells.count;
            cells.level_width[level] = width;
            cells.count += width * height;
        }
        cells
    }

    fn tiles(&self) -> u32 {
        self.level_base[1]
    }
}

#[cfg(test)]
mod tests {
    use super::super::capacity::tests::layouts;
    use super::*;

    #[test]
    fn the_parts_of_a_region_never_overlap_the_links() {
        for (shape, run, layout) in layouts(Shape::CPU).chain(layouts(Shape::GENERAL)) {
            let ([width, rows], lists) = (layout.extent, LinkedLists(shape));
            let params = lists.run_params(&Params { width, rows, ..Params::default() }, &run, &layout);
            let blocks = if run.is_ordered { 0 } else { shape.blocks(layout.extent) };
            let winners_end = params.winners + 3 * params.winners_per_block * blocks;
            assert!(winners_end <= params.links && params.link_shift >= 2);
            let (listed, count) = lists.with_tile_lists(&params, &run, &layout);
            let lists_end = listed.tile_lists + count * listed.element_words * listed.tiles;
            assert!(count == 0 || (winners_end <= listed.tile_lists && lists_end <= params.links));
        }
    }
}
