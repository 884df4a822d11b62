//! The structs and numbers that the kernels share with the host. Their WGSL twins say what each means.

use std::mem::offset_of;

use bytemuck::{Pod, Zeroable};

use crate::state::SampleCount;

macro_rules! shared_structs {
    ($($name:ident { $($field:ident: $type:ty,)+ })+) => {
        $(
            #[repr(C)]
            #[derive(Clone, Copy, Debug, Default, PartialEq, Pod, Zeroable)]
            pub(super) struct $name { $(pub $field: $type,)+ }
        )+

        /// Each struct's name, size, and fields with their offsets.
        #[cfg(test)]
        pub(super) fn layouts() -> Vec<(&'static str, usize, Vec<(&'static str, usize)>)> {
            vec![$((
                stringify!($name),
                size_of::<$name>(),
                vec![$((stringify!($field), offset_of!($name, $field)),)+],
            ),)+]
        }
    };
}

macro_rules! shared_constants {
    ($($name:ident = $value:expr;)+) => {
        $(
            #[allow(dead_code, reason = "the host has some only to test the kernels' own against")]
            pub(super) const $name: u32 = $value;
        )+

        #[cfg(test)]
        pub(super) const CONSTANTS: &[(&str, u32)] = &[$((stringify!($name), $name),)+];
    };
}

