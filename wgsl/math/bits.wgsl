// Small operations on words.

fn has(flags: u32, flag: u32) -> bool {
    return (flags & flag) != 0u;
}

// The bits that are left once none, one, two and three of the lowest are taken.
fn four_rests(bits: u32) -> vec4<u32> {
    let second = bits & (bits - 1u);
    let third = second & (second - 1u);
    return vec4(bits, second, third, third & (third - 1u));
}

// A CPU divides slowly, and so this does only where it must.
fn usually_zero_quotient(dividend: u32, divisor: u32) -> u32 {
    if dividend < divisor {
        return 0u;
    }
    return dividend / divisor;
}

// `words[index % 4]`. A CPU driver would go through such an index one lane at a time.
fn word_of(words: vec4<u32>, index: u32) -> u32 {
    let pair = select(words.xy, words.zw, (index & 2u) != 0u);
    return select(pair.x, pair.y, (index & 1u) != 0u);
}
