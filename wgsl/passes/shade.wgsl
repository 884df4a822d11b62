// Shades each pixel once, for the primitive that `visibility` found to win it.

// import shade_pixels

// The row of the last winner, and whether this dispatch shades its draw.
var<private> draw: u32 = NO_SLOT;
var<private> in_group: bool;

@compute @workgroup_size(WORKGROUP_SIZE)
fn main(invocation: Invocation) {
    begin_shading();
    for_each_block(invocation);
    end_shading();
}

fn visit_block(slots: vec2<u32>) {
    var winner = 0u;
    var left = Mask();
    // Four pixels a round, so that an invocation with a small winner can take its next one while its
    // neighbours go on with large ones.
    for (var done: bool = false; !done;) {
        if !has_any(left) {
            let address = winner_address(winner);
            let slot = tiles.words[address + 2u] - 1u;
            winner++;
            // Winners come in falling order.
            done = (slot == NO_SLOT) | (slot < slots.x);
            if !done & (slot < slots.y) {
                left = open_winner(slot, address);
            }
        }
        if has_any(left) {
            _ = shade_four(&left);
        }
    }
}

// Returns its pixels, or none if another dispatch shades it.
fn open_winner(slot: u32, address: u32) -> Mask {
    let shape = primitive_quad(record_of(slot) + RECORD_SHAPE);
    if (shape.w & INFO_DRAW) != draw {
        draw = shape.w & INFO_DRAW;
        load_push_constants(draw);
        in_group = is_in_group(load_assembly(draw).groups, FRAGMENT_GROUP);
    }
    var pixels = Mask();
    if in_group {
        load_fragment_inputs(slot, shape);
        pixels = Mask(tiles.words[address], tiles.words[address + 1u]);
    }
    return pixels;
}
