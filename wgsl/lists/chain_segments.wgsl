// The last step of segmented binning: see bin.wgsl. It chains the segments of each list in a section, and leaves
// the list's head and tail for join.wgsl.

import package::config::shape::WORKGROUP_SIZE;
import package::memory::params::params;
import package::memory::scratch::scratch;
import package::schedule::items::{Invocation, number_of};

@compute @workgroup_size(WORKGROUP_SIZE)
fn main(invocation: Invocation) {
    let list = number_of(invocation);
    if list >= params.sections * params.cells {
        return;
    }
    let first = scratch.words[params.tails + list];
    var rest = 0u;
    for (var count: u32 = countOneBits(scratch.words[list]); count > 0u; count--) {
        let segment = first + 2u * (count - 1u);
        let head = scratch.words[segment];
        if head != 0u {
            let tail = scratch.words[segment + 1u];
            scratch.words[tail] = rest;
            if rest == 0u {
                scratch.words[params.tails + list] = tail;
            }
            rest = head;
        }
    }
    scratch.words[list] = rest;
}
