// The depth test.

// import depth_format, mask

// A VkCompareOp has a bit each for less, equal and greater. This works bit by bit, on the results of
// one comparison or of a block's.
fn passes_compare(op: u32, less: Mask, greater: Mask) -> Mask {
    return select(Mask(), less, has(op, 1u))
        | select(Mask(), ~(less | greater), has(op, 2u))
        | select(Mask(), greater, has(op, 4u));
}

fn compare(op: u32, value: i32, stored: i32) -> bool {
    return has_pixel(passes_compare(op, Mask(u32(value < stored)), Mask(u32(value > stored))), 0u);
}

fn depth_test(depth: i32, stored: i32) -> bool {
    return compare(tests.flags, depth, stored);
}

fn depth_test_always_passes() -> bool {
    return (tests.flags & 7u) == 7u;
}
