// Walks a block's list of primitives.

import package::math::bits::has;
import package::memory::primitive::{RECORD_BOX, record_of, unpack_pair};
import package::memory::texels::primitive_texel;
import package::raster::mask::{Mask, has_any, samples_of};
import package::schedule::bins::{Cursor, next_node, slot_of};
import package::schedule::block::rectangle_mask;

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

// The next hit among `slots`. Its mask is empty at the end.
fn next_hit(cursor: ptr<function, Cursor>, slots: vec2<u32>) -> Hit {
    var hit: Hit;
    loop {
        let node = next_node(cursor);
        let slot = slot_of(node);
        if slot >= slots.y {
            break;
        }
        let box = primitive_texel(record_of(slot) + RECORD_BOX);
        let mask = select(Mask(), rectangle_mask(unpack_pair(box.x), unpack_pair(box.y)), slot >= slots.x);
        hit = Hit(slot, samples_of(mask), has(node, 1u), box);
        if has_any(mask) {
            break;
        }
    }
    return hit;
}
