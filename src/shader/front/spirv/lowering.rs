//! Spells out instructions that naga does not read in ones that it does.

use std::collections::{HashMap, HashSet};
use std::mem;

use spirv::{GlslStd450Op, Op};

use super::binary::{Binary, Instruction};
use super::types::Types;
use crate::shader::source::Source;
use crate::shader::{ShaderError, limits};

/// How many instructions the copies of a whole module may grow to.
const COPIED_PARTS: u32 = 1 << 18;

const MODF: u32 = GlslStd450Op::Modf as u32;
const MODF_STRUCT: u32 = GlslStd450Op::ModfStruct as u32;
const TRUNC: u32 = GlslStd450Op::Trunc as u32;

struct Lowering<'a> {
    binary: &'a mut Binary,
    types: Types,
    /// The type of each value that may be a struct, an array or an image.
    value_types: HashMap<u32, u32>,
    arrayed_images: HashSet<u32>,
    /// New types and constants, to go before the first function.
    declarations: Vec<Instruction>,
    void: Option<u32>,
    /// A function that discards, once one is called for.
    discard: Option<u32>,
    copied_parts: u32,
}

pub(super) fn lower(source: &Source, binary: &mut Binary) -> Result<(), ShaderError> {
    let (types, code) = (Types::of(binary), mem::take(&mut binary.code));
    let mut lowering = Lowering {
        binary,
        types,
        value_types: HashMap::new(),
        arrayed_images: HashSet::new(),
        declarations: Vec::new(),
        void: None,
        discard: None,
        copied_parts: 0,
    };
    for instruction in code {
        let line = instruction.line;
        lowering.note(&instruction);
        if lowering.rewrite(instruction).is_none() {
            return Err(limits::exceeded(
                source,
                line,
                "copying structs and arrays with parts",
                COPIED_PARTS,
            ));
        }
    }
    lowering.define_discard();
    let code = &mut lowering.binary.code;
    let first_function = code.iter().position(|instruction| instruction.op == Op::Function).unwrap_or(0);
    code.splice(first_function..first_function, lowering.declarations);
    Ok(())
}

