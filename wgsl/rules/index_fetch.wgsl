// Reading the index buffer.

// import batch

@group(0) @binding(4) var<storage, read> indices: array<u32>;

fn restart_index() -> u32 {
    return 0xffffffffu >> (32u - (8u << params.index_shift));
}

// Zero past the buffer's end, as with robustBufferAccess2.
fn fetch_index(element: u32) -> u32 {
    let inside = element < params.index_count;
    let byte = params.index_offset + (select(0u, element, inside) << params.index_shift);
    return select(0u, (indices[byte / 4u] >> (byte % 4u * 8u)) & restart_index(), inside);
}
