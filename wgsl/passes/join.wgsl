// Chains each cell's lists, stream after stream, into the first stream's.

// import bins, items

@compute @workgroup_size(WORKGROUP_SIZE)
fn main(invocation: Invocation) {
    for (var cell: u32 = first_item(invocation, params.cells); cell != NO_ITEM; cell = next_item(cell)) {
        var rest = 0u;
        for (var stream: u32 = params.streams; stream > 0u; stream--) {
            let list = (stream - 1u) * params.cells + cell;
            let head = tiles.words[params.heads + list];
            if head != 0u {
                tiles.words[tiles.words[params.tails + list]] = rest;
                rest = head;
            }
        }
        tiles.words[params.heads + cell] = rest;
    }
}
