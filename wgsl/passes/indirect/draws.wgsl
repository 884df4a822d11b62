// The draws of an indirect batch, whose counts only the device knows.
//
// read_arguments.wgsl finds each draw's slots, and sum_slots.wgsl lays all of them end to end. They may be more than
// scratch memory holds, so the batch is drawn in rounds. In each, place_draws.wgsl writes into the table which slots
// of each draw belong to `scratch.round`, and sizes the round's dispatches.
//
// The host gets these structs through build/twins.rs.

import package::memory::draw_entry::Assembly;

struct IndirectDraw {
    // As the table has it, but for its place in a round.
    assembly: Assembly,
    first_entry: u32,
    viewport_count: u32,
    // In words.
    first_argument: u32,
    // The first draw of its command, and the most slots that the command may have.
    command_start: u32,
    slot_limit: u32,
    slots: u32,
    // The slots of this draw and of all before it.
    end: u32,
}

// A dispatch over some of the draws.
struct Span {
    first_draw: u32,
    last_draw: u32,
    items_per_slot: u32,
    workgroup_size: u32,
}

struct IndirectParams {
    // The draws that this dispatch handles.
    first_draw: u32,
    draw_count: u32,
    span_count: u32,
    // The most slots in a round, and the room that each has for vertices and for their texels.
    round_slots: u32,
    slot_vertices: u32,
    slot_texels: u32,
}

@group(0) @binding(0) var<uniform> indirect: IndirectParams;
@group(0) @binding(12) var<storage, read_write> indirect_draws: array<IndirectDraw>;

// The slots of all draws before this one.
fn slots_before(draw: u32) -> u32 {
    return select(0u, indirect_draws[max(draw, 1u) - 1u].end, draw != 0u);
}
