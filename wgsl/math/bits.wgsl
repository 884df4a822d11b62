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
