// Sizes the pixel passes that have no list of tiles, by the box that binning has found.

import package::config::shape::WORKGROUP_SIZE;
import package::lists::blocks::{PATCH_BLOCKS, PATCH_SIZE};
import package::lists::touched::touched_grid;
import package::schedule::dispatch_sizes::{grow_dispatch, workgroups_for_blocks};

@compute @workgroup_size(WORKGROUP_SIZE)
fn main() {
    grow_dispatch(0u, 0u, workgroups_for_blocks(touched_grid(PATCH_SIZE).count * PATCH_BLOCKS));
}
