//! Regions: the rows of a target that are drawn at one time, and what the scratch buffer holds for them.
//!
//! ```text
//! | heads | tails | winners, or cursors for ordered draws | tile lists |
//! ```
//!
//! Each region bins the whole batch again, and costs several dispatches. So a batch gets the fewest regions
//! that its own runs leave room for, and none for rows that its draws cannot reach.

use std::ops::Range;

use super::batch::BatchedDraw;
use crate::engine::kernel::Shape;
use crate::engine::kernel::layout::{
    LEVEL_SHIFTS, MAX_TILE_LISTS, Params, SECTION_CHUNKS, UVec4, WINNER_WORDS,
};

pub(super) const MAX_SECTIONS: u32 = 32;
/// The most slots that one invocation bins on a GPU, which has thousands of invocations and each of them slow.
pub(super) const GPU_CHUNK_SLOTS: u32 = 256;
/// A region starts at a multiple of this, so that blocks and quads lie where they do in the target.
pub(super) const ROW_ALIGNMENT: u32 = 8;
/// Up to this many groups, each looking at every tile that the run touches costs less than listing their tiles.
const UNLISTED_GROUPS: u32 = 2;
/// A node for each level of cells.
const CURSOR_WORDS: u32 = LEVEL_SHIFTS.len() as u32;

/// Draws that follow one another, and are all opaque or all ordered.
pub(super) struct Run<'a> {
    pub draws: &'a [BatchedDraw],
    pub slots: u32,
    pub is_ordered: bool,
    /// The numbers of its fragment groups.
    pub groups: Range<u32>,
}

impl<'a> Run<'a> {
    pub fn all(draws: &'a [BatchedDraw]) -> Vec<Self> {
        draws.chunk_by(|a, b| a.path.is_visibility() == b.path.is_visibility()).map(Self::new).collect()
    }

    fn new(draws: &'a [BatchedDraw]) -> Self {
        let groups = draws.iter().filter_map(|draw| draw.fragment_group);
        Self {
            draws,
            slots: draws.iter().map(|draw| draw.slots).sum(),
            is_ordered: !draws[0].path.is_visibility(),
            groups: groups.clone().min().zip(groups.max()).map_or(0..0, |(first, last)| first..last + 1),
        }
    }

    fn wanted_lists(&self) -> u32 {
        let groups = self.groups.len() as u32;
        if groups <= UNLISTED_GROUPS { 0 } else { groups.min(MAX_TILE_LISTS) }
    }

    /// Of a tile list: the tile, and for ordered draws a cursor.
    fn element_words(&self) -> u32 {
        if self.is_ordered { 1 + CURSOR_WORDS } else { 1 }
    }
}

/// The size of a batch's regions. The last one, and one at the end of a band, may be shorter.
#[derive(Clone, Copy)]
pub(super) struct Region {
    shape: Shape,
    extent: [u32; 2],
    cells: Cells,
}

impl Region {
    pub fn new(shape: Shape, extent: [u32; 2]) -> Self {
        Self { shape, extent, cells: Cells::of(&shape, extent) }
    }

    pub fn rows(&self) -> u32 {
        self.extent[1]
    }

    /// The words with which any run can be drawn. A `lean` region does without what only saves time: tile
    /// lists, and winners where a pixel has several samples.
    pub fn words_for_any_run(&self, lean: bool) -> u64 {
        let heads_and_tails = 2 * self.shape.binning_invocations().min(MAX_SECTIONS) * self.cells.count;
        let winners = if lean && self.shape.samples > 1 { 0 } else { self.winner_words(u32::MAX) };
        let tile_lists = if lean { 0 } else { MAX_TILE_LISTS * self.cells.tiles() };
        u64::from(heads_and_tails) + winners + u64::from(tile_lists)
    }

    /// The words with which each of `runs` gets all the tile lists that it can use.
    pub fn words_for(&self, runs: &[Run<'_>]) -> u64 {
        let words = |run: &Run<'_>| {
            let lists = u64::from(run.wanted_lists() * run.element_words()) * u64::from(self.cells.tiles());
            self.words_before_lists(run) + lists
        };
        runs.iter().map(words).max().unwrap_or(0)
    }

