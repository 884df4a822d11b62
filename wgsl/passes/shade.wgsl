// Shades each pixel once, for the primitive that `visibility` found to win it.

// import shade_pixels

@compute @workgroup_size(WORKGROUP_BLOCKS_X, WORKGROUP_BLOCKS_Y)
fn main(
    @builtin(workgroup_id) workgroup: vec3<u32>,
    @builtin(num_workgroups) workgroups: vec3<u32>,
    @builtin(local_invocation_id) invocation: vec3<u32>,
) {
    if !enter_block(workgroup, workgroups, invocation) {
        return;
    }
    begin_shading();
    let slots = dispatch_slots();
    var draw = NO_SLOT;
    var in_group = false;
    var winner = 0u;
    var left = Mask();
    // Four pixels a round, so that an invocation with a small winner can take its next one while its
    // neighbours go on with large ones.
    loop {
        if !has_any(left) {
            let address = winner_address(winner);
            let slot = tiles[address + 2u] - 1u;
            winner++;
            // Winners come in falling order.
            if (slot == NO_SLOT) | (slot < slots.x) {
                break;
            }
            if slot >= slots.y {
                continue;
            }
            let shape = primitive_quad(record_of(slot) + RECORD_SHAPE);
            if (shape.w & INFO_DRAW) != draw {
                draw = shape.w & INFO_DRAW;
                load_push_constants(draw);
                in_group = is_in_group(load_assembly(draw).groups, FRAGMENT_GROUP);
            }
            if !in_group {
                continue;
            }
            load_fragment_inputs(slot, shape);
            left = Mask(tiles[address], tiles[address + 1u]);
        }
        _ = shade_four(&left);
    }
    end_shading();
}
