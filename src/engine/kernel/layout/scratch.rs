//! What the kernels write for each other and for the host: lists, fault flags and notes.

use super::macros::{shared_constants, shared_data};

shared_data! {
    RestartEntry {
        restarts: u32,
        strip_start: u32,
        primitives: u32,
    }
    Note {
        draw: u32,
        entry: u32,
        instance: u32,
        primitive: u32,
        sample: u32,
        outcome: u32,
        tested: u32,
        clip_z: f32,
        clip_w: f32,
        viewport_depth: f32,
        biased_depth: f32,
        unclamped_depth: f32,
        clamped_depth: f32,
        incoming: u32,
        stored: u32,
        stored_stencil: u32,
    }
}

shared_constants! {
    RUNAWAY_LOOP = 0;
    DRIVER_LOOP_CAP = 1;
    TOO_MANY_INDIRECT_PRIMITIVES = 2;

    TEXELS_PER_ROW = 2048;
    MAX_TILE_LISTS = 64;
    HEADER_WORDS = 10 + MAX_TILE_LISTS;
    SECTION_CHUNKS = 32;
    WINNER_WORDS = 3;
    RESTART_GROUP = 1024;
    PASSED = 9;
    PASSED_CLAMPED = 10;
}

/// The words at the start of the scratch buffer that hold fault flags.
pub(crate) const FAULT_WORDS: u32 = 4;
/// The words of the header that are zeroed only when a submission begins: the flags and the ticket counter.
pub(crate) const LASTING_WORDS: u32 = FAULT_WORDS + 1;
/// log2 of a cell's side in tiles, at each level.
pub(crate) const LEVEL_SHIFTS: [u32; 4] = [0, 3, 6, 13];
