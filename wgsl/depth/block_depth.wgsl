// Depth bounds and the depth test for a whole block, whose depths stay in registers from its first primitive to
// its last. The arrays are in the order of a mask's bits.

import package::config::attachments::{DEPTH, DEPTH_WORDS, SAMPLES};
import package::config::shape::{BLOCK_HEIGHT, BLOCK_PIXELS, BLOCK_SAMPLES, BLOCK_WIDTH};
import package::depth::compare_op::{COMPARE_OP_ALWAYS, passes_compare};
import package::depth::depth_bounds::depth_bounds_test;
import package::depth::depth_format::{key_of_word, word_of_key};
import package::depth::depth_test::{depth_compare_op, depth_test};
import package::depth::fragment_depth::fragment_depth_key;
import package::math::bits::has;
import package::memory::depth_attachment::{depth_address, depth_attachment};
import package::memory::draw_entry::{DEPTH_BOUNDS_TEST, DEPTH_WRITE, Tests};
import package::memory::params::{hidden_count, params};
import package::memory::primitive::pixel_centre;
import package::raster::depth_plane::{DepthPlane, depth_step, fixed_depth_at, unbiased_depth};
import package::raster::mask::{Mask, WHOLE_BLOCK, finish_mask, has_any, has_bit, shift_in, sign_if};
import package::raster::samples::sample_offset;
import package::schedule::block::{BLOCK_SIZE, block_origin};

var<private> stored_depths: array<i32, BLOCK_SAMPLES>;
var<private> incoming_depths: array<i32, BLOCK_SAMPLES>;
var<private> depths_changed: bool;
// The least and the greatest of the stored depths. It is worked out when it is needed, and is empty until then.
var<private> stored_range: vec2<i32>;

const EMPTY_RANGE: vec2<i32> = vec2(1, 0);

// A CPU driver turns each load and store into a branch for each lane, which is slow to compile. So these
// two go round once for each row, and pick its registers with selects.
fn load_block_depths() {
    @if(DEPTH) {
        let is_clear = params.depth_is_clear != 0u;
        depths_changed = false;
        stored_range = select(EMPTY_RANGE, vec2(key_of_word(params.depth_clear)), is_clear);
        @unroll for (var bit: u32 = 0u; bit < BLOCK_SAMPLES; bit++) {
            stored_depths[bit] = key_of_word(params.depth_clear);
        }
        for (var row: u32 = 0u; row < hidden_count(select(BLOCK_HEIGHT, 0u, is_clear)); row++) {
            let first = depth_address(block_origin + vec2(0, i32(row)), 0u);
            @unroll for (var column: u32 = 0u; column < BLOCK_WIDTH; column++) {
                @unroll for (var sample: u32 = 0u; sample < SAMPLES; sample++) {
                    let key = key_of_word(depth_attachment[first + (column * SAMPLES + sample) * DEPTH_WORDS]);
                    @unroll for (var held: u32 = 0u; held < BLOCK_HEIGHT; held++) {
                        const bit: u32 = sample * BLOCK_PIXELS + held * BLOCK_WIDTH + column;
                        stored_depths[bit] = select(stored_depths[bit], key, held == row);
                    }
                }
            }
        }
    }
}

fn store_block_depths() {
    @if(DEPTH) {
        for (var row: u32 = 0u; row < hidden_count(select(0u, BLOCK_HEIGHT, depths_changed)); row++) {
            let first = depth_address(block_origin + vec2(0, i32(row)), 0u);
            @unroll for (var column: u32 = 0u; column < BLOCK_WIDTH; column++) {
                @unroll for (var sample: u32 = 0u; sample < SAMPLES; sample++) {
                    var key = 0;
                    @unroll for (var held: u32 = 0u; held < BLOCK_HEIGHT; held++) {
                        key = select(key, stored_depths[sample * BLOCK_PIXELS + held * BLOCK_WIDTH + column], held == row);
                    }
                    depth_attachment[first + (column * SAMPLES + sample) * DEPTH_WORDS] = word_of_key(key);
                }
            }
        }
    }
}

// The samples that pass the depth bounds test. No primitive is needed to tell.
fn within_depth_bounds(tests: Tests) -> Mask {
    var mask = WHOLE_BLOCK;
    @if(DEPTH) {
        if has(tests.flags, DEPTH_BOUNDS_TEST) {
            @unroll for (var bit: u32 = 0u; bit < BLOCK_SAMPLES; bit++) {
                mask = shift_in(mask, bit, sign_if(depth_bounds_test(stored_depths[bit], tests.bounds_min, tests.bounds_max)));
            }
            mask = finish_mask(mask);
        }
    }
    return mask;
}

