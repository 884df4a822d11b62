// Tests a block at a time, and then shades and blends what passed, in submission order. It serves shaders that
// leave no trace on a sample which fails.

import package::config::fragment::FRAGMENT_SHADER;
import package::config::shape::WORKGROUP_SIZE;
import package::cpu::block_depth::{BlockDepths, load_block_depths, store_block_depths};
import package::cpu::block_stencil::{BlockStencil, load_block_stencil, store_block_stencil};
import package::cpu::block_tests::{TestResults, finish_tests, samples_changed, test_block};
import package::cpu::shade_pixels::{Fragments, shade_four};
import package::depth::occlusion_query::report_samples_passed;
import package::depth::test_timing::{samples_to_shade, tested_samples};
import package::lists::bins::{Cursor, peek_node, slot_of};
import package::lists::blocks::{block_at, blocks_to_visit, open_lists};
import package::lists::hits::next_hit;
import package::math::exact::begin_exact_arithmetic;
import package::memory::draw_entry::Blend;
import package::memory::params::params;
import package::memory::primitive::{RECORD_SHAPE, record_of};
import package::memory::texels::primitive_texel;
import package::raster::mask::{Mask, WHOLE_BLOCK, count_samples, has_any, pixels_of};
import package::schedule::dispatch::dispatch_slots;
import package::schedule::items::{Invocation, NO_ITEM, first_item, next_item};
import package::schedule::region::{Place, is_in_region, place_at};
import package::shading::draw_state::{DrawState, draw_state_for, no_draw_state};
import package::shading::interpolants::load_primitive_inputs;
import package::shading::shader_hooks::{begin_shading, end_shading};

@compute @workgroup_size(WORKGROUP_SIZE)
fn main(invocation: Invocation) {
    begin_exact_arithmetic(params.zero);
    begin_shading();
    let slots = dispatch_slots();
    let blocks = blocks_to_visit();
    var state = no_draw_state();
    for (var item: u32 = first_item(invocation, blocks.count); item != NO_ITEM; item = next_item(item, blocks.count)) {
        let at = block_at(blocks, item);
        if is_in_region(at) {
            visit_block(at, open_lists(item, at), slots, &state);
        }
    }
    end_shading();
}

fn visit_block(at: vec2<u32>, start: Cursor, slots: vec2<u32>, state: ptr<function, DrawState>) {
    var cursor = start;
    if slot_of(peek_node(cursor)) >= slots.y {
        return;
    }
    let block = place_at(at);
    var depths: BlockDepths;
    var stencil: BlockStencil;
    load_block_depths(&depths, at);
    load_block_stencil(&stencil, at);
    var passed = 0u;
    while slot_of(peek_node(cursor)) < slots.y {
        let hit = next_hit(&cursor, slots, block);
        if has_any(hit.mask) {
            let shape = primitive_texel(record_of(hit.slot) + RECORD_SHAPE);
            *state = draw_state_for(*state, shape.w);
            let results = test_block(&depths, &stencil, block.origin, state.tested, hit, shape, true);
            let tested = tested_samples(WHOLE_BLOCK, shade_hit(block, hit.slot, shape, results, state.blend));
            passed += count_samples(results.outcomes.passed & tested);
            finish_tests(&depths, &stencil, state.tested.tests, results, tested);
        }
    }
    store_block_depths(&depths, at);
    store_block_stencil(&stencil, at);
    report_samples_passed(passed);
}

// Returns the samples that the shader has kept.
fn shade_hit(block: Place, slot: u32, shape: vec4<u32>, results: TestResults, blending: Blend) -> Mask {
    var kept = WHOLE_BLOCK;
    @if(FRAGMENT_SHADER) {
        let passed = results.outcomes.passed;
        var left = pixels_of(samples_to_shade(results.covered, passed, samples_changed(results)));
        if has_any(left) {
            let fragments = Fragments(block, load_primitive_inputs(slot, shape, block.origin), results.covered, passed);
            while has_any(left) {
                kept &= ~shade_four(&left, fragments, blending);
            }
        }
    }
    return kept;
}
