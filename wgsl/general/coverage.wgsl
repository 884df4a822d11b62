// Which samples of one pixel a primitive covers, edge by edge.

import package::config::attachments::SAMPLES;
import package::config::fragment::{EXPLAIN, NEEDS_COVERAGE};
import package::depth::test_state::load_test_state;
import package::explain::notes::explain_removed;
import package::lists::bins::{Cursor, next_node, slot_of};
import package::math::bits::has;
import package::memory::params::hidden_count;
import package::memory::primitive::{
    INFO_ENTRY, KINDS_NOTCHED, NOTCH_EDGE, RECORD_BOX, RECORD_SHAPE, corner_from, edge_count, layer_of,
    pixel_centre, record_of, unpack_box,
};
import package::memory::texels::primitive_texel;
import package::raster::coverage::{general_edge, small_edge, value_at_sample};
import package::raster::samples::{ALL_SAMPLES, sample_offset};
import package::schedule::region::Place;
import package::shading::fragment_shader::pixel_of_quad;
import package::shading::own_quad::quad_corner;

// A primitive at a pixel.
struct Covering {
    slot: u32,
    // The record's texel of that name.
    shape: vec4<u32>,
    // A sample mask.
    samples: u32,
}

// Takes the next primitive from a pixel's list. It has no samples if it misses the pixel, or lies outside `slots`.
fn next_covering(cursor: ptr<function, Cursor>, slots: vec2<u32>, place: Place) -> Covering {
    let slot = slot_of(next_node(cursor));
    let is_wanted = (slot >= slots.x) & (slot < slots.y);
    let record = record_of(select(0u, slot, is_wanted));
    let box = primitive_texel(record + RECORD_BOX);
    var found = Covering(slot, vec4(0u), 0u);
    // A large cell may span several layers.
    if is_wanted & (layer_of(box) == place.layer) & is_in_box(place.origin, box) {
        found.shape = primitive_texel(record + RECORD_SHAPE);
        found.samples = covered_samples(found, place.origin);
        @if(EXPLAIN) {
            found.samples = explain_removed(place, found);
        }
    }
    return found;
}

// `words` is the record's box texel.
fn is_in_box(pixel: vec2<i32>, words: vec4<u32>) -> bool {
    let box = unpack_box(words);
    return all((box.first <= pixel) & (pixel <= box.last));
}

fn covered_samples(primitive: Covering, pixel: vec2<i32>) -> u32 {
    var samples = samples_inside(primitive, edge_count(primitive.shape.w), pixel);
    // With one sample, the box has settled the viewport, and setup the sample mask.
    @if(SAMPLES > 1) {
        let state = load_test_state(primitive.shape.w & INFO_ENTRY);
        samples &= ~state.tests.masked_samples;
        @unroll for (var sample: u32 = 0u; sample < SAMPLES; sample++) {
            let point = pixel_centre(pixel) + sample_offset(sample);
            samples &= ~(u32(any((point < state.viewport.xy) | (point >= state.viewport.zw))) << sample);
        }
    }
    return samples;
}

// `edges` is how many of a general primitive's edges count, and 0 for a small triangle.
fn samples_inside(primitive: Covering, edges: u32, pixel: vec2<i32>) -> u32 {
    let point = pixel_centre(pixel);
    var corners = primitive.shape.xyz;
    var samples = ALL_SAMPLES;
    var waiting = 0u;
    for (var index: u32 = 0u; (index < max(edges, 3u)) & (samples != 0u); index++) {
        var edge = small_edge(corner_from(corners.x, point), corner_from(corners.y, point));
        corners = corners.yzx;
        if edges != 0u {
            edge = general_edge(primitive.slot, index, point);
        }
        var inside = waiting;
        @unroll for (var sample: u32 = 0u; sample < SAMPLES; sample++) {
            inside |= u32(value_at_sample(edge, sample) >= 0) << sample;
        }
        // A sample need be inside only one of the two edges of a notch.
        let waits = (index == NOTCH_EDGE) & has(primitive.shape.z, KINDS_NOTCHED);
        samples = select(samples & inside, samples, waits);
        waiting = select(0u, inside, waits);
    }
    return samples;
}

// The sample mask of each pixel of a quad, if the shader can tell.
fn quad_coverage(primitive: Covering, own_pixel: vec2<i32>) -> vec4<u32> {
    var covered = vec4(0u);
    @if(NEEDS_COVERAGE) for (var index: u32 = 0u; index < hidden_count(4u); index++) {
        let pixel = pixel_of_quad(quad_corner(own_pixel), index);
        let in_box = is_in_box(pixel, primitive_texel(record_of(primitive.slot) + RECORD_BOX));
        covered = vec4(covered.yzw, select(0u, covered_samples(primitive, pixel), in_box));
    }
    return covered;
}
