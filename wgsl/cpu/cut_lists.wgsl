// For old llvmpipe: finds the first slot at which some tile's list grows too long for the cap on loops. The pixel
// passes stop there, and the host runs another round of binning and drawing from there on. See schedule/loop_cap.wgsl.
//
// So a batch need not be so small that all of it could fall on one tile.

import package::config::shape::WORKGROUP_SIZE;
import package::lists::bins::{NO_NODE, list_heads, load_cursor, next_node, peek_node, slot_of};
import package::lists::touched::{grid_cell, touched_grid};
import package::memory::params::params;
import package::memory::scratch::scratch;
import package::schedule::items::{Invocation, number_of};
import package::schedule::region::TILE_SIZE;

@compute @workgroup_size(WORKGROUP_SIZE)
fn main(invocation: Invocation) {
    let tiles = touched_grid(TILE_SIZE);
    if number_of(invocation) >= tiles.count {
        return;
    }
    var cursor = load_cursor(list_heads(grid_cell(tiles, number_of(invocation)) * TILE_SIZE));
    for (var length: u32 = 0u; (length < params.longest_list) & (peek_node(cursor) != NO_NODE); length++) {
        next_node(&cursor);
    }
    if peek_node(cursor) != NO_NODE {
        atomicMax(&scratch.cut, ~slot_of(peek_node(cursor)));
    }
}
