// The instructions that touch no memory, in the order of `Op` in src/engine/kernel/interpreter/op.rs.

import package::math::bits::word_of;

// Goes on at instruction b, if a is 0. It is the last of these ops.
const JUMP: u32 = 31u;

// Neighbouring invocations are at different instructions, so this works out every result and then takes one.
// `invocation` is the workgroup's id, and the index within it.
fn arithmetic(op: u32, operands: vec3<u32>, invocation: vec4<u32>) -> u32 {
    let a = operands.x;
    let b = operands.y;
    let x = bitcast<f32>(a);
    let y = bitcast<f32>(b);
    let integers = word_of_eight(
        vec4(a + b, a - b, a * b, a & b),
        vec4(a | b, a ^ b, a << (b % 32u), a >> (b % 32u)),
        op,
    );
    let comparisons = word_of_eight(
        vec4(u32(i32(a) >> (b % 32u)), u32(a == b), u32(a != b), u32(a < b)),
        vec4(u32(i32(a) < i32(b)), min(a, b), max(a, b), u32(min(i32(a), i32(b)))),
        op,
    );
    let bits_and_floats = word_of_eight(
        vec4(u32(max(i32(a), i32(b))), select(a, b, operands.z != 0u), countLeadingZeros(a), countOneBits(a)),
        vec4(bitcast<vec3<u32>>(vec3(x + y, x * y, x / y)), u32(x == y)),
        op,
    );
    let rest = word_of_eight(
        vec4(u32(x < y), u32(x <= y), bitcast<vec2<u32>>(vec2(min(x, y), max(x, y)))),
        vec4(bitcast<vec2<u32>>(vec2(round(x), f32(i32(a)))), word_of(invocation, a), 0u),
        op,
    );
    return word_of(vec4(integers, comparisons, bits_and_floats, rest), op / 8u);
}

fn word_of_eight(first: vec4<u32>, second: vec4<u32>, index: u32) -> u32 {
    return word_of(select(first, second, (index & 4u) != 0u), index);
}
