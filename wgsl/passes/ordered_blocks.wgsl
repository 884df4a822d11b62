// Tests a block at a time, and then shades and blends what passed, in submission order. It serves shaders that
// leave no trace on a sample which fails.

import package::config::fragment::{EARLY_TESTS, FRAGMENT_SHADER};
import package::config::shape::WORKGROUP_SIZE;
import package::depth::block_tests::{finish_tests, load_block, samples_that_matter, store_block, test_block};
import package::depth::occlusion_query::{report_samples_passed, samples_passed};
import package::math::exact::begin_exact_arithmetic;
import package::memory::params::params;
import package::memory::primitive::{RECORD_SHAPE, record_of};
import package::memory::texels::primitive_texel;
import package::raster::mask::{WHOLE_BLOCK, count_samples, has_any, pixels_of};
import package::schedule::bins::{Cursor, peek_node, slot_of};
import package::schedule::block::{blocks_to_visit, enter_block, open_lists};
import package::schedule::dispatch::dispatch_slots;
import package::schedule::hits::{Hit, next_hit};
import package::schedule::items::{Invocation, NO_ITEM, first_item, next_item};
import package::shading::fragment_shader::load_fragment_inputs;
import package::shading::ordered_state::{load_draw_state, test_state};
import package::shading::shade_pixels::{Fragments, shade_four};
import package::shading::shader_hooks::{begin_shading, end_shading};

@compute @workgroup_size(WORKGROUP_SIZE)
fn main(invocation: Invocation) {
    begin_exact_arithmetic(params.zero);
    begin_shading();
    let slots = dispatch_slots();
    let blocks = blocks_to_visit();
    for (var block: u32 = first_item(invocation, blocks.count); block != NO_ITEM; block = next_item(block)) {
        if enter_block(blocks, block) {
            visit_block(open_lists(block), slots);
        }
    }
    end_shading();
}

fn visit_block(start: Cursor, slots: vec2<u32>) {
    var cursor = start;
    if slot_of(peek_node(cursor)) >= slots.y {
        return;
    }
    load_block();
    while slot_of(peek_node(cursor)) < slots.y {
        let hit = next_hit(&cursor, slots);
        if has_any(hit.mask) {
            draw_hit(hit);
        }
    }
    store_block();
    report_samples_passed();
}

fn draw_hit(hit: Hit) {
    let shape = primitive_texel(record_of(hit.slot) + RECORD_SHAPE);
    load_draw_state(shape.w);
    let results = test_block(test_state, hit, shape, true);
    var kept = WHOLE_BLOCK;
    @if(FRAGMENT_SHADER) {
        var left = pixels_of(select(samples_that_matter(results), results.passed, EARLY_TESTS));
        if has_any(left) {
            load_fragment_inputs(hit.slot, shape);
            while has_any(left) {
                kept &= ~shade_four(&left, Fragments(results.covered, results.passed));
            }
        }
    }
    // With early fragment tests, a discard comes too late to undo them.
    kept = select(kept, WHOLE_BLOCK, EARLY_TESTS);
    samples_passed += count_samples(results.passed & kept);
    finish_tests(test_state.tests, results, kept);
}
