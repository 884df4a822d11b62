// The stencil test, and the operations that follow it.

// import depth_test

struct StencilFace {
    ops: u32,
    reference: u32,
    compare_mask: u32,
    write_mask: u32,
}

// Digits of `ops`.
const FAIL_OP: u32 = 0u;
const PASS_OP: u32 = 1u;
const DEPTH_FAIL_OP: u32 = 2u;
const STENCIL_COMPARE_OP: u32 = 3u;

fn stencil_face(front: bool) -> StencilFace {
    let values = select(tests.stencil_values.y, tests.stencil_values.x, front);
    let ops = select(tests.stencil_ops.y, tests.stencil_ops.x, front);
    return StencilFace(ops, values & 0xffu, (values >> 8u) & 0xffu, values >> 16u);
}

fn stencil_test(face: StencilFace, stored: u32) -> bool {
    let op = face.ops >> (4u * STENCIL_COMPARE_OP);
    return compare(op, i32(face.reference & face.compare_mask), i32(stored & face.compare_mask));
}

fn stencil_update(face: StencilFace, which: u32, stored: u32) -> u32 {
    // A byte for each VkStencilOp, in order.
    let low = stored | (face.reference << 16u) | (min(stored + 1u, 0xffu) << 24u);
    let high = pack4xU8(vec4(max(stored, 1u) - 1u, ~stored, stored + 1u, stored - 1u));
    let op = (face.ops >> (4u * which)) & 7u;
    let value = select(low, high, op >= 4u) >> (op % 4u * 8u);
    return (stored & ~face.write_mask) | (value & face.write_mask);
}
