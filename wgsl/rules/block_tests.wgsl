// Depth bounds and the depth test for a whole block, whose depths stay in registers from its first
// primitive to its last. This is the fast path for one sample a pixel and no stencil test.

// import depth_attachment, depth_bounds, depth_clamp, depth_plane, depth_test

var<private> stored_depths: array<i32, BLOCK_PIXELS>;
var<private> incoming_depths: array<i32, BLOCK_PIXELS>;
var<private> depths_changed: bool;

// A CPU driver turns each load and store into a branch for each lane, which is slow to compile. So these
// two go round once for each row, and pick its registers with selects. `params.zero` keeps them loops.
fn load_block_depths() {
    if DEPTH {
        depths_changed = false;
        for (var bit: u32 = 0u; bit < BLOCK_PIXELS; bit++) {
            stored_depths[bit] = key_of_word(params.depth_clear);
        }
        for (var row: u32 = select(params.zero, BLOCK_HEIGHT, params.depth_is_clear != 0u); row < BLOCK_HEIGHT; row++) {
            let first = depth_address(block_origin + vec2(0, i32(row)), 0u);
            for (var column: u32 = 0u; column < BLOCK_WIDTH; column++) {
                let key = key_of_word(depth_attachment[first + column * DEPTH_WORDS]);
                for (var held: u32 = 0u; held < BLOCK_HEIGHT; held++) {
                    const bit: u32 = held * BLOCK_WIDTH + column;
                    stored_depths[bit] = select(stored_depths[bit], key, held == row);
                }
            }
        }
    }
}

fn store_block_depths() {
    if DEPTH {
        for (var row: u32 = select(BLOCK_HEIGHT, params.zero, depths_changed); row < BLOCK_HEIGHT; row++) {
            let first = depth_address(block_origin + vec2(0, i32(row)), 0u);
            for (var column: u32 = 0u; column < BLOCK_WIDTH; column++) {
                var key = 0;
                for (var held: u32 = 0u; held < BLOCK_HEIGHT; held++) {
                    key = select(key, stored_depths[held * BLOCK_WIDTH + column], held == row);
                }
                depth_attachment[first + column * DEPTH_WORDS] = word_of_key(key);
            }
        }
    }
}

// The pixels that pass the depth bounds test. No primitive is needed to tell.
fn within_depth_bounds() -> Mask {
    var mask = WHOLE_BLOCK;
    if DEPTH {
        if has(tests.flags, DEPTH_BOUNDS_TEST) {
            for (var bit: u32 = 0u; bit < BLOCK_PIXELS; bit++) {
                mask = shift_in(mask, bit, sign_if(depth_bounds_test(stored_depths[bit])));
            }
            mask = finish_mask(mask);
        }
    }
    return mask;
}

// The least and the greatest.
fn stored_depth_range() -> vec2<i32> {
    var range = vec2(stored_depths[0]);
    for (var bit: u32 = 0u; bit < BLOCK_PIXELS; bit++) {
        range = vec2(min(range.x, stored_depths[bit]), max(range.y, stored_depths[bit]));
    }
    return range;
}

// Both are false where only testing each pixel can tell.
struct Verdict {
    all_pass: bool,
    all_fail: bool,
}

// The depth test of a whole block, from the plane at its corners and the range of its `stored` depths.
fn test_depth_range(plane: DepthPlane, stored: vec2<i32>) -> Verdict {
    if DEPTH {
        let first = fixed_depth_at(plane, pixel_centre(block_origin));
        let across = plane.whole.yz * 8 * (BLOCK_SIZE - 1);
        // The fractions add less than this.
        let slack = 8 * (BLOCK_SIZE.x + BLOCK_SIZE.y);
        let least = first + vec2(dot(min(across, vec2(0)), vec2(1)) - slack, 0);
        let most = first + vec2(dot(max(across, vec2(0)), vec2(1)) + slack, 0);
        // Bias, clamp and rounding all keep the order of depths.
        let nearest = to_depth_format(depth_clamp(biased_depth(plane, least)));
        let farthest = to_depth_format(depth_clamp(biased_depth(plane, most)));
        // A steeper plane could wrap between a covered pixel and a corner.
        let gentle = all(vec2<u32>(abs(plane.whole.yz)) < vec2(1u << 20u));
        let alike = (gentle & ((farthest < stored.x) | (nearest > stored.y))) | depth_test_always_passes();
        let passes = depth_test(nearest, stored.x);
        return Verdict(alike & passes, alike & !passes);
    } else {
        return Verdict(true, false);
    }
}

// The pixels that pass the depth test, whether or not they are covered.
fn test_block_depths(plane: DepthPlane) -> Mask {
    if DEPTH {
        let along_x = depth_step(plane, vec2(8, 0));
        let along_y = depth_step(plane, vec2(0, 8));
        var row_start = fixed_depth_at(plane, pixel_centre(block_origin));
        var less = Mask();
        var greater = Mask();
        for (var row: u32 = 0u; row < BLOCK_HEIGHT; row++) {
            var fixed = row_start;
            for (var column: u32 = 0u; column < BLOCK_WIDTH; column++) {
                const bit: u32 = row * BLOCK_WIDTH + column;
                incoming_depths[bit] = to_depth_format(depth_clamp(biased_depth(plane, fixed)));
                less = shift_in(less, bit, sign_if(incoming_depths[bit] < stored_depths[bit]));
                greater = shift_in(greater, bit, sign_if(incoming_depths[bit] > stored_depths[bit]));
                fixed += along_x;
            }
            row_start += along_y;
        }
        return finish_mask(passes_compare(tests.flags, less, greater));
    } else {
        return WHOLE_BLOCK;
    }
}

// Keeps the depths that `test_block_depths` last worked out, for the pixels of `passed`.
fn write_block_depths(passed: Mask) {
    if DEPTH {
        let mask = select(Mask(), passed, has(tests.flags, DEPTH_WRITE));
        depths_changed |= has_any(mask);
        for (var bit: u32 = 0u; bit < BLOCK_PIXELS; bit++) {
            stored_depths[bit] = select(stored_depths[bit], incoming_depths[bit], has_pixel(mask, bit));
        }
    }
}
