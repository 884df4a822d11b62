// The region: the part of the attachments that is drawn at one time, and from whose start they are bound.
//
// It is some rows of one layer, or several whole layers. Those lie one below another, as they do in memory, so
// binning and the pixel passes treat them as one tall image. A position in the region is called `at`.

import package::config::attachments::SAMPLES;
import package::config::shape::{TILE_SHIFT_X, TILE_SHIFT_Y};
import package::math::bits::usually_zero_quotient;
import package::memory::params::params;
import package::memory::primitive::{Box, layer_of, unpack_box};

const TILE_SIZE: vec2<u32> = vec2(1u) << vec2(TILE_SHIFT_X, TILE_SHIFT_Y);

// Where a block or a tile lies. It never straddles two layers.
struct Place {
    // Its first pixel in the target.
    origin: vec2<i32>,
    layer: u32,
    // The region's row of that pixel.
    row: u32,
}

fn place_at(at: vec2<u32>) -> Place {
    let layers_above = usually_zero_quotient(at.y, params.layer_rows);
    let origin = vec2(at.x, params.first_row + at.y - layers_above * params.layer_rows);
    return Place(vec2<i32>(origin), params.first_layer + layers_above, at.y);
}

fn is_in_region(at: vec2<u32>) -> bool {
    return all(at < vec2(params.width, params.rows));
}

// `pixel` lies in the same layer as `place`.
fn in_region(place: Place, pixel: vec2<i32>) -> vec2<u32> {
    return vec2(u32(pixel.x), u32(pixel.y - place.origin.y) + place.row);
}

// What to add to a row of `layer` to get the region's.
fn row_offset(layer: u32) -> i32 {
    return i32((layer - params.first_layer) * params.layer_rows - params.first_row);
}

// The part of the region that a record's box texel reaches. It is empty for a primitive that is dropped.
fn box_in_region(words: vec4<u32>) -> Box {
    let box = unpack_box(words);
    let offset = vec2(0, row_offset(layer_of(words)));
    return Box(max(box.first + offset, vec2(0)), min(box.last + offset, vec2(0x7fff, i32(params.rows) - 1)));
}

// Where a sample begins in an attachment.
fn sample_address(at: vec2<u32>, sample: u32, pitch: u32, words: u32) -> u32 {
    return at.y * pitch + (at.x * SAMPLES + sample) * words;
}
