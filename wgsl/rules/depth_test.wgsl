// The depth test.

// import depth_format

// A VkCompareOp has a bit each for less, equal and greater.
fn compare(op: u32, value: i32, stored: i32) -> bool {
    return select(select(has(op, 4u), has(op, 2u), value == stored), has(op, 1u), value < stored);
}

fn depth_test(depth: i32, stored: i32) -> bool {
    return compare(tests.flags, depth, stored);
}
