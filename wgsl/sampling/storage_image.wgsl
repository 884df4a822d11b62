// What the linker calls in place of a shader's operations on a storage image or a texel buffer.
//
// Outside the image, a load gives zeros and a store does nothing.

import package::color::format::{decode_texel, encode_color};
import package::config::image_access::{BOUND_WRITABLE, STORED_FORMAT, TEXEL_STRIDE};
import package::sampling::image_facts::level_contains;
import package::sampling::stored_texels::{byte_of_texel, load_stored_word, stored_words};

// The bits of a word that one texel takes.
const TEXEL_MASK: u32 = 0xffffffffu >> (32u - 8u * min(TEXEL_STRIDE, 4u));
const TEXEL_WORDS: u32 = (TEXEL_STRIDE + 3u) / 4u;

fn image_contains(texel: vec3<i32>) -> bool {
    return level_contains(0, texel);
}

fn word_of_texel(texel: vec3<i32>) -> u32 {
    return byte_of_texel(texel) / 4u;
}

// Where a texel that is narrower than a word begins within its word.
fn first_bit_of_texel(texel: vec3<i32>) -> u32 {
    return select(0u, byte_of_texel(texel) % 4u * 8u, TEXEL_STRIDE < 4u);
}

fn fetch_texel(texel: vec3<i32>, level: i32, sample_index: i32) -> vec4<u32> {
    let exists = image_contains(texel);
    let first = select(0u, word_of_texel(texel), exists);
    var words = vec4((load_stored_word(first) >> first_bit_of_texel(texel)) & TEXEL_MASK, 0u, 0u, 0u);
    @unroll for (var index: u32 = 1u; index < 4u; index++) {
        if index < TEXEL_WORDS {
            words[index] = load_stored_word(first + index);
        }
    }
    return select(vec4(0u), decode_texel(STORED_FORMAT, words), exists);
}

@if(BOUND_WRITABLE)
fn store_texel(texel: vec3<i32>, bits: vec4<u32>) {
    if image_contains(texel) {
        let words = encode_color(STORED_FORMAT, bits);
        let first = word_of_texel(texel);
        @if(TEXEL_STRIDE > 3) {
            @unroll for (var index: u32 = 0u; index < 4u; index++) {
                if index < TEXEL_WORDS {
                    atomicStore(&stored_words[first + index], words[index]);
                }
            }
        } @else {
            // Other invocations may be writing the rest of the word.
            let shift = first_bit_of_texel(texel);
            atomicAnd(&stored_words[first], ~(TEXEL_MASK << shift));
            atomicOr(&stored_words[first], (words.x & TEXEL_MASK) << shift);
        }
    }
}
