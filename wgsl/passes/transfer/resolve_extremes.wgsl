// Resolves four samples of depth or stencil to the least or the greatest of them. An invocation takes one pixel.

import package::config::transfer::{SOURCE_WORDS, TAKES_GREATEST, TAKES_LEAST};
import package::math::exact::SIGN_BIT;
import package::passes::transfer::params::{TRANSFER_WORKGROUP, params, source_row};
import package::passes::transfer::samples::{load_source, store_destination};

@compute @workgroup_size(TRANSFER_WORKGROUP)
fn main(@builtin(global_invocation_id) id: vec3<u32>) {
    if id.x >= params.width {
        return;
    }
    let first = source_row(id.y) + 4u * SOURCE_WORDS * id.x;
    var best = load_source(first).xy;
    for (var sample: u32 = 1u; sample < 4u; sample++) {
        let words = load_source(first + SOURCE_WORDS * sample).xy;
        let is_less = in_order(words) < in_order(best);
        best = select(best, words, (TAKES_LEAST & is_less) | (TAKES_GREATEST & !is_less));
    }
    store_destination(id.xy, vec4(best, 0u, 0u));
}

// Integers that sort as the values do. Only a negative float has its top bit set.
fn in_order(words: vec2<u32>) -> vec2<u32> {
    return select(words | vec2(SIGN_BIT), ~words, words >= vec2(SIGN_BIT));
}
