// For each group of draws, the list of the tiles that it touches.
//
// Each change of bindings needs a dispatch. With a list, that dispatch visits only its own tiles, and so costs
// what it touches. A list is in no certain order, which no result depends on, because tiles share no pixel.
//
// An element is the tile's column and row in one word. More words may follow, which say where the tile's primitives
// of that group lie: a cursor into linked lists, or the start and the end of a piece of a sorted list.

import package::memory::params::params;
import package::memory::scratch::scratch;
import package::schedule::dispatch_sizes::{grow_dispatch, workgroups_for_blocks};

// `list` counts from `params.first_listed_group`.
fn element_address(list: u32, index: u32) -> u32 {
    return params.tile_lists + (list * params.tiles + index) * params.element_words;
}

// Returns the address of the new element.
fn append_tile(list: u32, tile: vec2<u32>) -> u32 {
    let index = atomicAdd(&scratch.list_lengths[list], 1u);
    grow_dispatch(list, workgroups_for_blocks(index * params.tile_blocks), workgroups_for_blocks((index + 1u) * params.tile_blocks));
    let address = element_address(list, index);
    scratch.words[address] = tile.x | (tile.y << 16u);
    return address;
}

fn unpack_tile(word: u32) -> vec2<u32> {
    return vec2(word & 0xffffu, word >> 16u);
}

fn is_listed() -> bool {
    return params.element_words != 0u;
}

// The list of this dispatch's group. Where no group has a list, the first is that of the whole run.
fn own_list() -> u32 {
    return select(params.group - params.first_listed_group, 0u, params.listed_groups == 0u);
}
