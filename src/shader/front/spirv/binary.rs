//! From words to instructions. All that is kept of debug information is names and line numbers.

use std::collections::{HashMap, HashSet};

use naga::Span;
use spirv::Op;

use super::Id;
use super::problem::{Problem, Result, enumerant};
use crate::shader::source::{Line, Lines};
use crate::shader::spirv_words::{self, BOUND_WORD, HEADER_WORDS, string};

/// The specification's limit on the bound of IDs.
const MAX_BOUND: u32 = 0x40_0000;
/// `DebugLine` in the instruction set `NonSemantic.Shader.DebugInfo.100`.
const DEBUG_LINE: u32 = 103;

pub(in crate::shader) fn words_from_bytes(bytes: &[u8]) -> std::result::Result<Vec<u32>, &'static str> {
    let (words, rest) = bytes.as_chunks::<4>();
    let decode = match words.first() {
        Some(&magic) if u32::from_le_bytes(magic) == spirv::MAGIC_NUMBER => u32::from_le_bytes,
        Some(&magic) if u32::from_be_bytes(magic) == spirv::MAGIC_NUMBER => u32::from_be_bytes,
        _ => return Err("this is not a SPIR-V binary: it does not start with the magic number"),
    };
    if !rest.is_empty() || words.len() < HEADER_WORDS {
        return Err("the SPIR-V binary is cut short");
    }
    Ok(words.iter().copied().map(decode).collect())
}

#[derive(Clone, Copy)]
pub(super) struct Instruction<'a> {
    pub op: Op,
    pub operands: &'a [u32],
    /// Its bytes in the binary.
    pub span: Span,
}

impl<'a> Instruction<'a> {
    /// For matching on.
    pub fn parts(&self) -> (Op, &'a [u32]) {
        (self.op, self.operands)
    }

    /// The ID that it defines. Where an extension's instructions keep theirs is not known here.
    fn result(&self) -> Option<Id> {
        use Op::*;
        let position = match self.op {
            Label | ExtInstImport | String | DecorationGroup => 0,
            TypeForwardPointer => return None,
            op if op.is_type() => 0,
            Phi => 1,
            op if op.is_annotation() || op.is_debug() || op.is_control_flow() => return None,
            Nop | Extension | Capability | MemoryModel | EntryPoint | ExecutionMode | ExecutionModeId
            | FunctionEnd | Store | CopyMemory | CopyMemorySized | ImageWrite | AtomicStore
            | ControlBarrier | MemoryBarrier | EmitVertex | EndPrimitive | EmitStreamVertex
            | EndStreamPrimitive => return None,
            op if began_in_extension(op) => return None,
            _ => 1,
        };
        self.operands.get(position).copied()
    }
}

/// `PtrDiff` is the last of the core's own opcodes.
pub(super) fn began_in_extension(op: Op) -> bool {
    op as u32 > Op::PtrDiff as u32
}

/// The instructions that have a meaning, and the source line of each byte offset.
pub(super) fn decode(words: &[u32]) -> Result<(Vec<Instruction<'_>>, Lines)> {
    let bound = words[BOUND_WORD];
    if bound > MAX_BOUND {
        return Err(Problem::invalid("the SPIR-V header's bound on IDs is out of range"));
    }
    let (mut instructions, mut lines) = (Vec::new(), Lines::default());
    let (mut debug, mut defined) = (DebugInformation::default(), HashSet::new());
    for (_, operands, first) in spirv_words::instructions(words) {
        let (op, start) = (enumerant("opcode", words[first] & 0xffff, Op::from_u32)?, 4 * first);
        let instruction =
            Instruction { op, operands, span: Span::from(start..start + 4 + size_of_val(operands)) };
        if let Some(id) = instruction.result().filter(|&id| id == 0 || id >= bound || !defined.insert(id)) {
            return Err(Problem::invalid(format!("the ID %{id} is out of bounds, or is defined twice")));
        }
        if !debug.absorb(op, operands) {
            lines.0.push((start, debug.line));
            instructions.push(instruction);
        }
    }
    if !spirv_words::is_whole(words) {
        return Err(Problem::invalid("the SPIR-V binary is cut short, or an instruction is damaged"));
    }
    lines.0.dedup_by_key(|(_, line)| *line);
    Ok((instructions, lines))
}

/// Follows the current source line.
#[derive(Default)]
struct DebugInformation {
    line: Line,
    non_semantic_sets: HashSet<Id>,
    /// `DebugLine` takes its numbers from constants.
    constants: HashMap<Id, u32>,
}

impl DebugInformation {
    /// Whether the instruction has no bearing on what a shader computes.
    fn absorb(&mut self, op: Op, operands: &[u32]) -> bool {
        match (op, operands) {
            (Op::Line, &[_, line, _]) => self.line = Some(line),
            (Op::NoLine, _) => self.line = None,
            (Op::ExtInstImport, [id, name @ ..]) if string(name).0.starts_with("NonSemantic.") => {
                self.non_semantic_sets.insert(*id);
            }
            (Op::ExtInst | Op::ExtInstWithForwardRefsKHR, [_, _, set, instruction @ ..])
                if self.non_semantic_sets.contains(set) =>
            {
                if let [DEBUG_LINE, _, line, ..] = instruction {
                    self.line = self.constants.get(line).copied();
                }
            }
            (Op::Constant, &[_, id, value]) => {
                self.constants.insert(id, value);
                return false;
            }
            (Op::String | Op::Source | Op::SourceContinued | Op::SourceExtension, _) => {}
            (Op::ModuleProcessed | Op::DecorateString | Op::MemberDecorateString | Op::Nop, _) => {}
            // What these enable is refused where an entry point uses it.
            (Op::Capability | Op::Extension, _) => {}
            _ => return false,
        }
        true
    }
}
