// Lists the tiles that each group of ordered draws touches, with the place in the tile's lists from which the
// group's dispatch goes on: see schedule/tile_lists.wgsl.
//
// Only so many groups have lists at one time. So this pass runs once for each round of groups, and keeps each
// tile's cursor from one round to the next, in the memory of the winners, which ordered draws do not use.

import package::config::shape::WORKGROUP_SIZE;
import package::lists::bins::{Cursor, list_heads, load_cursor, next_node, peek_node, slot_of, store_cursor};
import package::lists::touched::{grid_cell, touched_grid};
import package::memory::params::params;
import package::memory::primitive::{RECORD_BOX, record_of};
import package::memory::texels::primitive_texel;
import package::schedule::bindings::stretch_of;
import package::schedule::dispatch::dispatch_slots;
import package::schedule::items::{Invocation, NO_ITEM, first_item, next_item};
import package::schedule::region::{TILE_SIZE, box_in_region};
import package::schedule::tile_lists::append_tile;

@compute @workgroup_size(WORKGROUP_SIZE)
fn main(invocation: Invocation) {
    let slots = dispatch_slots();
    let tiles = touched_grid(TILE_SIZE);
    for (var item: u32 = first_item(invocation, tiles.count); item != NO_ITEM; item = next_item(item, tiles.count)) {
        let tile = grid_cell(tiles, item);
        let saved = params.winners + 4u * item;
        let is_first_round = params.group == params.first_listed_group;
        var cursor = load_cursor(select(saved + vec4(0u, 1u, 2u, 3u), list_heads(tile * TILE_SIZE), is_first_round));
        if is_first_round | (slot_of(peek_node(cursor)) < slots.y) {
            store_cursor(saved, list_tile(tile, cursor, slots));
        }
    }
}

// Returns the cursor after the last of `slots`.
fn list_tile(tile: vec2<u32>, start: Cursor, slots: vec2<u32>) -> Cursor {
    let first = vec2<i32>(tile * TILE_SIZE);
    var cursor = start;
    // The slot after the last group that has the tile in its list.
    var listed_until = 0u;
    while slot_of(peek_node(cursor)) < slots.y {
        let before = cursor;
        let slot = slot_of(next_node(&cursor));
        if slot >= listed_until {
            let box = box_in_region(primitive_texel(record_of(slot) + RECORD_BOX));
            if all((box.first < first + vec2<i32>(TILE_SIZE)) & (box.last >= first)) {
                let stretch = stretch_of(slot);
                store_cursor(append_tile(stretch.group - params.first_listed_group, tile) + 1u, before);
                listed_until = stretch.end_slot;
            }
        }
    }
    return cursor;
}
