//! The table of draws: see wgsl/memory/draw_entry.wgsl.

use std::mem::offset_of;

use super::macros::{shared_constants, shared_data};

shared_data! {
    Assembly {
        first_slot: u32,
        end_slot: u32,
        first_vertex: u32,
        end_vertex: u32,
        skipped_slots: u32,
        slots_per_instance: u32,
        vertex_base: u32,
        vertex_texels: u32,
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
        half_line_width: i32,
        point_size_word: u32,
        viewport_index_word: u32,
        clip_distances: u32,
        cull_distances: u32,
        cull_distance_word: u32,
        layer_word: u32,
        layer_count: u32,
        padding: [u32; 2],
    }
    Tests {
        stencil_ops: [u32; 2],
        stencil_values: [u32; 2],
        clamp_min: i32,
        clamp_max: i32,
        bounds_min: i32,
        bounds_max: i32,
        flags: u32,
        masked_samples: u32,
        clamp_min_code: i32,
        clamp_max_code: i32,
    }
    Blend {
        constants: [f32; 4],
        attachments: [u32; 8],
        logic_op: u32,
        second_source: u32,
        padding: [u32; 2],
    }
    DrawEntry {
        assembly: Assembly,
        rasterization: Rasterization,
        tests: Tests,
        blend: Blend,
        push_constants: [[u32; 4]; 16],
        viewport: [i32; 4],
        scissor: [i32; 4],
        number: u32,
        entry: u32,
        draw_index: u32,
        padding: u32,
    }
}

shared_constants! {
    INDEXED = 1;
    PRIMITIVE_RESTART = 2;
    LAST_VERTEX_PROVOKES = 4;

    VERTEX_GROUP = 0;
    SETUP_GROUP = 1;

    CULL_FRONT = 1;
    CULL_BACK = 2;
    FRONT_CLOCKWISE = 4;
    DEPTH_CLIP = 8;
    NEGATIVE_ONE_TO_ONE = 16;
    DEPTH_BIAS = 32;
    FLOAT_DEPTH_BIAS = 64;
    IDENTITY_DEPTH = 128;
    DISCARD_ALL = 256;

    DEPTH_WRITE = 8;
    DEPTH_BOUNDS_TEST = 16;
    STENCIL_TEST = 32;
    COLOR_WRITE = 64;

    ENTRY_ASSEMBLY = texels(offset_of!(DrawEntry, assembly));
    ENTRY_RASTERIZATION = texels(offset_of!(DrawEntry, rasterization));
    ENTRY_TESTS = texels(offset_of!(DrawEntry, tests));
    ENTRY_BLEND = texels(offset_of!(DrawEntry, blend));
    ENTRY_PUSH_CONSTANTS = texels(offset_of!(DrawEntry, push_constants));
    ENTRY_VIEWPORT = texels(offset_of!(DrawEntry, viewport));
    ENTRY_SCISSOR = texels(offset_of!(DrawEntry, scissor));
    ENTRY_NUMBER = texels(offset_of!(DrawEntry, number));
    ENTRY_TEXELS = texels(size_of::<DrawEntry>());

    RECORD_TEXELS = 4;
    PLANES_EDGES = 4;
}

const fn texels(bytes: usize) -> u32 {
    assert!(bytes.is_multiple_of(16));
    bytes as u32 / 16
}
