// Walks a block's list of primitives.

import package::lists::bins::{Cursor, next_node, slot_of};
import package::math::bits::has;
import package::memory::primitive::{RECORD_BOX, edge_count, layer_of, record_of, unpack_box};
import package::memory::texels::primitive_texel;
import package::raster::block::box_mask;
import package::raster::coverage::inside_edges;
import package::raster::mask::{Mask, has_any, samples_of};
import package::schedule::region::Place;

// A primitive whose box touches the block.
struct Hit {
    slot: u32,
    // The block's samples whose pixels lie within the box.
    mask: Mask,
    // Whether binning found every sample of the block to be inside every edge.
    covers_block: bool,
    // The record's first texel.
    box: vec4<u32>,
}

// The samples of a block whose pixels lie within a record's box.
fn samples_in_box(block: Place, box: vec4<u32>) -> Mask {
    // A large cell may span several layers.
    return select(Mask(), samples_of(box_mask(block.origin, unpack_box(box))), layer_of(box) == block.layer);
}

// The next hit among `slots`. Its mask is empty at the end.
fn next_hit(cursor: ptr<function, Cursor>, slots: vec2<u32>, block: Place) -> Hit {
    var hit: Hit;
    loop {
        let node = next_node(cursor);
        let slot = slot_of(node);
        if slot >= slots.y {
            break;
        }
        let box = primitive_texel(record_of(slot) + RECORD_BOX);
        hit = Hit(slot, select(Mask(), samples_in_box(block, box), slot >= slots.x), has(node, 1u), box);
        if has_any(hit.mask) {
            break;
        }
    }
    return hit;
}

// The samples of a hit that are covered. `shape` is the record's texel of that name.
fn coverage(hit: Hit, shape: vec4<u32>, origin: vec2<i32>) -> Mask {
    var mask = hit.mask;
    if !hit.covers_block {
        mask &= inside_edges(hit.slot, shape, edge_count(shape.w), origin);
    }
    return mask;
}
