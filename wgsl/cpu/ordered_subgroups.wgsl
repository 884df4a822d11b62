// Ordered draws on an adapter whose subgroups have eight lanes, as llvmpipe's do. It gives the same bytes as
// general/draw.wgsl, for any shader that takes no derivative in a loop.
//
// In the other kernels each invocation has a block of its own. Eight of them then wait for the one with the most
// pixels, and each fragment costs a load and a store, which a CPU driver does one lane at a time. Here the eight
// share one block, and each keeps eight of its 64 samples in registers: see subgroup/stamps.wgsl.
//
// Loading a primitive would now cost as much as loading eight did. So the lanes load the next eight hits, one
// each, and then draw them in turn, with each hit's values handed round from the lane that loaded it.

import package::config::shape::WORKGROUP_SIZE;
import package::cpu::subgroup::draw_half::{Stamps, draw_half};
import package::cpu::subgroup::handing_round::primitive_inputs_of;
import package::cpu::subgroup::stamps::{
    Held, LANES, half_of, load_half, own_samples, pixels_of_half, store_half, swap_halves,
};
import package::depth::occlusion_query::report_samples_passed;
import package::lists::bins::{Cursor, NO_NODE, next_node, peek_node, slot_of};
import package::lists::blocks::{block_at, blocks_to_visit, open_lists};
import package::lists::hits::{Hit, coverage, samples_in_box};
import package::math::bits::has;
import package::math::exact::begin_exact_arithmetic;
import package::memory::params::{hidden_count, params};
import package::memory::primitive::{RECORD_BOX, RECORD_SHAPE, record_of};
import package::memory::texels::primitive_texel;
import package::raster::coverage::allowed_samples;
import package::raster::mask::{Mask, has_any};
import package::schedule::dispatch::dispatch_slots;
import package::schedule::items::{Invocation, NO_ITEM, first_item, next_item};
import package::schedule::region::{is_in_region, place_at};
import package::shading::draw_state::{DrawState, draw_state_for, no_draw_state};
import package::shading::interpolants::load_primitive_inputs;
import package::shading::shader_hooks::{begin_shading, end_shading};

// A primitive in a block.
struct QueuedHit {
    // Where the block begins in the region.
    at: vec2<u32>,
    node: u32,
    ends_block: bool,
}

// The blocks that the subgroup has taken, one in each lane, and how far it has got through them.
struct Queue {
    own_at: vec2<u32>,
    own_cursor: Cursor,
    // The rest is the same in all lanes. A bit for each lane whose block has hits and is not yet begun.
    waiting: u32,
    at: vec2<u32>,
    cursor: Cursor,
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn main(invocation: Invocation) {
    begin_exact_arithmetic(params.zero);
    begin_shading();
    let lane = invocation.local.x;
    let end = dispatch_slots().y;
    let blocks = blocks_to_visit();
    var state = no_draw_state();
    var held = Held();
    for (var item: u32 = first_item(invocation, blocks.count); subgroupAny(item != NO_ITEM);) {
        var queue = Queue(vec2(0u), Cursor(NO_NODE), 0u, vec2(0u), Cursor(NO_NODE));
        if item != NO_ITEM {
            let at = block_at(blocks, item);
            if is_in_region(at) {
                queue.own_at = at;
                queue.own_cursor = open_lists(item, at);
            }
            item = next_item(item, blocks.count);
        }
        queue.waiting = subgroupBallot(has_more(queue.own_cursor, end)).x;
        while (queue.waiting != 0u) | has_more(queue.cursor, end) {
            var own = QueuedHit(vec2(0u), NO_NODE, false);
            var count = 0u;
            for (; (count < LANES) & ((queue.waiting != 0u) | has_more(queue.cursor, end)); count++) {
                let hit = dequeue(&queue, end);
                if lane == count {
                    own = hit;
                }
            }
            draw_hits(&held, &state, lane, own, count);
        }
    }
    report_samples_passed(held.samples_passed);
    end_shading();
}

fn has_more(cursor: Cursor, end_slot: u32) -> bool {
    return slot_of(peek_node(cursor)) < end_slot;
}

fn dequeue(queue: ptr<function, Queue>, end_slot: u32) -> QueuedHit {
    if !has_more(queue.cursor, end_slot) {
        let owner = firstTrailingBit(queue.waiting);
        queue.waiting &= queue.waiting - 1u;
        queue.at = subgroupShuffle(queue.own_at, owner);
        queue.cursor = subgroupShuffle(queue.own_cursor, owner);
    }
    var cursor = queue.cursor;
    let node = next_node(&cursor);
    queue.cursor = cursor;
    return QueuedHit(queue.at, node, !has_more(cursor, end_slot));
}

// The first `count` lanes have a hit each.
fn draw_hits(held: ptr<function, Held>, state: ptr<function, DrawState>, lane: u32, own: QueuedHit, count: u32) {
    let own_block = place_at(own.at);
    let slot = select(0u, slot_of(own.node), lane < count);
    let box = primitive_texel(record_of(slot) + RECORD_BOX);
    let shape = primitive_texel(record_of(slot) + RECORD_SHAPE);
    var covered = select(Mask(), samples_in_box(own_block, box), (lane < count) & (slot >= dispatch_slots().x));
    if has_any(covered) {
        covered = coverage(Hit(slot, covered, has(own.node, 1u), box), shape, own_block.origin);
    }
    // With no condition, so that the last hit's inputs are not kept alive for the lanes that have none.
    let own_inputs = load_primitive_inputs(slot, shape, own_block.origin);
    // The two halves of a block share no pixel, so all upper ones can come first.
    for (var half: u32 = 0u; half < hidden_count(2u); half++) {
        let pixels = pixels_of_half(lane, half);
        let own_half = half_of(covered, half);
        for (var owners: u32 = subgroupBallot((own_half != 0u) | own.ends_block).x; owners != 0u; owners &= owners - 1u) {
            let owner = firstTrailingBit(owners);
            let at = subgroupShuffle(own.at, owner);
            let in_half = subgroupShuffle(own_half, owner);
            if in_half != 0u {
                let origin = vec2(i32(at.x), subgroupShuffle(own_block.origin.y, owner));
                let info = subgroupShuffle(shape.w, owner);
                *state = draw_state_for(*state, info);
                if held.current.flags == 0u {
                    load_half(held, at, pixels);
                }
                let allowed = in_half & half_of(allowed_samples(state.tested, origin), half);
                let primitive = primitive_inputs_of(own_inputs, info, owner);
                draw_half(held, Stamps(lane, origin, pixels, own_samples(lane, allowed), *state, primitive));
            }
            if (subgroupShuffle(u32(own.ends_block), owner) != 0u) & (held.current.flags != 0u) {
                store_half(held, at, pixels);
            }
        }
        swap_halves(held);
    }
}
