// What a pass that shades the winners of opaque draws needs of each. A winner of another group is left to another dispatch.

import package::depth::test_state::{NO_ENTRY, load_test_state};
import package::memory::params::params;
import package::memory::primitive::{INFO_ENTRY, RECORD_BOX, edge_count, record_of, unpack_box};
import package::memory::texels::primitive_texel;
import package::raster::block::box_mask;
import package::raster::coverage::{allowed_samples, inside_edges};
import package::raster::mask::{Mask, samples_of};
import package::schedule::bindings::{BINDINGS_FRAGMENT_BLOCKS, BINDINGS_GROUP, binding_texel};
import package::shading::shader_hooks::load_shader_constants;

struct OpaqueDraw {
    entry: u32,
    is_in_group: bool,
}

fn no_opaque_draw() -> OpaqueDraw {
    return OpaqueDraw(NO_ENTRY, false);
}

// The draw of a primitive with this info word. `last` is that of the primitive before. It also loads what the
// shader reads from the table.
fn opaque_draw_for(last: OpaqueDraw, info: u32) -> OpaqueDraw {
    var draw = last;
    let entry = info & INFO_ENTRY;
    if entry != last.entry {
        draw = OpaqueDraw(entry, binding_texel(entry, BINDINGS_GROUP).x == params.group);
        load_shader_constants(entry, BINDINGS_FRAGMENT_BLOCKS);
    }
    return draw;
}

// The samples of a block that a winner covers, which may be more than it has won. `shape` is the record's texel of that name.
fn winner_coverage(slot: u32, shape: vec4<u32>, origin: vec2<i32>) -> Mask {
    let in_box = samples_of(box_mask(origin, unpack_box(primitive_texel(record_of(slot) + RECORD_BOX))));
    let allowed = allowed_samples(load_test_state(shape.w & INFO_ENTRY), origin);
    return in_box & inside_edges(slot, shape, edge_count(shape.w), origin) & allowed;
}
