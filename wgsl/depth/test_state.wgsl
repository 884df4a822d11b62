// The state of a draw that coverage and the tests need. It is loaded when a list moves on to another draw.

import package::memory::draw_entry::Tests;
import package::memory::draw_table::{ENTRY_VIEWPORT, entry_texel, load_tests};
import package::memory::primitive::INFO_ENTRY;

const NO_ENTRY: u32 = 0xffffffffu;

struct TestState {
    entry: u32,
    tests: Tests,
    viewport: vec4<i32>,
}

fn no_test_state() -> TestState {
    return TestState(NO_ENTRY, Tests(), vec4(0));
}

fn load_test_state(entry: u32) -> TestState {
    return TestState(entry, load_tests(entry), vec4<i32>(entry_texel(entry, ENTRY_VIEWPORT)));
}

// The state for a primitive with this info word. `last` is that of the primitive before.
fn test_state_for(last: TestState, info: u32) -> TestState {
    var state = last;
    if (info & INFO_ENTRY) != last.entry {
        state = load_test_state(info & INFO_ENTRY);
    }
    return state;
}
