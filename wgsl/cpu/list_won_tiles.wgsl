// Lists the tiles in which each group of opaque draws has won a sample: see schedule/tile_lists.wgsl.

import package::config::shape::WORKGROUP_SIZE;
import package::cpu::winners::{WINNER_STEP, first_winner, winner_slot};
import package::lists::blocks::{TILE_BLOCKS, block_of_tile};
import package::lists::touched::{grid_cell, touched_grid};
import package::memory::params::params;
import package::memory::primitive::{INFO_ENTRY, RECORD_SHAPE, record_of};
import package::memory::texels::primitive_texel;
import package::raster::mask::{Mask, has_any, single_bit, take_first};
import package::schedule::bindings::{BINDINGS_GROUP, binding_texel};
import package::schedule::dispatch::{NO_SLOT, dispatch_slots};
import package::schedule::items::{Invocation, NO_ITEM, first_item, next_item};
import package::schedule::region::{TILE_SIZE, is_in_region};
import package::schedule::tile_lists::append_tile;

@compute @workgroup_size(WORKGROUP_SIZE)
fn main(invocation: Invocation) {
    let slots = dispatch_slots();
    let tiles = touched_grid(TILE_SIZE);
    for (var item: u32 = first_item(invocation, tiles.count); item != NO_ITEM; item = next_item(item, tiles.count)) {
        let tile = grid_cell(tiles, item);
        // A bit for each list.
        var lists = Mask();
        for (var index: u32 = 0u; index < TILE_BLOCKS; index++) {
            let at = block_of_tile(tile, index);
            if is_in_region(at) {
                lists |= lists_of_winners(at, slots);
            }
        }
        while has_any(lists) {
            _ = append_tile(take_first(&lists), tile);
        }
    }
}

fn lists_of_winners(at: vec2<u32>, slots: vec2<u32>) -> Mask {
    var lists = Mask();
    var address = first_winner(at);
    for (var slot: u32 = winner_slot(address); (slot != NO_SLOT) & (slot >= slots.x); slot = winner_slot(address)) {
        if slot < slots.y {
            let entry = primitive_texel(record_of(slot) + RECORD_SHAPE).w & INFO_ENTRY;
            let list = binding_texel(entry, BINDINGS_GROUP).x - params.first_listed_group;
            lists |= select(Mask(), single_bit(list), list < params.listed_groups);
        }
        address += WINNER_STEP;
    }
    return lists;
}
