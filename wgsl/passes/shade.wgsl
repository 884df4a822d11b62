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
    for (var index: u32 = 0u; ; index++) {
        let mask = tiles[winner_address(index)];
        let slot = tiles[winner_address(index) + 1u];
        // Winners come in falling order.
        if mask == 0u || slot < slots.x {
            break;
        }
        if slot < slots.y {
            let info = record(slot, RECORD_INFO);
            if (info & INFO_DRAW) != draw {
                draw = info & INFO_DRAW;
                load_push_constants(draw);
            }
            load_fragment_inputs(slot, info);
            shade_pixels(mask);
        }
    }
    end_shading();
}
