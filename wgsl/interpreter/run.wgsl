// Runs setup or binning from a program, where compiling them would take far longer than they run.
// src/engine/kernel/interpreter/ makes the programs from those passes' own WGSL.
//
// Each invocation has its own registers and its own place in the program. An instruction is one texel:
//
//     | result register << 16 | a bit for each operand that is a register << 8 | op |   a   |   b   |   c   |
//
// An operand that is no register is the value itself.

import package::config::shape::WORKGROUP_SIZE;
import package::interpreter::arithmetic::{JUMP, arithmetic};
import package::interpreter::memory::access_memory;
import package::memory::texels::texel_at;
import package::schedule::items::Invocation;

@group(0) @binding(21) var program: texture_storage_2d<rgba32uint, read>;

const REGISTERS: u32 = 384u;
// A jump here ends the run.
const PROGRAM_END: u32 = 0xffffffffu;

// A private array would have to be zeroed, and each of its stores adds to the time that this takes to compile.
var<workgroup> registers: array<u32, REGISTERS * WORKGROUP_SIZE>;

@compute @workgroup_size(WORKGROUP_SIZE)
fn main(invocation: Invocation) {
    var held = vec3(0u);
    for (var at: u32 = 0u; at != PROGRAM_END;) {
        let instruction = textureLoad(program, texel_at(at));
        let op = instruction.x & 0xffu;
        let is_register = (instruction.xxx & vec3(0x100u, 0x200u, 0x400u)) != vec3(0u);
        let numbers = select(vec3(0u), instruction.yzw, is_register) * WORKGROUP_SIZE + invocation.local.x;
        let operands = select(instruction.yzw, vec3(registers[numbers.x], registers[numbers.y], registers[numbers.z]), is_register);
        var result = arithmetic(op, operands, vec4(invocation.workgroup, invocation.local.x));
        if op > JUMP {
            result = access_memory(op, operands, &held);
        }
        registers[(instruction.x >> 16u) * WORKGROUP_SIZE + invocation.local.x] = result;
        at = select(at + 1u, operands.y, (op == JUMP) & (operands.x == 0u));
    }
}
