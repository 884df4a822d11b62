//! Reads a module's constants, with the values that specialization gives them.

use std::collections::HashMap;

use naga::{Scalar, ScalarKind};
use spirv::{Decoration, Op};

use super::Program;
use crate::shader::front::Declared;
use crate::shader::front::spirv::Id;
use crate::shader::front::spirv::binary::began_in_extension;
use crate::shader::front::spirv::constants::{Constant, evaluate_scalar, takes_signed};
use crate::shader::front::spirv::problem::{Problem, Result, enumerant};
use crate::shader::front::spirv::types::{Type, bits_of, mask_of};
use crate::shader::limits;

impl Program<'_> {
    /// A constant's type and value.
    pub fn constant(&self, id: Id) -> Result<(Id, Constant)> {
        self.look_up(&self.constants, id, "a constant").cloned()
    }

    pub fn read_constant(
        &mut self,
        op: Op,
        ty: Id,
        id: Id,
        operands: &[u32],
        bits_by_id: &HashMap<u32, u32>,
    ) -> Result<Constant> {
        let spec_id = self.number((id, None), Decoration::SpecId);
        if spec_id.is_some() {
            let scalar = self.numeric(ty).ok().map(|(scalar, _)| scalar);
            self.settable_constants.push(Declared { name: self.name(id), id: spec_id, scalar });
        }
        self.ty(ty)?;
        let scalar =
            |default| Constant::Bits(spec_id.and_then(|id| bits_by_id.get(&id).copied()).unwrap_or(default));
        Ok(match (op, operands) {
            (Op::ConstantNull | Op::Undef, []) => Constant::ZERO,
            (Op::ConstantFalse | Op::SpecConstantFalse, []) => scalar(0),
            (Op::ConstantTrue | Op::SpecConstantTrue, []) => scalar(1),
            (Op::Constant | Op::SpecConstant, &[bits]) => scalar(match self.narrow_part(ty) {
                Some(Scalar::F16) => half::f16::from_bits(bits as u16).to_f32().to_bits(),
                _ => self.narrowed(ty, bits),
            }),
            (Op::ConstantComposite | Op::SpecConstantComposite, parts)
                if parts.len() as u32 == self.part_count(ty)? =>
            {
                Constant::Composite(self.constant_values(parts)?.into())
            }
            (Op::ConstantCompositeReplicateEXT | Op::SpecConstantCompositeReplicateEXT, &[part]) => {
                let part = self.constant(part)?.1;
                self.composite(ty, |_| Ok(part.clone()))?
            }
            (Op::SpecConstantOp, [opcode, operands @ ..]) => {
                self.evaluate(enumerant("opcode", *opcode, Op::from_u32)?, ty, operands)?
            }
            _ if op == Op::ConstantSampler || began_in_extension(op) => {
                return Err(Problem::instruction(op));
            }
            _ => return Err(Problem::malformed(op)),
        })
    }

    /// A result of 32 bits, cut or rounded to the components of `ty`.
    fn narrowed(&self, ty: Id, bits: u32) -> u32 {
        match self.narrow_part(ty) {
            Some(Scalar::F16) => half::f16::from_f32(f32::from_bits(bits)).to_f32().to_bits(),
            Some(integer) => bits & mask_of(integer),
            None => bits,
        }
    }

    /// One component of an operand of `op`, on 32 bits.
    fn widened(&self, op: Op, operand: Id, index: u32) -> Result<u32> {
        let (ty, value) = self.constant(operand)?;
        let signed =
            self.narrow_part(ty).filter(|scalar| scalar.kind != ScalarKind::Float && takes_signed(op));
        let unused = signed.map_or(0, |scalar| 32 - bits_of(scalar));
        Ok(((value.part(index).bits() << unused) as i32 >> unused) as u32)
    }

    fn constant_values(&self, ids: &[Id]) -> Result<Vec<Constant>> {
        ids.iter().map(|&id| Ok(self.constant(id)?.1)).collect()
    }

    fn composite(&self, ty: Id, part: impl FnMut(u32) -> Result<Constant>) -> Result<Constant> {
        match self.part_count(ty)? {
            count @ ..=limits::VALUE_BYTES => {
                (0..count).map(part).collect::<Result<_>>().map(Constant::Composite)
            }
            _ => Err(Problem::exceeded("a constant's size in bytes", limits::VALUE_BYTES)),
        }
    }

    fn evaluate(&self, op: Op, ty: Id, operands: &[u32]) -> Result<Constant> {
        match (op, operands) {
            (Op::CompositeExtract, [composite, path @ ..]) => {
                Ok(path.iter().fold(self.constant(*composite)?.1, |whole, &index| whole.part(index)))
            }
            (Op::CompositeInsert, [part, composite, path @ ..]) => {
                self.insert(ty, &self.constant(*composite)?.1, path, &self.constant(*part)?.1)
            }
            (Op::VectorShuffle, [first, second, picks @ ..]) => {
                let ((first_type, first), (_, second)) = (self.constant(*first)?, self.constant(*second)?);
                let split = self.part_count(first_type)?;
                let pick =
                    |&index: &u32| index.checked_sub(split).map_or(first.part(index), |i| second.part(i));
                Ok(Constant::Composite(picks.iter().map(pick).collect()))
            }
            _ => {
                let values = self.constant_values(operands)?;
                let component = |index: u32| {
                    let bits = operands.iter().map(|&operand| self.widened(op, operand, index));
                    let bits = bits.collect::<Result<Vec<_>>>()?;
                    let refusal = || Problem::named("a specialization constant made with Op", op);
                    Ok(Constant::Bits(self.narrowed(ty, evaluate_scalar(op, &bits).ok_or_else(refusal)?)))
                };
                match (op, &values[..], self.ty(ty)?) {
                    (Op::Select, [Constant::Bits(condition), accept, reject], _) => {
                        Ok(if *condition != 0 { accept } else { reject }.clone())
                    }
                    (.., Type::Vector { .. }) => self.composite(ty, component),
                    _ => component(0),
                }
            }
        }
    }

    fn insert(&self, ty: Id, whole: &Constant, path: &[u32], part: &Constant) -> Result<Constant> {
        let Some((&chosen, path)) = path.split_first() else { return Ok(part.clone()) };
        let changed = self.insert(self.part_type(ty, Some(chosen))?, &whole.part(chosen), path, part)?;
        self.composite(ty, |index| Ok(if index == chosen { changed.clone() } else { whole.part(index) }))
    }
}
