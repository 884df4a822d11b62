// Puts each primitive into the lists of the cells that it may touch.
//
// The slots are cut into chunks, and the rows of cells are dealt out into row sets. An invocation walks one chunk
// backwards for one row set, and pushes onto the front of lists that are its alone. So the order of a list comes
// by construction, and never from the timing of atomics.
//
// A section is a list for every cell, and join.wgsl chains the sections together. While chunks are few, each
// has a section of its own. A GPU needs thousands of short chunks, for which that would take too much memory.
// So with SEGMENTED, 32 chunks share a section, and a chunk has a list, called a segment, only in the cells
// that it touches. mark_segments.wgsl and place_segments.wgsl find room for those before this pass, and
// chain_segments.wgsl joins them after it.

import package::config::shape::{SEGMENTED, WORKGROUP_SIZE};
import package::lists::bins::{link_of, node_of};
import package::lists::cell_walk::{
    SECTION_CHUNKS, Walk, begin_walk, chunk_slots, is_walking, list_of, next_cell,
};
import package::lists::touched::{Touched, report_touched};
import package::memory::params::params;
import package::memory::scratch::scratch;
import package::raster::cell_edges::furthest_inside;
import package::schedule::items::{Invocation, number_of};

@compute @workgroup_size(WORKGROUP_SIZE)
fn main(invocation: Invocation) {
    let row_set = number_of(invocation) % params.row_sets;
    let chunk = number_of(invocation) / params.row_sets;
    let slots = chunk_slots(chunk);
    var touched = Touched();
    for (var end: u32 = slots.y; end > slots.x; end--) {
        var walk = begin_walk(end - 1u, row_set);
        touched = max(touched, walk.touched);
        for (; is_walking(walk); walk.cell = next_cell(walk)) {
            let inside = furthest_inside(walk.edges, walk.cell);
            if all(inside >= vec4(0.0)) {
                push(walk, list_ends(walk, chunk), all(inside > walk.covering));
            }
        }
    }
    report_touched(select(Touched(), touched, row_set == 0u));
}

// The addresses of the head and the tail of a chunk's list for the current cell.
fn list_ends(walk: Walk, chunk: u32) -> vec2<u32> {
    @if(SEGMENTED) {
        let list = list_of(walk, chunk / SECTION_CHUNKS);
        let earlier = scratch.words[list] & ((1u << (chunk % SECTION_CHUNKS)) - 1u);
        return scratch.words[params.tails + list] + 2u * countOneBits(earlier) + vec2(0u, 1u);
    } @else {
        return list_of(walk, chunk) + vec2(0u, params.tails);
    }
}

// A tail is the address of the last link.
fn push(walk: Walk, ends: vec2<u32>, covers_cell: bool) {
    let within = walk.cell - walk.first;
    let node = node_of(walk.slot, within.y * (walk.last.x - walk.first.x + 1u) + within.x, covers_cell);
    let next = scratch.words[ends.x];
    scratch.words[ends.x] = node + 1u;
    scratch.words[link_of(node)] = next;
    if next == 0u {
        scratch.words[ends.y] = link_of(node);
    }
}
