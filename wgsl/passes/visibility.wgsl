// For draws whose last passing fragment decides a pixel: runs the tests, and lists each block's winners
// for `shade`. No user code runs here, so one dispatch serves draws with any shaders.

// import block_tests, coverage, loop_cap

// For each pixel, 1 + the last slot that passed and writes colour.
var<private> winners: array<u32, BLOCK_PIXELS>;
// The row that `tests` came from.
var<private> draw: u32 = NO_SLOT;

@compute @workgroup_size(WORKGROUP_SIZE)
fn main(invocation: Invocation) {
    for_each_block(invocation);
    check_loop_cap();
}

fn visit_block(slots: vec2<u32>) {
    var cursor = open_lists(in_region(block_origin));
    var won = Mask();
    if any(cursor != Cursor(NO_NODE)) {
        load_block_depths();
        winners = array<u32, BLOCK_PIXELS>();
        loop {
            let hit = next_hit(&cursor, slots);
            if !has_any(hit.mask) {
                break;
            }
            let shape = primitive_quad(record_of(hit.slot) + RECORD_SHAPE);
            if (shape.w & INFO_DRAW) != draw {
                draw = shape.w & INFO_DRAW;
                tests = load_tests(draw);
            }
            let plane = load_depth_plane(hit.slot, hit.box);
            // Depths keep changing here, so their range is worth finding only for a large primitive.
            if edge_count(shape.w) != 0u {
                if test_depth_range(plane, stored_depth_range()).all_fail {
                    continue;
                }
            }
            let covered = coverage(hit, shape, 0u) & within_depth_bounds();
            if has_any(covered) {
                won |= resolve(hit.slot, covered & test_block_depths(plane));
            }
        }
        store_block_depths();
    }
    if COLOR {
        list_winners(won);
    }
}

// Returns the pixels that `slot` wins for now.
fn resolve(slot: u32, passed: Mask) -> Mask {
    let mask = select(Mask(), passed, has(tests.flags, COLOR_WRITE));
    if has_any(passed) {
        write_block_depths(passed);
        for (var bit: u32 = 0u; bit < BLOCK_PIXELS; bit++) {
            winners[bit] = select(winners[bit], slot + 1u, has_pixel(mask, bit));
        }
    }
    return mask;
}

fn list_winners(won: Mask) {
    var count = 0u;
    // From the last slot down. Subtracting makes those that are listed wrap round to the far end.
    var listed_from = NO_SLOT;
    for (var left: Mask = won; has_any(left); count++) {
        var distance = NO_SLOT;
        for (var bit: u32 = 0u; bit < BLOCK_PIXELS; bit++) {
            distance = min(distance, listed_from - 1u - winners[bit]);
        }
        listed_from -= distance + 1u;
        var mask = Mask();
        for (var bit: u32 = 0u; bit < BLOCK_PIXELS; bit++) {
            mask = shift_in(mask, bit, sign_if(winners[bit] == listed_from));
        }
        mask = finish_mask(mask);
        tiles.words[winner_address(count)] = mask.x;
        tiles.words[winner_address(count) + 1u] = mask.y;
        tiles.words[winner_address(count) + 2u] = listed_from;
        left &= ~mask;
    }
    tiles.words[winner_address(count) + 2u] = 0u;
}
