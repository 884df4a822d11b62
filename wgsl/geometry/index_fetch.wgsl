// Reading the index buffer.

import package::memory::params::params;
import package::schedule::bindings::{BINDINGS_GROUP, binding_texel};

@group(0) @binding(4) var<storage, read> indices: array<u32>;

// The first byte of a draw's indices, and how many there are.
alias IndexRange = vec2<u32>;

fn load_index_range(entry: u32) -> IndexRange {
    return binding_texel(entry, BINDINGS_GROUP).zw;
}

fn restart_index() -> u32 {
    return 0xffffffffu >> (32u - (8u << params.index_shift));
}

// Zero past the buffer's end, as with robustBufferAccess2.
fn fetch_index(range: IndexRange, element: u32) -> u32 {
    let inside = element < range.y;
    let byte = range.x + (select(0u, element, inside) << params.index_shift);
    return select(0u, (indices[byte / 4u] >> (byte % 4u * 8u)) & restart_index(), inside);
}
