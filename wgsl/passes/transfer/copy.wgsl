// Copies elements of one to four bytes, each of which lies within a word. This packs and unpacks narrow
// texels, separates depth from stencil, and moves bytes that are not aligned.

import package::passes::transfer::params::{TRANSFER_WORKGROUP, params};
import package::passes::transfer::samples::source;

// Invocations replace different bytes of one word. Their order cannot change the result.
@group(0) @binding(12) var<storage, read_write> shared_words: array<atomic<u32>>;

@compute @workgroup_size(TRANSFER_WORKGROUP)
fn main(@builtin(global_invocation_id) id: vec3<u32>) {
    if id.x >= params.width {
        return;
    }
    let from_byte = params.source_start + id.y * params.source_pitch + id.x * params.source_step;
    let to_byte = params.destination_start + id.y * params.destination_pitch + id.x * params.destination_step;
    let value = (source[from_byte / 4u] >> (from_byte % 4u * 8u)) & params.source_mask & params.destination_mask;
    if params.destination_mask == 0xffffffffu {
        atomicStore(&shared_words[to_byte / 4u], value);
    } else {
        let shift = to_byte % 4u * 8u;
        atomicAnd(&shared_words[to_byte / 4u], ~(params.destination_mask << shift));
        atomicOr(&shared_words[to_byte / 4u], value << shift);
    }
}
