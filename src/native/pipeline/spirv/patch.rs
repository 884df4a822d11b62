//! Small edits that let a driver take a module, and give it the meaning that it has in zraster.

use std::ffi::CStr;

use spirv::{BuiltIn, Capability, Decoration, ExecutionModel, Op, StorageClass};

use crate::shader::ShaderStage;
use crate::shader::spirv_words::{BOUND_WORD, HEADER_WORDS, all, encode, instructions, string};

const OUTPUT: u32 = StorageClass::Output as u32;

/// An `OpEntryPoint`'s name, and the variables that follow it.
fn name_and_interface(operands: &[u32]) -> (String, &[u32]) {
    string(&operands[2..])
}

/// Sets the source language to "unknown". It has no effect, but a validator refuses one that is newer than
/// itself, as Slang is for Debian 12's.
pub(super) fn without_source_language(words: &[u32]) -> Vec<u32> {
    let mut patched = words[..HEADER_WORDS].to_vec();
    for (op, operands, _) in instructions(words) {
        match operands {
            [_, rest @ ..] if op == Op::Source => patched.extend(encode(op, &[&[0], rest].concat())),
            _ => patched.extend(encode(op, operands)),
        }
    }
    patched
}

/// Turns the vertex output or fragment input at `location`, if there is one, into the `ViewportIndex` built-in.
pub(super) fn with_viewport_index(words: &[u32], stage: ShaderStage, location: u32) -> Vec<u32> {
    let (model, storage) = match stage {
        ShaderStage::Vertex => (ExecutionModel::Vertex as u32, OUTPUT),
        ShaderStage::Fragment => (ExecutionModel::Fragment as u32, StorageClass::Input as u32),
    };
    let is_varying = |id: u32| {
        all(words, Op::Variable).any(|operands| operands[1..3] == [id, storage])
            && all(words, Op::EntryPoint)
                .any(|entry| entry[0] == model && name_and_interface(entry).1.contains(&id))
    };
    let mut patched = words[..HEADER_WORDS].to_vec();
    let added = [[Capability::MultiViewport as u32], [Capability::ShaderViewportIndexLayerEXT as u32]];
    for operands in all(words, Op::Capability).chain(added.iter().map(|capability| &capability[..])) {
        patched.extend(encode(Op::Capability, operands));
    }
    let extension: Vec<u32> = bytemuck::pod_collect_to_vec(b"SPV_EXT_shader_viewport_index_layer\0");
    patched.extend(encode(Op::Extension, &extension));
    for (op, operands, _) in instructions(words).filter(|(op, ..)| *op != Op::Capability) {
        if op == Op::Decorate
            && operands[1..] == [Decoration::Location as u32, location]
            && is_varying(operands[0])
        {
            patched.extend(encode(
                op,
                &[operands[0], Decoration::BuiltIn as u32, BuiltIn::ViewportIndex as u32],
            ));
        } else {
            patched.extend(encode(op, operands));
        }
    }
    patched
}

/// What an edit adds to each section of a module.
#[derive(Default)]
struct Additions {
    next_id: u32,
    interface: Vec<u32>,
    decorations: Vec<u32>,
    declarations: Vec<u32>,
    /// Runs before the entry point's own code.
    code: Vec<u32>,
}

impl Additions {
    fn id(&mut self) -> u32 {
        self.next_id += 1;
        self.next_id - 1
    }

    /// A scalar type may be declared only once, so one that the module has is used.
    fn declare_type(&mut self, words: &[u32], op: Op, operands: &[u32]) -> u32 {
        all(words, op).find(|known| known[1..] == *operands).map(|known| known[0]).unwrap_or_else(|| {
            let id = self.id();
            self.declarations.extend(encode(op, &[&[id], operands].concat()));
            id
        })
    }

    fn declare_value(&mut self, op: Op, ty: u32, operand: u32) -> u32 {
        let id = self.id();
        self.declarations.extend(encode(op, &[ty, id, operand]));
        id
    }
}

/// Makes a vertex shader start by writing a point size of 1. Vulkan needs a size in order to draw points,
/// and zraster does not. A size that the shader itself writes replaces this one.
pub(crate) fn with_point_size(words: &[u32], entry_point: &CStr) -> Vec<u32> {
    let is_wanted = |entry: &&[u32]| {
        entry[0] == ExecutionModel::Vertex as u32
            && name_and_interface(entry).0.as_bytes() == entry_point.to_bytes()
    };
    let Some(entry) = all(words, Op::EntryPoint).find(is_wanted) else { return words.to_vec() };
    let mut added = Additions { next_id: words[BOUND_WORD], ..Additions::default() };
    let float = added.declare_type(words, Op::TypeFloat, &[32]);
    let pointer = added.declare_type(words, Op::TypePointer, &[OUTPUT, float]);
    let one = added.declare_value(Op::Constant, float, 1.0_f32.to_bits());
    let size = point_size(words, name_and_interface(entry).1, pointer, &mut added);
    added.code.extend(encode(Op::Store, &[size, one]));
    apply(words, entry, added)
}

/// A pointer to the entry point's point size: a variable, a member of a block, or else a new variable.
fn point_size(words: &[u32], interface: &[u32], pointer: u32, added: &mut Additions) -> u32 {
    const POINT_SIZE: [u32; 2] = [Decoration::BuiltIn as u32, BuiltIn::PointSize as u32];
    let is_listed = |id: &u32| interface.contains(id);
    if let Some(variable) =
        all(words, Op::Decorate).find(|found| found[1..] == POINT_SIZE && is_listed(&found[0]))
    {
        return variable[0];
    }
    for member in all(words, Op::MemberDecorate).filter(|found| found[2..] == POINT_SIZE) {
        let points_to_block =
            |ty: u32| all(words, Op::TypePointer).any(|found| *found == [ty, OUTPUT, member[0]]);
        if let Some(block) =
            all(words, Op::Variable).find(|found| is_listed(&found[1]) && points_to_block(found[0]))
        {
            let int = added.declare_type(words, Op::TypeInt, &[32, 1]);
            let (index, chain) = (added.declare_value(Op::Constant, int, member[1]), added.id());
            added.code.extend(encode(Op::AccessChain, &[pointer, chain, block[1], index]));
            return chain;
        }
    }
    let variable = added.declare_value(Op::Variable, pointer, OUTPUT);
    added.decorations.extend(encode(Op::Decorate, &[variable, POINT_SIZE[0], POINT_SIZE[1]]));
    added.interface.push(variable);
    variable
}

fn apply(words: &[u32], entry: &[u32], mut added: Additions) -> Vec<u32> {
    let mut patched = words[..HEADER_WORDS].to_vec();
    patched[BOUND_WORD] = added.next_id;
    let mut in_entry_point = false;
    for (op, operands, _) in instructions(words) {
        // Each addition is emptied by the first instruction that must come after it.
        match op {
            Op::Function => {
                patched.append(&mut added.declarations);
                in_entry_point = operands[1] == entry[1];
            }
            Op::Label | Op::Variable | Op::Line | Op::NoLine => {}
            _ if (Op::TypeVoid as u32..=Op::TypeFunction as u32).contains(&(op as u32)) => {
                patched.append(&mut added.decorations)
            }
            _ if in_entry_point => patched.append(&mut added.code),
            _ => {}
        }
        if op == Op::EntryPoint && operands == entry {
            patched.extend(encode(op, &[operands, &added.interface].concat()));
        } else {
            patched.extend(encode(op, operands));
        }
    }
    patched
}
