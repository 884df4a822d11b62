// Shades the pixels of a block whose tests have already run, and writes their colours.

import package::color::output::{color_address, color_words, load_destination};
import package::color::samples::{store_samples, write_samples};
import package::config::attachments::SAMPLES;
import package::config::color_outputs::{ColorOutput, OUTPUTS};
import package::config::fragment::{DROPS_SAMPLES, SHADES_TOGETHER, STENCIL_TESTED};
import package::config::shader::DERIVATIVES;
import package::config::shape::BLOCK_WIDTH;
import package::math::bits::{four_rests, has};
import package::memory::params::params;
import package::raster::interpolation::Barycentrics;
import package::raster::mask::{Mask, Pixels, chosen_samples_of, first_word, mask_of, samples_at, single_bit};
import package::schedule::block::pixel_of;
import package::shading::fragment_shader::{
    QUAD_BITS, QUAD_PIXELS, begin_quad, first_quad, samples_kept, shade_pixel, weights_of_four,
};
import package::shading::ordered_state::blend_of_draw;

// The samples of a block that one primitive covers, and those of them that passed the tests.
struct Fragments {
    covered: Mask,
    passed: Mask,
}

// Four pixels of a block that are shaded next. Only those with a bit in `live` are wanted.
struct Four {
    pixels: vec4<u32>,
    live: u32,
}

// Takes the next quad from `left`, or without derivatives its next four pixels.
fn take_four(left: ptr<function, Mask>) -> Four {
    let word = first_word(*left);
    @if(DERIVATIVES) {
        let corner = first_quad(word);
        let bits = word.bits >> (corner % 32u);
        *left &= ~mask_of(Pixels(QUAD_BITS << (corner % 32u), word.base));
        return Four(corner + QUAD_PIXELS, (bits & 3u) | (((bits >> BLOCK_WIDTH) & 3u) << 2u));
    } @else {
        let rests = four_rests(word.bits);
        *left &= ~mask_of(Pixels(word.bits & ~(rests.w & (rests.w - 1u)), word.base));
        // The first pixel stands in for those that are missing, so that every address lies within the block.
        let pixels = word.base + firstTrailingBit(select(rests, rests.xxxx, rests == vec4(0u)));
        return Four(pixels, dot(min(rests, vec4(1u)), vec4(1u, 2u, 4u, 8u)));
    }
}

// Shades up to four pixels of `left`, and takes them from it. Returns the samples that the shader dropped.
fn shade_four(left: ptr<function, Mask>, fragments: Fragments) -> Mask {
    let four = take_four(left);
    let at_four = weights_of_four(four.pixels);
    @if(DERIVATIVES) {
        begin_quad(four.pixels.x, fragments.covered, at_four);
    }
    @if(SHADES_TOGETHER) {
        return shade_together(four, at_four, fragments);
    } @else {
        return shade_in_turn(four, at_four, fragments);
    }
}

// Of a pixel that is shaded. With one sample, a pixel is shaded only if that is covered.
fn covered_at(fragments: Fragments, pixel: u32) -> u32 {
    return select(samples_at(fragments.covered, pixel), 1u, SAMPLES == 1u);
}

// The samples that take the colour of the shader's last run. With one sample, a pixel that failed is shaded
// only to learn whether its stencil operation runs.
fn written_at(fragments: Fragments, pixel: u32) -> u32 {
    let all_passed = (SAMPLES == 1u) & !(STENCIL_TESTED & DROPS_SAMPLES);
    return select(samples_at(fragments.passed, pixel), 1u, all_passed) & samples_kept();
}

fn dropped_at(pixel: u32) -> Mask {
    @if(DROPS_SAMPLES) {
        return chosen_samples_of(single_bit(pixel), ~samples_kept());
    } @else {
        return Mask();
    }
}

fn shade_in_turn(four: Four, at_four: array<Barycentrics, 4>, fragments: Fragments) -> Mask {
    var dropped = Mask();
    var live = four.live;
    loop {
        var pixel = four.pixels.w;
        var at_centre = at_four[3];
        @unroll for (var later: u32 = 0u; later < 3u; later++) {
            if has(live, 4u >> later) {
                pixel = four.pixels[2u - later];
                at_centre = at_four[2u - later];
            }
        }
        shade_pixel(pixel_of(pixel), covered_at(fragments, pixel), at_centre);
        write_samples(blend_of_draw, pixel_of(pixel), written_at(fragments, pixel));
        dropped |= dropped_at(pixel);
        live &= live - 1u;
        if live == 0u {
            break;
        }
    }
    return dropped;
}

// With no loop, for a short shader with one output, so that a CPU works on four chains of operations side by
// side. The shader also runs for pixels that are not wanted, and must leave no trace there.
fn shade_together(four: Four, at_four: array<Barycentrics, 4>, fragments: Fragments) -> Mask {
    const output: ColorOutput = OUTPUTS[0];
    var dropped = Mask();
    var addresses: vec4<u32>;
    var written: vec4<u32>;
    var words: array<vec4<u32>, 4>;
    @unroll for (var index: u32 = 0u; index < 4u; index++) {
        addresses[index] = color_address(output, pixel_of(four.pixels[index]), 0u);
        words[index] = load_destination(output, addresses[index]);
    }
    // The branch keeps a CPU's compiler from moving each pixel's chain down to its store.
    if params.control_zero == 0u {
        @unroll for (var index: u32 = 0u; index < 4u; index++) {
            let pixel = four.pixels[index];
            shade_pixel(pixel_of(pixel), covered_at(fragments, pixel), at_four[index]);
            words[index] = color_words(output, blend_of_draw, words[index]);
            written[index] = select(0u, written_at(fragments, pixel), has(four.live, 1u << index));
            dropped |= select(Mask(), dropped_at(pixel), has(four.live, 1u << index));
        }
    }
    @unroll for (var index: u32 = 0u; index < 4u; index++) {
        store_samples(output, addresses[index], written[index], words[index]);
    }
    return dropped;
}
