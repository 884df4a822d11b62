// Shades each pixel once for each primitive that visibility.wgsl found to win a sample of it.

import package::config::fragment::NEEDS_COVERAGE;
import package::config::shape::WORKGROUP_SIZE;
import package::cpu::shade_pixels::{Fragments, shade_four};
import package::cpu::winners::{WINNER_STEP, first_winner, winner_samples, winner_slot};
import package::lists::blocks::{block_at, blocks_to_visit};
import package::math::exact::begin_exact_arithmetic;
import package::memory::draw_entry::Blend;
import package::memory::params::params;
import package::memory::primitive::{RECORD_SHAPE, record_of};
import package::memory::texels::primitive_texel;
import package::raster::mask::{Mask, has_any, pixels_of};
import package::schedule::dispatch::{NO_SLOT, dispatch_slots};
import package::schedule::items::{Invocation, NO_ITEM, first_item, next_item};
import package::schedule::region::{Place, is_in_region, place_at};
import package::shading::interpolants::load_primitive_inputs;
import package::shading::opaque_draw::{OpaqueDraw, no_opaque_draw, opaque_draw_for, winner_coverage};
import package::shading::shader_hooks::{begin_shading, end_shading};

@compute @workgroup_size(WORKGROUP_SIZE)
fn main(invocation: Invocation) {
    begin_exact_arithmetic(params.zero);
    begin_shading();
    let slots = dispatch_slots();
    let blocks = blocks_to_visit();
    var draw = no_opaque_draw();
    for (var item: u32 = first_item(invocation, blocks.count); item != NO_ITEM; item = next_item(item, blocks.count)) {
        let at = block_at(blocks, item);
        if is_in_region(at) {
            visit_block(at, slots, &draw);
        }
    }
    end_shading();
}

fn visit_block(at: vec2<u32>, slots: vec2<u32>, draw: ptr<function, OpaqueDraw>) {
    var address = first_winner(at);
    var fragments = Fragments();
    fragments.block = place_at(at);
    var left = Mask();
    // Four pixels a round, so that an invocation with a small winner can take its next one while its
    // neighbours go on with large ones.
    for (var done: bool = false; !done;) {
        if !has_any(left) {
            let slot = winner_slot(address);
            // Winners come in falling order.
            done = (slot == NO_SLOT) | (slot < slots.x);
            if !done & (slot < slots.y) {
                let shape = primitive_texel(record_of(slot) + RECORD_SHAPE);
                *draw = opaque_draw_for(*draw, shape.w);
                if draw.is_in_group {
                    fragments = open_winner(fragments.block, slot, shape, winner_samples(address));
                    left = pixels_of(fragments.passed);
                }
            }
            address += WINNER_STEP;
        }
        if has_any(left) {
            _ = shade_four(&left, fragments, Blend());
        }
    }
}

fn open_winner(block: Place, slot: u32, shape: vec4<u32>, won: Mask) -> Fragments {
    var covered = won;
    @if(NEEDS_COVERAGE) {
        covered = winner_coverage(slot, shape, block.origin);
    }
    return Fragments(block, load_primitive_inputs(slot, shape, block.origin), covered, won);
}
