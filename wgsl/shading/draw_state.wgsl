// The state that a pass needs to draw in order. It is loaded when a list moves on to another draw.

import package::depth::test_state::{TestState, load_test_state, no_test_state};
import package::memory::draw_entry::Blend;
import package::memory::draw_table::load_blend;
import package::memory::primitive::INFO_ENTRY;
import package::schedule::bindings::BINDINGS_FRAGMENT_BLOCKS;
import package::shading::shader_hooks::load_shader_constants;

struct DrawState {
    tested: TestState,
    blend: Blend,
}

fn no_draw_state() -> DrawState {
    return DrawState(no_test_state(), Blend());
}

// The state for a primitive with this info word. `last` is that of the primitive before. It also loads what the
// shader reads from the table.
fn draw_state_for(last: DrawState, info: u32) -> DrawState {
    var state = last;
    let entry = info & INFO_ENTRY;
    if entry != last.tested.entry {
        state = DrawState(load_test_state(entry), load_blend(entry));
        load_shader_constants(entry, BINDINGS_FRAGMENT_BLOCKS);
    }
    return state;
}