// Both are false where only testing each sample can tell.
struct Verdict {
    all_pass: bool,
    all_fail: bool,
}

// The depth test of the whole block at once, from the plane at its corners and the range of its stored depths.
fn test_depth_range(tests: Tests, plane: DepthPlane) -> Verdict {
    @if(DEPTH) {
        if stored_range.x > stored_range.y {
            stored_range = vec2(stored_depths[0]);
            @unroll for (var bit: u32 = 0u; bit < BLOCK_SAMPLES; bit++) {
                stored_range = vec2(min(stored_range.x, stored_depths[bit]), max(stored_range.y, stored_depths[bit]));
            }
        }
        // In eighths of a pixel, as far as a sample lies from its pixel's centre.
        const reach: i32 = select(3, 0, SAMPLES == 1u);
        let first = fixed_depth_at(plane, pixel_centre(block_origin) - 32 * reach);
        let across = plane.whole.yz * (8 * (BLOCK_SIZE - 1) + 2 * reach);
        // The fractions add less than this.
        let slack = 8 * (BLOCK_SIZE.x + BLOCK_SIZE.y);
        let least = first + vec2(dot(min(across, vec2(0)), vec2(1)) - slack, 0);
        let most = first + vec2(dot(max(across, vec2(0)), vec2(1)) + slack, 0);
        // Bias, clamp and rounding all keep the order of depths.
        let nearest = incoming_at(tests, plane, least);
        let farthest = incoming_at(tests, plane, most);
        // A steeper plane could wrap between a covered sample and a corner.
        let gentle = all(vec2<u32>(abs(plane.whole.yz)) < vec2(1u << 20u));
        let apart = gentle & ((farthest < stored_range.x) | (nearest > stored_range.y));
        let alike = apart | (depth_compare_op(tests) == COMPARE_OP_ALWAYS);
        let passes = depth_test(depth_compare_op(tests), nearest, stored_range.x);
        return Verdict(alike & passes, alike & !passes);
    } @else {
        return Verdict(true, false);
    }
}

fn incoming_at(tests: Tests, plane: DepthPlane, fixed: vec2<i32>) -> i32 {
    return fragment_depth_key(unbiased_depth(plane, fixed), plane.bias, tests);
}

// The samples that pass the depth test, whether or not they are covered.
fn passing_depths(tests: Tests, plane: DepthPlane, verdict: Verdict) -> Mask {
    var passed = select(WHOLE_BLOCK, Mask(), verdict.all_fail);
    // A write needs each sample's depth in any case.
    @if(DEPTH) if !verdict.all_fail & (!verdict.all_pass | has(tests.flags, DEPTH_WRITE)) {
        let along_x = depth_step(plane, vec2(8, 0));
        let along_y = depth_step(plane, vec2(0, 8));
        var less = Mask();
        var greater = Mask();
        @unroll for (var sample: u32 = 0u; sample < SAMPLES; sample++) {
            var row_start = fixed_depth_at(plane, pixel_centre(block_origin) + sample_offset(sample));
            @unroll for (var row: u32 = 0u; row < BLOCK_HEIGHT; row++) {
                var fixed = row_start;
                @unroll for (var column: u32 = 0u; column < BLOCK_WIDTH; column++) {
                    const bit: u32 = sample * BLOCK_PIXELS + row * BLOCK_WIDTH + column;
                    incoming_depths[bit] = incoming_at(tests, plane, fixed);
                    less = shift_in(less, bit, sign_if(incoming_depths[bit] < stored_depths[bit]));
                    greater = shift_in(greater, bit, sign_if(incoming_depths[bit] > stored_depths[bit]));
                    fixed += along_x;
                }
                row_start += along_y;
            }
        }
        passed = finish_mask(passes_compare(depth_compare_op(tests), less, greater));
    }
    return passed;
}

// Keeps the depths that `passing_depths` last worked out, for the samples of `passed`.
fn write_block_depths(tests: Tests, passed: Mask) {
    @if(DEPTH) if has(tests.flags, DEPTH_WRITE) & has_any(passed) {
        depths_changed = true;
        stored_range = EMPTY_RANGE;
        @unroll for (var bit: u32 = 0u; bit < BLOCK_SAMPLES; bit++) {
            stored_depths[bit] = select(stored_depths[bit], incoming_depths[bit], has_bit(passed, bit));
        }
    }
}
