// Fields of a compressed block, which is one little-endian integer of 64 or 128 bits.

import package::math::bits::word_of;

// Up to 16 bits, from bit `first` on.
fn block_bits(block: vec4<u32>, first: u32, count: u32) -> u32 {
    let low = word_of(block, (first / 32u) % 4u);
    let high = word_of(block, (first / 32u + 1u) % 4u);
    let shift = first % 32u;
    return ((low >> shift) | ((high << 1u) << (31u - shift))) & ((1u << count) - 1u);
}
