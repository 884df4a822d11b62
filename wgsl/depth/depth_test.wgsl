// The depth test.

import package::depth::compare_op::{COMPARE_OP_ALWAYS, passes_one_compare};
import package::memory::draw_entry::Tests;

// COMPARE_OP_ALWAYS has all three bits of an op set, and so serves as their mask.
fn depth_compare_op(tests: Tests) -> u32 {
    return tests.flags & COMPARE_OP_ALWAYS;
}

// Both depths are keys.
fn depth_test(op: u32, incoming: i32, stored: i32) -> bool {
    return passes_one_compare(op, (incoming < stored), (incoming > stored));
}
