// Begins a round of the stages: it chooses the strip, and sizes their dispatches. See fragments.wgsl.

import package::config::shape::WORKGROUP_SIZE;
import package::lists::blocks::blocks_to_visit;
import package::memory::params::params;
import package::memory::scratch::scratch;
import package::schedule::dispatch_sizes::{SIZE_OF_STRIP, grow_dispatch, workgroups_for_blocks};
import package::schedule::items::{Invocation, number_of};

@compute @workgroup_size(WORKGROUP_SIZE)
fn main(invocation: Invocation) {
    if number_of(invocation) != 0u {
        return;
    }
    let resumes = atomicLoad(&scratch.strip.is_unfinished);
    // After the last strip comes the first one of the next dispatch.
    let next = select(0u, scratch.strip.first_pixel + params.strip_pixels, scratch.strip.has_next != 0u);
    let first = select(next, scratch.strip.first_pixel, resumes != 0u);
    let left = blocks_to_visit().count - first;
    atomicStore(&scratch.strip.is_unfinished, 0u);
    scratch.strip.has_next = u32(left > params.strip_pixels);
    scratch.strip.first_pixel = first;
    scratch.strip.resumes = resumes;
    grow_dispatch(SIZE_OF_STRIP, 0u, workgroups_for_blocks(min(left, params.strip_pixels)));
}
