// The state that the ordered passes need, loaded when a block's list moves on to another draw.

import package::depth::block_tests::{TestState, load_test_state};
import package::memory::draw_entry::Blend;
import package::memory::draw_table::load_blend;
import package::memory::primitive::INFO_ENTRY;
import package::schedule::bindings::{BINDINGS_FRAGMENT_BLOCKS, load_shader_constants};
import package::schedule::dispatch::NO_SLOT;

var<private> current_entry: u32 = NO_SLOT;
var<private> test_state: TestState;
var<private> blend_of_draw: Blend;

fn load_draw_state(info: u32) {
    if (info & INFO_ENTRY) != current_entry {
        current_entry = info & INFO_ENTRY;
        test_state = load_test_state(current_entry);
        blend_of_draw = load_blend(current_entry);
        load_shader_constants(current_entry, BINDINGS_FRAGMENT_BLOCKS);
    }
}
