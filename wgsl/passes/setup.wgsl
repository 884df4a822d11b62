// Assembles, clips, culls and sets up primitives, and writes a record for each slot.

// import assembly, general_primitive, small_triangle

@compute @workgroup_size(WORKGROUP_SIZE)
fn main(
    @builtin(workgroup_id) workgroup: vec3<u32>,
    @builtin(num_workgroups) workgroups: vec3<u32>,
    @builtin(local_invocation_index) invocation: u32,
) {
    opaque_zero = params.zero;
    let slots = dispatch_slots();
    let first = slots.x + first_item(workgroup, workgroups, invocation);
    let end = min(first + WORKGROUP_SIZE * ITEMS_PER_INVOCATION, slots.y);
    var draw = 0u;
    for (var slot: u32 = first; slot < end; slot += WORKGROUP_SIZE) {
        if slot >= assembly.end_slot {
            draw = find_draw(slot, true);
            assembly = draws[draw].assembly;
            rasterization = draws[draw].rasterization;
        }
        set_record(slot, RECORD_FIRST_PIXEL, set_up(slot, draw));
    }
}

fn load_position(address: u32) -> vec4<u32> {
    return vec4(geometry[address], geometry[address + 1u], geometry[address + 2u], geometry[address + 3u]);
}

// Writes all of a record but its first word, which it returns.
fn set_up(slot: u32, draw: u32) -> u32 {
    let primitive = assemble(slot - assembly.first_slot);
    let addresses = vertex_addresses(slot - assembly.first_slot, primitive);
    var row = draw;
    if rasterization.viewport_count > 1u {
        // The provoking vertex chooses. Vulkan leaves an index out of range undefined: here it is 0.
        let index = geometry[addresses.x + rasterization.viewport_index_word];
        row += select(0u, index, index < rasterization.viewport_count);
        rasterization = draws[row].rasterization;
    }

    let bits = array(load_position(addresses.x), load_position(addresses.y), load_position(addresses.z));
    let a = project(flush_denormals(bits[0]), addresses.x);
    let b = project(flush_denormals(bits[1]), addresses.y);
    let c = project(flush_denormals(bits[2]), addresses.z);
    let outcodes = vec3(outcode(a.position, a.address), outcode(b.position, b.address), outcode(c.position, c.address));
    // To explain a pixel, a primitive that the depth planes remove must get as far as its edges.
    let outside = outcodes.x & outcodes.y & outcodes.z & select(~0u, ~EDGE_PLANES, EXPLAIN);
    let finite = is_finite(bits[0]) && is_finite(bits[1]) && is_finite(bits[2]);
    let in_front = max(a.position.w, max(b.position.w, c.position.w)) > 0.0;
    let visible = all(rasterization.first_pixel <= rasterization.last_pixel);
    if !(primitive.whole && finite && in_front && visible && outside == 0u) {
        return DROPPED;
    }

    let triangle = assembly.topology >= TRIANGLE_LIST;
    let uncut = !has(outcodes.x | outcodes.y | outcodes.z, EDGE_PLANES);
    var setup: Setup;
    if triangle && assembly.polygon_mode == POLYGON_MODE_FILL && uncut && is_small(a, b, c) {
        setup = set_up_small_triangle(slot, a, b, c);
    } else {
        vertices = array(a, b, c);
        setup = set_up_general(slot, assembly.topology, assembly.polygon_mode, primitive.part, outcodes);
    }
    if is_empty(setup.box) {
        return DROPPED;
    }

    setup.info |= row | select(0u, INFO_BIASED, triangle && has(rasterization.flags, DEPTH_BIAS));
    set_record(slot, RECORD_LAST_PIXEL, pack_pair(setup.box.last));
    set_record(slot, RECORD_INFO, setup.info);
    store_depth_plane(slot, fixed_depth_plane(setup), setup.info);
    set_record(slot, RECORD_VERTICES, setup.vertices.x);
    set_record(slot, RECORD_VERTICES + 1u, setup.vertices.y);
    set_record(slot, RECORD_VERTICES + 2u, setup.vertices.z);
    if has(assembly.flags, STORE_PRIMITIVE_INDEX) {
        set_record(slot, RECORD_PRIMITIVE_INDEX, primitive.index);
    }
    return pack_pair(setup.box.first);
}
