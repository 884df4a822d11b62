//! Drops the instructions that nothing needs, shares out the interpreter's registers, and packs the program.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::code::{Code, Node};
use super::op::{Instruction, Op, Operand, ZERO};
use super::{Translated, Unsupported};
use crate::engine::kernel::layout::{PROGRAM_END, REGISTERS};

/// One instruction: see wgsl/interpreter/run.wgsl.
pub(in crate::engine::kernel) type Texel = [u32; 4];

pub(super) fn encode(code: Code) -> Translated<Vec<Texel>> {
    let mut program = lay_out(&code, &needed_registers(&code));
    let registers = allocate(&program, code.registers)?;
    program.push(jump(ZERO, PROGRAM_END));
    let pack = |instruction: &Instruction| {
        let result = registers.get(instruction.result as usize).copied().unwrap_or(0);
        let mut texel = [instruction.op as u32 | result << 16, 0, 0, 0];
        for (index, operand) in instruction.operands.into_iter().enumerate() {
            texel[index + 1] = match operand {
                Operand::Constant(word) => word,
                Operand::Register(register) => {
                    texel[0] |= 0x100 << index;
                    registers[register as usize]
                }
            };
        }
        texel
    };
    Ok(program.iter().map(pack).collect())
}

fn jump(unless: Operand, to: u32) -> Instruction {
    Instruction { op: Op::Jump, operands: [unless, Operand::Constant(to), ZERO], result: u32::MAX }
}

fn jump_target(instruction: &Instruction) -> Option<usize> {
    match (instruction.op, instruction.operands[1]) {
        (Op::Jump, Operand::Constant(to)) => Some(to as usize),
        _ => None,
    }
}

fn registers_read(instruction: &Instruction) -> impl Iterator<Item = usize> {
    instruction.operands.into_iter().filter_map(|operand| match operand {
        Operand::Register(register) => Some(register as usize),
        Operand::Constant(_) => None,
    })
}

/// With each jump going to the number of its label.
fn instructions(node: &Node) -> impl Iterator<Item = Instruction> {
    let (moves, last): (&[Instruction], _) = match *node {
        Node::Run(instruction) => (&[], Some(instruction)),
        Node::Jump { to, unless, ref moves } => (moves, Some(jump(unless, to.0 as u32))),
        Node::Place(_) => (&[], None),
    };
    moves.iter().copied().chain(last)
}

/// Whether an effect depends on each register.
fn needed_registers(code: &Code) -> Vec<bool> {
    let (mut sources, mut pending) = (vec![Vec::new(); code.registers as usize], Vec::new());
    for instruction in code.nodes.iter().flat_map(instructions) {
        let readers = if instruction.op.has_effect() {
            &mut pending
        } else {
            &mut sources[instruction.result as usize]
        };
        readers.extend(registers_read(&instruction));
    }
    let mut needed = vec![false; sources.len()];
    while let Some(register) = pending.pop() {
        needed[register] = true;
        pending.append(&mut sources[register]);
    }
    needed
}

/// The instructions that are needed, with each jump going to an index among them.
fn lay_out(code: &Code, needed: &[bool]) -> Vec<Instruction> {
    let (mut program, mut places) = (Vec::<Instruction>::new(), vec![0; code.label_count()]);
    // A jump to the next instruction is dropped, unless some label lies between the two.
    let mut last_place = 0;
    for node in &code.nodes {
        if let Node::Place(label) = node {
            if program.len() > last_place && program.last().and_then(jump_target) == Some(label.0) {
                program.pop();
            }
            (places[label.0], last_place) = (program.len() as u32, program.len());
        }
        program.extend(instructions(node).filter(|it| it.op.has_effect() || needed[it.result as usize]));
    }
    for instruction in &mut program {
        if let Some(label) = jump_target(instruction) {
            instruction.operands[1] = Operand::Constant(places[label]);
        }
    }
    program
}

/// One of the interpreter's registers for each of the code's. Register 0 takes the results that nothing reads.
fn allocate(program: &[Instruction], count: u32) -> Translated<Vec<u32>> {
    // The first and the last instruction that names each.
    let mut spans: Vec<Option<(usize, usize)>> = vec![None; count as usize];
    for (at, instruction) in program.iter().enumerate() {
        for register in registers_read(instruction).chain([instruction.result as usize]) {
            if let Some(span) = spans.get_mut(register) {
                span.get_or_insert((at, at)).1 = at;
            }
        }
        // What a loop takes from outside must last through all its rounds.
        if let Some(top) = jump_target(instruction).filter(|top| *top <= at) {
            let spans = spans.iter_mut().flatten();
            spans.filter(|(first, last)| *first < top && *last >= top).for_each(|(_, last)| *last = at);
        }
    }
    let (mut registers, mut free) = (vec![0; spans.len()], Vec::from_iter((1..REGISTERS).rev()));
    let mut in_use = BinaryHeap::new();
    for (at, instruction) in program.iter().enumerate() {
        // An instruction reads its operands before it writes its result.
        while let Some(&Reverse((_, register))) = in_use.peek().filter(|Reverse((last, _))| *last <= at) {
            in_use.pop();
            free.push(register);
        }
        let result = instruction.result as usize;
        if let Some(&Some((first, last))) = spans.get(result)
            && first == at
            && last > at
        {
            registers[result] =
                free.pop().ok_or_else(|| Unsupported(format!("over {REGISTERS} live words")))?;
            in_use.push(Reverse((last, registers[result])));
        }
    }
    Ok(registers)
}
