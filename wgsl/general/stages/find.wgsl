// Finds the next few fragments of each pixel in a strip: see fragments.wgsl.

import package::config::shape::WORKGROUP_SIZE;
import package::general::coverage::next_covering;
import package::general::pixels::own_pixel;
import package::general::stages::fragments::{StagedFragment, store_found};
import package::lists::bins::{peek_node, slot_of};
import package::memory::params::params;
import package::memory::scratch::scratch;
import package::schedule::dispatch::dispatch_slots;
import package::schedule::items::{Invocation, number_of};
import package::schedule::region::in_region;

@compute @workgroup_size(WORKGROUP_SIZE)
fn main(invocation: Invocation) {
    let pixel = own_pixel(scratch.strip.first_pixel, invocation);
    let at = in_region(pixel.place, pixel.place.origin);
    var index = number_of(invocation);
    // A later round walks the list from its start again, which keeps the walk the same for the whole workgroup.
    let progress = params.strip_progress + index;
    let all_slots = dispatch_slots();
    let first_slot = select(all_slots.x, scratch.words[progress], scratch.strip.resumes != 0u);
    let slots = vec2(select(all_slots.y, first_slot, pixel.exists), all_slots.y);

    var cursor = pixel.cursor;
    var next_slot: u32;
    var is_last: bool;
    loop {
        let covering = next_covering(&cursor, slots, pixel.place);
        next_slot = slot_of(peek_node(cursor));
        let is_full = (covering.samples != 0u) & (index + params.strip_pixels >= params.strip_fragments);
        is_last = (max(next_slot, slots.x) >= slots.y) | is_full;
        if (covering.samples != 0u) | is_last {
            let fragment = StagedFragment(covering.slot, covering.shape.w, at, pixel.place.origin.y, covering.samples, false, is_last);
            store_found(index, fragment);
        }
        index += select(0u, params.strip_pixels, covering.samples != 0u);
        continuing {
            break if is_last;
        }
    }
    next_slot = max(next_slot, slots.x);
    scratch.words[progress] = next_slot;
    if next_slot < slots.y {
        atomicStore(&scratch.strip.is_unfinished, 1u);
    }
}