impl Lowering<'_> {
    fn push(&mut self, op: Op, operands: impl Into<Vec<u32>>) {
        self.binary.code.push(Instruction::new(op, operands));
    }

    /// Adds an instruction with a new result.
    fn compute(&mut self, op: Op, ty: u32, operands: &[u32]) -> u32 {
        let result = self.binary.new_id();
        self.push(op, [&[ty, result], operands].concat());
        result
    }

    fn note(&mut self, instruction: &Instruction) {
        match instruction.parts() {
            (Op::TypeVoid, &[id]) => self.void = Some(id),
            (Op::TypeImage, &[id, _, _, _, 1, ..]) => _ = self.arrayed_images.insert(id),
            (
                Op::Load
                | Op::Image
                | Op::Phi
                | Op::Select
                | Op::Undef
                | Op::FunctionCall
                | Op::FunctionParameter
                | Op::CopyObject
                | Op::CopyLogical
                | Op::CompositeConstruct
                | Op::CompositeExtract
                | Op::CompositeInsert
                | Op::ConstantComposite
                | Op::SpecConstantComposite
                | Op::ConstantNull,
                &[ty, id, ..],
            ) => _ = self.value_types.insert(id, ty),
            _ => {}
        }
    }

    /// None if the module copies too much.
    fn rewrite(&mut self, instruction: Instruction) -> Option<()> {
        let type_of = |value| self.value_types.get(&value).copied().unwrap_or(0);
        match instruction.parts() {
            (Op::TerminateInvocation, _) => self.push(Op::Kill, []),
            // Unlike OpKill it does not end its block, but a call to an OpKill need not either.
            (Op::DemoteToHelperInvocation, _) => {
                let discard = *self.discard.get_or_insert_with(|| self.binary.new_id());
                self.compute(Op::FunctionCall, self.void.unwrap_or(0), &[discard]);
            }
            (Op::CopyLogical, &[ty, result, value]) => self.copy((ty, result), (type_of(value), value), 0)?,
            (Op::SMod, &[ty, result, dividend, divisor]) => self.signed_modulo(ty, result, dividend, divisor),
            (Op::ExtInst, &[ty, result, set, MODF, value, pointer]) => {
                let whole = self.compute(Op::ExtInst, ty, &[set, TRUNC, value]);
                self.push(Op::Store, [pointer, whole]);
                self.push(Op::FSub, [ty, result, value, whole]);
            }
            (Op::ExtInst, &[pair, result, set, MODF_STRUCT, value]) => {
                let ty =
                    self.types.members.get(&pair).and_then(|members| members.first().copied()).unwrap_or(0);
                let whole = self.compute(Op::ExtInst, ty, &[set, TRUNC, value]);
                let fraction = self.compute(Op::FSub, ty, &[value, whole]);
                self.push(Op::CompositeConstruct, [pair, result, fraction, whole]);
            }
            // naga rebuilds the whole composite.
            (Op::CompositeInsert, &[ty, ..]) => {
                self.count_parts(self.types.vectors(ty))?;
                self.binary.code.push(instruction);
            }
            // naga leaves the layers out of a size, and reads no instruction that asks for them.
            // `mend` takes a query for the samples of a single-sampled image to mean that.
            (Op::ImageQuerySizeLod, &[ty, result, image, level])
                if self.arrayed_images.contains(&type_of(image)) =>
            {
                let integer = self.types.components.get(&ty).map_or(ty, |&(component, _)| component);
                let size = self.compute(Op::ImageQuerySizeLod, ty, &[image, level]);
                let layers = self.compute(Op::ImageQuerySamples, integer, &[image]);
                self.push(Op::CompositeConstruct, [ty, result, size, layers]);
            }
            _ => self.binary.code.push(instruction),
        }
        Some(())
    }

    /// naga would go through floats, which hold only 24 bits.
    fn signed_modulo(&mut self, ty: u32, result: u32, dividend: u32, divisor: u32) {
        let (scalar, count) = self.types.components.get(&ty).copied().unwrap_or((ty, 1));
        let mut sign_bit = self.binary.new_id();
        self.declarations.push(Instruction::new(Op::Constant, [scalar, sign_bit, 31]));
        if count > 1 {
            sign_bit = self.compute(Op::CompositeConstruct, ty, &[sign_bit; 4][..count.min(4) as usize]);
        }
        // The divisor is added to a remainder that is not zero and has the other sign.
        let remainder = self.compute(Op::SRem, ty, &[dividend, divisor]);
        let negated = self.compute(Op::SNegate, ty, &[remainder]);
        let not_zero = self.compute(Op::BitwiseOr, ty, &[remainder, negated]);
        let signs_differ = self.compute(Op::BitwiseXor, ty, &[remainder, divisor]);
        let both = self.compute(Op::BitwiseAnd, ty, &[not_zero, signs_differ]);
        let mask = self.compute(Op::ShiftRightArithmetic, ty, &[both, sign_bit]);
        let correction = self.compute(Op::BitwiseAnd, ty, &[mask, divisor]);
        self.push(Op::IAdd, [ty, result, remainder, correction]);
    }

    fn count_parts(&mut self, count: u32) -> Option<()> {
        self.copied_parts = self.copied_parts.saturating_add(count);
        (self.copied_parts <= COPIED_PARTS).then_some(())
    }

    /// Copies between two types that differ only in layout. Each side is a type and a value.
    fn copy(&mut self, (to, result): (u32, u32), (from, value): (u32, u32), depth: u32) -> Option<()> {
        // Deep levels count for more, which also ends a malformed type that contains itself.
        self.count_parts(self.types.vectors(to).max(self.types.vectors(from)).saturating_add(depth))?;
        let parts = (to != from).then(|| self.types.parts(to).zip(self.types.parts(from))).flatten();
        let Some((to_parts, from_parts)) = parts else {
            self.push(Op::CopyObject, [to, result, value]);
            return Some(());
        };
        let mut operands = vec![to, result];
        for (index, (to, from)) in (0..).zip(to_parts.into_iter().zip(from_parts)) {
            let (part, copy) = (self.binary.new_id(), self.binary.new_id());
            self.push(Op::CompositeExtract, [from, part, value, index]);
            self.copy((to, copy), (from, part), depth + 1)?;
            operands.push(copy);
        }
        // An instruction's length has 16 bits.
        u16::try_from(operands.len() + 1).ok()?;
        self.push(Op::CompositeConstruct, operands);
        Some(())
    }

    fn define_discard(&mut self) {
        let (Some(function), Some(void)) = (self.discard, self.void) else { return };
        let (signature, label) = (self.binary.new_id(), self.binary.new_id());
        self.declarations.push(Instruction::new(Op::TypeFunction, [signature, void]));
        self.push(Op::Function, [void, function, 0, signature]);
        self.push(Op::Label, [label]);
        self.push(Op::Kill, []);
        self.push(Op::FunctionEnd, []);
    }
}