    fn words_before_lists(&self, run: &Run<'_>) -> u64 {
        let after_tails = match (run.is_ordered, run.wanted_lists()) {
            (true, 0) => 0,
            (true, _) => u64::from(CURSOR_WORDS * self.cells.tiles()),
            (false, _) => self.winner_words(run.slots),
        };
        u64::from(2 * self.sections(run.slots) * self.cells.count) + after_tails
    }

    /// A block has at most one winner for each sample and for each slot, and then an end mark.
    fn winners_per_block(&self, slots: u32) -> u32 {
        self.shape.block_samples().min(slots) + 1
    }

    fn winner_words(&self, slots: u32) -> u64 {
        u64::from(WINNER_WORDS * self.winners_per_block(slots)) * u64::from(self.shape.blocks(self.extent))
    }

    /// Each section has a list for every cell to clear and join, and each row set reads every slot of its
    /// chunk. The sum of the two costs is least where they are equal.
    fn chunks(&self, slots: u32) -> u32 {
        let invocations = self.shape.binning_invocations();
        let balanced = (u64::from(slots) * u64::from(invocations) / u64::from(self.cells.count)).isqrt();
        let chunks = (balanced.next_power_of_two() as u32).min(invocations).min(MAX_SECTIONS);
        if self.shape.cpu { chunks } else { chunks.max(slots.div_ceil(GPU_CHUNK_SLOTS)) }
    }

    fn sections(&self, slots: u32) -> u32 {
        let chunks = self.chunks(slots);
        if is_segmented(&self.shape, slots) { chunks.div_ceil(SECTION_CHUNKS) } else { chunks }
    }

    /// A batch's parameters, for `run` in the region of `rows`.
    pub fn run_params(&self, batch: &Params, run: &Run<'_>, rows: Range<u32>) -> Params {
        let cells = Cells::of(&self.shape, [self.extent[0], rows.len() as u32]);
        let (chunks, sections) = (self.chunks(run.slots), self.sections(run.slots));
        let mut link_shift = batch.link_shift;
        if self.shape.old_llvmpipe {
            link_shift = link_shift.min((Shape::CAPPED_ROUNDS / run.slots.div_ceil(chunks) - 1).ilog2());
        }
        Params {
            first_row: rows.start,
            rows: rows.len() as u32,
            level_base: UVec4(cells.level_base),
            level_width: UVec4(cells.level_width),
            cells: cells.count,
            tiles: cells.tiles(),
            chunks,
            sections,
            row_sets: self.shape.binning_invocations().div_ceil(chunks).next_power_of_two(),
            link_shift,
            tails: sections * cells.count,
            winners: 2 * sections * cells.count,
            winners_per_block: self.winners_per_block(run.slots),
            ..*batch
        }
    }

    /// A run's parameters with tile lists, and how many lists it has at one time, which may be none.
    pub fn with_tile_lists(&self, params: &Params, run: &Run<'_>) -> (Params, u32) {
        let (tile_lists, element_words) = (self.words_before_lists(run) as u32, run.element_words());
        // The links come next.
        let lists = params.links.saturating_sub(tile_lists) / (element_words * params.tiles);
        (Params { tile_lists, element_words, ..*params }, lists.min(run.wanted_lists()))
    }
}

/// Cuts `rows` into pieces of `most` rows or fewer, none of which straddles two bands of an image.
pub(super) fn cut(rows: Range<u32>, most: u32, band_rows: u32) -> impl Iterator<Item = Range<u32>> {
    let from = move |start: u32| {
        let end = rows.end.min(start + most).min((start + 1).next_multiple_of(band_rows));
        (start < end).then_some(start..end)
    };
    std::iter::successors(from(rows.start), move |previous| from(previous.end))
}

/// Whether so many slots have more chunks than there can be sections: see bin.wgsl.
pub(super) fn is_segmented(shape: &Shape, slots: u32) -> bool {
    !shape.cpu && slots > MAX_SECTIONS * GPU_CHUNK_SLOTS
}

/// The cells of all levels: see wgsl/schedule/bins.wgsl.
#[derive(Clone, Copy)]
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
    use super::*;

    #[test]
    fn regions_cover_the_rows_and_end_where_a_band_does() {
        assert_eq!(Vec::from_iter(cut(8..700, 200, 512)), [8..208, 208..408, 408..512, 512..700]);
        assert_eq!(cut(16..16, 200, 512).count(), 0);
    }
}
