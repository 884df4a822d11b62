// Primitive assembly: from a slot to its instance and vertices.

import package::config::geometry::RESTARTS;
import package::geometry::index_fetch::{IndexRange, fetch_index};
import package::geometry::restart_table::{
    RESTART_GROUP, RestartEntry, after_last_restart, restart_entries, whole_primitives,
};
import package::math::bits::{has, usually_zero_quotient};
import package::memory::draw_entry::{
    Assembly, INDEXED, LAST_VERTEX_PROVOKES, POLYGON_MODE_FILL, PRIMITIVE_RESTART, TRIANGLE_FAN,
    TRIANGLE_STRIP, corners_of, is_list, slots_per_primitive,
};
import package::memory::params::params;

@group(0) @binding(5) var<storage, read> restart_table: array<RestartEntry>;

struct Primitive {
    // Counted from the draw's first.
    instance: u32,
    index: u32,
    // The edge or corner of an outlined triangle that this slot stands for.
    part: u32,
    // Places in the index buffer, or else vertex numbers. Points and lines repeat their last.
    elements: vec3<u32>,
    // The corner that gives the flat inputs, the viewport and the layer.
    provoking: u32,
    // False if a restart breaks it.
    whole: bool,
}

// `slot` counts from the draw's first in this batch.
fn assemble(assembly: Assembly, slot: u32) -> Primitive {
    var primitive: Primitive;
    let in_draw = assembly.skipped_slots + slot;
    primitive.instance = usually_zero_quotient(in_draw, assembly.slots_per_instance);
    let in_instance = in_draw - primitive.instance * assembly.slots_per_instance;
    primitive.index = select(in_instance / 3u, in_instance, assembly.polygon_mode == POLYGON_MODE_FILL);
    primitive.part = in_instance - primitive.index * slots_per_primitive(assembly.polygon_mode);
    primitive.whole = true;

    let corners = corners_of(assembly.topology);
    var first = assembly.first_element + primitive.index * select(1u, corners, is_list(assembly.topology));
    var strip_start = assembly.first_element;
    @if(RESTARTS) {
        if has(assembly.flags, PRIMITIVE_RESTART) {
            // After a restart, a list's primitive can begin at any index too.
            first = assembly.first_element + primitive.index;
            let strip = strip_at(first, corners);
            strip_start = max(strip_start, strip.start);
            let in_strips = strip.primitives_before - strip_at(assembly.first_element, corners).primitives_before;
            primitive.index = select(in_strips, primitive.index / corners, is_list(assembly.topology));
            primitive.whole = strip.whole & (!is_list(assembly.topology) | ((first - strip_start) % corners == 0u));
        }
    }

    let in_order = first + min(vec3(0u, 1u, 2u), vec3(corners - 1u));
    let odd = (assembly.topology == TRIANGLE_STRIP) & ((first - strip_start) % 2u == 1u);
    let fan = vec3(in_order.yz, strip_start);
    primitive.elements = select(select(in_order, in_order.xzy, odd), fan, assembly.topology == TRIANGLE_FAN);
    // An odd triangle of a strip, and any of a fan, has its newest vertex in the middle.
    let last = select(corners - 1u, 1u, odd | (assembly.topology == TRIANGLE_FAN));
    primitive.provoking = select(0u, last, has(assembly.flags, LAST_VERTEX_PROVOKES));
    return primitive;
}

// `values[corner]`. A CPU driver would go through such an index one lane at a time.
fn of_corner(values: vec3<u32>, corner: u32) -> u32 {
    return select(select(values.x, values.y, corner == 1u), values.z, corner == 2u);
}

struct Strip {
    start: u32,
    primitives_before: u32,
    whole: bool,
}

fn strip_at(element: u32, corners: u32) -> Strip {
    // Indices past the end are zeros, which restart nothing.
    let known = min(element, params.index_count);
    let entry = restart_table[known / 32u];
    let group = restart_table[restart_entries(params.index_count) + known / 32u / RESTART_GROUP];
    let whole = whole_primitives(entry.restarts, restart_table[known / 32u + 1u].restarts, corners);
    let bit = 1u << (known % 32u);
    return Strip(
        max(max(group.strip_start, entry.strip_start), after_last_restart(entry.restarts & (bit - 1u), known & ~31u)),
        group.primitives + entry.primitives + countOneBits(whole & (bit - 1u)) + element - known,
        has(whole, bit),
    );
}

fn vertex_index_of(assembly: Assembly, range: IndexRange, element: u32) -> u32 {
    if has(assembly.flags, INDEXED) {
        return fetch_index(range, element) + u32(assembly.vertex_offset);
    }
    return element;
}

// Vulkan's BaseVertex: the vertex offset of an indexed draw, and the first vertex of any other.
fn base_vertex(assembly: Assembly) -> u32 {
    return select(assembly.first_element, u32(assembly.vertex_offset), has(assembly.flags, INDEXED));
}

// The first instance that has a slot in this batch.
fn first_instance_in_batch(assembly: Assembly) -> u32 {
    return usually_zero_quotient(assembly.skipped_slots, assembly.slots_per_instance);
}

// Where the vertex pass put a primitive's vertices.
fn vertex_addresses(assembly: Assembly, range: IndexRange, slot: u32, primitive: Primitive) -> vec3<u32> {
    let corners = corners_of(assembly.topology);
    var vertices = slot * corners + min(vec3(0u, 1u, 2u), vec3(corners - 1u));
    if assembly.shared_vertices != 0u {
        let elements = primitive.elements;
        let wanted = vec3(fetch_index(range, elements.x), fetch_index(range, elements.y), fetch_index(range, elements.z));
        // The last shared vertex lies past every buffer's end, and stands for all that do.
        let within = min(wanted + u32(assembly.vertex_offset), vec3(assembly.shared_vertices - 1u));
        vertices = (primitive.instance - first_instance_in_batch(assembly)) * assembly.shared_vertices + within;
    }
    return assembly.vertex_base + vertices * assembly.vertex_texels;
}
