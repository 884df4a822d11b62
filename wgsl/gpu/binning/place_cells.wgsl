// Places the list of each cell, with an invocation for each: see buckets.wgsl.

import package::config::shape::WORKGROUP_SIZE;
import package::gpu::binning::buckets::{
    MOST_BUCKETS, counts_to_places, first_list_of_bin, load_head, parts_of, place_list,
};
import package::schedule::items::{Invocation, number_of};

@compute @workgroup_size(WORKGROUP_SIZE)
fn main(invocation: Invocation) {
    let bin = number_of(invocation) / MOST_BUCKETS;
    let cell = number_of(invocation) % MOST_BUCKETS;
    let of_bin = load_head(bin);
    let length = counts_to_places(of_bin.y + cell, vec2(0u, parts_of(of_bin.y - of_bin.x)), 0u);
    place_list(first_list_of_bin(bin) + cell, length, 0u);
}
