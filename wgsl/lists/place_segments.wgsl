// The second step of segmented binning: see bin.wgsl. It gives each marked chunk an empty segment, of a head and
// a tail. A list's segments lie together, and until chain_segments.wgsl runs, the word for the list's tail
// holds the address of the first. No result depends on that address.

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
    let count = countOneBits(scratch.words[list]);
    if count != 0u {
        let first = params.segments + 2u * atomicAdd(&scratch.next_segment, count);
        scratch.words[params.tails + list] = first;
        for (var segment: u32 = 0u; segment < count; segment++) {
            scratch.words[first + 2u * segment] = 0u;
        }
    }
}
