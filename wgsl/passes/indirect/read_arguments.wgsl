// Reads the arguments of indirect draws that lie in one buffer, with an invocation for each draw.

import package::config::shape::WORKGROUP_SIZE;
import package::math::bits::has;
import package::math::int64::unsigned_product;
import package::memory::draw_entry::{INDEXED, PRIMITIVE_RESTART, corners_of, is_list, slots_per_primitive};
import package::memory::scratch::{TOO_MANY_INDIRECT_PRIMITIVES, raise_fault};
import package::passes::indirect::draws::{indirect, indirect_draws};

@group(0) @binding(11) var<storage, read> arguments: array<u32>;

@compute @workgroup_size(WORKGROUP_SIZE)
fn main(@builtin(global_invocation_id) id: vec3<u32>) {
    if id.x >= indirect.draw_count {
        return;
    }
    var draw = indirect_draws[indirect.first_draw + id.x];
    let at = draw.first_argument;
    let indexed = has(draw.assembly.flags, INDEXED);
    let elements = arguments[at];
    draw.assembly.first_element = arguments[at + 2u];
    draw.assembly.vertex_offset = select(0, i32(arguments[at + 3u]), indexed);
    draw.assembly.first_instance = arguments[at + 3u + u32(indexed)];
    let corners = corners_of(draw.assembly.topology);
    let in_strip = max(elements, corners - 1u) - (corners - 1u);
    let primitives = select(in_strip, elements / corners, is_list(draw.assembly.topology) & !has(draw.assembly.flags, PRIMITIVE_RESTART));
    // Held above any limit, and below where the product would wrap.
    draw.assembly.slots_per_instance = min(primitives, 1u << 30u) * slots_per_primitive(draw.assembly.polygon_mode);
    let slots = unsigned_product(draw.assembly.slots_per_instance, arguments[at + 1u]);
    let fits = (slots.y == 0u) & (slots.x <= draw.slot_limit);
    if !fits {
        raise_fault(TOO_MANY_INDIRECT_PRIMITIVES);
    }
    draw.slots = select(0u, slots.x, fits);
    indirect_draws[indirect.first_draw + id.x] = draw;
}
