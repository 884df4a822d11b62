// Logic ops: in place of blending, the fragment's bits are combined with the stored ones.

// A VkLogicOp is its own truth table: from its lowest bit, for (src, dst) = (1, 1), (1, 0), (0, 1) and (0, 0).
fn logic_op(op: u32, src: vec4<u32>, dst: vec4<u32>) -> vec4<u32> {
    let table = select(vec4(0u), vec4(0xffffffffu), (vec4(op) & vec4(1u, 2u, 4u, 8u)) != vec4(0u));
    return (src & dst & table.xxxx) | (src & ~dst & table.yyyy) | (~src & dst & table.zzzz) | (~src & ~dst & table.wwww);
}
