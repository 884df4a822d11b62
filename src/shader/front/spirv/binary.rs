//! A SPIR-V module as lists of instructions, without its debug information.

use std::collections::{HashMap, HashSet};

use spirv::{Decoration, Op};

use crate::shader::ShaderError;
use crate::shader::source::{Line, Lines, Source};

const HEADER_WORDS: usize = 5;
/// The header word that every ID is below, and the specification's limit on it.
const BOUND_WORD: usize = 3;
const MAX_BOUND: u32 = 0x40_0000;
/// `DebugLine` in the instruction set `NonSemantic.Shader.DebugInfo.100`.
const DEBUG_LINE: u32 = 103;

pub(in crate::shader) fn words_from_bytes(bytes: &[u8]) -> Result<Vec<u32>, &'static str> {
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

#[derive(Clone)]
pub(super) struct Instruction {
    pub op: Op,
    pub operands: Vec<u32>,
    pub line: Line,
}

impl Instruction {
    pub fn new(op: Op, operands: impl Into<Vec<u32>>) -> Self {
        Self { op, operands: operands.into(), line: None }
    }

    /// For matching on.
    pub fn parts(&self) -> (Op, &[u32]) {
        (self.op, &self.operands)
    }
}

/// The sections are in the order of the binary.
#[derive(Default)]
pub(super) struct Binary {
    header: Vec<u32>,
    preamble: Vec<Instruction>,
    names: Vec<Instruction>,
    pub decorations: Vec<Instruction>,
    /// Types, constants and global variables, then functions.
    pub code: Vec<Instruction>,
}

/// Decorations by target, or by struct and member: each is the decoration and then its operands.
pub(super) type Decorations = HashMap<(u32, Option<u32>), Vec<Vec<u32>>>;

impl Binary {
    pub fn decode(source: &Source, words: &[u32]) -> Result<Self, ShaderError> {
        let (header, mut rest) = words.split_at(HEADER_WORDS);
        if header[BOUND_WORD] > MAX_BOUND {
            return Err(source.invalid(None, "the SPIR-V header's bound on IDs is out of range"));
        }
        let mut binary = Self { header: header.to_vec(), ..Self::default() };
        let mut debug = DebugInformation::default();
        while let Some(&first) = rest.first() {
            let (length, opcode) = (first as usize >> 16, first & 0xffff);
            let Some(([_, operands @ ..], after)) = rest.split_at_checked(length) else {
                return Err(
                    source.invalid(None, "the SPIR-V binary is cut short, or an instruction is damaged")
                );
            };
            let unknown = || source.invalid(None, format!("{opcode} is not a SPIR-V opcode"));
            let op = Op::from_u32(opcode).ok_or_else(unknown)?;
            rest = after;
            if !debug.absorb(op, operands) {
                binary.add(Instruction { op, operands: operands.to_vec(), line: debug.line });
            }
        }
        Ok(binary)
    }

    fn add(&mut self, instruction: Instruction) {
        let section = match instruction.op {
            // What they enable is refused where it is used, in better words.
            Op::Capability | Op::Extension => return,
            Op::ExtInstImport | Op::MemoryModel | Op::EntryPoint | Op::ExecutionMode => &mut self.preamble,
            Op::Name | Op::MemberName => &mut self.names,
            Op::Decorate | Op::MemberDecorate => &mut self.decorations,
            _ => &mut self.code,
        };
        section.push(instruction);
    }

    pub fn encode(self) -> (Vec<u32>, Lines) {
        let (mut words, mut lines) = (self.header, Lines::default());
        for instruction in [self.preamble, self.names, self.decorations, self.code].into_iter().flatten() {
            lines.0.push((4 * words.len(), instruction.line));
            words.push((instruction.operands.len() as u32 + 1) << 16 | instruction.op as u32);
            words.extend(instruction.operands);
        }
        lines.0.dedup_by_key(|(_, line)| *line);
        (words, lines)
    }

    pub fn new_id(&mut self) -> u32 {
        self.header[BOUND_WORD] += 1;
        self.header[BOUND_WORD] - 1
    }

    pub fn names(&self) -> HashMap<u32, String> {
        let named = self.names.iter().filter_map(|instruction| match instruction.parts() {
            (Op::Name, [id, name @ ..]) => Some((*id, string(name))),
            _ => None,
        });
        named.collect()
    }

    pub fn add_name(&mut self, id: u32, name: &str) {
        let mut bytes = name.as_bytes().to_vec();
        bytes.resize((bytes.len() + 1).next_multiple_of(4), 0);
        let words = bytes.as_chunks().0.iter().map(|&word| u32::from_le_bytes(word));
        self.names.push(Instruction::new(Op::Name, Vec::from_iter([id].into_iter().chain(words))));
    }

    pub fn decorations_by_target(&self) -> Decorations {
        let mut index = Decorations::new();
        for instruction in &self.decorations {
            let (target, decoration) = match instruction.parts() {
                (Op::Decorate, [id, decoration @ ..]) => ((*id, None), decoration),
                (Op::MemberDecorate, [id, member, decoration @ ..]) => ((*id, Some(*member)), decoration),
                _ => continue,
            };
            index.entry(target).or_default().push(decoration.to_vec());
        }
        index
    }

    pub fn decorate(&mut self, (id, member): (u32, Option<u32>), decoration: Decoration, operands: &[u32]) {
        let op = if member.is_some() { Op::MemberDecorate } else { Op::Decorate };
        let words = [id].into_iter().chain(member).chain([decoration as u32]).chain(operands.iter().copied());
        self.decorations.push(Instruction::new(op, Vec::from_iter(words)));
    }
}

/// The operands of a target's decoration, if it has that one.
pub(super) fn find(index: &Decorations, target: (u32, Option<u32>), wanted: Decoration) -> Option<&[u32]> {
    index.get(&target)?.iter().find_map(|decoration| decoration.strip_prefix(&[wanted as u32]))
}

fn string(words: &[u32]) -> String {
    let bytes: Vec<u8> = words.iter().flat_map(|word| word.to_le_bytes()).take_while(|&b| b != 0).collect();
    String::from_utf8_lossy(&bytes).into_owned()
}

/// Follows the current source line, which is all that is kept of debug information.
#[derive(Default)]
struct DebugInformation {
    line: Line,
    non_semantic_sets: HashSet<u32>,
    /// `DebugLine` takes its numbers from constants.
    constants: HashMap<u32, u32>,
}

impl DebugInformation {
    /// Whether the instruction has no meaning beyond debugging.
    fn absorb(&mut self, op: Op, operands: &[u32]) -> bool {
        match (op, operands) {
            (Op::Line, &[_, line, _]) => self.line = Some(line),
            (Op::NoLine, _) => self.line = None,
            (Op::ExtInstImport, [id, name @ ..]) if string(name).starts_with("NonSemantic.") => {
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
            (
                Op::String | Op::Source | Op::SourceContinued | Op::SourceExtension | Op::ModuleProcessed,
                _,
            ) => {}
            (Op::DecorateString | Op::MemberDecorateString | Op::DecorateId | Op::Nop, _) => {}
            _ => return false,
        }
        true
    }
}
