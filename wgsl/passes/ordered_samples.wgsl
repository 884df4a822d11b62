// The general path: takes each fragment through the shader, the tests and blending, one sample at a
// time, in submission order. Every other fragment pass must give the same bytes as this one.

import package::color::samples::write_samples;
import package::config::attachments::{DEPTH, SAMPLES};
import package::config::fragment::{EARLY_TESTS, EXPLAIN, FRAGMENT_SHADER, SHADES_SAMPLES};
import package::config::shader::DERIVATIVES;
import package::config::shape::WORKGROUP_SIZE;
import package::depth::block_tests::allowed_samples;
import package::depth::fragment_depth::fragment_depth_key;
import package::depth::occlusion_query::{report_samples_passed, samples_passed};
import package::depth::sample_tests::{differ, load_depth_stencil, store_depth_stencil, test_sample};
import package::explain::notes::{
    begin_explaining, explain_removed, explain_shader, explain_tests, finish_explaining,
};
import package::explain::outcome::PASSED;
import package::math::bits::has;
import package::math::exact::begin_exact_arithmetic;
import package::memory::depth_attachment::depth_address;
import package::memory::params::{hidden_count, params};
import package::memory::primitive::{INFO_FRONT_FACING, RECORD_SHAPE, edge_count, record_of};
import package::memory::texels::primitive_texel;
import package::raster::coverage::inside_edges;
import package::raster::mask::{
    ALL_PIXELS, Mask, first_pixel, first_word, has_any, mask_of, one_sample_of, pixels_of, samples_at,
    samples_of,
};
import package::schedule::bins::{Cursor, peek_node, slot_of};
import package::schedule::block::{blocks_to_visit, enter_block, open_lists, pixel_of};
import package::schedule::dispatch::dispatch_slots;
import package::schedule::hits::{Hit, next_hit};
import package::schedule::items::{Invocation, NO_ITEM, first_item, next_item};
import package::shading::fragment_shader::{
    QUAD_BITS, QUAD_PIXELS, begin_quad, first_quad, fragment_depth, load_fragment_inputs, needed_barycentrics,
    samples_kept, shade_pixel, shaded_sample, shading_point, weights_of_four,
};
import package::shading::ordered_state::{blend_of_draw, load_draw_state, test_state};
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
    while slot_of(peek_node(cursor)) < slots.y {
        let hit = next_hit(&cursor, slots);
        if has_any(hit.mask) {
            draw_hit(hit);
        }
    }
    report_samples_passed();
}

fn draw_hit(hit: Hit) {
    let shape = primitive_texel(record_of(hit.slot) + RECORD_SHAPE);
    load_draw_state(shape.w);
    var covered = hit.mask & inside_edges(hit.slot, shape, edge_count(shape.w)) & allowed_samples(test_state);
    if has_any(covered) | EXPLAIN {
        load_fragment_inputs(hit.slot, shape);
    }
    @if(EXPLAIN) {
        covered &= samples_of(explain_removed(hit, shape, pixels_of(covered)));
    }
    @if(SHADES_SAMPLES) {
        for (shaded_sample = 0u; shaded_sample < hidden_count(SAMPLES); shaded_sample++) {
            draw_samples(hit.slot, shape, covered & one_sample_of(ALL_PIXELS, shaded_sample));
        }
    } @else {
        draw_samples(hit.slot, shape, covered);
    }
}

fn draw_samples(slot: u32, shape: vec4<u32>, covered: Mask) {
    for (var left: Mask = pixels_of(covered); has_any(left);) {
        var pixels = first_word(left);
        @if(DERIVATIVES) {
            let corner = first_quad(pixels);
            pixels.bits &= QUAD_BITS << (corner % 32u);
            begin_quad(corner, covered, weights_of_four(corner + QUAD_PIXELS));
        }
        left &= ~mask_of(pixels);
        for (; pixels.bits != 0u; pixels.bits &= pixels.bits - 1u) {
            let bit = first_pixel(pixels);
            @if(EXPLAIN) {
                begin_explaining(pixel_of(bit), samples_at(covered, bit));
            }
            draw_fragment(pixel_of(bit), samples_at(covered, bit), has(shape.w, INFO_FRONT_FACING));
            @if(EXPLAIN) {
                finish_explaining(slot, pixel_of(bit));
            }
        }
    }
}

fn draw_fragment(pixel: vec2<i32>, covered: u32, front: bool) {
    var samples = covered;
    @if(EARLY_TESTS) {
        samples = test_samples(pixel, samples, front);
        if samples == 0u {
            return;
        }
    }
    @if(FRAGMENT_SHADER) {
        shade_pixel(pixel, covered, needed_barycentrics(shading_point(pixel)));
        samples &= samples_kept();
        @if(EXPLAIN) {
            explain_shader(samples);
        }
    }
    @if(!EARLY_TESTS) {
        samples = test_samples(pixel, samples, front);
    }
    write_samples(blend_of_draw, pixel, samples);
}

// Returns the samples that pass.
fn test_samples(pixel: vec2<i32>, samples: u32, front: bool) -> u32 {
    var passed = samples;
    @if(DEPTH) {
        @unroll for (var sample: u32 = 0u; sample < SAMPLES; sample++) {
            if has(samples, 1u << sample) {
                let depth = fragment_depth(pixel, sample);
                let incoming = fragment_depth_key(depth.unbiased, depth.bias, test_state.tests);
                let stored = load_depth_stencil(depth_address(pixel, sample));
                let result = test_sample(test_state.tests, incoming, stored, front);
                if differ(stored, result.stored) {
                    store_depth_stencil(depth_address(pixel, sample), result.stored);
                }
                let outcome = result.outcome;
                passed &= select(~(1u << sample), ~0u, outcome == PASSED);
                @if(EXPLAIN) {
                    explain_tests(sample, depth.unbiased + depth.bias, incoming, outcome);
                }
            }
        }
    }
    samples_passed += countOneBits(passed);
    return passed;
}
