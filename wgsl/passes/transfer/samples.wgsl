// Loading and storing the whole samples of a transfer.

import package::config::transfer::{DESTINATION_WORDS, SOURCE_WORDS};
import package::math::bits::has;
import package::passes::transfer::params::{destination_row, params, source_row};

// A kernel reads its source as words or as vectors, and never as both.
@group(0) @binding(11) var<storage, read> source: array<u32>;
@group(0) @binding(11) var<storage, read> source_vectors: array<vec4<u32>>;
@group(0) @binding(12) var<storage, read_write> destination: array<u32>;

fn load_source(address: u32) -> vec4<u32> {
    var words = vec4(0u);
    @unroll for (var word: u32 = 0u; word < SOURCE_WORDS; word++) {
        words[word] = source[address + word];
    }
    return words;
}

fn store_destination(pixel: vec2<u32>, words: vec4<u32>) {
    let address = destination_row(pixel.y) + DESTINATION_WORDS * pixel.x;
    @unroll for (var word: u32 = 0u; word < DESTINATION_WORDS; word++) {
        if has(params.written_words, 1u << word) {
            destination[address + word] = words[word];
        }
    }
}

// The words of four samples that lie side by side: those of a multisampled pixel, or of four plain ones.
// `at.x` counts such groups. A CPU driver loads a vector in about the time of one word.
fn load_four_samples(at: vec2<u32>) -> array<vec4<u32>, 4> {
    let first = source_row(at.y) / 4u + SOURCE_WORDS * at.x;
    let a = source_vectors[first];
    @if(SOURCE_WORDS > 2) {
        return array(a, source_vectors[first + 1u], source_vectors[first + 2u], source_vectors[first + 3u]);
    } @else {
        @if(SOURCE_WORDS > 1) {
            let b = source_vectors[first + 1u];
            return array(a.xyxy, a.zwzw, b.xyxy, b.zwzw);
        } @else {
            return array(a.xxxx, a.yyyy, a.zzzz, a.wwww);
        }
    }
}
