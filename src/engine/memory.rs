//! Sizes: how much a batch and a region may hold, and where each part lies in scratch memory.
//!
//! The region may take two thirds of `tiles`, and the links get the rest. Every size is a worst case,
//! so nothing on the device can overflow.

use std::ops::Range;

use super::batch::Batch;
use super::layout::{HEADER_WORDS, LEVEL_SHIFTS, Params, RECORD_QUADS, WINNER_WORDS};
use super::scratch::{ROW_BYTES, ScratchSizes};
use super::shape::Shape;
use crate::command::Targets;
use crate::device::Device;
use crate::error::{Error, Result};
use crate::resource::Image;

/// With fewer links, a small primitive on the corner of four cells would go up to the top level.
const MIN_LINK_SHIFT: u32 = 2;
/// Past this many cells, the next level is as fast and far cheaper to bin.
const MAX_LINK_SHIFT: u32 = 10;
const MAX_STREAMS: u32 = 32;
/// The least region: a row of tiles.
const MIN_ROWS: u32 = 8;

/// What the batches of one pass have to fit.
pub(super) struct Capacity {
    shape: Shape,
    width: u32,
    /// A power of two, so that no region straddles two slabs of an image.
    pub region_rows: u32,
    region_words: u32,
    binning_invocations: u32,
    pub vertex_quads: u32,
    pub primitive_quads: u32,
    links: u32,
    pub slots: u32,
}

impl Capacity {
    pub fn new(device: &Device, shape: Shape, targets: &Targets) -> Result<Self> {
        let limits = device.scratch_limits();
        let tile_words = (limits.tiles / 4) as u32;
        let [width, height] = targets.extent;
        let binning_invocations = shape.binning_invocations();
        let words_for = |rows: u32| {
            let extent = [width, rows.min(height)];
            // A head and a tail for each list, and at worst a winner for each pixel, and an end mark.
            2 * binning_invocations.min(MAX_STREAMS) * cell_levels(&shape, extent).cells
                + WINNER_WORDS * (shape.block_pixels() + 1) * shape.blocks(extent)
        };
        let mut region_rows =
            targets.images().map(Image::slab_rows).fold(height.next_power_of_two(), u32::min);
        while region_rows > MIN_ROWS && words_for(region_rows) > tile_words / 3 * 2 {
            region_rows /= 2;
        }
        let region_words = words_for(region_rows);
        // The share of `tiles` must hold the region and its links, and each texture needs a row.
        let needed = (u64::from(region_words) * 20).max(4 * ROW_BYTES);
        let budget = device.options().scratch_budget;
        if budget < needed {
            return Err(Error::InvalidArgument(format!(
                "the scratch budget is {budget} bytes; a target {width} wide needs at least {needed}"
            )));
        }
        let [vertex_quads, primitive_quads] =
            [limits.vertices, limits.primitives].map(|bytes| (bytes / 16) as u32);
        let links = tile_words - HEADER_WORDS - region_words;
        let slots = (links >> (MIN_LINK_SHIFT + 1)).min(device.options().max_batch_primitives);
        Ok(Self {
            shape,
            width,
            region_rows,
            region_words,
            binning_invocations,
            vertex_quads,
            primitive_quads,
            links,
            slots,
        })
    }

    /// The layout of a batch, and the scratch memory that it needs.
    pub fn lay_out(&self, batch: &Batch) -> (Params, ScratchSizes) {
        let Batch { slots, plane_quads, .. } = *batch;
        let link_shift = (self.links / slots).ilog2().min(MAX_LINK_SHIFT);
        let heads = slots << link_shift;
        let params = Params { slots, plane_quads, heads, link_shift, width: self.width, ..Params::default() };
        let scratch = ScratchSizes {
            vertices: u64::from(batch.vertex_quads) * 16,
            primitives: u64::from(slots * (RECORD_QUADS + plane_quads)) * 16,
            tiles: u64::from(HEADER_WORDS + heads + self.region_words) * 4,
        };
        (params, scratch)
    }

    /// A batch's layout, for a run of `slots` that are binned together in the region of `rows`.
    pub fn run_params(&self, batch: &Params, slots: u32, rows: Range<u32>) -> Params {
        let (first_row, rows) = (rows.start, rows.len() as u32);
        let Levels { level_base, level_width, cells } = cell_levels(&self.shape, [self.width, rows]);

        // Each stream has a list for every cell to clear and join, and each band reads every slot of its
        // stream. The sum of the two costs is least where they are equal.
        let balanced = (u64::from(slots) * u64::from(self.binning_invocations) / u64::from(cells)).isqrt();
        let streams = (balanced.next_power_of_two() as u32).min(self.binning_invocations).min(MAX_STREAMS);
        let bands = self.binning_invocations / streams;
        let mut link_shift = batch.link_shift;
        if self.shape.old_llvmpipe {
            link_shift = link_shift.min((Shape::CAPPED_ROUNDS / slots.div_ceil(streams) - 1).ilog2());
        }
        let tails = batch.heads + streams * cells;
        let winners = tails + streams * cells;
        Params {
            first_row,
            rows,
            level_base,
            level_width,
            cells,
            streams,
            bands,
            link_shift,
            tails,
            winners,
            ..*batch
        }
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
