// What each entry of the table of draws is bound to. It lies in the table's texture, after the entries.
//
// Bindings that are data cost no dispatch when they change. So the host copies small uniform blocks that differ
// from draw to draw into the same texture, and small vertex and index buffers into one buffer. Where the
// device has binding arrays, textures that differ go into those, and the draw has their index.

import package::memory::draw_table::{draw_table, entry_ranges};
import package::memory::params::params;
import package::memory::primitive::{INFO_ENTRY, RECORD_SHAPE, record_of};
import package::memory::texels::{primitive_texel, texel_at};

// The texels of an entry's bindings.
//
// The number of its fragment group, the last entry before a draw of another group comes, and then the first byte and
// the length of its indices.
const BINDINGS_GROUP: u32 = 0u;
// For each stage, the addresses of up to four uniform blocks that were copied.
const BINDINGS_VERTEX_BLOCKS: u32 = 1u;
const BINDINGS_FRAGMENT_BLOCKS: u32 = 2u;
// The index of the fragment shader's textures in their binding arrays.
const BINDINGS_TEXTURES: u32 = 3u;
// For each input of the vertex shader: first byte, stride, last element, and flags.
const BINDINGS_ATTRIBUTES: u32 = 4u;

fn binding_texel(entry: u32, texel: u32) -> vec4<u32> {
    return textureLoad(draw_table, texel_at(params.first_binding_texel + entry * params.binding_texels + texel));
}

// The draws of one fragment group that follow one another.
struct Stretch {
    group: u32,
    end_slot: u32,
}

fn stretch_of(slot: u32) -> Stretch {
    let group = binding_texel(primitive_texel(record_of(slot) + RECORD_SHAPE).w & INFO_ENTRY, BINDINGS_GROUP);
    return Stretch(group.x, entry_ranges(group.y).y);
}
