// Shades the pixels of a block whose tests have already run, and writes their colours.

import package::color::output::{Colors, color_words};
import package::color::samples::{store_samples, write_samples};
import package::config::attachments::SAMPLES;
import package::config::color_outputs::{ColorOutput, OUTPUTS};
import package::config::fragment::{DROPS_SAMPLES, SHADES_TOGETHER, STENCIL_TESTED};
import package::config::shader::DERIVATIVES;
import package::config::shape::BLOCK_WIDTH;
import package::depth::fragment_tests::Fragment;
import package::math::bits::{four_rests, has};
import package::memory::color_attachments::{color_address, load_destination};
import package::memory::draw_entry::Blend;
import package::memory::params::params;
import package::raster::block::{
    QUAD_BITS, QUAD_PIXELS, block_pixel_at, first_quad, four_pixels_of, pixel_of, samples_of_quad,
};
import package::raster::interpolation::Barycentrics;
import package::raster::mask::{Mask, Pixels, chosen_samples_of, first_word, mask_of, samples_at, single_bit};
import package::schedule::region::{Place, in_region};
import package::shading::fragment_shader::{begin_own_quad, shade_fragment};
import package::shading::interpolants::{PrimitiveInputs, weights_of_four};

// One primitive in one block: the samples that it covers, and those of them that passed the tests.
struct Fragments {
    block: Place,
    primitive: PrimitiveInputs,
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
fn shade_four(left: ptr<function, Mask>, fragments: Fragments, blending: Blend) -> Mask {
    let four = take_four(left);
    let origin = fragments.block.origin;
    let at_four = weights_of_four(fragments.primitive.interpolants, four_pixels_of(origin, four.pixels), 0u);
    @if(DERIVATIVES) {
        let covered = samples_of_quad(fragments.covered, four.pixels.x);
        begin_own_quad(fragments.primitive, pixel_of(origin, four.pixels.x), covered, 0u, at_four);
    }
    @if(SHADES_TOGETHER) {
        return shade_together(four, at_four, fragments, blending);
    } @else {
        return shade_in_turn(four, at_four, fragments, blending);
    }
}

// What shading one pixel of a block comes to.
struct ShadedPixel {
    colors: Colors,
    // A sample mask.
    colored: u32,
    dropped: Mask,
}

fn shade_pixel(fragments: Fragments, pixel: u32, at_centre: Barycentrics) -> ShadedPixel {
    // With one sample, a pixel is shaded only if that is covered. If it failed, that is only to learn whether its
    // stencil operation runs.
    let covered = select(samples_at(fragments.covered, pixel), 1u, SAMPLES == 1u);
    let passed = select(samples_at(fragments.passed, pixel), 1u, (SAMPLES == 1u) & !(STENCIL_TESTED & DROPS_SAMPLES));
    let shaded = shade_fragment(fragments.primitive, Fragment(pixel_of(fragments.block.origin, pixel), covered, 0u), at_centre);
    let dropped = select(Mask(), chosen_samples_of(single_bit(pixel), ~shaded.kept), DROPS_SAMPLES);
    return ShadedPixel(shaded.colors, passed & shaded.kept, dropped);
}

fn pixel_in_region(block: Place, pixel: u32) -> vec2<u32> {
    return block_pixel_at(in_region(block, block.origin), pixel);
}

fn shade_in_turn(four: Four, at_four: array<Barycentrics, 4>, fragments: Fragments, blending: Blend) -> Mask {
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
        let shaded = shade_pixel(fragments, pixel, at_centre);
        write_samples(blending, pixel_in_region(fragments.block, pixel), shaded.colored, shaded.colors);
        dropped |= shaded.dropped;
        live &= live - 1u;
        if live == 0u {
            break;
        }
    }
    return dropped;
}

// With no loop, for a short shader with one output, so that a CPU works on four chains of operations side by
// side. The shader also runs for pixels that are not wanted, and must leave no trace there.
fn shade_together(four: Four, at_four: array<Barycentrics, 4>, fragments: Fragments, blending: Blend) -> Mask {
    const output: ColorOutput = OUTPUTS[0];
    var dropped = Mask();
    var addresses: vec4<u32>;
    var colored: vec4<u32>;
    var words: array<vec4<u32>, 4>;
    @unroll for (var index: u32 = 0u; index < 4u; index++) {
        addresses[index] = color_address(output, pixel_in_region(fragments.block, four.pixels[index]), 0u);
        words[index] = load_destination(output, addresses[index]);
    }
    // The branch keeps a CPU's compiler from moving each pixel's chain down to its store.
    if params.control_zero == 0u {
        @unroll for (var index: u32 = 0u; index < 4u; index++) {
            let shaded = shade_pixel(fragments, four.pixels[index], at_four[index]);
            words[index] = color_words(output, blending, shaded.colors.outputs[0], shaded.colors.second, words[index]);
            colored[index] = select(0u, shaded.colored, has(four.live, 1u << index));
            dropped |= select(Mask(), shaded.dropped, has(four.live, 1u << index));
        }
    }
    @unroll for (var index: u32 = 0u; index < 4u; index++) {
        store_samples(output, addresses[index], colored[index], words[index]);
    }
    return dropped;
}
