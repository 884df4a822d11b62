// Chains each cell's lists, section after section, into the first section's.

import package::config::shape::WORKGROUP_SIZE;
import package::memory::params::params;
import package::memory::scratch::scratch;
import package::schedule::items::{Invocation, NO_ITEM, first_item, next_item};

@compute @workgroup_size(WORKGROUP_SIZE)
fn main(invocation: Invocation) {
    for (var cell: u32 = first_item(invocation, params.cells); cell != NO_ITEM; cell = next_item(cell, params.cells)) {
        var rest = 0u;
        for (var section: u32 = params.sections; section > 0u; section--) {
            let list = (section - 1u) * params.cells + cell;
            let head = scratch.words[list];
            if head != 0u {
                scratch.words[scratch.words[params.tails + list]] = rest;
                rest = head;
            }
        }
        scratch.words[cell] = rest;
    }
}
