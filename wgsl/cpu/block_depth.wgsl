// Depth bounds and the depth test for a whole block, whose depths stay in registers from its first primitive to
// its last. The arrays are in the order of a mask's bits.

import package::config::attachments::{DEPTH, DEPTH_WORDS, SAMPLES};
import package::config::shape::{BLOCK_HEIGHT, BLOCK_PIXELS, BLOCK_SAMPLES, BLOCK_WIDTH};
import package::depth::compare_op::passes_compare;
import package::depth::depth_bounds::depth_bounds_test;
import package::depth::depth_format::{key_of_word, word_of_key};
import package::depth::depth_range::{Verdict, test_depth_range};
import package::depth::depth_test::depth_compare_op;
import package::depth::fragment_depth::plane_depth_key;
import package::math::bits::has;
import package::memory::depth_attachment::{depth_address, depth_attachment};
import package::memory::draw_entry::{DEPTH_BOUNDS_TEST, DEPTH_WRITE, Tests};
import package::memory::params::{hidden_count, params};
import package::memory::primitive::pixel_centre;
import package::raster::block::BLOCK_SIZE;
import package::raster::depth_plane::{DepthPlane, depth_step, fixed_depth_at};
import package::raster::mask::{Mask, WHOLE_BLOCK, finish_mask, has_any, has_bit, shift_in, sign_if};
import package::raster::samples::sample_offset;

struct BlockDepths {
    stored: array<i32, BLOCK_SAMPLES>,
    // Those of the last primitive that `passing_depths` tested.
    incoming: array<i32, BLOCK_SAMPLES>,
    changed: bool,
    // The least and the greatest of `stored`. It is worked out when it is needed, and is empty until then.
    range: vec2<i32>,
}

const EMPTY_RANGE: vec2<i32> = vec2(1, 0);

// A CPU driver turns each load and store into a branch for each lane, which is slow to compile. So these
// two go round once for each row, and pick its registers with selects.
fn load_block_depths(depths: ptr<function, BlockDepths>, at: vec2<u32>) {
    @if(DEPTH) {
        let is_clear = params.depth_is_clear != 0u;
        depths.changed = false;
        depths.range = select(EMPTY_RANGE, vec2(key_of_word(params.depth_clear)), is_clear);
        @unroll for (var bit: u32 = 0u; bit < BLOCK_SAMPLES; bit++) {
            depths.stored[bit] = key_of_word(params.depth_clear);
        }
        for (var row: u32 = 0u; row < hidden_count(select(BLOCK_HEIGHT, 0u, is_clear)); row++) {
            let first = depth_address(at + vec2(0u, row), 0u);
            @unroll for (var column: u32 = 0u; column < BLOCK_WIDTH; column++) {
                @unroll for (var sample: u32 = 0u; sample < SAMPLES; sample++) {
                    let key = key_of_word(depth_attachment[first + (column * SAMPLES + sample) * DEPTH_WORDS]);
                    @unroll for (var held: u32 = 0u; held < BLOCK_HEIGHT; held++) {
                        const bit: u32 = sample * BLOCK_PIXELS + held * BLOCK_WIDTH + column;
                        depths.stored[bit] = select(depths.stored[bit], key, held == row);
                    }
                }
            }
        }
    }
}

fn store_block_depths(depths: ptr<function, BlockDepths>, at: vec2<u32>) {
    @if(DEPTH) {
        for (var row: u32 = 0u; row < hidden_count(select(0u, BLOCK_HEIGHT, depths.changed)); row++) {
            let first = depth_address(at + vec2(0u, row), 0u);
            @unroll for (var column: u32 = 0u; column < BLOCK_WIDTH; column++) {
                @unroll for (var sample: u32 = 0u; sample < SAMPLES; sample++) {
                    var key = 0;
                    @unroll for (var held: u32 = 0u; held < BLOCK_HEIGHT; held++) {
                        key = select(key, depths.stored[sample * BLOCK_PIXELS + held * BLOCK_WIDTH + column], held == row);
                    }
                    depth_attachment[first + (column * SAMPLES + sample) * DEPTH_WORDS] = word_of_key(key);
                }
            }
        }
    }
}

// The samples that pass the depth bounds test. No primitive is needed to tell.
fn within_depth_bounds(depths: ptr<function, BlockDepths>, tests: Tests) -> Mask {
    var mask = WHOLE_BLOCK;
    @if(DEPTH) {
        if has(tests.flags, DEPTH_BOUNDS_TEST) {
            @unroll for (var bit: u32 = 0u; bit < BLOCK_SAMPLES; bit++) {
                mask = shift_in(mask, bit, sign_if(depth_bounds_test(depths.stored[bit], tests.bounds_min, tests.bounds_max)));
            }
            mask = finish_mask(mask);
        }
    }
    return mask;
}

fn test_block_range(depths: ptr<function, BlockDepths>, tests: Tests, plane: DepthPlane, origin: vec2<i32>) -> Verdict {
    @if(DEPTH) {
        if depths.range.x > depths.range.y {
            var range = vec2(depths.stored[0]);
            @unroll for (var bit: u32 = 0u; bit < BLOCK_SAMPLES; bit++) {
                range = vec2(min(range.x, depths.stored[bit]), max(range.y, depths.stored[bit]));
            }
            depths.range = range;
        }
        return test_depth_range(tests, plane, origin, BLOCK_SIZE, depths.range);
    } @else {
        return Verdict(true, false);
    }
}

// The samples that pass the depth test, whether or not they are covered.
fn passing_depths(depths: ptr<function, BlockDepths>, tests: Tests, plane: DepthPlane, origin: vec2<i32>, verdict: Verdict) -> Mask {
    var passed = select(WHOLE_BLOCK, Mask(), verdict.all_fail);
    // A write needs each sample's depth in any case.
    @if(DEPTH) if !verdict.all_fail & (!verdict.all_pass | has(tests.flags, DEPTH_WRITE)) {
        let along_x = depth_step(plane, vec2(8, 0));
        let along_y = depth_step(plane, vec2(0, 8));
        var less = Mask();
        var greater = Mask();
        @unroll for (var sample: u32 = 0u; sample < SAMPLES; sample++) {
            var row_start = fixed_depth_at(plane, pixel_centre(origin) + sample_offset(sample));
            @unroll for (var row: u32 = 0u; row < BLOCK_HEIGHT; row++) {
                var fixed = row_start;
                @unroll for (var column: u32 = 0u; column < BLOCK_WIDTH; column++) {
                    const bit: u32 = sample * BLOCK_PIXELS + row * BLOCK_WIDTH + column;
                    depths.incoming[bit] = plane_depth_key(tests, plane, fixed);
                    less = shift_in(less, bit, sign_if(depths.incoming[bit] < depths.stored[bit]));
                    greater = shift_in(greater, bit, sign_if(depths.incoming[bit] > depths.stored[bit]));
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
fn write_block_depths(depths: ptr<function, BlockDepths>, tests: Tests, passed: Mask) {
    @if(DEPTH) if has(tests.flags, DEPTH_WRITE) & has_any(passed) {
        depths.changed = true;
        depths.range = EMPTY_RANGE;
        @unroll for (var bit: u32 = 0u; bit < BLOCK_SAMPLES; bit++) {
            depths.stored[bit] = select(depths.stored[bit], depths.incoming[bit], has_bit(passed, bit));
        }
    }
}