shared_structs! {
    Assembly {
        first_slot: u32,
        end_slot: u32,
        first_vertex: u32,
        end_vertex: u32,
        skipped_slots: u32,
        slots_per_instance: u32,
        vertex_base: u32,
        vertex_quads: u32,
        shared_vertices: u32,
        first_element: u32,
        vertex_offset: i32,
        first_instance: u32,
        topology: u32,
        polygon_mode: u32,
        flags: u32,
        groups: u32,
    }
    StoredSoft {
        mantissa: u32,
        exponent: i32,
        negative: u32,
    }
    Rasterization {
        half_extent: [f32; 2],
        centre: [i32; 2],
        first_pixel: [i32; 2],
        last_pixel: [i32; 2],
        depth_scale: StoredSoft,
        depth_offset: StoredSoft,
        min_depth: f32,
        max_depth: f32,
        bias_constant: f32,
        bias_slope: f32,
        bias_min: f32,
        bias_max: f32,
        flags: u32,
        viewport_count: u32,
        viewport_index_word: u32,
        clip_distances: u32,
    }
    Tests {
        stencil_ops: [u32; 2],
        stencil_values: [u32; 2],
        clamp_min: i32,
        clamp_max: i32,
        bounds_min: i32,
        bounds_max: i32,
        flags: u32,
        padding: [u32; 3],
    }
    Blend {
        constants: [f32; 4],
        attachments: [u32; 8],
    }
    Draw {
        assembly: Assembly,
        rasterization: Rasterization,
        tests: Tests,
        blend: Blend,
        push_constants: [u32; 32],
        viewport: [i32; 4],
        scissor: [i32; 4],
        number: u32,
        row: u32,
        padding: [u32; 2],
    }
    Params {
        zero: u32,
        first_draw: u32,
        last_draw: u32,
        group: u32,
        sample_reach: i32,
        slots: u32,
        plane_quads: u32,
        heads: u32,
        tails: u32,
        winners: u32,
        link_shift: u32,
        streams: u32,
        bands: u32,
        width: u32,
        first_row: u32,
        rows: u32,
        cells: u32,
        index_offset: u32,
        index_count: u32,
        index_shift: u32,
        depth_pitch: u32,
        depth_is_clear: u32,
        depth_clear: u32,
        query: u32,
        level_base: [u32; 4],
        level_width: [u32; 4],
        color_pitches: [u32; 8],
        resource_bytes: [u32; 16],
        attributes: [[u32; 4]; 16],
    }
    IndirectParams {
        first_argument: u32,
        stride: u32,
        draw_count: u32,
        viewport_count: u32,
        batch_start: u32,
        batch_slots: u32,
        slot_limit: u32,
        padding: u32,
    }
    TransferParams {
        pattern: [u32; 4],
        kept_bits: [u32; 4],
        zero: u32,
        width: u32,
        first_row: u32,
        rows: u32,
        source_pitch: u32,
        destination_pitch: u32,
        padding: [u32; 2],
    }
    RestartEntry {
        restarts: u32,
        strip_start: u32,
        primitives: u32,
    }
    Note {
        draw: u32,
        row: u32,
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
    INDEXED = 1;
    PRIMITIVE_RESTART = 2;

    VERTEX_GROUP = 0;
    SETUP_GROUP = 1;
    FRAGMENT_GROUP = 2;

    CULL_FRONT = 1;
    CULL_BACK = 2;
    FRONT_CLOCKWISE = 4;
    DEPTH_CLIP = 8;
    NEGATIVE_ONE_TO_ONE = 16;
    DEPTH_BIAS = 32;
    FLOAT_DEPTH_BIAS = 64;
    IDENTITY_DEPTH = 128;

    DEPTH_WRITE = 8;
    DEPTH_BOUNDS_TEST = 16;
    STENCIL_TEST = 32;
    COLOR_WRITE = 64;

    PER_INSTANCE = 1;
    NO_ELEMENTS = 2;

    RUNAWAY_LOOP = 0;
    DRIVER_LOOP_CAP = 1;
    TOO_MANY_DERIVATIVES = 2;
    TOO_MANY_INDIRECT_PRIMITIVES = 3;

    DRAW_ASSEMBLY = quads(offset_of!(Draw, assembly));
    DRAW_RASTERIZATION = quads(offset_of!(Draw, rasterization));
    DRAW_TESTS = quads(offset_of!(Draw, tests));
    DRAW_BLEND = quads(offset_of!(Draw, blend));
    DRAW_PUSH_CONSTANTS = quads(offset_of!(Draw, push_constants));
    DRAW_VIEWPORT = quads(offset_of!(Draw, viewport));
    DRAW_SCISSOR = quads(offset_of!(Draw, scissor));
    DRAW_NUMBER = quads(offset_of!(Draw, number));
    DRAW_QUADS = quads(size_of::<Draw>());

    QUADS_PER_ROW = 2048;
    RECORD_QUADS = 4;
    PLANES_EDGES = 4;
    WINNER_WORDS = 3;
    RESTART_GROUP = 1024;
    TRANSFER_WORKGROUP = 64;
    PASSED = 9;
    PASSED_CLAMPED = 10;
}

const fn quads(bytes: usize) -> u32 {
    assert!(bytes.is_multiple_of(16));
    bytes as u32 / 16
}

/// The words at the start of `tiles` that hold fault flags.
pub(super) const FAULT_WORDS: u32 = 4;
/// The flags and the ticket counter: all that comes before `tiles.words`.
pub(super) const HEADER_WORDS: u32 = FAULT_WORDS + 1;
pub(super) const SUBPIXELS: f64 = 256.0;
/// log2 of a cell's side in tiles, at each level.
pub(super) const LEVEL_SHIFTS: [u32; 4] = [0, 3, 6, 13];

/// How far a sample can lie from its pixel's centre along an axis, in subpixels.
pub(super) fn sample_reach(samples: SampleCount) -> i32 {
    if samples == SampleCount::One { 0 } else { 96 }
}

/// Binding numbers in group 0. A user's resources are group 1.
pub(super) mod binding {
    pub const PARAMS: u32 = 0;
    pub const DRAW_TABLE: u32 = 1;
    pub const TILES: u32 = 3;
    pub const INDICES: u32 = 4;
    pub const RESTART_TABLE: u32 = 5;
    pub const DEPTH_ATTACHMENT: u32 = 6;
    pub const QUERIES: u32 = 7;
    pub const SRGB_TABLE: u32 = 8;
    pub const TRACE: u32 = 9;
    pub const OUTCOMES: u32 = 10;
    pub const SOURCE: u32 = 11;
    pub const DESTINATION: u32 = 12;
    pub const DEPTH_TEXTURE: u32 = 13;
    pub const VERTICES: [u32; 2] = [14, 15];
    pub const PRIMITIVES: [u32; 2] = [16, 17];
    pub const COLOR_ATTACHMENTS: u32 = 24;
    pub const VERTEX_BUFFERS: u32 = 32;
}
