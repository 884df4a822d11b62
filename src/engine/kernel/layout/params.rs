//! The parameters of a batch's dispatches: see wgsl/memory/params.wgsl.

use super::macros::{shared_constants, shared_parameters};
use super::vector::{UVec2, UVec4};
use crate::state::SampleCount;

shared_parameters! {
    Params {
        zero: u32,
        control_zero: u32,
        first_entry: u32,
        last_entry: u32,
        group: u32,
        sample_reach: i32,
        slots: u32,
        plane_texels: u32,
        first_binding_texel: u32,
        binding_texels: u32,
        winners: u32,
        tails: u32,
        links: u32,
        link_shift: u32,
        cells: u32,
        chunks: u32,
        row_sets: u32,
        winners_per_block: u32,
        longest_list: u32,
        strip_progress: u32,
        found: u32,
        strip_pixels: u32,
        strip_fragments: u32,
        bin_counts: u32,
        part_table: u32,
        pool: u32,
        pool_parts: u32,
        sorts_cells: u32,
        fills_lists: u32,
        tile_lists: u32,
        first_listed_group: u32,
        listed_groups: u32,
        tiles: u32,
        element_words: u32,
        tile_blocks: u32,
        width: u32,
        rows: u32,
        first_row: u32,
        first_layer: u32,
        layer_rows: u32,
        index_offset: u32,
        index_count: u32,
        index_shift: u32,
        depth_pitch: u32,
        depth_is_clear: u32,
        depth_clear: u32,
        stencil_is_clear: u32,
        stencil_clear: u32,
        writing_compare_ops: u32,
        query: u32,
        workgroups: UVec2,
        level_base: UVec4,
        level_width: UVec4,
        color_pitches: [UVec4; 2],
    }
}

shared_constants! {
    BINDINGS_ATTRIBUTES = 4;

    PER_INSTANCE = 1;
    NO_ELEMENTS = 2;

    FIRST_SRGB_BUCKET = (127 - 13) << 8;
    LAST_SRGB_BUCKET = 127 << 8;
}

pub(crate) const SUBPIXELS: f64 = 256.0;

/// How far a sample can lie from its pixel's centre along an axis, in subpixels.
pub(crate) fn sample_reach(samples: SampleCount) -> i32 {
    if samples == SampleCount::One { 0 } else { 96 }
}
