//! A module's declarations and functions, indexed by ID, with their structure checked.

mod constants;
mod types;

use std::collections::HashMap;

use naga::{ShaderStage, Span};
use spirv::{Decoration, ExecutionModel, Op, StorageClass};

use super::Id;
use super::binary::{Instruction, began_in_extension};
use super::constants::Constant;
use super::problem::{Problem, Result, enumerant};
use super::types::Type;
use crate::shader::front::Declared;
use crate::shader::spirv_words::string;

/// What is decorated: an ID, or a member of the struct with that ID.
pub(super) type Target = (Id, Option<u32>);

/// A declaration that cannot be translated holds the reason, which matters only if it is used.
#[derive(Default)]
pub(super) struct Program<'a> {
    /// Only the vertex, fragment and compute ones.
    pub entry_points: Vec<EntryPoint<'a>>,
    /// Each execution mode, between the function that it is for and its operands.
    pub execution_modes: Vec<(Id, u32, &'a [u32])>,
    pub instruction_sets: HashMap<Id, String>,
    pub names: HashMap<Id, String>,
    /// Each is the decoration and then its operands.
    decorations: HashMap<Target, Vec<&'a [u32]>>,
    pub types: HashMap<Id, Result<Type<'a>>>,
    /// Each with its type. Specialization constants are among them, with their final values.
    pub constants: HashMap<Id, Result<(Id, Constant)>>,
    pub settable_constants: Vec<Declared>,
    pub variables: HashMap<Id, Result<Variable>>,
    pub functions: HashMap<Id, Function<'a>>,
    /// The opcode of each extension's declaration that was skipped, by the IDs that may be its result.
    skipped: HashMap<Id, Op>,
}

pub(super) struct EntryPoint<'a> {
    pub name: String,
    pub stage: ShaderStage,
    pub function: Id,
    pub interface: &'a [Id],
}

/// A global variable.
#[derive(Clone, Copy)]
pub(super) struct Variable {
    /// What it holds, which is not a pointer.
    pub ty: Id,
    pub class: StorageClass,
    pub initializer: Option<Id>,
    pub span: Span,
}

#[derive(Default)]
pub(super) struct Function<'a> {
    pub result_type: Id,
    /// The type and ID of each.
    pub parameters: Vec<(Id, Id)>,
    pub first_block: Id,
    /// Empty if the function is imported.
    pub blocks: HashMap<Id, Block<'a>>,
}

pub(super) struct Block<'a> {
    pub instructions: Vec<Instruction<'a>>,
    /// Where the construct that this block heads comes together again.
    pub merge: Option<Id>,
    /// Present if that construct is a loop.
    pub continue_target: Option<Id>,
    pub terminator: Instruction<'a>,
}

