// Chains each cell's lists, stream after stream, into the first stream's.

// import bins

@compute @workgroup_size(WORKGROUP_SIZE)
fn main(
    @builtin(workgroup_id) workgroup: vec3<u32>,
    @builtin(num_workgroups) workgroups: vec3<u32>,
    @builtin(local_invocation_index) invocation: u32,
) {
    let first = first_item(workgroup, workgroups, invocation);
    let end = min(first + WORKGROUP_SIZE * ITEMS_PER_INVOCATION, params.cells);
    for (var cell: u32 = first; cell < end; cell += WORKGROUP_SIZE) {
        var rest = 0u;
        for (var stream: u32 = params.streams; stream > 0u; stream--) {
            let list = (stream - 1u) * params.cells + cell;
            let head = tiles[params.heads + list];
            if head != 0u {
                tiles[tiles[params.tails + list]] = rest;
                rest = head;
            }
        }
        tiles[params.heads + cell] = rest;
    }
}
