// The first step of segmented binning: see bin.wgsl. Where the head of each list will be, it sets a bit for each
// chunk of the section that may touch the cell.

import package::config::shape::WORKGROUP_SIZE;
import package::lists::cell_walk::{
    SECTION_CHUNKS, Walk, begin_walk, chunk_slots, is_walking, list_of, next_cell,
};
import package::memory::params::params;
import package::memory::scratch::HEADER_WORDS;
import package::schedule::items::{Invocation, number_of};

// The scratch buffer, with every word an atomic.
@group(0) @binding(3) var<storage, read_write> atomic_scratch: array<atomic<u32>>;

@compute @workgroup_size(WORKGROUP_SIZE)
fn main(invocation: Invocation) {
    let chunk = number_of(invocation) / params.row_sets;
    let slots = chunk_slots(chunk);
    for (var slot: u32 = slots.x; slot < slots.y; slot++) {
        // It marks the whole box, because two kernels might not round a test of the edges alike.
        for (var walk: Walk = begin_walk(slot, number_of(invocation) % params.row_sets); is_walking(walk); walk.cell = next_cell(walk)) {
            atomicOr(&atomic_scratch[HEADER_WORDS + list_of(walk, chunk / SECTION_CHUNKS)], 1u << (chunk % SECTION_CHUNKS));
        }
    }
}
