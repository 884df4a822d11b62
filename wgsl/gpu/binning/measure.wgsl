// Finds how long the lists could get with cells of each size, from the primitives' boxes: see buckets.wgsl.

import package::config::shape::TILE_SHIFT_X;
import package::gpu::binning::buckets::{PART_ITEMS, parts_of};
import package::memory::primitive::{RECORD_BOX, is_empty, record_of};
import package::memory::scratch::{MOST_COARSENING, scratch};
import package::memory::texels::primitive_texel;
import package::schedule::dispatch::dispatch_slots;
import package::schedule::items::{Invocation, workgroup_number};
import package::schedule::region::box_in_region;

// For each size, the cells that this part's primitives touch beyond their first.
var<workgroup> extra_cells: array<atomic<u32>, MOST_COARSENING>;

@compute @workgroup_size(PART_ITEMS)
fn main(invocation: Invocation) {
    let lane = invocation.local.x;
    if lane < MOST_COARSENING {
        atomicStore(&extra_cells[lane], 0u);
    }
    workgroupBarrier();
    let slots = dispatch_slots();
    let slot = slots.x + workgroup_number(invocation) * PART_ITEMS + lane;
    if slot < slots.y {
        let box = box_in_region(primitive_texel(record_of(slot) + RECORD_BOX));
        var cells = select(vec4(box.first, box.last) >> vec4(TILE_SHIFT_X), vec4(0), is_empty(box));
        for (var coarsening: u32 = 0u; any(cells.xy != cells.zw); coarsening++) {
            let size = cells.zw - cells.xy + 1;
            atomicAdd(&extra_cells[coarsening], u32(size.x * size.y - 1));
            cells >>= vec4(1u);
        }
    }
    workgroupBarrier();
    if lane < MOST_COARSENING {
        // Counted in parts, the sum fits 32 bits.
        atomicAdd(&scratch.extra_parts[lane], parts_of(atomicLoad(&extra_cells[lane])));
    }
}
