// Shades each pixel once for each primitive that visibility.wgsl found to win a sample of it.

import package::config::fragment::NEEDS_COVERAGE;
import package::config::shape::WORKGROUP_SIZE;
import package::depth::block_tests::{allowed_samples, load_test_state};
import package::math::exact::begin_exact_arithmetic;
import package::memory::params::params;
import package::memory::primitive::{INFO_ENTRY, RECORD_BOX, RECORD_SHAPE, record_of, unpack_pair};
import package::memory::texels::primitive_texel;
import package::raster::coverage::coverage;
import package::raster::mask::{Mask, has_any, pixels_of, samples_of};
import package::schedule::bindings::{
    BINDINGS_FRAGMENT_BLOCKS, BINDINGS_GROUP, binding_texel, load_shader_constants,
};
import package::schedule::block::{blocks_to_visit, enter_block, rectangle_mask};
import package::schedule::dispatch::{NO_SLOT, dispatch_slots};
import package::schedule::hits::Hit;
import package::schedule::items::{Invocation, NO_ITEM, first_item, next_item};
import package::schedule::winners::{WINNER_STEP, first_winner, winner_samples, winner_slot};
import package::shading::fragment_shader::load_fragment_inputs;
import package::shading::shade_pixels::{Fragments, shade_four};
import package::shading::shader_hooks::{begin_shading, end_shading};

// The entry of the last winner, and whether this dispatch shades its draw.
var<private> winner_entry: u32 = NO_SLOT;
var<private> in_group: bool;

@compute @workgroup_size(WORKGROUP_SIZE)
fn main(invocation: Invocation) {
    begin_exact_arithmetic(params.zero);
    begin_shading();
    let slots = dispatch_slots();
    let blocks = blocks_to_visit();
    for (var block: u32 = first_item(invocation, blocks.count); block != NO_ITEM; block = next_item(block)) {
        if enter_block(blocks, block) {
            visit_block(slots);
        }
    }
    end_shading();
}

fn visit_block(slots: vec2<u32>) {
    var address = first_winner();
    var fragments = Fragments();
    var left = Mask();
    // Four pixels a round, so that an invocation with a small winner can take its next one while its
    // neighbours go on with large ones.
    for (var done: bool = false; !done;) {
        if !has_any(left) {
            let slot = winner_slot(address);
            // Winners come in falling order.
            done = (slot == NO_SLOT) | (slot < slots.x);
            if !done & (slot < slots.y) {
                fragments = open_winner(slot, address);
                left = pixels_of(fragments.passed);
            }
            address += WINNER_STEP;
        }
        if has_any(left) {
            _ = shade_four(&left, fragments);
        }
    }
}

// It has no fragments if another dispatch shades it.
fn open_winner(slot: u32, address: u32) -> Fragments {
    let shape = primitive_texel(record_of(slot) + RECORD_SHAPE);
    if (shape.w & INFO_ENTRY) != winner_entry {
        winner_entry = shape.w & INFO_ENTRY;
        load_shader_constants(winner_entry, BINDINGS_FRAGMENT_BLOCKS);
        in_group = binding_texel(winner_entry, BINDINGS_GROUP).x == params.group;
    }
    var fragments = Fragments();
    if in_group {
        load_fragment_inputs(slot, shape);
        fragments.passed = winner_samples(address);
        fragments.covered = fragments.passed;
        @if(NEEDS_COVERAGE) {
            let box = primitive_texel(record_of(slot) + RECORD_BOX);
            let hit = Hit(slot, samples_of(rectangle_mask(unpack_pair(box.x), unpack_pair(box.y))), false, box);
            fragments.covered = coverage(hit, shape) & allowed_samples(load_test_state(winner_entry));
        }
    }
    return fragments;
}
