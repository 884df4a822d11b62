// Resolves four samples to one: their average in linear light, or sample 0 for depth, stencil and integers.

import package::color::format::{decode_color, encode_color};
import package::config::shape::PREFERS_SHORT_CODE;
import package::config::transfer::{AVERAGE, SOURCE_FORMAT, SOURCE_WORDS};
import package::math::exact::{begin_exact_arithmetic, rounded4};
import package::passes::transfer::params::{TRANSFER_WORKGROUP, params, source_row};
import package::passes::transfer::samples::{load_four_samples, load_source, store_destination};

@compute @workgroup_size(TRANSFER_WORKGROUP)
fn main(@builtin(global_invocation_id) id: vec3<u32>) {
    begin_exact_arithmetic(params.zero);
    @if(PREFERS_SHORT_CODE) {
        resolve_one_pixel(id.xy);
    } @else {
        resolve_four_pixels(id.xy);
    }
}

// Each load and conversion stands once, which a CPU compiles in a quarter of the time.
fn resolve_one_pixel(pixel: vec2<u32>) {
    if pixel.x >= params.row_length {
        return;
    }
    let first = load_source(source_row(pixel.y) + 4u * SOURCE_WORDS * pixel.x);
    var resolved = first;
    @if(AVERAGE) {
        var quarters: array<vec4<f32>, 4>;
        var differ = false;
        for (var sample: u32 = 0u; sample < 4u + params.zero; sample++) {
            let words = load_source(source_row(pixel.y) + SOURCE_WORDS * (4u * pixel.x + sample));
            quarters = array(quarters[1], quarters[2], quarters[3], quarter(words));
            differ |= any(words != first);
        }
        resolved = select(first, sum_of(quarters), differ);
    }
    store_destination(pixel, resolved);
}

// Starting an invocation costs a CPU more than a pixel does. `id.x` counts fours.
fn resolve_four_pixels(id: vec2<u32>) {
    let first = 4u * id.x;
    if first >= params.row_length {
        return;
    }
    // Away from the edges of primitives, a pixel's samples are equal and need no arithmetic.
    var differ = false;
    @unroll for (var index: u32 = 0u; index < 4u; index++) {
        let x = min(first + index, params.row_length - 1u);
        let samples = load_four_samples(vec2(x, id.y));
        store_destination(vec2(x, id.y), samples[0]);
        differ |= !all_equal(samples);
    }
    @if(AVERAGE) {
        let end = select(0u, min(first + 4u, params.row_length), differ);
        for (var x: u32 = first; x < end; x++) {
            let samples = load_four_samples(vec2(x, id.y));
            store_destination(vec2(x, id.y), select(average(samples), samples[0], all_equal(samples)));
        }
    }
}

fn all_equal(samples: array<vec4<u32>, 4>) -> bool {
    return all((samples[0] == samples[1]) & (samples[0] == samples[2]) & (samples[0] == samples[3]));
}

fn average(samples: array<vec4<u32>, 4>) -> vec4<u32> {
    return sum_of(array(quarter(samples[0]), quarter(samples[1]), quarter(samples[2]), quarter(samples[3])));
}

fn sum_of(quarters: array<vec4<f32>, 4>) -> vec4<u32> {
    let first_pair = rounded4(quarters[0] + quarters[1]);
    let second_pair = rounded4(quarters[2] + quarters[3]);
    return encode_color(SOURCE_FORMAT, bitcast<vec4<u32>>(first_pair + second_pair));
}

fn quarter(words: vec4<u32>) -> vec4<f32> {
    return rounded4(0.25 * decode_color(SOURCE_FORMAT, words));
}
