// Coverage: which samples of a block lie inside all edges of a primitive. It is all done in integers.

import package::config::attachments::SAMPLES;
import package::config::shape::{BLOCK_HEIGHT, BLOCK_PIXELS, BLOCK_WIDTH};
import package::depth::test_state::TestState;
import package::math::bits::has;
import package::memory::params::hidden_count;
import package::memory::primitive::{
    Box, KINDS_NOTCHED, NOTCH_EDGE, SUBPIXELS, corner_from, cross2, edge_slopes, edge_value, load_edge,
    pixel_centre,
};
import package::raster::block::box_mask;
import package::raster::fill_rule::fill_rule_bias;
import package::raster::mask::{
    ALL_PIXELS, Mask, WHOLE_BLOCK, chosen_samples_of, finish_mask, one_sample_of, shift_in,
};
import package::raster::samples::sample_offset;

// An edge function over a block. Pixels lie 256 subpixels apart, so from one pixel to the next its low 8 bits
// stay as they are, and never decide its sign. So its value counts in 256s.
struct BlockEdge {
    slopes: vec2<i32>,
    // At the centre of the block's first pixel. `eighths` is the three bits below `value`, which only
    // samples off the centre need.
    value: i32,
    eighths: i32,
}

// The corners are relative to the centre of the block's first pixel.
fn small_edge(start: vec2<i32>, end: vec2<i32>) -> BlockEdge {
    let slopes = edge_slopes(start, end);
    let value = cross2(start, end) + fill_rule_bias(slopes.x, slopes.y);
    return BlockEdge(slopes, value >> 8u, (value >> 5u) & 7);
}

fn general_edge(slot: u32, index: u32, point: vec2<i32>) -> BlockEdge {
    let edge = load_edge(slot, index);
    let value = edge_value(edge, point);
    // Past 2^29 the sign holds across the block, so the value need not be exact.
    let high = clamp(i32(value.y), -64, 63);
    return BlockEdge(vec2(edge.a, edge.b), (high << 24u) | i32(value.x >> 8u), i32(value.x >> 5u) & 7);
}

fn value_at_sample(edge: BlockEdge, sample: u32) -> i32 {
    @if(SAMPLES > 1) {
        return edge.value + ((edge.eighths + dot(edge.slopes, sample_offset(sample) >> vec2(5u))) >> 3u);
    } @else {
        return edge.value;
    }
}

fn inside_mask(a: BlockEdge, b: BlockEdge, c: BlockEdge) -> Mask {
    let along_x = vec3(a.slopes.x, b.slopes.x, c.slopes.x);
    let along_y = vec3(a.slopes.y, b.slopes.y, c.slopes.y);
    var outside = Mask();
    @unroll for (var sample: u32 = 0u; sample < SAMPLES; sample++) {
        var row_start = vec3(value_at_sample(a, sample), value_at_sample(b, sample), value_at_sample(c, sample));
        @unroll for (var row: u32 = 0u; row < BLOCK_HEIGHT; row++) {
            var values = row_start;
            @unroll for (var column: u32 = 0u; column < BLOCK_WIDTH; column++) {
                const bit: u32 = sample * BLOCK_PIXELS + row * BLOCK_WIDTH + column;
                outside = shift_in(outside, bit, u32(values.x | values.y | values.z));
                values += along_x;
            }
            row_start += along_y;
        }
    }
    return finish_mask(~outside);
}

// `edges` is how many of a general primitive's edges count, and 0 for a small triangle. `shape` is the record's
// texel of that name.
fn inside_edges(slot: u32, shape: vec4<u32>, edges: u32, origin: vec2<i32>) -> Mask {
    let three = first_edges(slot, shape, edges, origin);
    let inside_first = inside_mask(three[0], three[1], three[2]);
    return inside_later_edges(inside_first, slot, has(shape.z, KINDS_NOTCHED), edges, origin);
}

// Every primitive has three edges, and most have no more.
fn first_edges(slot: u32, shape: vec4<u32>, edges: u32, origin: vec2<i32>) -> array<BlockEdge, 3> {
    let point = pixel_centre(origin);
    let a = corner_from(shape.x, point);
    let b = corner_from(shape.y, point);
    let c = corner_from(shape.z, point);
    var three = array(small_edge(a, b), small_edge(b, c), small_edge(c, a));
    if edges != 0u {
        three = array(general_edge(slot, 0u, point), general_edge(slot, 1u, point), general_edge(slot, 2u, point));
    }
    return three;
}

// Those of `samples` that are inside the edges after the third.
fn inside_later_edges(samples: Mask, slot: u32, notched: bool, edges: u32, origin: vec2<i32>) -> Mask {
    var mask = samples;
    var waiting = Mask();
    for (var index: u32 = 3u; index < edges; index++) {
        let edge = general_edge(slot, index, pixel_centre(origin));
        let inside = inside_mask(edge, edge, edge) | waiting;
        // A sample need be inside only one of the two edges of a notch.
        let waits = notched & (index == NOTCH_EDGE);
        mask &= select(inside, WHOLE_BLOCK, waits);
        waiting = select(Mask(), inside, waits);
    }
    return mask;
}

// The samples that the viewport and the sample mask leave.
fn allowed_samples(state: TestState, origin: vec2<i32>) -> Mask {
    @if(SAMPLES > 1) {
        return within_viewport(state.viewport, origin) & chosen_samples_of(ALL_PIXELS, ~state.tests.masked_samples);
    } @else {
        return WHOLE_BLOCK;
    }
}

// The samples within the viewport, whose `sides` are in subpixels. A primitive's box holds only pixels that have
// a sample within it. That settles it, unless a side passes between the samples of a pixel.
fn within_viewport(sides: vec4<i32>, origin: vec2<i32>) -> Mask {
    var mask = WHOLE_BLOCK;
    if any((sides & vec4(SUBPIXELS - 1)) != vec4(0)) {
        mask = Mask();
        for (var sample: u32 = 0u; sample < hidden_count(SAMPLES); sample++) {
            let to_next_pixel = SUBPIXELS / 2 - 1 - sample_offset(sample);
            let first = (sides.xy + to_next_pixel) >> vec2(8u);
            let end = (sides.zw + to_next_pixel) >> vec2(8u);
            mask |= one_sample_of(box_mask(origin, Box(first, end - 1)), sample);
        }
    }
    return mask;
}
