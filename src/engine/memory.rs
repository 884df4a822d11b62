//! Sizes: how much a batch and a region may hold, and where each part lies in scratch memory.
//!
//! Half the budget is `geometry`. The other half is `tiles`, of which the region may take half and
//! the slots get the rest. Every size is a worst case, so nothing on the device can overflow.

use super::layout::{FAULT_WORDS, LEVEL_SHIFTS, Params, RECORD_WORDS};
use super::shape::Shape;
use crate::command::Targets;
use crate::device::Device;
use crate::error::{Error, Result};
use crate::resource::Image;

/// With fewer links, a small primitive on the corner of four cells would go up to the top level.
const MIN_LINK_SHIFT: u32 = 2;
/// Past this many cells, the next level is as fast and far cheaper to bin.
const MAX_LINK_SHIFT: u32 = 8;
/// The least region: a row of tiles.
const MIN_ROWS: u32 = 8;

/// What the batches of one pass have to fit.
pub(super) struct Capacity {
    shape: Shape,
    width: u32,
    /// A power of two, so that no region straddles two slabs of an image.
    pub region_rows: u32,
    region_words: u32,
    streams: u32,
    bands: u32,
    /// For planes and vertices.
    pub geometry_words: u32,
    /// For records and links.
    slot_words: u32,
    pub slots: u32,
}

impl Capacity {
    pub fn new(device: &Device, shape: Shape, targets: &Targets) -> Result<Self> {
        let buffer_words = (device.scratch_buffer_limit() / 4) as u32;
        let [width, height] = targets.extent;
        let (streams, bands) = shape.streams_and_bands();
        let words_for = |rows: u32| {
            let extent = [width, rows.min(height)];
            let blocks = extent[0].div_ceil(shape.block[0]) * extent[1].div_ceil(shape.block[1]);
            // A head and a tail for each list, and at worst a winner for each pixel, and an end mark.
            2 * streams * cell_levels(&shape, extent).cells + 2 * (shape.block_pixels() + 1) * blocks
        };
        let mut region_rows =
            targets.images().map(Image::slab_rows).fold(height.next_power_of_two(), u32::min);
        while region_rows > MIN_ROWS && words_for(region_rows) > buffer_words / 2 {
            region_rows /= 2;
        }
        let region_words = words_for(region_rows);
        // Enough for one primitive with every output and clip distance.
        const LEAST_WORDS: u32 = 512;
        let needed = u64::from((2 * region_words).max(LEAST_WORDS)) * 8;
        let budget = device.options().scratch_budget;
        if budget < needed {
            return Err(Error::InvalidArgument(format!(
                "the scratch budget is {budget} bytes; a target {width} wide needs at least {needed}"
            )));
        }
        let slot_words = buffer_words - region_words;
        let slots =
            (slot_words / (RECORD_WORDS + (2 << MIN_LINK_SHIFT))).min(device.options().max_batch_primitives);
        let geometry_words = buffer_words - FAULT_WORDS;
        Ok(Self {
            shape,
            width,
            region_rows,
            region_words,
            streams,
            bands,
            geometry_words,
            slot_words,
            slots,
        })
    }

    /// The layout of a batch, and the bytes of `tiles` that it needs.
    pub fn batch_params(&self, slots: u32, plane_words: u32) -> (Params, u64) {
        let streams = self.streams.min(slots);
        let mut links_per_slot = self.slot_words / slots - RECORD_WORDS;
        if self.shape.loop_cap {
            links_per_slot = links_per_slot.min(Shape::CAPPED_ROUNDS / slots.div_ceil(streams) - 1);
        }
        let link_shift = links_per_slot.ilog2().min(MAX_LINK_SHIFT);
        let links = slots * RECORD_WORDS;
        let heads = links + (slots << link_shift);
        let (planes, bands, width) = (FAULT_WORDS, self.bands, self.width);
        let params = Params {
            planes,
            plane_words,
            links,
            heads,
            link_shift,
            streams,
            bands,
            width,
            ..Params::default()
        };
        (params, u64::from(heads + self.region_words) * 4)
    }

    /// A batch's layout, for the region of `rows` from `first_row`.
    pub fn region_params(&self, batch: &Params, first_row: u32, rows: u32) -> Params {
        let Levels { level_base, level_width, cells } = cell_levels(&self.shape, [self.width, rows]);
        let tails = batch.heads + batch.streams * cells;
        let winners = tails + batch.streams * cells;
        Params { first_row, rows, level_base, level_width, cells, tails, winners, ..*batch }
    }
}

struct Levels {
    level_base: [u32; 4],
    level_width: [u32; 4],
    cells: u32,
}

fn cell_levels(shape: &Shape, extent: [u32; 2]) -> Levels {
    let mut levels = Levels { level_base: [0; 4], level_width: [0; 4], cells: 0 };
    for (level, shift) in LEVEL_SHIFTS.into_iter().enumerate() {
        let [width, height] = [0, 1].map(|axis| extent[axis].div_ceil(1 << (shape.tile_shift[axis] + shift)));
        levels.level_base[level] = levels.cells;
        levels.level_width[level] = width;
        levels.cells += width * height;
    }
    levels
}
