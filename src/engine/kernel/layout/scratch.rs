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
    MOST_COARSENING = 10;
    HEADER_WORDS = 19 + MOST_COARSENING + MAX_TILE_LISTS;
    QUEUED_WORDS = 7;
    PIECE_WORDS = 3;
    PART_ITEMS = 256;
    BIN_SHIFT = 4;
    MOST_BUCKETS = 256;
    SIZE_OF_BIN_PARTS = MAX_TILE_LISTS;
    SIZE_OF_GENERAL_SETUP = MAX_TILE_LISTS + 1;
    SIZE_OF_STRIP = MAX_TILE_LISTS + 3;
    SIZED_DISPATCHES = MAX_TILE_LISTS + 4;
    WORKGROUPS_PER_ROW = 65_535;
    WINNER_WORDS = 3;
    RESTART_GROUP = 1024;
    REGISTERS = 384;
    PROGRAM_END = u32::MAX;
    PASSED = 9;
    PASSED_CLAMPED = 10;
}

/// The words at the start of the scratch buffer that hold fault flags.
pub(crate) const FAULT_WORDS: u32 = 4;
/// The word of the header that holds the round of an indirect batch. It follows the ticket counter.
pub(crate) const ROUND_WORD: u32 = FAULT_WORDS + 1;
/// The word that says where a round's lists are cut.
pub(crate) const CUT_WORD: u32 = ROUND_WORD + 1;
/// The words of the header that are zeroed only when a submission begins.
pub(crate) const LASTING_WORDS: u32 = CUT_WORD + 1;
/// The cut, and the first two words of the strip. Another round is needed unless all are 0.
pub(crate) const UNDRAWN_WORDS: std::ops::Range<u32> = CUT_WORD..CUT_WORD + 3;
/// Among them, `strip.is_unfinished`.
pub(crate) const UNFINISHED_WORD: u32 = CUT_WORD + 1;
/// The size of one dispatch, as the device writes it.
pub(crate) const DISPATCH_SIZE_BYTES: u64 = size_of::<wgpu::util::DispatchIndirectArgs>() as u64;
/// The most workgroup memory that a kernel takes: a little under WebGPU's default limit, as some adapters are.
pub(crate) const WORKGROUP_BYTES: u32 = 16_000;
/// log2 of a cell's side in tiles, at each level.
pub(crate) const LEVEL_SHIFTS: [u32; 4] = [0, 3, 6, 13];
