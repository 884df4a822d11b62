// The blocks that a dispatch over the linked lists visits.

import package::config::shape::{PATCH_HEIGHT, PATCH_WIDTH};
import package::lists::bins::{Cursor, list_heads, load_cursor};
import package::lists::touched::{Grid, grid_cell, touched_grid};
import package::memory::scratch::scratch;
import package::raster::block::BLOCK_SIZE;
import package::schedule::region::TILE_SIZE;
import package::schedule::tile_lists::{element_address, is_listed, own_list, unpack_tile};

// Neighbouring invocations take the blocks of one patch, row by row.
const PATCH: vec2<u32> = vec2(PATCH_WIDTH, PATCH_HEIGHT);
const PATCH_BLOCKS: u32 = PATCH_WIDTH * PATCH_HEIGHT;
const PATCH_SIZE: vec2<u32> = PATCH * vec2<u32>(BLOCK_SIZE);
// The blocks across and down a tile.
const TILE: vec2<u32> = TILE_SIZE / vec2<u32>(BLOCK_SIZE);
const TILE_BLOCKS: u32 = TILE.x * TILE.y;

// What a dispatch visits: the blocks of the listed tiles if it has a list, or else those of these patches.
struct Blocks {
    patches: Grid,
    count: u32,
}

fn blocks_to_visit() -> Blocks {
    let patches = touched_grid(PATCH_SIZE);
    let listed = atomicLoad(&scratch.list_lengths[own_list()]) * TILE_BLOCKS;
    return Blocks(patches, select(patches.count * PATCH_BLOCKS, listed, is_listed()));
}

// Where in the region one of `blocks` begins. A patch or a tile may reach past the region's end.
fn block_at(blocks: Blocks, number: u32) -> vec2<u32> {
    let in_patch = number % PATCH_BLOCKS;
    var at = grid_cell(blocks.patches, number / PATCH_BLOCKS) * PATCH_SIZE
        + vec2(in_patch % PATCH.x, in_patch / PATCH.x) * vec2<u32>(BLOCK_SIZE);
    if is_listed() {
        at = block_of_tile(unpack_tile(scratch.words[element_address(own_list(), number / TILE_BLOCKS)]), number % TILE_BLOCKS);
    }
    return at;
}

fn block_of_tile(tile: vec2<u32>, index: u32) -> vec2<u32> {
    return tile * TILE_SIZE + vec2(index % TILE.x, index / TILE.x) * vec2<u32>(BLOCK_SIZE);
}

// Where the primitives of this dispatch begin in the lists of the block that has this number and position.
fn open_lists(number: u32, at: vec2<u32>) -> Cursor {
    let saved = element_address(own_list(), number / TILE_BLOCKS) + vec4(1u, 2u, 3u, 4u);
    return load_cursor(select(list_heads(at), saved, is_listed()));
}