impl<'a> Program<'a> {
    pub fn new(instructions: &[Instruction<'a>], bits_by_id: &HashMap<u32, u32>) -> Result<Self> {
        let first_function = instructions.iter().position(|instruction| instruction.op == Op::Function);
        let (declarations, code) = instructions.split_at(first_function.unwrap_or(instructions.len()));
        if !declarations.iter().any(|instruction| instruction.op == Op::MemoryModel) {
            return Err(Problem::invalid("the SPIR-V binary is cut short, or has no OpMemoryModel"));
        }
        let mut program = Self::default();
        for instruction in declarations {
            program.declare(instruction, bits_by_id)?;
        }
        // An undefined value may have any type, so it is a constant, which matters only if it is used.
        for instruction in code.iter().filter(|instruction| instruction.op == Op::Undef) {
            program.declare(instruction, bits_by_id)?;
        }
        let code = Vec::from_iter(code.iter().copied().filter(|instruction| instruction.op != Op::Undef));
        for function in code.split_inclusive(|instruction| instruction.op == Op::FunctionEnd) {
            let (id, function) = Function::new(function)?;
            program.functions.insert(id, function);
        }
        let callees = instructions.iter().filter_map(|instruction| match instruction.parts() {
            (Op::FunctionCall, [_, _, callee, ..]) | (Op::EntryPoint, [_, callee, ..]) => Some(callee),
            _ => None,
        });
        match { callees }.find(|callee| !program.functions.contains_key(callee)) {
            Some(callee) => Err(Problem::invalid(format!("the function %{callee} is not defined"))),
            None => Ok(program),
        }
    }

    fn declare(&mut self, instruction: &Instruction<'a>, bits_by_id: &HashMap<u32, u32>) -> Result<()> {
        match instruction.parts() {
            (Op::MemoryModel, [_, _]) => {}
            (Op::ExtInstImport, [id, name @ ..]) => _ = self.instruction_sets.insert(*id, string(name).0),
            (Op::EntryPoint, &[model, function, ref rest @ ..]) => {
                let stage = match enumerant("execution model", model, ExecutionModel::from_u32)? {
                    ExecutionModel::Vertex => ShaderStage::Vertex,
                    ExecutionModel::Fragment => ShaderStage::Fragment,
                    ExecutionModel::GLCompute => ShaderStage::Compute,
                    _ => return Ok(()),
                };
                let (name, interface) = string(rest);
                self.entry_points.push(EntryPoint { name, stage, function, interface });
            }
            (Op::ExecutionMode | Op::ExecutionModeId, &[function, mode, ref operands @ ..]) => {
                self.execution_modes.push((function, mode, operands));
            }
            (Op::Name, [id, name @ ..]) => _ = self.names.insert(*id, string(name).0),
            (Op::MemberName | Op::DecorationGroup, [_, ..]) => {}
            (Op::Decorate | Op::DecorateId, [id, decoration @ ..]) => {
                self.decorations.entry((*id, None)).or_default().push(decoration);
            }
            (Op::MemberDecorate, [id, member, decoration @ ..]) => {
                self.decorations.entry((*id, Some(*member))).or_default().push(decoration);
            }
            (Op::GroupDecorate, [group, targets @ ..]) => {
                targets.iter().for_each(|&id| self.apply_group(*group, (id, None)));
            }
            (Op::GroupMemberDecorate, [group, targets @ ..]) => {
                for &[id, member] in targets.as_chunks().0 {
                    self.apply_group(*group, (id, Some(member)));
                }
            }
            (Op::Variable, &[pointer, id, _, ref initializer @ ..]) => {
                let (initializer, span) = (initializer.first().copied(), instruction.span);
                let variable = self.pointer(pointer);
                self.variables
                    .insert(id, variable.map(|(class, ty)| Variable { ty, class, initializer, span }));
            }
            (op, [id, operands @ ..]) if op.is_type() => {
                let ty = self.read_type(op, operands);
                self.types.insert(*id, ty);
            }
            (op, &[ty, id, ref operands @ ..]) if op.is_constant() || op == Op::Undef => {
                let constant = self.read_constant(op, ty, id, operands, bits_by_id);
                self.constants.insert(id, constant.map(|constant| (ty, constant)));
            }
            (op @ (Op::UntypedVariableKHR | Op::ExtInst), &[_, id, ..]) => {
                self.variables.insert(id, Err(Problem::instruction(op)));
            }
            // An extension's declaration is skipped. An entry point that refers to it is refused there.
            (op, operands) if began_in_extension(op) => {
                self.skipped.extend(operands.iter().take(2).map(|&id| (id, op)));
            }
            (op, _) => return Err(Problem::invalid(format!("an Op{op:?} is malformed or out of place"))),
        }
        Ok(())
    }

    /// Decorations that the target has already are left out, so that groups cannot multiply them.
    fn apply_group(&mut self, group: Id, target: Target) {
        let mut shared = self.decorations.get(&(group, None)).cloned().unwrap_or_default();
        let own = self.decorations.entry(target).or_default();
        shared.retain(|decoration| own.iter().all(|other| other.first() != decoration.first()));
        own.append(&mut shared);
    }

    fn decoration(&self, target: Target, wanted: Decoration) -> Option<&'a [u32]> {
        self.decorations.get(&target)?.iter().find_map(|words| words.strip_prefix(&[wanted as u32]))
    }

    pub fn has(&self, target: Target, decoration: Decoration) -> bool {
        self.decoration(target, decoration).is_some()
    }

    /// The operand of a decoration that takes one.
    pub fn number(&self, target: Target, decoration: Decoration) -> Option<u32> {
        self.decoration(target, decoration)?.first().copied()
    }

    pub fn required(&self, target: Target, decoration: Decoration) -> Result<u32> {
        self.number(target, decoration).ok_or_else(|| {
            let construct = format!("{} without the decoration {decoration:?}", self.describe(target.0));
            Problem::unsupported(construct, "add the decoration, which Vulkan asks for")
        })
    }

    pub fn name(&self, id: Id) -> Option<String> {
        self.names.get(&id).filter(|name| !name.is_empty()).cloned()
    }

