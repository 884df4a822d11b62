// For opaque draws, in which the last fragment to pass decides a sample. It runs the tests, and lists each block's
// winners for shade.wgsl. No user's code runs here, so one dispatch serves draws with any shaders and bindings.

import package::config::attachments::COLOR;
import package::config::shape::{BLOCK_SAMPLES, WORKGROUP_SIZE};
import package::cpu::block_depth::{BlockDepths, load_block_depths, store_block_depths};
import package::cpu::block_stencil::{BlockStencil, load_block_stencil, store_block_stencil};
import package::cpu::block_tests::{finish_tests, test_block};
import package::cpu::winners::{WINNER_STEP, end_winners, first_winner, store_winner};
import package::depth::test_state::{TestState, no_test_state, test_state_for};
import package::lists::bins::{Cursor, NO_NODE, peek_node};
import package::lists::blocks::{block_at, blocks_to_visit, open_lists};
import package::lists::hits::{Hit, next_hit};
import package::math::bits::has;
import package::math::exact::begin_exact_arithmetic;
import package::memory::draw_entry::{COLOR_WRITE, DEPTH_WRITE};
import package::memory::params::params;
import package::memory::primitive::{RECORD_SHAPE, edge_count, record_of, unpack_box};
import package::memory::texels::primitive_texel;
import package::raster::block::BLOCK_SIZE;
import package::raster::mask::{Mask, WHOLE_BLOCK, finish_mask, has_any, has_bit, shift_in, sign_if};
import package::schedule::dispatch::{NO_SLOT, dispatch_slots};
import package::schedule::items::{Invocation, NO_ITEM, first_item, next_item};
import package::schedule::loop_cap::check_loop_cap;
import package::schedule::region::{is_in_region, place_at};

// For each sample, 1 + the last slot that passed and writes colour.
alias Winners = array<u32, BLOCK_SAMPLES>;

@compute @workgroup_size(WORKGROUP_SIZE)
fn main(invocation: Invocation) {
    begin_exact_arithmetic(params.zero);
    let slots = dispatch_slots();
    let blocks = blocks_to_visit();
    var state = no_test_state();
    for (var item: u32 = first_item(invocation, blocks.count); item != NO_ITEM; item = next_item(item, blocks.count)) {
        let at = block_at(blocks, item);
        if is_in_region(at) {
            visit_block(at, open_lists(item, at), slots, &state);
        }
    }
    check_loop_cap();
}

fn visit_block(at: vec2<u32>, start: Cursor, slots: vec2<u32>, state: ptr<function, TestState>) {
    var cursor = start;
    var next_winner = first_winner(at);
    if peek_node(cursor) != NO_NODE {
        let block = place_at(at);
        var depths: BlockDepths;
        var stencil: BlockStencil;
        load_block_depths(&depths, at);
        load_block_stencil(&stencil, at);
        var winners = Winners();
        var won = Mask();
        for (var more: bool = true; more;) {
            let hit = next_hit(&cursor, slots, block);
            more = has_any(hit.mask);
            if more {
                let own = test_hit(&depths, &stencil, state, block.origin, hit);
                @if(COLOR) if has_any(own) {
                    won |= own;
                    @unroll for (var bit: u32 = 0u; bit < BLOCK_SAMPLES; bit++) {
                        winners[bit] = select(winners[bit], hit.slot + 1u, has_bit(own, bit));
                    }
                }
                more = peek_node(cursor) != NO_NODE;
            }
        }
        store_block_depths(&depths, at);
        store_block_stencil(&stencil, at);
        @if(COLOR) {
            next_winner = list_winners(&winners, won, next_winner);
        }
    }
    @if(COLOR) {
        end_winners(next_winner);
    }
}

// Returns the samples that the primitive wins for now.
fn test_hit(
    depths: ptr<function, BlockDepths>,
    stencil: ptr<function, BlockStencil>,
    state: ptr<function, TestState>,
    origin: vec2<i32>,
    hit: Hit,
) -> Mask {
    let shape = primitive_texel(record_of(hit.slot) + RECORD_SHAPE);
    *state = test_state_for(*state, shape.w);
    let tests = state.tests;
    // While depths keep changing, their range is worth finding only for a large primitive.
    let box = unpack_box(hit.box);
    let is_large = all(box.last - box.first > 2 * BLOCK_SIZE) & (edge_count(shape.w) != 0u);
    let results = test_block(depths, stencil, origin, *state, hit, shape, is_large | !has(tests.flags, DEPTH_WRITE));
    finish_tests(depths, stencil, tests, results, WHOLE_BLOCK);
    return select(Mask(), results.outcomes.passed, has(tests.flags, COLOR_WRITE));
}

// Returns the address after the last.
fn list_winners(winners: ptr<function, Winners>, won: Mask, first: u32) -> u32 {
    var address = first;
    // From the last slot down. Subtracting makes those that are listed wrap round to the far end.
    var listed_from = NO_SLOT;
    for (var left: Mask = won; has_any(left); address += WINNER_STEP) {
        var distance = NO_SLOT;
        @unroll for (var bit: u32 = 0u; bit < BLOCK_SAMPLES; bit++) {
            distance = min(distance, listed_from - 1u - winners[bit]);
        }
        listed_from -= distance + 1u;
        var mask = Mask();
        @unroll for (var bit: u32 = 0u; bit < BLOCK_SAMPLES; bit++) {
            mask = shift_in(mask, bit, sign_if(winners[bit] == listed_from));
        }
        mask = finish_mask(mask);
        store_winner(address, listed_from - 1u, mask);
        left &= ~mask;
    }
    return address;
}
