// The stencil test, and the operations that follow it.

import package::depth::compare_op::{COMPARE_OP_ALWAYS, passes_one_compare};
import package::depth::test_order::{Outcomes, samples_with_outcome};
import package::math::bits::has;
import package::memory::draw_entry::{STENCIL_TEST, Tests};
import package::raster::mask::Mask;

struct StencilFace {
    ops: u32,
    reference: u32,
    compare_mask: u32,
    write_mask: u32,
}

// Hex digits of `ops`.
const FAIL_OP: u32 = 0u;
const PASS_OP: u32 = 1u;
const DEPTH_FAIL_OP: u32 = 2u;
const STENCIL_COMPARE_OP: u32 = 3u;

// VkStencilOp.
const STENCIL_OP_KEEP: u32 = 0u;
const STENCIL_OP_ZERO: u32 = 1u;
const STENCIL_OP_REPLACE: u32 = 2u;
const STENCIL_OP_INCREMENT_AND_CLAMP: u32 = 3u;
const STENCIL_OP_DECREMENT_AND_CLAMP: u32 = 4u;
const STENCIL_OP_INVERT: u32 = 5u;
const STENCIL_OP_INCREMENT_AND_WRAP: u32 = 6u;
const STENCIL_OP_DECREMENT_AND_WRAP: u32 = 7u;

fn stencil_op(face: StencilFace, which: u32) -> u32 {
    return (face.ops >> (4u * which)) & 7u;
}

// With the test off, this is a face that passes every sample and keeps its value.
fn stencil_face(tests: Tests, front: bool) -> StencilFace {
    let values = select(tests.stencil_values.y, tests.stencil_values.x, front);
    let own_ops = select(tests.stencil_ops.y, tests.stencil_ops.x, front);
    let ops = select(COMPARE_OP_ALWAYS << (4u * STENCIL_COMPARE_OP), own_ops, has(tests.flags, STENCIL_TEST));
    return StencilFace(ops, values & 0xffu, (values >> 8u) & 0xffu, values >> 16u);
}

fn stencil_test(face: StencilFace, stored: u32) -> bool {
    let op = stencil_op(face, STENCIL_COMPARE_OP);
    let values = vec2(face.reference, stored) & vec2(face.compare_mask);
    return passes_one_compare(op, (values.x < values.y), (values.x > values.y));
}

fn stencil_update(face: StencilFace, which: u32, stored: u32) -> u32 {
    // A byte for each VkStencilOp, in order.
    let low = stored | (face.reference << 16u) | (min(stored + 1u, 0xffu) << 24u);
    let high = pack4xU8(vec4(max(stored, 1u) - 1u, ~stored, stored + 1u, stored - 1u));
    let op = stencil_op(face, which);
    let value = select(low, high, op >= 4u) >> (op % 4u * 8u);
    return (stored & ~face.write_mask) | (value & face.write_mask);
}

// The VkStencilOp for each outcome, in the order of `Outcomes`.
fn stencil_ops(face: StencilFace) -> vec3<u32> {
    return vec3(stencil_op(face, FAIL_OP), stencil_op(face, DEPTH_FAIL_OP), stencil_op(face, PASS_OP));
}

// The samples whose value an operation may change.
fn samples_with_effect(face: StencilFace, outcomes: Outcomes) -> Mask {
    return samples_with_outcome(outcomes, (stencil_ops(face) != vec3(STENCIL_OP_KEEP)) & vec3(face.write_mask != 0u));
}
