// A block's winners: the primitives that the visibility pass found to be in front at some sample.
//
// A winner is a mask of those samples, and then 1 + its slot. The winners of a block come in falling order of
// their slots, and a zero in place of the slot ends the list.

import package::lists::blocks::{PATCH, PATCH_BLOCKS, PATCH_SIZE};
import package::memory::params::params;
import package::memory::scratch::scratch;
import package::raster::block::BLOCK_SIZE;
import package::raster::mask::Mask;

const WINNER_WORDS: u32 = 3u;
// A patch's winners lie together: the first of each block, then the second of each, and so on.
const WINNER_STEP: u32 = WINNER_WORDS * PATCH_BLOCKS;

// The address of the first winner of the block that begins at `at`.
fn first_winner(at: vec2<u32>) -> u32 {
    let block = at / vec2<u32>(BLOCK_SIZE);
    let patch_number = dot(block / PATCH, vec2(1u, (params.width + PATCH_SIZE.x - 1u) / PATCH_SIZE.x));
    let in_patch = dot(block % PATCH, vec2(1u, PATCH.x));
    return params.winners + patch_number * WINNER_STEP * params.winners_per_block + in_patch * WINNER_WORDS;
}

// NO_SLOT at the end of the list.
fn winner_slot(address: u32) -> u32 {
    return scratch.words[address + 2u] - 1u;
}

fn winner_samples(address: u32) -> Mask {
    return Mask(scratch.words[address], scratch.words[address + 1u]);
}

fn store_winner(address: u32, slot: u32, samples: Mask) {
    scratch.words[address] = samples.x;
    scratch.words[address + 1u] = samples.y;
    scratch.words[address + 2u] = slot + 1u;
}

fn end_winners(address: u32) {
    scratch.words[address + 2u] = 0u;
}
