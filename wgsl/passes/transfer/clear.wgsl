// Clears a rectangle of an image, or one aspect of it. An invocation takes four words.

import package::math::bits::has;
import package::passes::transfer::params::{TRANSFER_WORKGROUP, destination_row, params};
import package::passes::transfer::samples::destination;

@compute @workgroup_size(TRANSFER_WORKGROUP)
fn main(@builtin(global_invocation_id) id: vec3<u32>) {
    let row = destination_row(id.y);
    @unroll for (var word: u32 = 0u; word < 4u; word++) {
        let column = 4u * id.x + word;
        if (column < params.row_length) & has(params.written_words, 1u << word) {
            destination[row + column] = params.pattern[word];
        }
    }
}
