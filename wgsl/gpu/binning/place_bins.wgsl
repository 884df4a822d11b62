// Places the list of each bin, and cuts it into parts for the second digit: see buckets.wgsl. A bin may have
// primitives in thousands of parts, so it gets a workgroup.

import package::gpu::binning::buckets::{
    MOST_BUCKETS, bin_grid, bucket_count, counts_to_places, parts_of, parts_of_run, place_list,
};
import package::memory::params::params;
import package::memory::scratch::scratch;
import package::schedule::dispatch_sizes::{SIZE_OF_BIN_PARTS, grow_dispatch};
import package::schedule::items::{Invocation, workgroup_number};
import package::schedule::running_sum::{SUM_LANES, share_of, sum_before};

@compute @workgroup_size(SUM_LANES)
fn main(invocation: Invocation) {
    let bin = workgroup_number(invocation);
    let first_count = params.bin_counts + bin;
    let parts = share_of(invocation.local.x, select(0u, parts_of_run(), bin < bucket_count(bin_grid())));
    var own = 0u;
    for (var part: u32 = parts.x; part < parts.y; part++) {
        own += scratch.words[first_count + part * MOST_BUCKETS];
    }
    let length = counts_to_places(first_count, parts, sum_before(invocation.local.x, own));
    if invocation.local.x == SUM_LANES - 1u {
        let own_parts = parts_of(length);
        place_list(bin, length, own_parts * MOST_BUCKETS);
        let first = atomicAdd(&scratch.bin_parts, own_parts);
        grow_dispatch(SIZE_OF_BIN_PARTS, first, first + own_parts);
        for (var part: u32 = 0u; part < own_parts; part++) {
            scratch.words[params.part_table + first + part] = part * MOST_BUCKETS + bin;
        }
    }
}
