// Depth bounds and the depth test for a whole block, whose depths stay in registers from its first
// primitive to its last. This is the fast path for one sample a pixel and no stencil test.

// import depth_attachment, depth_bounds, depth_clamp, depth_plane, depth_test

var<private> stored_depths: array<i32, BLOCK_PIXELS>;
var<private> incoming_depths: array<i32, BLOCK_PIXELS>;
var<private> depths_changed: bool;

fn load_block_depths() {
    if DEPTH {
        if params.depth_is_clear != 0u {
            for (var bit: u32 = 0u; bit < BLOCK_PIXELS; bit++) {
                stored_depths[bit] = key_of_word(params.depth_clear);
            }
        } else {
            for (var bit: u32 = 0u; bit < BLOCK_PIXELS; bit++) {
                stored_depths[bit] = key_of_word(depth_attachment[depth_address(pixel_of(bit), 0u)]);
            }
        }
    }
}

fn store_block_depths() {
    if DEPTH {
        if depths_changed {
            for (var bit: u32 = 0u; bit < BLOCK_PIXELS; bit++) {
                depth_attachment[depth_address(pixel_of(bit), 0u)] = word_of_key(stored_depths[bit]);
            }
        }
    }
}

// The pixels that pass the depth bounds test. No primitive is needed to tell.
fn within_depth_bounds() -> u32 {
    var mask = WHOLE_BLOCK;
    if DEPTH {
        if has(tests.flags, DEPTH_BOUNDS_TEST) {
            for (var bit: u32 = 0u; bit < BLOCK_PIXELS; bit++) {
                mask &= select(~(1u << bit), WHOLE_BLOCK, depth_bounds_test(stored_depths[bit]));
            }
        }
    }
    return mask;
}

// The pixels that pass the depth test, whether or not they are covered.
fn test_block_depths(slot: u32, info: u32) -> u32 {
    if DEPTH {
        let plane = load_depth_plane(slot, info);
        let along_x = depth_step(plane, vec2(8, 0));
        let along_y = depth_step(plane, vec2(0, 8));
        var row_start = fixed_depth_at(plane, pixel_centre(block_origin));
        var mask = 0u;
        for (var row: u32 = 0u; row < BLOCK_HEIGHT; row++) {
            var fixed = row_start;
            for (var column: u32 = 0u; column < BLOCK_WIDTH; column++) {
                const bit: u32 = row * BLOCK_WIDTH + column;
                incoming_depths[bit] = to_depth_format(depth_clamp(biased_depth(plane, fixed)));
                mask |= select(0u, 1u << bit, depth_test(incoming_depths[bit], stored_depths[bit]));
                fixed += along_x;
            }
            row_start += along_y;
        }
        return mask;
    } else {
        return WHOLE_BLOCK;
    }
}

// Keeps the depths that `test_block_depths` last worked out, for the pixels of `passed`.
fn write_block_depths(passed: u32) {
    if DEPTH {
        let mask = select(0u, passed, has(tests.flags, DEPTH_WRITE));
        depths_changed |= mask != 0u;
        for (var bit: u32 = 0u; bit < BLOCK_PIXELS; bit++) {
            stored_depths[bit] = select(stored_depths[bit], incoming_depths[bit], has(mask, 1u << bit));
        }
    }
}
