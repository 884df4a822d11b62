// Begins a round of an indirect batch. Each invocation places one draw, and sizes one dispatch.

import package::config::shape::WORKGROUP_SIZE;
import package::memory::draw_entry::corners_of;
import package::memory::draw_table::{ENTRY_ASSEMBLY, ENTRY_TEXELS, assembly_texels};
import package::memory::scratch::{TOO_MANY_INDIRECT_PRIMITIVES, raise_fault, scratch};
import package::memory::texels::texel_at;
import package::passes::indirect::draws::{Span, indirect, indirect_draws, slots_before};
import package::schedule::dispatch_sizes::workgroup_grid;

@group(0) @binding(19) var table_out: texture_storage_2d<rgba32uint, write>;
@group(0) @binding(11) var<storage, read> spans: array<Span>;
// Three words for each span, as `dispatchWorkgroupsIndirect` reads them.
@group(0) @binding(20) var<storage, read_write> span_sizes: array<u32>;

@compute @workgroup_size(WORKGROUP_SIZE)
fn main(@builtin(global_invocation_id) id: vec3<u32>) {
    if id.x < indirect.draw_count {
        place_draw(id.x);
    }
    if id.x < indirect.span_count {
        let span = spans[id.x];
        let slots = slots_in_round(span.first_draw, span.last_draw);
        let grid = workgroup_grid(((slots.y - slots.x) * span.items_per_slot + span.workgroup_size - 1u) / span.workgroup_size);
        span_sizes[3u * id.x] = grid.x;
        span_sizes[3u * id.x + 1u] = grid.y;
        span_sizes[3u * id.x + 2u] = 1u;
    }
}

fn slots_before_round() -> u32 {
    return scratch.round * indirect.round_slots;
}

// The first and the end slot that some draws have in this round.
fn slots_in_round(first_draw: u32, last_draw: u32) -> vec2<u32> {
    let start = vec2(slots_before_round());
    return clamp(vec2(slots_before(first_draw), indirect_draws[last_draw].end), start, start + indirect.round_slots) - start;
}

fn place_draw(number: u32) {
    let draw = indirect_draws[number];
    if draw.end - slots_before(draw.command_start) > draw.slot_limit {
        raise_fault(TOO_MANY_INDIRECT_PRIMITIVES);
    }
    let slots = slots_in_round(number, number);
    var assembly = draw.assembly;
    assembly.first_slot = slots.x;
    assembly.end_slot = slots.y;
    assembly.skipped_slots = max(slots_before(number), slots_before_round()) - slots_before(number);
    assembly.first_vertex = slots.x * indirect.slot_vertices;
    assembly.end_vertex = assembly.first_vertex + (slots.y - slots.x) * corners_of(assembly.topology);
    assembly.vertex_base = slots.x * indirect.slot_texels;
    let texels = assembly_texels(assembly);
    for (var entry: u32 = draw.first_entry; entry < draw.first_entry + draw.viewport_count; entry++) {
        @unroll for (var texel: u32 = 0u; texel < 4u; texel++) {
            textureStore(table_out, texel_at(entry * ENTRY_TEXELS + ENTRY_ASSEMBLY + texel), texels[texel]);
        }
    }
}
