// For each group of draws, the list of the tiles that it touches.
//
// Each change of bindings needs a dispatch. With a list, that dispatch visits only its own tiles, and so costs
// what it touches. A list is in no certain order, which no result depends on, because tiles share no pixel.
//
// An element is the tile's column and row in one word. For ordered draws four more words follow: the cursor
// from which the tile's primitives of that group begin.

import package::memory::params::params;
import package::memory::scratch::scratch;

// `list` counts from `params.first_listed_group`.
fn element_address(list: u32, index: u32) -> u32 {
    return params.tile_lists + (list * params.tiles + index) * params.element_words;
}

// Returns the address of the new element.
fn append_tile(list: u32, tile: vec2<u32>) -> u32 {
    let address = element_address(list, atomicAdd(&scratch.list_lengths[list], 1u));
    scratch.words[address] = tile.x | (tile.y << 16u);
    return address;
}

fn listed_tile(address: u32) -> vec2<u32> {
    let word = scratch.words[address];
    return vec2(word & 0xffffu, word >> 16u);
}

fn is_listed() -> bool {
    return params.element_words != 0u;
}

// The list of this dispatch's group.
fn own_list() -> u32 {
    return params.group - params.first_listed_group;
}
