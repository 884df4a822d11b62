// VkCompareOp, for the depth test, the stencil test and comparison samplers.
//
// Its value has a bit each for less, equal and greater, which is set if that outcome passes.

import package::math::bits::has;

const COMPARE_OP_LESS: u32 = 1u;
const COMPARE_OP_EQUAL: u32 = 2u;
const COMPARE_OP_GREATER: u32 = 4u;
const COMPARE_OP_ALWAYS: u32 = 7u;

// Judges up to 64 comparisons at once, of which each has one bit in `less` and in `greater`.
fn passes_compare(op: u32, less: vec2<u32>, greater: vec2<u32>) -> vec2<u32> {
    return select(vec2(0u), less, has(op, COMPARE_OP_LESS))
        | select(vec2(0u), ~(less | greater), has(op, COMPARE_OP_EQUAL))
        | select(vec2(0u), greater, has(op, COMPARE_OP_GREATER));
}

fn passes_one_compare(op: u32, less: bool, greater: bool) -> bool {
    return has(passes_compare(op, vec2(u32(less)), vec2(u32(greater))).x, 1u);
}
