// Draws in order what the CPU path's other passes cannot: shaders that run for each sample, and those that must run
// before the tests. It takes a block's fragments one at a time, and holds nothing between two of them.

import package::color::samples::write_samples;
import package::config::attachments::{DEPTH, SAMPLES};
import package::config::fragment::SHADES_SAMPLES;
import package::config::shader::DERIVATIVES;
import package::config::shape::WORKGROUP_SIZE;
import package::depth::fragment_tests::Fragment;
import package::depth::occlusion_query::report_samples_passed;
import package::depth::sample_tests::PixelDepths;
import package::lists::bins::{Cursor, peek_node, slot_of};
import package::lists::blocks::{block_at, blocks_to_visit, open_lists};
import package::lists::hits::{Hit, next_hit};
import package::math::exact::begin_exact_arithmetic;
import package::memory::depth_attachment::{depth_address, load_depth_stencil, store_pixel_depths};
import package::memory::params::{hidden_count, params};
import package::memory::primitive::{RECORD_SHAPE, edge_count, record_of};
import package::memory::texels::primitive_texel;
import package::raster::block::{QUAD_BITS, first_quad, pixel_of, samples_of_quad};
import package::raster::coverage::{allowed_samples, inside_edges};
import package::raster::mask::{
    ALL_PIXELS, Mask, first_pixel, first_word, has_any, mask_of, one_sample_of, pixels_of, samples_at,
};
import package::schedule::dispatch::dispatch_slots;
import package::schedule::items::{Invocation, NO_ITEM, first_item, next_item};
import package::schedule::region::{Place, in_region, is_in_region, place_at};
import package::shading::draw_fragment::{draw_fragment, test_before_shading};
import package::shading::draw_state::{DrawState, draw_state_for, no_draw_state};
import package::shading::fragment_shader::{begin_own_quad, quad_from};
import package::shading::interpolants::{PrimitiveInputs, load_primitive_inputs, weights_of_four};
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
            visit_block(place_at(at), open_lists(item, at), slots, &state);
        }
    }
    end_shading();
}

// One primitive in one block.
struct Drawing {
    block: Place,
    state: DrawState,
    primitive: PrimitiveInputs,
}

fn visit_block(block: Place, start: Cursor, slots: vec2<u32>, state: ptr<function, DrawState>) {
    var cursor = start;
    var passed = 0u;
    while slot_of(peek_node(cursor)) < slots.y {
        let hit = next_hit(&cursor, slots, block);
        if has_any(hit.mask) {
            let shape = primitive_texel(record_of(hit.slot) + RECORD_SHAPE);
            *state = draw_state_for(*state, shape.w);
            passed += draw_hit(block, hit, shape, *state);
        }
    }
    report_samples_passed(passed);
}

// This and the next two return how many samples passed.
fn draw_hit(block: Place, hit: Hit, shape: vec4<u32>, state: DrawState) -> u32 {
    let inside = inside_edges(hit.slot, shape, edge_count(shape.w), block.origin);
    let covered = hit.mask & inside & allowed_samples(state.tested, block.origin);
    var passed = 0u;
    if has_any(covered) {
        let drawing = Drawing(block, state, load_primitive_inputs(hit.slot, shape, block.origin));
        @if(SHADES_SAMPLES) {
            for (var sample: u32 = 0u; sample < hidden_count(SAMPLES); sample++) {
                passed += draw_samples(drawing, covered & one_sample_of(ALL_PIXELS, sample), sample);
            }
        } @else {
            passed = draw_samples(drawing, covered, 0u);
        }
    }
    return passed;
}

// `sample` is that of `Fragment`.
fn draw_samples(drawing: Drawing, covered: Mask, sample: u32) -> u32 {
    var passed = 0u;
    for (var left: Mask = pixels_of(covered); has_any(left);) {
        var pixels = first_word(left);
        @if(DERIVATIVES) {
            let first = first_quad(pixels);
            let corner = pixel_of(drawing.block.origin, first);
            pixels.bits &= QUAD_BITS << (first % 32u);
            let four = weights_of_four(drawing.primitive.interpolants, quad_from(corner), sample);
            begin_own_quad(drawing.primitive, corner, samples_of_quad(covered, first), sample, four);
        }
        left &= ~mask_of(pixels);
        for (; pixels.bits != 0u; pixels.bits &= pixels.bits - 1u) {
            let bit = first_pixel(pixels);
            passed += draw_pixel(drawing, Fragment(pixel_of(drawing.block.origin, bit), samples_at(covered, bit), sample));
        }
    }
    return passed;
}

fn draw_pixel(drawing: Drawing, fragment: Fragment) -> u32 {
    let at = in_region(drawing.block, fragment.pixel);
    let tests = drawing.state.tested.tests;
    var stored = PixelDepths();
    @if(DEPTH) @unroll for (var sample: u32 = 0u; sample < SAMPLES; sample++) {
        stored[sample] = load_depth_stencil(depth_address(at, sample));
    }
    let early = test_before_shading(tests, drawing.primitive.tested, fragment, stored);
    let drawn = draw_fragment(tests, drawing.primitive, fragment, stored, early);
    store_pixel_depths(at, drawn.changed, drawn.stored);
    write_samples(drawing.state.blend, at, drawn.colored, drawn.shaded.colors);
    return countOneBits(drawn.passed);
}
