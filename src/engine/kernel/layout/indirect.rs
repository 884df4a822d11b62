//! The draws of an indirect batch: see wgsl/passes/indirect/draws.wgsl.

use super::draw::Assembly;
use super::macros::{shared_data, shared_parameters};

shared_data! {
    IndirectDraw {
        assembly: Assembly,
        first_entry: u32,
        viewport_count: u32,
        first_argument: u32,
        command_start: u32,
        slot_limit: u32,
        slots: u32,
        end: u32,
    }
    Span {
        first_draw: u32,
        last_draw: u32,
        items_per_slot: u32,
        workgroup_size: u32,
    }
}

shared_parameters! {
    IndirectParams {
        first_draw: u32,
        draw_count: u32,
        span_count: u32,
        round_slots: u32,
        slot_vertices: u32,
        slot_texels: u32,
    }
}
