// A block: the pixels that one invocation owns at a time, and the blocks that a dispatch visits.

import package::config::attachments::SAMPLES;
import package::config::shape::{BLOCK_HEIGHT, BLOCK_WIDTH, PATCH_HEIGHT, PATCH_WIDTH};
import package::memory::params::params;
import package::memory::scratch::{MAX_TILE_LISTS, scratch};
import package::raster::mask::{ALL_PIXELS, Mask, WORD_PIXELS};
import package::schedule::bins::{Cursor, TILE_SIZE, list_heads, load_cursor};
import package::schedule::tile_lists::{element_address, is_listed, listed_tile, own_list};
import package::schedule::touched::{Grid, grid_cell, touched_grid};

const BLOCK_SIZE: vec2<i32> = vec2(i32(BLOCK_WIDTH), i32(BLOCK_HEIGHT));
const WORD_ROWS: i32 = i32(WORD_PIXELS / BLOCK_WIDTH);
const FIRST_COLUMN: u32 = ALL_PIXELS.x / ((1u << BLOCK_WIDTH) - 1u);

// Neighbouring invocations take the blocks of one patch, row by row.
const PATCH: vec2<u32> = vec2(PATCH_WIDTH, PATCH_HEIGHT);
const PATCH_BLOCKS: u32 = PATCH_WIDTH * PATCH_HEIGHT;
const PATCH_SIZE: vec2<u32> = PATCH * vec2<u32>(BLOCK_SIZE);
// The blocks across and down a tile.
const TILE: vec2<u32> = TILE_SIZE / vec2<u32>(BLOCK_SIZE);
const TILE_BLOCKS: u32 = TILE.x * TILE.y;

// The current block's first pixel in the target.
var<private> block_origin: vec2<i32>;

// What a dispatch visits: the blocks of the listed tiles if it has a list, or else those of these patches.
struct Blocks {
    patches: Grid,
    count: u32,
}

fn blocks_to_visit() -> Blocks {
    let patches = touched_grid(PATCH_SIZE);
    let listed = atomicLoad(&scratch.list_lengths[own_list() % MAX_TILE_LISTS]) * TILE_BLOCKS;
    return Blocks(patches, select(patches.count * PATCH_BLOCKS, listed, is_listed()));
}

// Makes one of `blocks` the current block. Returns false if it lies outside the region.
fn enter_block(blocks: Blocks, number: u32) -> bool {
    let in_patch = number % PATCH_BLOCKS;
    var block = grid_cell(blocks.patches, number / PATCH_BLOCKS) * PATCH + vec2(in_patch % PATCH.x, in_patch / PATCH.x);
    if is_listed() {
        block = block_of_tile(listed_tile(element_address(own_list(), number / TILE_BLOCKS)), number % TILE_BLOCKS);
    }
    return move_to_block(block);
}

fn block_of_tile(tile: vec2<u32>, index: u32) -> vec2<u32> {
    return tile * TILE + vec2(index % TILE.x, index / TILE.x);
}

// `block` counts from the start of the region. Returns false if it lies outside.
fn move_to_block(block: vec2<u32>) -> bool {
    let first_pixel = block * vec2<u32>(BLOCK_SIZE);
    block_origin = vec2<i32>(first_pixel + vec2(0u, params.first_row));
    return all(first_pixel < vec2(params.width, params.rows));
}

// Where the primitives of this dispatch begin in the lists of the current block, which has this `number`.
fn open_lists(number: u32) -> Cursor {
    let saved = element_address(own_list(), number / TILE_BLOCKS) + vec4(1u, 2u, 3u, 4u);
    return load_cursor(select(list_heads(in_region(block_origin)), saved, is_listed()));
}

fn pixel_of(bit: u32) -> vec2<i32> {
    return block_origin + vec2(i32(bit % BLOCK_WIDTH), i32(bit / BLOCK_WIDTH));
}

fn in_region(pixel: vec2<i32>) -> vec2<u32> {
    return vec2(u32(pixel.x), u32(pixel.y) - params.first_row);
}

// Where a sample begins in an attachment, which is bound from the region's first row.
fn sample_address(pixel: vec2<i32>, sample: u32, pitch: u32, words: u32) -> u32 {
    let at = in_region(pixel);
    return at.y * pitch + (at.x * SAMPLES + sample) * words;
}

// The block's pixels from `first` to `last`, both included.
fn rectangle_mask(first: vec2<i32>, last: vec2<i32>) -> Mask {
    let low = first - block_origin;
    let end = last + 1 - block_origin;
    let columns = bits_between(vec2(low.x), vec2(end.x), BLOCK_SIZE.x, 1u).x;
    let word_starts = vec2(0, WORD_ROWS);
    let rows = bits_between(low.y - word_starts, end.y - word_starts, WORD_ROWS, BLOCK_WIDTH);
    return rows & Mask(columns * FIRST_COLUMN) & ALL_PIXELS;
}

// Of `count` fields of `width` bits, those from `low` up to `end`.
fn bits_between(low: vec2<i32>, end: vec2<i32>, count: i32, width: u32) -> vec2<u32> {
    let below = vec2<u32>(max(low, vec2(0))) * width;
    let above = 32u - vec2<u32>(min(end, vec2(count))) * width;
    let bits = (vec2(0xffffffffu) << (below & vec2(31u))) & (vec2(0xffffffffu) >> (above & vec2(31u)));
    return select(vec2(0u), bits, (vec2(count) > low) & (end > vec2(0)));
}
