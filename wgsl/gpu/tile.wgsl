// The tile of a workgroup: 8x8 pixels, with a lane for each. To the rules, a lane's block is its one pixel.

import package::config::attachments::{DEPTH, SAMPLES};
import package::config::fragment::STENCIL_TESTED;
import package::config::shape::WORKGROUP_SIZE;
import package::depth::depth_format::key_of_word;
import package::depth::sample_tests::{DepthStencil, PixelDepths};
import package::math::bits::has;
import package::memory::depth_attachment::{depth_address, load_depth_stencil};
import package::memory::params::params;
import package::memory::scratch::scratch;
import package::schedule::items::{Invocation, workgroup_number};
import package::schedule::region::{Place, place_at};
import package::schedule::tile_lists::{element_address, own_list, unpack_tile};

const TILE_SIDE: u32 = 8u;
// The tile, and the start and the end of its piece of a sorted list.
const PIECE_WORDS: u32 = 3u;

struct Tile {
    place: Place,
    // The addresses of its first slot, and of the word after its last. It has none if the workgroup has no tile.
    list: vec2<u32>,
}

fn tiles_across() -> u32 {
    return (params.width + TILE_SIDE - 1u) / TILE_SIDE;
}

// The workgroup's element of its tile list.
fn load_element(invocation: Invocation) -> vec3<u32> {
    var element = vec3(0u);
    if workgroup_number(invocation) < atomicLoad(&scratch.list_lengths[own_list()]) {
        let address = element_address(own_list(), workgroup_number(invocation));
        element = vec3(scratch.words[address], scratch.words[address + 1u], scratch.words[address + 2u]);
    }
    return element;
}

fn tile_of(element: vec3<u32>) -> Tile {
    return Tile(place_at(unpack_tile(element.x) * TILE_SIDE), element.yz);
}

fn pixel_in_tile(lane: u32) -> vec2<i32> {
    return vec2<i32>(vec2(lane % TILE_SIDE, lane / TILE_SIDE));
}

// The word that holds 1 + the slot that has won a sample of a lane's pixel, or 0. A tile's words lie together.
fn winner_address(tile: Tile, lane: u32, sample: u32) -> u32 {
    let number = tile.place.row / TILE_SIDE * tiles_across() + u32(tile.place.origin.x) / TILE_SIDE;
    return params.winners + (number * SAMPLES + sample) * WORKGROUP_SIZE + lane;
}

fn load_pixel_depths(at: vec2<u32>) -> PixelDepths {
    var stored = PixelDepths();
    @if(DEPTH) @unroll for (var sample: u32 = 0u; sample < SAMPLES; sample++) {
        stored[sample] = DepthStencil(key_of_word(params.depth_clear), 0u);
        if (params.depth_is_clear == 0u) | STENCIL_TESTED {
            stored[sample] = load_depth_stencil(depth_address(at, sample));
        }
    }
    return stored;
}

// `before`, with the samples of a sample mask taken from `after`.
fn with_changes(before: PixelDepths, after: PixelDepths, changed: u32) -> PixelDepths {
    var merged = before;
    @unroll for (var sample: u32 = 0u; sample < SAMPLES; sample++) {
        let takes = has(changed, 1u << sample);
        merged[sample].depth = select(before[sample].depth, after[sample].depth, takes);
        merged[sample].stencil = select(before[sample].stencil, after[sample].stencil, takes);
    }
    return merged;
}
