// The two kinds of half block that BC1 to BC5 are made of. Khronos's Data Format Specification gives their values as
// real numbers, and each is rounded here to the nearest code of 8 bits.

import package::compression::block_bits::block_bits;

// Two 5:6:5 colours, and an index of two bits for each texel. Only in BC1 can their order ask for three colours and
// a transparent black.
fn color_texel(words: vec2<u32>, texel: u32, is_bc1: bool) -> vec4<u32> {
    const MOST: vec3<u32> = vec3(31u, 63u, 31u);
    let first = words.x & 0xffffu;
    let second = words.x >> 16u;
    let index = (words.y >> (2u * texel)) & 3u;
    let steps = select(3u, 2u, is_bc1 & (first <= second));
    let weight = weight_of_index(index, steps);
    let sum = (steps - weight) * ((vec3(first) >> vec3(11u, 5u, 0u)) & MOST) + weight * ((vec3(second) >> vec3(11u, 5u, 0u)) & MOST);
    let color = (510u * sum + steps * MOST) / (2u * steps * MOST);
    return select(vec4(color, 255u), vec4(0u), index > steps);
}

// Two bytes, and an index of three bits for each texel. Their order can ask for six values and the two extremes.
fn channel_texel(words: vec2<u32>, texel: u32, is_signed: bool) -> u32 {
    // With its top bit flipped, a signed byte sorts and interpolates as an unsigned one. -128 counts as -127.
    let flip = select(0u, 0x80u, is_signed);
    let stored = (vec2(words.x, words.x >> 8u) & vec2(0xffu)) ^ vec2(flip);
    let ends = max(stored, vec2(u32(is_signed)));
    let index = block_bits(vec4(words, 0u, 0u), 16u + 3u * texel, 3u);
    let steps = select(5u, 7u, stored.x > stored.y);
    let weight = weight_of_index(index, steps);
    let between = ((steps - weight) * ends.x + weight * ends.y + steps / 2u) / steps;
    return select(between, select(255u, u32(is_signed), index == 6u), index > steps) ^ flip;
}

// BC2 has four bits of alpha for each texel.
fn explicit_alpha(words: vec2<u32>, texel: u32) -> u32 {
    return 17u * block_bits(vec4(words, 0u, 0u), 4u * texel, 4u);
}

// Indices 0 and 1 are the endpoints, and the rest lie between them.
fn weight_of_index(index: u32, steps: u32) -> u32 {
    return select(index - 1u, index * steps, index < 2u);
}
