// Puts each primitive into the lists of the cells that it may touch.
//
// The slots are cut into chunks, and the rows of cells are dealt out into row sets. An invocation walks one chunk
// backwards for one row set, and pushes onto the front of lists that are its alone. So the order of a list comes
// by construction, and never from the timing of atomics.
//
// Each chunk has a list for every cell, and join.wgsl chains them together.

import package::config::shape::WORKGROUP_SIZE;
import package::lists::bins::{link_of, node_of};
import package::lists::cell_walk::{Walk, begin_walk, chunk_slots, is_walking, list_of, next_cell};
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
                push(walk, list_of(walk, chunk), all(inside > walk.covering));
            }
        }
    }
    report_touched(select(Touched(), touched, row_set == 0u));
}

// A tail is the address of the last link.
fn push(walk: Walk, list: u32, covers_cell: bool) {
    let within = walk.cell - walk.first;
    let node = node_of(walk.slot, within.y * (walk.last.x - walk.first.x + 1u) + within.x, covers_cell);
    let next = scratch.words[list];
    scratch.words[list] = node + 1u;
    scratch.words[link_of(node)] = next;
    if next == 0u {
        scratch.words[params.tails + list] = link_of(node);
    }
}
