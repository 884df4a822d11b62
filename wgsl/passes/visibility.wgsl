// For opaque draws, in which the last fragment to pass decides a sample. It runs the tests, and lists each block's
// winners for shade.wgsl. No user's code runs here, so one dispatch serves draws with any shaders and bindings.

import package::config::attachments::COLOR;
import package::config::shape::{BLOCK_SAMPLES, WORKGROUP_SIZE};
import package::depth::block_tests::{
    TestState, finish_tests, load_block, load_test_state, store_block, test_block,
};
import package::math::bits::has;
import package::math::exact::begin_exact_arithmetic;
import package::memory::draw_entry::{COLOR_WRITE, DEPTH_WRITE};
import package::memory::params::params;
import package::memory::primitive::{INFO_ENTRY, RECORD_SHAPE, edge_count, record_of, unpack_pair};
import package::memory::texels::primitive_texel;
import package::raster::mask::{Mask, WHOLE_BLOCK, finish_mask, has_any, has_bit, shift_in, sign_if};
import package::schedule::bins::{Cursor, NO_NODE, peek_node};
import package::schedule::block::{BLOCK_SIZE, blocks_to_visit, enter_block, open_lists};
import package::schedule::dispatch::{NO_SLOT, dispatch_slots};
import package::schedule::hits::{Hit, next_hit};
import package::schedule::items::{Invocation, NO_ITEM, first_item, next_item};
import package::schedule::loop_cap::check_loop_cap;
import package::schedule::winners::{WINNER_STEP, end_winners, first_winner, store_winner};

// For each sample, 1 + the last slot that passed and writes colour.
var<private> winners: array<u32, BLOCK_SAMPLES>;
// The state of the last primitive, and the entry that it came from.
var<private> state: TestState;
var<private> state_entry: u32 = NO_SLOT;

@compute @workgroup_size(WORKGROUP_SIZE)
fn main(invocation: Invocation) {
    begin_exact_arithmetic(params.zero);
    let slots = dispatch_slots();
    let blocks = blocks_to_visit();
    for (var block: u32 = first_item(invocation, blocks.count); block != NO_ITEM; block = next_item(block)) {
        if enter_block(blocks, block) {
            visit_block(open_lists(block), slots);
        }
    }
    check_loop_cap();
}

fn visit_block(start: Cursor, slots: vec2<u32>) {
    var cursor = start;
    var won = Mask();
    if peek_node(cursor) != NO_NODE {
        load_block();
        winners = array<u32, BLOCK_SAMPLES>();
        for (var more: bool = true; more;) {
            let hit = next_hit(&cursor, slots);
            more = has_any(hit.mask);
            if more {
                won |= draw_hit(hit);
                more = peek_node(cursor) != NO_NODE;
            }
        }
        store_block();
    }
    @if(COLOR) {
        list_winners(won);
    }
}

// Returns the samples that the primitive wins for now.
fn draw_hit(hit: Hit) -> Mask {
    let shape = primitive_texel(record_of(hit.slot) + RECORD_SHAPE);
    if (shape.w & INFO_ENTRY) != state_entry {
        state_entry = shape.w & INFO_ENTRY;
        state = load_test_state(state_entry);
    }
    // While depths keep changing, their range is worth finding only for a large primitive.
    let is_large = all(unpack_pair(hit.box.y) - unpack_pair(hit.box.x) > 2 * BLOCK_SIZE);
    let results = test_block(state, hit, shape, (is_large & (edge_count(shape.w) != 0u)) | !has(state.tests.flags, DEPTH_WRITE));
    finish_tests(state.tests, results, WHOLE_BLOCK);
    let won = select(Mask(), results.passed, has(state.tests.flags, COLOR_WRITE));
    @if(COLOR) if has_any(won) {
        @unroll for (var bit: u32 = 0u; bit < BLOCK_SAMPLES; bit++) {
            winners[bit] = select(winners[bit], hit.slot + 1u, has_bit(won, bit));
        }
    }
    return won;
}

fn list_winners(won: Mask) {
    var address = first_winner();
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
    end_winners(address);
}
