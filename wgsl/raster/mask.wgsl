// Sets of a block's samples, and of its pixels, as bits in two words.
//
// The pixels are numbered row by row. With several samples a pixel, the bits for sample 0 of all pixels come
// first, then those for sample 1, and so on. With one sample, a set of samples is also a set of pixels.

import package::config::attachments::SAMPLES;
import package::config::shape::{BLOCK_PIXELS, BLOCK_SAMPLES};
import package::math::bits::has;
import package::math::exact::SIGN_BIT;

alias Mask = vec2<u32>;

const WORD_SAMPLES: u32 = min(BLOCK_SAMPLES, 32u);
const WORD_PIXELS: u32 = min(BLOCK_PIXELS, 32u);
const WHOLE_BLOCK: Mask = Mask(0xffffffffu, select(0u, 0xffffffffu, BLOCK_SAMPLES > 32u)) >> vec2(32u - WORD_SAMPLES);
const ALL_PIXELS: Mask = Mask(0xffffffffu, select(0u, 0xffffffffu, BLOCK_PIXELS > 32u)) >> vec2(32u - WORD_PIXELS);

fn has_any(mask: Mask) -> bool {
    return (mask.x | mask.y) != 0u;
}

fn all_if(condition: bool) -> Mask {
    return Mask(select(0u, 0xffffffffu, condition));
}

fn has_bit(mask: Mask, bit: u32) -> bool {
    return (select(mask.x, mask.y, bit >= 32u) & (1u << (bit % 32u))) != 0u;
}

fn single_bit(bit: u32) -> Mask {
    return mask_of(Pixels(1u << (bit % 32u), bit & 32u));
}

// Takes the lowest bit from a mask that has one, and returns its number.
fn take_first(mask: ptr<function, Mask>) -> u32 {
    let bit = first_pixel(first_word(*mask));
    *mask &= ~single_bit(bit);
    return bit;
}

fn count_samples(mask: Mask) -> u32 {
    return countOneBits(mask.x) + countOneBits(mask.y);
}

// The pixels that have any of `samples`.
fn pixels_of(samples: Mask) -> Mask {
    @if(SAMPLES > 1) {
        let all_four = samples.x | samples.y;
        let two = all_four | (all_four >> ((2u * BLOCK_PIXELS) % 32u));
        return Mask(two | (two >> BLOCK_PIXELS), 0u) & ALL_PIXELS;
    } @else {
        return samples;
    }
}

// All samples of `pixels`.
fn samples_of(pixels: Mask) -> Mask {
    @if(SAMPLES > 1) {
        let two = pixels.x | (pixels.x << BLOCK_PIXELS);
        return Mask(two | (two << ((2u * BLOCK_PIXELS) % 32u))) & WHOLE_BLOCK;
    } @else {
        return pixels;
    }
}

// One sample of each of `pixels`.
fn one_sample_of(pixels: Mask, sample: u32) -> Mask {
    @if(SAMPLES > 1) {
        let first = sample * BLOCK_PIXELS;
        return mask_of(Pixels(pixels.x << (first % 32u), first & 32u));
    } @else {
        return pixels;
    }
}

// The samples of one pixel that are in `mask`, as a sample mask: bit 0 stands for sample 0.
fn samples_at(mask: Mask, pixel: u32) -> u32 {
    @if(SAMPLES > 1) {
        var samples = 0u;
        @unroll for (var sample: u32 = 0u; sample < SAMPLES; sample++) {
            const first: u32 = sample * BLOCK_PIXELS;
            samples |= ((mask[first / 32u] >> (first % 32u + pixel)) & 1u) << sample;
        }
        return samples;
    } @else {
        return u32(has_bit(mask, pixel));
    }
}

// Of each of `pixels`, the samples that are in a sample mask.
fn chosen_samples_of(pixels: Mask, sample_mask: u32) -> Mask {
    var mask = Mask();
    @unroll for (var sample: u32 = 0u; sample < SAMPLES; sample++) {
        mask |= select(Mask(), one_sample_of(pixels, sample), has(sample_mask, 1u << sample));
    }
    return mask;
}

// Builds a mask one sample after another, which takes fewer instructions than a constant for each.
// Only the sign bit of `sign` counts.
fn shift_in(mask: Mask, bit: u32, sign: u32) -> Mask {
    let shifted = (mask >> vec2(1u)) | Mask(sign & SIGN_BIT);
    return select(mask, shifted, vec2(32u > bit, bit >= 32u));
}

fn sign_if(condition: bool) -> u32 {
    return select(0u, SIGN_BIT, condition);
}

// A mask into which every sample has been shifted.
fn finish_mask(mask: Mask) -> Mask {
    return (mask >> vec2(32u - WORD_SAMPLES)) & WHOLE_BLOCK;
}

// Pixels within one word of a mask, so that a loop over them carries one word.
struct Pixels {
    bits: u32,
    // The number of the word's first pixel.
    base: u32,
}

// The first word of a mask that has any pixel.
fn first_word(mask: Mask) -> Pixels {
    return Pixels(select(mask.x, mask.y, mask.x == 0u), select(0u, 32u, mask.x == 0u));
}

fn mask_of(pixels: Pixels) -> Mask {
    return select(Mask(pixels.bits, 0u), Mask(0u, pixels.bits), pixels.base != 0u);
}

fn first_pixel(pixels: Pixels) -> u32 {
    return pixels.base + firstTrailingBit(pixels.bits);
}
