//! A module's constants. Specialization constants, and operations on them, are worked out here.

use std::collections::HashMap;
use std::rc::Rc;

use naga::{Scalar, ScalarKind};
use spirv::{Decoration, Op};

use super::Id;
use super::binary::began_in_extension;
use super::problem::{Problem, Result, enumerant};
use super::program::Program;
use super::types::{Type, bits_of, mask_of};
use crate::shader::front::Declared;
use crate::shader::limits;

#[derive(Clone)]
pub(super) enum Constant {
    /// A scalar's bits as the translator holds it, where a Boolean is 0 or 1. As a composite, it has these
    /// bits in every part.
    Bits(u32),
    Composite(Rc<[Constant]>),
}

impl Constant {
    pub const ZERO: Self = Self::Bits(0);

    pub fn bits(&self) -> u32 {
        if let Self::Bits(bits) = self { *bits } else { 0 }
    }

    pub fn part(&self, index: u32) -> Self {
        match self {
            Self::Bits(_) => self.clone(),
            Self::Composite(parts) => parts.get(index as usize).cloned().unwrap_or(Self::ZERO),
        }
    }
}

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

/// Whether an opcode reads its integer operands as signed.
pub(super) fn takes_signed(op: Op) -> bool {
    use Op::*;
    matches!(op, SConvert | ConvertSToF | SDiv | SRem | SMod | SMulExtended | ShiftRightArithmetic)
        || matches!(op, SLessThan | SLessThanEqual | SGreaterThan | SGreaterThanEqual)
}

fn evaluate_scalar(op: Op, operands: &[u32]) -> Option<u32> {
    match (op, operands) {
        (Op::SConvert | Op::UConvert | Op::FConvert, &[a]) => Some(a),
        (Op::SNegate, &[a]) => Some(a.wrapping_neg()),
        (Op::Not, &[a]) => Some(!a),
        (Op::LogicalNot, &[a]) => Some(a ^ 1),
        (Op::QuantizeToF16, &[a]) => {
            let half = half::f16::from_f32(f32::from_bits(a));
            // A result that is too small for a normal half becomes zero.
            Some(if half.classify() == std::num::FpCategory::Subnormal {
                a & 1 << 31
            } else {
                half.to_f32().to_bits()
            })
        }
        (Op::Select, &[condition, accept, reject]) => Some(if condition != 0 { accept } else { reject }),
        (_, &[a, b]) => arithmetic(op, a, b).or(comparison(op, a, b).map(u32::from)),
        _ => None,
    }
}

/// SPIR-V leaves some results undefined. Here a division by zero gives 0, and a long shift moves every bit out.
fn arithmetic(op: Op, a: u32, b: u32) -> Option<u32> {
    let (signed_a, signed_b) = (a as i32, b as i32);
    let remainder = signed_a.checked_rem(signed_b).unwrap_or(0);
    Some(match op {
        Op::IAdd => a.wrapping_add(b),
        Op::ISub => a.wrapping_sub(b),
        Op::IMul => a.wrapping_mul(b),
        Op::UDiv => a.checked_div(b).unwrap_or(0),
        Op::SDiv => signed_a.checked_div(signed_b).unwrap_or(0) as u32,
        Op::UMod => a.checked_rem(b).unwrap_or(0),
        // The result takes the divisor's sign.
        Op::SMod if remainder != 0 && (remainder < 0) != (signed_b < 0) => (remainder + signed_b) as u32,
        Op::SMod | Op::SRem => remainder as u32,
        Op::ShiftLeftLogical => a.unbounded_shl(b),
        Op::ShiftRightLogical => a.unbounded_shr(b),
        Op::ShiftRightArithmetic => signed_a.unbounded_shr(b) as u32,
        Op::BitwiseAnd | Op::LogicalAnd => a & b,
        Op::BitwiseOr | Op::LogicalOr => a | b,
        Op::BitwiseXor => a ^ b,
        _ => return None,
    })
}

fn comparison(op: Op, a: u32, b: u32) -> Option<bool> {
    let (unsigned, signed) = (a.cmp(&b), (a as i32).cmp(&(b as i32)));
    Some(match op {
        Op::IEqual | Op::LogicalEqual => unsigned.is_eq(),
        Op::INotEqual | Op::LogicalNotEqual => unsigned.is_ne(),
        Op::ULessThan => unsigned.is_lt(),
        Op::ULessThanEqual => unsigned.is_le(),
        Op::UGreaterThan => unsigned.is_gt(),
        Op::UGreaterThanEqual => unsigned.is_ge(),
        Op::SLessThan => signed.is_lt(),
        Op::SLessThanEqual => signed.is_le(),
        Op::SGreaterThan => signed.is_gt(),
        Op::SGreaterThanEqual => signed.is_ge(),
        _ => return None,
    })
}
