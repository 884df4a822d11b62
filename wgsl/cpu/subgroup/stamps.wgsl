// The 64 samples of a block, held in the registers of eight lanes.
//
// The block has an upper and a lower half, and each half has four stamps. A stamp is one sample of each of 4x2
// pixels, and a lane has one sample of each stamp. With one sample a pixel, the stamps lie side by side. With four,
// they lie on the same pixels. A half is loaded when a primitive first touches it, and stored when the block ends.
//
// A CPU driver goes through a dynamic index one lane at a time. So the code names only the registers of the
// current half, and the two halves change places.

import package::color::format::ColorFormat;
import package::color::output::OUTPUT_CAPACITY;
import package::config::attachments::{DEPTH, SAMPLES};
import package::config::color_outputs::{ColorOutput, OUTPUTS, OUTPUT_COUNT};
import package::config::fragment::{BLENDS, STENCIL_TESTED};
import package::config::shape::{BLOCK_PIXELS, BLOCK_WIDTH};
import package::depth::depth_format::key_of_word;
import package::depth::sample_tests::DepthStencil;
import package::math::bits::has;
import package::memory::color_attachments::{color_address, load_destination, store_sample};
import package::memory::depth_attachment::{depth_address, load_depth_stencil, store_depth_stencil};
import package::memory::params::params;
import package::raster::block::block_pixel_at;
import package::raster::mask::Mask;

const LANES: u32 = 8u;
const STAMP_WIDTH: u32 = 4u;
// For each stamp of a half: its first pixel, by its number within the half, and its sample of each pixel.
const STAMP_CORNERS: vec4<u32> = select(vec4(0u), vec4(0u, 4u, 16u, 20u), SAMPLES == 1u);
const STAMP_SAMPLES: vec4<u32> = select(vec4(0u, 1u, 2u, 3u), vec4(0u), SAMPLES == 1u);
// Where its bits begin in the result of `half_of`.
const STAMP_BITS: vec4<u32> = select(vec4(0u, 16u, 8u, 24u), STAMP_CORNERS, SAMPLES == 1u);

// Each vector has this lane's sample of the four stamps.
struct Half {
    // The lowest bit is set in all lanes once the half is loaded. The next four are set for the samples that have
    // new colours, and the four after those for the samples that may have a new depth or stencil.
    flags: u32,
    depths: vec4<u32>,
    stencils: vec4<u32>,
    // Four words for each attachment that the shader writes. Those that its format lacks are never touched.
    colors: array<vec4<u32>, 4u * OUTPUT_CAPACITY>,
}

const HALF_IS_LOADED: u32 = 1u;
const FIRST_IS_COLORED: u32 = 2u;
const FIRST_IS_TESTED: u32 = 32u;

// All that a lane keeps from one primitive to the next.
struct Held {
    current: Half,
    other: Half,
    samples_passed: u32,
}

fn swap_halves(held: ptr<function, Held>) {
    *held = Held(held.other, held.current, held.samples_passed);
}

// The numbers within the block of this lane's pixels of a half, which is 0 or 1.
fn pixels_of_half(lane: u32, half: u32) -> vec4<u32> {
    return STAMP_CORNERS + (BLOCK_PIXELS / 2u * half + pixel_in_stamp(lane));
}

fn pixel_in_stamp(lane: u32) -> u32 {
    return lane % STAMP_WIDTH + lane / STAMP_WIDTH * BLOCK_WIDTH;
}

// The samples of a mask that lie in one half, as one word.
fn half_of(mask: Mask, half: u32) -> u32 {
    @if(SAMPLES > 1) {
        let bytes = (mask >> vec2(8u * half)) & Mask(0x00ff00ffu);
        return bytes.x | (bytes.y << 8u);
    } @else {
        return select(mask.x, mask.y, half != 0u);
    }
}

// For each stamp, 1 if such a word has this lane's sample, or else 0.
fn own_samples(lane: u32, in_half: u32) -> vec4<u32> {
    return (vec4(in_half) >> (STAMP_BITS + pixel_in_stamp(lane))) & vec4(1u);
}

