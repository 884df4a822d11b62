// Lists the tiles that have primitives, for the whole run or for each group of its draws, and so sizes the pixel
// passes: see schedule/tile_lists.wgsl.

import package::config::shape::WORKGROUP_SIZE;
import package::gpu::binning::buckets::{bin_grid, bucket_at, cell_grid, load_head};
import package::gpu::tile::tiles_across;
import package::memory::params::params;
import package::memory::scratch::scratch;
import package::raster::mask::{Mask, has_bit, single_bit};
import package::schedule::bindings::stretch_of;
import package::schedule::dispatch::dispatch_slots;
import package::schedule::items::{Invocation, number_of};
import package::schedule::region::{TILE_SIZE, is_in_region};
import package::schedule::tile_lists::append_tile;

@compute @workgroup_size(WORKGROUP_SIZE)
fn main(invocation: Invocation) {
    let tile = vec2(number_of(invocation) % tiles_across(), number_of(invocation) / tiles_across());
    if !is_in_region(tile * TILE_SIZE) {
        return;
    }
    let bins = bin_grid();
    let cells = cell_grid(bins, bucket_at(bins, tile * TILE_SIZE));
    let list = load_head(cells.first_list + bucket_at(cells, tile * TILE_SIZE));
    if params.listed_groups == 0u {
        if list.x != list.y {
            append_piece(0u, tile, list);
        }
    } else {
        list_for_groups(tile, list);
    }
}

// Ordered draws of one group follow one another, and so have one piece of the list. Opaque ones may have several,
// but their pass needs only the tile.
fn list_for_groups(tile: vec2<u32>, list: vec2<u32>) {
    let slots = dispatch_slots();
    let end = first_from(list, slots.y);
    // A bit for each tile list.
    var appended = Mask();
    for (var start: u32 = first_from(list, slots.x); start < end;) {
        let stretch = stretch_of(scratch.words[start]);
        let next = first_from(vec2(start + 1u, end), stretch.end_slot);
        let own = stretch.group - params.first_listed_group;
        if (own < params.listed_groups) & !has_bit(appended, own) {
            appended |= single_bit(own);
            append_piece(own, tile, vec2(start, next));
        }
        start = next;
    }
}

// The address of the first word of a list that is not below `slot`, or else the list's end.
fn first_from(list: vec2<u32>, slot: u32) -> u32 {
    var left = list;
    while left.x < left.y {
        let middle = (left.x + left.y) / 2u;
        left = select(vec2(left.x, middle), vec2(middle + 1u, left.y), scratch.words[middle] < slot);
    }
    return left.x;
}

fn append_piece(list: u32, tile: vec2<u32>, piece: vec2<u32>) {
    let address = append_tile(list, tile);
    scratch.words[address + 1u] = piece.x;
    scratch.words[address + 2u] = piece.y;
}
