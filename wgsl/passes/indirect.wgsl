// Reads the arguments of an indirect command, and gives its draws their slots in one batch.

import package::math::bits::has;
import package::math::int64::{Int64, unsigned_product};
import package::memory::draw_entry::{Assembly, DrawEntry, INDEXED, corners_of, is_list, slots_per_primitive};
import package::memory::scratch::{TOO_MANY_INDIRECT_PRIMITIVES, raise_fault};

struct IndirectParams {
    // In words.
    first_argument: u32,
    stride: u32,
    draw_count: u32,
    viewport_count: u32,
    // The batch holds the command's slots from `batch_start` on.
    batch_start: u32,
    batch_slots: u32,
    // The most slots that the host encoded batches for.
    slot_limit: u32,
}

@group(0) @binding(0) var<uniform> params: IndirectParams;
// It is then copied to the table that the other passes read.
@group(0) @binding(12) var<storage, read_write> entries: array<DrawEntry>;
@group(0) @binding(11) var<storage, read> source: array<u32>;

// Each invocation fills the entries of one viewport.
@compute @workgroup_size(16)
fn main(@builtin(local_invocation_index) viewport: u32) {
    if viewport >= params.viewport_count {
        return;
    }
    var start = 0u;
    for (var draw: u32 = 0u; draw < params.draw_count; draw++) {
        let entry = draw * params.viewport_count + viewport;
        var assembly = entries[entry].assembly;
        let slots = read_arguments(&assembly, params.first_argument + draw * params.stride);
        let fits = (slots.y == 0u) & (slots.x <= params.slot_limit - start);
        if !fits {
            raise_fault(TOO_MANY_INDIRECT_PRIMITIVES);
        }
        let end = start + select(0u, slots.x, fits);
        place(&assembly, start, end);
        entries[entry].assembly = assembly;
        entries[entry].draw_index = draw;
        start = end;
    }
}

// Returns the draw's slots, which may not fit 32 bits.
fn read_arguments(assembly: ptr<function, Assembly>, at: u32) -> Int64 {
    let indexed = has(assembly.flags, INDEXED);
    let elements = source[at];
    assembly.first_element = source[at + 2u];
    assembly.vertex_offset = select(0, i32(source[at + 3u]), indexed);
    assembly.first_instance = source[at + 3u + u32(indexed)];
    let corners = corners_of(assembly.topology);
    let in_strip = max(elements, corners - 1u) - (corners - 1u);
    let primitives = select(in_strip, elements / corners, is_list(assembly.topology));
    // Held above any limit, and below where the product would wrap.
    assembly.slots_per_instance = min(primitives, 1u << 30u) * slots_per_primitive(assembly.polygon_mode);
    return unsigned_product(assembly.slots_per_instance, source[at + 1u]);
}

// Keeps the part of the command's slots from `start` to `end` that lies in this batch.
fn place(assembly: ptr<function, Assembly>, start: u32, end: u32) {
    let batch = vec2(params.batch_start, params.batch_start + params.batch_slots);
    let slots = clamp(vec2(start, end), batch.xx, batch.yy) - batch.x;
    assembly.first_slot = slots.x;
    assembly.end_slot = slots.y;
    assembly.skipped_slots = max(start, batch.x) - start;
    assembly.first_vertex = slots.x * corners_of(assembly.topology);
    assembly.end_vertex = slots.y * corners_of(assembly.topology);
    assembly.vertex_base = assembly.first_vertex * assembly.vertex_texels;
}
