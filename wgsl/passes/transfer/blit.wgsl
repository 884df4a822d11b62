// Scales, mirrors, filters and converts one slice of a blit, with the same bits on every adapter.

import package::color::format::{decode_color, decode_texel, encode_color};
import package::config::transfer::{
    BETWEEN_SLICES, CONVERTS, DESTINATION_FORMAT, LINEAR_FILTER, SOURCE_FORMAT, SOURCE_WORDS,
};
import package::math::exact::{begin_exact_arithmetic, divide, rounded, rounded4};
import package::passes::transfer::params::{BlitAxis, TRANSFER_WORKGROUP, params, source_row};
import package::passes::transfer::samples::{load_source, store_destination};

// The second depth of a 3D source.
@group(0) @binding(18) var<storage, read> second_source: array<u32>;

// The two source texels that a destination texel lies between, and the weight of the second.
struct BlitTaps {
    texels: vec2<u32>,
    weight: f32,
}

@compute @workgroup_size(TRANSFER_WORKGROUP)
fn main(@builtin(global_invocation_id) id: vec3<u32>) {
    if id.x >= params.width {
        return;
    }
    begin_exact_arithmetic(params.zero);
    let x = blit_taps(params.across, id.x);
    let y = blit_taps(params.down, id.y);
    let columns = SOURCE_WORDS * x.texels;
    let rows = (y.texels - params.first_row) * (params.source_pitch / 4u);
    let corners = rows.xxyy + columns.xyxy;
    @if(LINEAR_FILTER) {
        var color = filter_slice(false, corners, x.weight, y.weight);
        @if(BETWEEN_SLICES) {
            color = mix_colors(color, filter_slice(true, corners, x.weight, y.weight), params.slice_weight);
        }
        store_destination(id.xy, encode_color(DESTINATION_FORMAT, bitcast<vec4<u32>>(color)));
    } @else {
        var words = load_source(source_row(0u) + corners.x);
        @if(CONVERTS) {
            words = encode_color(DESTINATION_FORMAT, decode_texel(SOURCE_FORMAT, words));
        }
        store_destination(id.xy, words);
    }
}

fn blit_taps(axis: BlitAxis, index: u32) -> BlitTaps {
    // A texel is added, and taken off again, so that nothing negative is divided.
    let position = u32(axis.first + i32(index) * axis.step + axis.denominator);
    let first = i32(position / u32(axis.denominator)) - 1;
    let texels = clamp(vec2(first, first + 1), vec2(0), vec2(axis.last_texel));
    return BlitTaps(vec2<u32>(texels), divide(f32(i32(position % u32(axis.denominator))), f32(axis.denominator)));
}

fn filter_slice(second: bool, corners: vec4<u32>, across: f32, down: f32) -> vec4<f32> {
    let top = mix_colors(source_color(second, corners.x), source_color(second, corners.y), across);
    let bottom = mix_colors(source_color(second, corners.z), source_color(second, corners.w), across);
    return mix_colors(top, bottom, down);
}

// A texel of no weight has no effect, even if it is infinite, and equal texels give their value exactly.
fn mix_colors(a: vec4<f32>, b: vec4<f32>, weight: f32) -> vec4<f32> {
    let blended = rounded4(rounded4(a * rounded(1.0 - weight)) + rounded4(b * weight));
    return select(blended, a, (a == b) | vec4(weight == 0.0));
}

fn source_color(second: bool, offset: u32) -> vec4<f32> {
    @if(BETWEEN_SLICES) if second {
        var words = vec4(0u);
        @unroll for (var word: u32 = 0u; word < SOURCE_WORDS; word++) {
            words[word] = second_source[params.second_start / 4u + offset + word];
        }
        return decode_color(SOURCE_FORMAT, words);
    }
    return decode_color(SOURCE_FORMAT, load_source(source_row(0u) + offset));
}