// `values[stamp]`, and an assignment to it, in a form that becomes selects.
fn of_stamp(values: vec4<u32>, stamp: u32) -> u32 {
    return select(select(values.x, values.y, stamp == 1u), select(values.z, values.w, stamp == 3u), stamp >= 2u);
}

fn with_stamp(values: vec4<u32>, stamp: u32, value: u32) -> vec4<u32> {
    return select(values, vec4(value), vec4(0u, 1u, 2u, 3u) == vec4(stamp));
}

fn held_depth_stencil(held: ptr<function, Held>, stamp: u32) -> DepthStencil {
    return DepthStencil(i32(of_stamp(held.current.depths, stamp)), of_stamp(held.current.stencils, stamp));
}

fn hold_depth_stencil(held: ptr<function, Held>, stamp: u32, stored: DepthStencil) {
    held.current.depths = with_stamp(held.current.depths, stamp, u32(stored.depth));
    @if(STENCIL_TESTED) {
        held.current.stencils = with_stamp(held.current.stencils, stamp, stored.stencil);
    }
}

// `index` counts the attachments that the shader writes.
fn held_color(held: ptr<function, Held>, index: u32, stamp: u32) -> vec4<u32> {
    var words = vec4(0u);
    @unroll for (var word: u32 = 0u; word < 4u; word++) {
        words[word] = of_stamp(held.current.colors[4u * index + word], stamp);
    }
    return words;
}

fn hold_color(held: ptr<function, Held>, index: u32, stamp: u32, format: ColorFormat, words: vec4<u32>) {
    @unroll for (var word: u32 = 0u; word < 4u; word++) {
        if word < format.words {
            held.current.colors[4u * index + word] = with_stamp(held.current.colors[4u * index + word], stamp, words[word]);
        }
    }
}

// `at` is where the block begins in the region, and `pixels` are those of `pixels_of_half`.
fn load_half(held: ptr<function, Held>, at: vec2<u32>, pixels: vec4<u32>) {
    held.current.flags = HALF_IS_LOADED;
    @if(DEPTH) {
        held.current.depths = vec4(u32(key_of_word(params.depth_clear)));
        if (params.depth_is_clear == 0u) | STENCIL_TESTED {
            @unroll for (var stamp: u32 = 0u; stamp < 4u; stamp++) {
                let address = depth_address(block_pixel_at(at, pixels[stamp]), STAMP_SAMPLES[stamp]);
                hold_depth_stencil(held, stamp, load_depth_stencil(address));
            }
        }
    }
    @if(BLENDS) @unroll for (var index: u32 = 0u; index < OUTPUT_COUNT; index++) {
        const output: ColorOutput = OUTPUTS[index];
        @unroll for (var stamp: u32 = 0u; stamp < 4u; stamp++) {
            let address = color_address(output, block_pixel_at(at, pixels[stamp]), STAMP_SAMPLES[stamp]);
            hold_color(held, index, stamp, output.format, load_destination(output, address));
        }
    }
}

fn store_half(held: ptr<function, Held>, at: vec2<u32>, pixels: vec4<u32>) {
    @unroll for (var stamp: u32 = 0u; stamp < 4u; stamp++) {
        let pixel = block_pixel_at(at, pixels[stamp]);
        @if(DEPTH) if has(held.current.flags, FIRST_IS_TESTED << stamp) {
            store_depth_stencil(depth_address(pixel, STAMP_SAMPLES[stamp]), held_depth_stencil(held, stamp));
        }
        if has(held.current.flags, FIRST_IS_COLORED << stamp) {
            @unroll for (var index: u32 = 0u; index < OUTPUT_COUNT; index++) {
                let address = color_address(OUTPUTS[index], pixel, STAMP_SAMPLES[stamp]);
                store_sample(OUTPUTS[index], address, held_color(held, index, stamp));
            }
        }
    }
    held.current.flags = 0u;
}
