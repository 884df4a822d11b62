// Where the texels of a storage image or a texel buffer lie. Both are words in a storage buffer, because WebGPU
// can read and write few formats as textures.

import package::config::image_access::{BOUND_WRITABLE, IMAGE_BINDING, TEXEL_STRIDE};
import package::sampling::image_facts::image_facts;

@if(BOUND_WRITABLE) @group(1) @binding(IMAGE_BINDING) var<storage, read_write> stored_words: array<atomic<u32>>;
@if(!BOUND_WRITABLE) @group(1) @binding(IMAGE_BINDING) var<storage, read> stored_words: array<u32>;

fn byte_of_texel(texel: vec3<i32>) -> u32 {
    let facts = image_facts();
    return facts.first_byte + dot(vec3<u32>(texel), vec3(TEXEL_STRIDE, facts.row_bytes, facts.slice_bytes));
}

fn load_stored_word(word: u32) -> u32 {
    @if(BOUND_WRITABLE) {
        return atomicLoad(&stored_words[word]);
    } @else {
        return stored_words[word];
    }
}
