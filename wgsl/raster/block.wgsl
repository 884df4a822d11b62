// A block: the pixels that one invocation owns at a time. Its `origin` is its first pixel in the target.

import package::config::shape::{BLOCK_HEIGHT, BLOCK_WIDTH};
import package::memory::primitive::Box;
import package::raster::mask::{ALL_PIXELS, Mask, Pixels, WORD_PIXELS, first_pixel, samples_at};

const BLOCK_SIZE: vec2<i32> = vec2(i32(BLOCK_WIDTH), i32(BLOCK_HEIGHT));
const WORD_ROWS: i32 = i32(WORD_PIXELS / BLOCK_WIDTH);
const FIRST_COLUMN: u32 = ALL_PIXELS.x / ((1u << BLOCK_WIDTH) - 1u);

// The pixels of the block's first quad, by their numbers and as bits.
const QUAD_PIXELS: vec4<u32> = vec4(0u, 1u, BLOCK_WIDTH, BLOCK_WIDTH + 1u);
const QUAD_BITS: u32 = 3u | (3u << BLOCK_WIDTH);

fn pixel_of(origin: vec2<i32>, bit: u32) -> vec2<i32> {
    return origin + vec2(i32(bit % BLOCK_WIDTH), i32(bit / BLOCK_WIDTH));
}

// The same in the region, for a block that begins at `at`.
fn block_pixel_at(at: vec2<u32>, bit: u32) -> vec2<u32> {
    return at + vec2(bit % BLOCK_WIDTH, bit / BLOCK_WIDTH);
}

// The columns and the rows of four pixels.
fn four_pixels_of(origin: vec2<i32>, bits: vec4<u32>) -> array<vec4<i32>, 2> {
    return array(origin.x + vec4<i32>(bits % BLOCK_WIDTH), origin.y + vec4<i32>(bits / BLOCK_WIDTH));
}

// The top left pixel of the quad that has the first of `pixels`.
fn first_quad(pixels: Pixels) -> u32 {
    return first_pixel(pixels) & ~(1u | BLOCK_WIDTH);
}

// The sample mask of each pixel of the quad at `corner`.
fn samples_of_quad(mask: Mask, corner: u32) -> vec4<u32> {
    let bits = vec4(corner) | QUAD_PIXELS;
    return vec4(samples_at(mask, bits.x), samples_at(mask, bits.y), samples_at(mask, bits.z), samples_at(mask, bits.w));
}

// The block's pixels that lie in a box.
fn box_mask(origin: vec2<i32>, box: Box) -> Mask {
    let low = box.first - origin;
    let end = box.last + 1 - origin;
    let columns = bits_between(vec2(low.x), vec2(end.x), BLOCK_SIZE.x, 1u).x;
    let word_starts = vec2(0, WORD_ROWS);
    let rows = bits_between(low.y - word_starts, end.y - word_starts, WORD_ROWS, BLOCK_WIDTH);
    return rows & Mask(columns * FIRST_COLUMN) & ALL_PIXELS;
}

// Of `count` fields of `width` bits, those from `low` up to `end`.
fn bits_between(low: vec2<i32>, end: vec2<i32>, count: i32, width: u32) -> vec2<u32> {
    let below = vec2<u32>(max(low, vec2(0))) * width;
    let above = 32u - vec2<u32>(min(end, vec2(count))) * width;
    let bits = (vec2(0xffffffffu) << (below & vec2(31u))) & (vec2(0xffffffffu) >> (above & vec2(31u)));
    return select(vec2(0u), bits, (vec2(count) > low) & (end > vec2(0)));
}