    /// How an error refers to an ID.
    pub fn describe(&self, id: Id) -> String {
        self.name(id).map_or_else(|| format!("%{id}"), |name| format!("`{name}`"))
    }

    pub fn variable(&self, id: Id) -> Result<Variable> {
        self.look_up(&self.variables, id, "a global variable").copied()
    }

    /// One of the declarations in `table`, which `kind` describes.
    pub fn look_up<'s, T>(&self, table: &'s HashMap<Id, Result<T>>, id: Id, kind: &str) -> Result<&'s T> {
        let wrong = || Problem::invalid(format!("{} is used as {kind}, but is not one", self.describe(id)));
        match table.get(&id) {
            Some(declaration) => declaration.as_ref().map_err(Problem::clone),
            None => Err(self.skipped(id).unwrap_or_else(wrong)),
        }
    }

    /// The refusal of an ID that an extension's instruction declares.
    pub fn skipped(&self, id: Id) -> Option<Problem> {
        self.skipped.get(&id).copied().map(Problem::instruction)
    }
}

impl<'a> Function<'a> {
    fn new(instructions: &[Instruction<'a>]) -> Result<(Id, Self)> {
        let damaged = || Problem::invalid("the SPIR-V binary is cut short, or a function is damaged");
        let [first, rest @ .., last] = instructions else { return Err(damaged()) };
        let ((Op::Function, &[result_type, id, _, _]), Op::FunctionEnd) = (first.parts(), last.op) else {
            return Err(damaged());
        };
        let mut function = Self { result_type, ..Self::default() };
        for run in rest.chunk_by(|_, next| next.op != Op::Label) {
            if let (Op::Label, &[label]) = run[0].parts() {
                if function.blocks.is_empty() {
                    function.first_block = label;
                }
                function.blocks.insert(label, Block::new(&run[1..])?);
                continue;
            }
            for instruction in run {
                let (Op::FunctionParameter, &[ty, id]) = instruction.parts() else { return Err(damaged()) };
                function.parameters.push((ty, id));
            }
        }
        let targets = function.blocks.values().flat_map(Block::targets);
        if !{ targets }.all(|target| function.blocks.contains_key(&target)) {
            return Err(Problem::invalid("a branch leads to a block that is not in its function"));
        }
        Ok((id, function))
    }
}

impl<'a> Block<'a> {
    fn new(run: &[Instruction<'a>]) -> Result<Self> {
        let misplaced = || Problem::invalid("a block must end with a branch or a return, and have only one");
        let (&terminator, mut body) = run.split_last().ok_or_else(misplaced)?;
        let (merge, continue_target) = match body.last().map(Instruction::parts) {
            Some((Op::SelectionMerge, &[merge, _])) => (Some(merge), None),
            Some((Op::LoopMerge, &[merge, continue_target, _, ..])) => (Some(merge), Some(continue_target)),
            _ => (None, None),
        };
        if merge.is_some() {
            body = &body[..body.len() - 1];
        }
        if !ends_block(terminator.op) || body.iter().any(|instruction| ends_block(instruction.op)) {
            return Err(misplaced());
        }
        Ok(Self { instructions: body.to_vec(), merge, continue_target, terminator })
    }

    /// The blocks that it can branch to, where a switch has a selector of at most 32 bits.
    pub fn successors(&self) -> impl Iterator<Item = Id> {
        let (labels, step) = match self.terminator.parts() {
            (Op::Branch, target) => (target, 1),
            (Op::BranchConditional, operands) => (operands.get(1..3).unwrap_or(&[]), 1),
            (Op::Switch, [_, labels @ ..]) => (labels, 2),
            _ => (&[][..], 1),
        };
        labels.iter().copied().step_by(step)
    }

    /// The blocks that it names. The cases of a switch are not among them, since their width may vary.
    fn targets(&self) -> impl Iterator<Item = Id> {
        let count = if self.terminator.op == Op::Switch { 1 } else { 2 };
        self.successors().take(count).chain(self.merge).chain(self.continue_target)
    }
}

fn ends_block(op: Op) -> bool {
    use Op::*;
    matches!(op, Branch | BranchConditional | Switch | Return | ReturnValue | Kill | Unreachable)
        || matches!(op, TerminateInvocation | IgnoreIntersectionKHR | TerminateRayKHR | EmitMeshTasksEXT)
}
