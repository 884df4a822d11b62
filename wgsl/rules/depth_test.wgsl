// The depth test.

// import depth_format

// A VkCompareOp has a bit each for less, equal and greater. This works bit by bit, on the results of
// one comparison or of a block's.
fn passes_compare(op: u32, less: u32, greater: u32) -> u32 {
    return select(0u, less, has(op, 1u)) | select(0u, ~(less | greater), has(op, 2u)) | select(0u, greater, has(op, 4u));
}

fn compare(op: u32, value: i32, stored: i32) -> bool {
    return has(passes_compare(op, u32(value < stored), u32(value > stored)), 1u);
}

fn depth_test(less: u32, greater: u32) -> u32 {
    return passes_compare(tests.flags, less, greater);
}
