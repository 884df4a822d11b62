//! Collects instructions, in which each value has a register of its own.
//!
//! A variable takes no instruction to read or write. Each of its words is a cell, which names the operand that it
//! holds at this point of the code. Where two ways meet and a cell differs, it gets a register that both move into.

use std::collections::HashMap;
use std::ops::Range;

use super::op::{Instruction, Op, Operand, ZERO};

/// A place that is jumped to. It is made before its first jump, at a point that every way to it passes.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Label(pub usize);

pub(super) enum Node {
    Run(Instruction),
    /// The jump is taken if `unless` is 0. One with moves is always taken, after them.
    Jump {
        to: Label,
        unless: Operand,
        moves: Vec<Instruction>,
    },
    Place(Label),
}

struct Target {
    /// How many cells and known results there were when the label was made.
    cells: usize,
    known: usize,
    /// The node of each jump to it, and what the cells held there.
    jumps: Vec<(usize, Vec<Operand>)>,
}

/// The top of a loop, with the register of each cell that the loop may change.
pub(super) struct LoopTop(Label, Vec<(usize, u32)>);

#[derive(Default)]
pub(super) struct Code {
    pub nodes: Vec<Node>,
    pub registers: u32,
    pub cells: Vec<Operand>,
    /// True from a jump that is always taken to the next label that is jumped to.
    pub is_unreachable: bool,
    targets: Vec<Target>,
    /// The results that every way to this point has worked out, and the order in which they came.
    known: HashMap<(Op, [Operand; 3]), Operand>,
    known_in_order: Vec<(Op, [Operand; 3])>,
}

impl Code {
    pub fn two(&mut self, op: Op, a: Operand, b: Operand) -> Operand {
        self.three(op, if op.commutes() { [a.min(b), a.max(b), ZERO] } else { [a, b, ZERO] })
    }

    pub fn three(&mut self, op: Op, operands: [Operand; 3]) -> Operand {
        if let Some(result) = op.fold(operands).or_else(|| self.known.get(&(op, operands)).copied()) {
            return result;
        }
        let result = self.new_register();
        self.nodes.push(Node::Run(Instruction { op, operands, result }));
        if op.is_repeatable() {
            self.known.insert((op, operands), Operand::Register(result));
            self.known_in_order.push((op, operands));
        }
        Operand::Register(result)
    }

    pub fn label(&mut self) -> Label {
        self.targets.push(Target {
            cells: self.cells.len(),
            known: self.known_in_order.len(),
            jumps: Vec::new(),
        });
        Label(self.targets.len() - 1)
    }

    pub fn label_count(&self) -> usize {
        self.targets.len()
    }

    pub fn jump(&mut self, to: Label) {
        self.jump_unless(ZERO, to);
    }

    /// A jump that may not be taken must be its label's only one.
    pub fn jump_unless(&mut self, condition: Operand, to: Label) {
        if self.is_unreachable || matches!(condition, Operand::Constant(1..)) {
            return;
        }
        let target = &mut self.targets[to.0];
        target.jumps.push((self.nodes.len(), self.cells[..target.cells].to_vec()));
        self.nodes.push(Node::Jump { to, unless: condition, moves: Vec::new() });
        self.is_unreachable = condition == ZERO;
    }

    /// Code does not run into a label: it must jump there too.
    pub fn place(&mut self, label: Label) {
        let jumps = std::mem::take(&mut self.targets[label.0].jumps);
        self.cells.truncate(self.targets[label.0].cells);
        let Some((first_node, first)) = jumps.first() else { return };
        self.is_unreachable = false;
        self.cells.clone_from(first);
        if first_node + 1 == self.nodes.len() {
            self.nodes.pop();
            return;
        }
        let known = self.targets[label.0].known.min(self.known_in_order.len());
        for key in self.known_in_order.drain(known..) {
            self.known.remove(&key);
        }
        for cell in (0..first.len()).filter(|&cell| jumps.iter().any(|(_, held)| held[cell] != first[cell])) {
            let register = self.new_register();
            self.cells[cell] = Operand::Register(register);
            for (node, held) in &jumps {
                if let Node::Jump { moves, .. } = &mut self.nodes[*node] {
                    moves.push(copy(held[cell], register));
                }
            }
        }
        self.nodes.push(Node::Place(label));
    }

    pub fn begin_loop(&mut self, changed: impl Iterator<Item = usize>) -> LoopTop {
        let top = LoopTop(self.label(), changed.map(|cell| (cell, self.new_register())).collect());
        for &(cell, register) in &top.1 {
            let held = std::mem::replace(&mut self.cells[cell], Operand::Register(register));
            self.nodes.push(Node::Run(copy(held, register)));
        }
        self.nodes.push(Node::Place(top.0));
        top
    }

    /// Jumps back to the top.
    pub fn end_loop(&mut self, LoopTop(to, changed): LoopTop) {
        if std::mem::replace(&mut self.is_unreachable, true) {
            return;
        }
        let mut moves = Vec::new();
        for (index, &(cell, register)) in changed.iter().enumerate() {
            let mut held = self.cells[cell];
            // An earlier move would overwrite it.
            if changed[..index].iter().any(|&(_, earlier)| held == Operand::Register(earlier)) {
                let saved = self.new_register();
                self.nodes.push(Node::Run(copy(held, saved)));
                held = Operand::Register(saved);
            }
            moves.extend((held != Operand::Register(register)).then_some(copy(held, register)));
        }
        self.nodes.push(Node::Jump { to, unless: ZERO, moves });
    }

    /// Adds cells that hold zeros.
    pub fn add_cells(&mut self, count: usize) -> Range<usize> {
        self.cells.resize(self.cells.len() + count, ZERO);
        self.cells.len() - count..self.cells.len()
    }

    fn new_register(&mut self) -> u32 {
        self.registers += 1;
        self.registers - 1
    }
}

fn copy(from: Operand, result: u32) -> Instruction {
    Instruction { op: Op::Add, operands: [from, ZERO, ZERO], result }
}
