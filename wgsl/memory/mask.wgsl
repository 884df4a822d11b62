// A set of a block's pixels: a bit for each, row by row, in two words.

// import exact

alias Mask = vec2<u32>;

const WORD_PIXELS: u32 = min(BLOCK_PIXELS, 32u);
const WHOLE_WORD: u32 = 0xffffffffu >> (32u - WORD_PIXELS);
const WHOLE_BLOCK: Mask = Mask(WHOLE_WORD, select(0u, WHOLE_WORD, BLOCK_PIXELS > 32u));

fn has_any(mask: Mask) -> bool {
    return (mask.x | mask.y) != 0u;
}

fn has_pixel(mask: Mask, bit: u32) -> bool {
    return (select(mask.x, mask.y, bit >= 32u) & (1u << (bit % 32u))) != 0u;
}

fn count_pixels(mask: Mask) -> u32 {
    return countOneBits(mask.x) + countOneBits(mask.y);
}

// Builds a mask one pixel after another, which takes fewer instructions than a constant for each.
// Only the sign bit of `sign` counts.
fn shift_in(mask: Mask, bit: u32, sign: u32) -> Mask {
    let shifted = (mask >> vec2(1u)) | Mask(sign & SIGN_BIT);
    return select(mask, shifted, vec2(32u > bit, bit >= 32u));
}

fn sign_if(condition: bool) -> u32 {
    return select(0u, SIGN_BIT, condition);
}

// A mask into which every pixel has been shifted.
fn finish_mask(mask: Mask) -> Mask {
    return (mask >> vec2(32u - WORD_PIXELS)) & WHOLE_BLOCK;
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
