// The sizes of dispatches that only the device can know. The pass that makes the work also sizes the dispatch that
// does it, so no workgroup starts for nothing.
//
// A kernel that takes tickets needs none of this: its few workgroups end when the device's count runs out.

import package::config::shape::{BLOCK_WORKGROUP_SIZE, TAKES_TICKETS, WORKGROUP_SIZE};
import package::memory::scratch::MAX_TILE_LISTS;

// Three words for each dispatch, as `dispatchWorkgroupsIndirect` reads them. They start as zeros.
@group(0) @binding(2) var<storage, read_write> dispatch_sizes: array<atomic<u32>>;

// The numbers of the dispatches. Those of the tile lists come first, and general setup has two.
const SIZE_OF_BIN_PARTS: u32 = MAX_TILE_LISTS;
const SIZE_OF_GENERAL_SETUP: u32 = MAX_TILE_LISTS + 1u;
const SIZE_OF_STRIP: u32 = MAX_TILE_LISTS + 3u;
const SIZED_DISPATCHES: u32 = MAX_TILE_LISTS + 4u;

// One axis of a dispatch ends here, and further workgroups go into more rows.
const WORKGROUPS_PER_ROW: u32 = 65535u;

fn workgroup_grid(workgroups: u32) -> vec2<u32> {
    return vec2(min(workgroups, WORKGROUPS_PER_ROW), (workgroups + WORKGROUPS_PER_ROW - 1u) / WORKGROUPS_PER_ROW);
}

fn workgroups_for(items: u32) -> u32 {
    return (items + WORKGROUP_SIZE - 1u) / WORKGROUP_SIZE;
}

// The same for a pixel pass.
fn workgroups_for_blocks(blocks: u32) -> u32 {
    return (blocks + BLOCK_WORKGROUP_SIZE - 1u) / BLOCK_WORKGROUP_SIZE;
}

// Makes a dispatch, which another invocation has sized or will size for `before` workgroups, big enough for `after`.
fn grow_dispatch(number: u32, before: u32, after: u32) {
    @if(!TAKES_TICKETS) if after > before {
        let grid = workgroup_grid(after);
        atomicMax(&dispatch_sizes[3u * number], grid.x);
        if grid.y > workgroup_grid(before).y {
            atomicMax(&dispatch_sizes[3u * number + 1u], grid.y);
            atomicMax(&dispatch_sizes[3u * number + 2u], 1u);
        }
    }
}
