// Chains each cell's lists, chunk after chunk, into the first chunk's.

import package::config::shape::WORKGROUP_SIZE;
import package::memory::params::params;
import package::memory::scratch::scratch;
import package::schedule::items::{Invocation, NO_ITEM, first_item, next_item};

@compute @workgroup_size(WORKGROUP_SIZE)
fn main(invocation: Invocation) {
    for (var cell: u32 = first_item(invocation, params.cells); cell != NO_ITEM; cell = next_item(cell, params.cells)) {
        var rest = 0u;
        for (var chunk: u32 = params.chunks; chunk > 0u; chunk--) {
            let list = (chunk - 1u) * params.cells + cell;
            let head = scratch.words[list];
            if head != 0u {
                scratch.words[scratch.words[params.tails + list]] = rest;
                rest = head;
            }
        }
        scratch.words[cell] = rest;
    }
}
