// Ordered draws on an adapter whose subgroups have eight lanes, as llvmpipe's do. It gives the same bytes as
// ordered_samples.wgsl, for any shader that takes no derivative in a loop.
//
// In the other kernels each invocation has a block of its own. Eight of them then wait for the one with the most
// pixels, and each fragment costs a load and a store, which a CPU driver does one lane at a time. Here the eight
// share one block, and each keeps eight of its 64 samples in registers: see subgroup/stamps.wgsl.
//
// Loading a primitive would now cost as much as loading eight did. So the lanes load the next eight hits, one
// each, and then draw them in turn, with each hit's values handed round from the lane that loaded it.

import package::config::shape::WORKGROUP_SIZE;
import package::depth::block_tests::allowed_samples;
import package::depth::occlusion_query::report_samples_passed;
import package::math::bits::has;
import package::math::exact::begin_exact_arithmetic;
import package::memory::params::{hidden_count, params};
import package::memory::primitive::{RECORD_BOX, RECORD_SHAPE, record_of, unpack_pair};
import package::memory::texels::primitive_texel;
import package::raster::coverage::coverage;
import package::raster::mask::{Mask, has_any, samples_of};
import package::schedule::bins::{Cursor, NO_NODE, next_node, peek_node, slot_of};
import package::schedule::block::{block_origin, blocks_to_visit, enter_block, open_lists, rectangle_mask};
import package::schedule::dispatch::dispatch_slots;
import package::schedule::hits::Hit;
import package::schedule::items::{Invocation, NO_ITEM, first_item, next_item};
import package::shading::fragment_shader::{load_fragment_inputs, primitive_shape};
import package::shading::ordered_state::{load_draw_state, test_state};
import package::shading::shader_hooks::{begin_shading, end_shading};
import package::subgroup::draw_half::draw_half;
import package::subgroup::handing_round::{primitive_inputs, take_primitive_inputs};
import package::subgroup::stamps::{LANES, current_half, half_of, lane, pixels_of_half, store_half, swap_halves};

// A primitive in a block.
struct QueuedHit {
    block_origin: vec2<i32>,
    node: u32,
    ends_block: bool,
}

// The blocks that the subgroup has taken, one in each lane, and how far it has got through them.
struct Queue {
    own_origin: vec2<i32>,
    own_cursor: Cursor,
    // The rest is the same in all lanes. A bit for each lane whose block has hits and is not yet begun.
    waiting: u32,
    origin: vec2<i32>,
    cursor: Cursor,
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn main(invocation: Invocation) {
    begin_exact_arithmetic(params.zero);
    begin_shading();
    lane = invocation.index;
    let end = dispatch_slots().y;
    let blocks = blocks_to_visit();
    for (var block: u32 = first_item(invocation, blocks.count); subgroupAny(block != NO_ITEM);) {
        var queue = Queue(vec2(0), Cursor(NO_NODE), 0u, vec2(0), Cursor(NO_NODE));
        if block != NO_ITEM {
            if enter_block(blocks, block) {
                queue.own_origin = block_origin;
                queue.own_cursor = open_lists(block);
            }
            block = next_item(block);
        }
        queue.waiting = subgroupBallot(has_more(queue.own_cursor, end)).x;
        while (queue.waiting != 0u) | has_more(queue.cursor, end) {
            var own = QueuedHit(vec2(0), NO_NODE, false);
            var count = 0u;
            for (; (count < LANES) & ((queue.waiting != 0u) | has_more(queue.cursor, end)); count++) {
                let hit = dequeue(&queue, end);
                if lane == count {
                    own = hit;
                }
            }
            draw_hits(own, count);
        }
    }
    report_samples_passed();
    end_shading();
}

fn has_more(cursor: Cursor, end_slot: u32) -> bool {
    return slot_of(peek_node(cursor)) < end_slot;
}

fn dequeue(queue: ptr<function, Queue>, end_slot: u32) -> QueuedHit {
    if !has_more(queue.cursor, end_slot) {
        let owner = firstTrailingBit(queue.waiting);
        queue.waiting &= queue.waiting - 1u;
        queue.origin = subgroupShuffle(queue.own_origin, owner);
        queue.cursor = subgroupShuffle(queue.own_cursor, owner);
    }
    var cursor = queue.cursor;
    let node = next_node(&cursor);
    queue.cursor = cursor;
    return QueuedHit(queue.origin, node, !has_more(cursor, end_slot));
}

// The first `count` lanes have a hit each.
fn draw_hits(own: QueuedHit, count: u32) {
    block_origin = own.block_origin;
    let slot = select(0u, slot_of(own.node), lane < count);
    let box = primitive_texel(record_of(slot) + RECORD_BOX);
    let shape = primitive_texel(record_of(slot) + RECORD_SHAPE);
    let in_box = rectangle_mask(unpack_pair(box.x), unpack_pair(box.y));
    var covered = select(Mask(), samples_of(in_box), (lane < count) & (slot >= dispatch_slots().x));
    if has_any(covered) {
        covered = coverage(Hit(slot, covered, has(own.node, 1u), box), shape);
    }
    // With no condition, so that the last hit's inputs are not kept alive for the lanes that have none.
    load_fragment_inputs(slot, shape);
    let own_inputs = primitive_inputs();
    // The two halves of a block share no pixel, so all upper ones can come first.
    for (var half: u32 = 0u; half < hidden_count(2u); half++) {
        let pixels = pixels_of_half(half);
        let own_half = half_of(covered, half);
        for (var owners: u32 = subgroupBallot((own_half != 0u) | own.ends_block).x; owners != 0u; owners &= owners - 1u) {
            let owner = firstTrailingBit(owners);
            block_origin = subgroupShuffle(own.block_origin, owner);
            let in_half = subgroupShuffle(own_half, owner);
            if in_half != 0u {
                take_primitive_inputs(own_inputs, owner);
                load_draw_state(primitive_shape.w);
                draw_half(pixels, in_half & half_of(allowed_samples(test_state), half));
            }
            if (subgroupShuffle(u32(own.ends_block), owner) != 0u) & (current_half.flags != 0u) {
                store_half(pixels);
            }
        }
        swap_halves();
    }
}
