// Assembles, clips, culls and sets up primitives, and writes a record for each slot.

// import assembly, general_primitive, items, small_triangle

@compute @workgroup_size(WORKGROUP_SIZE)
fn main(invocation: Invocation) {
    opaque_zero = params.zero;
    let slots = dispatch_slots();
    var draw = 0u;
    for (var item: u32 = first_item(invocation, slots.y - slots.x); item != NO_ITEM; item = next_item(item)) {
        let slot = slots.x + item;
        if (slot < assembly.first_slot) | (slot >= assembly.end_slot) {
            draw = find_draw(slot, true);
            assembly = load_assembly(draw);
            rasterization = load_rasterization(draw);
        }
        if !is_in_group(assembly.groups, SETUP_GROUP) {
            continue;
        }
        if !set_up(slot, draw) {
            store_primitive_quad(record_of(slot) + RECORD_BOX, vec4(DROPPED));
        }
    }
}

// Writes the slot's record, or returns false if the primitive is dropped.
fn set_up(slot: u32, draw: u32) -> bool {
    let primitive = assemble(slot - assembly.first_slot);
    let addresses = vertex_addresses(slot - assembly.first_slot, primitive);
    var row = draw;
    if rasterization.viewport_count > 1u {
        // The provoking vertex chooses. Vulkan leaves an index out of range undefined: here it is 0.
        let index = vertex_word(addresses.x, rasterization.viewport_index_word);
        row += select(0u, index, index < rasterization.viewport_count);
        rasterization = load_rasterization(row);
    }

    let bits = array(vertex_quad(addresses.x), vertex_quad(addresses.y), vertex_quad(addresses.z));
    let a = project(flush_denormals(bits[0]), addresses.x);
    let b = project(flush_denormals(bits[1]), addresses.y);
    let c = project(flush_denormals(bits[2]), addresses.z);
    let outcodes = vec3(outcode(a.position, a.address), outcode(b.position, b.address), outcode(c.position, c.address));
    // To explain a pixel, a primitive that the depth planes remove must get as far as its edges.
    let outside = outcodes.x & outcodes.y & outcodes.z & select(~0u, ~EDGE_PLANES, EXPLAIN);
    let finite = is_finite(bits[0]) & is_finite(bits[1]) & is_finite(bits[2]);
    let in_front = max(a.position.w, max(b.position.w, c.position.w)) > 0.0;
    let visible = all(rasterization.first_pixel <= rasterization.last_pixel);
    if !(primitive.whole & finite & in_front & visible & (outside == 0u)) {
        return false;
    }

    let triangle = assembly.topology >= TRIANGLE_LIST;
    let uncut = !has(outcodes.x | outcodes.y | outcodes.z, EDGE_PLANES);
    var setup: Setup;
    if triangle & (assembly.polygon_mode == POLYGON_MODE_FILL) & uncut & is_small(a, b, c) {
        setup = set_up_small_triangle(a, b, c);
    } else {
        vertices = array(a, b, c);
        setup = set_up_general(slot, assembly.topology, assembly.polygon_mode, primitive.part, outcodes);
    }
    if is_empty(setup.box) {
        return false;
    }

    let depth = pack_depth_plane(fixed_depth_plane(setup, triangle & has(rasterization.flags, DEPTH_BIAS)));
    let record = record_of(slot);
    store_primitive_quad(record + RECORD_BOX, vec4(pack_pair(setup.box.first), pack_pair(setup.box.last), depth[1].zw));
    store_primitive_quad(record + RECORD_DEPTH, depth[0]);
    store_primitive_quad(record + RECORD_SHAPE, vec4(setup.shape, setup.info | row));
    store_primitive_quad(record + RECORD_VERTICES, vec4(setup.vertices, primitive.index));
    return true;
}
