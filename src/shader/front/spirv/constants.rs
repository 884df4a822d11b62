//! Freezes specialization constants, and folds the operations on them that naga does not read.

use std::collections::HashMap;

use naga::Scalar;
use spirv::{Decoration, Op};

use super::binary::{Binary, Instruction, find};
use crate::shader::ShaderError;
use crate::shader::source::Source;
use crate::shader::specialize::Declared;

/// The constants so far.
#[derive(Default)]
struct Known {
    scalar_types: HashMap<u32, Scalar>,
    /// A Boolean is 0 or 1.
    scalars: HashMap<u32, u32>,
    composites: HashMap<u32, Vec<u32>>,
}

/// Makes every specialization constant an ordinary one, and lists those that can be set.
pub(super) fn freeze(
    source: &Source,
    binary: &mut Binary,
    bits_by_id: &HashMap<u32, u32>,
) -> Result<Vec<Declared>, ShaderError> {
    let (decorations, names) = (binary.decorations_by_target(), binary.names());
    binary.decorations.retain(|decoration| {
        decoration.operands.get(1) != Some(&(Decoration::SpecId as u32)) || decoration.op != Op::Decorate
    });
    let (mut known, mut declared) = (Known::default(), Vec::new());
    for instruction in &mut binary.code {
        match instruction.parts() {
            (
                op @ (Op::SpecConstant | Op::SpecConstantTrue | Op::SpecConstantFalse),
                &[ty, id, ref default @ ..],
            ) => {
                let spec_id =
                    find(&decorations, (id, None), Decoration::SpecId).and_then(|o| o.first().copied());
                let scalar = known.scalar_types.get(&ty).copied();
                declared.extend(spec_id.map(|_| Declared {
                    name: names.get(&id).cloned(),
                    id: spec_id,
                    scalar,
                }));
                let default = default.first().copied().unwrap_or((op == Op::SpecConstantTrue).into());
                if scalar.is_some() {
                    let bits = spec_id.and_then(|id| bits_by_id.get(&id).copied()).unwrap_or(default);
                    *instruction = known.constant(ty, id, bits);
                }
            }
            (Op::SpecConstantOp, &[ty, id, opcode, ref operands @ ..]) => {
                let op = Op::from_u32(opcode).unwrap_or(Op::Nop);
                let Some(bits) = known.evaluate(op, operands) else {
                    let construct = format!("Op{op:?} on these specialization constants");
                    return Err(
                        source.unsupported(None, (&construct, "work on 32-bit scalars, or on a variable"))
                    );
                };
                *instruction = known.constant(ty, id, bits);
            }
            _ => {}
        }
        known.note(instruction);
    }
    Ok(declared)
}

impl Known {
    fn note(&mut self, instruction: &Instruction) {
        match instruction.parts() {
            (Op::TypeBool, &[id]) => _ = self.scalar_types.insert(id, Scalar::BOOL),
            (Op::TypeInt, &[id, 32, 0]) => _ = self.scalar_types.insert(id, Scalar::U32),
            (Op::TypeInt, &[id, 32, 1]) => _ = self.scalar_types.insert(id, Scalar::I32),
            (Op::TypeFloat, &[id, 32]) => _ = self.scalar_types.insert(id, Scalar::F32),
            (Op::Constant, &[_, id, bits]) => _ = self.scalars.insert(id, bits),
            (Op::ConstantTrue, &[_, id]) => _ = self.scalars.insert(id, 1),
            (Op::ConstantFalse, &[_, id]) => _ = self.scalars.insert(id, 0),
            (Op::ConstantComposite | Op::SpecConstantComposite, [_, id, parts @ ..]) => {
                self.composites.insert(*id, parts.to_vec());
            }
            _ => {}
        }
    }

    fn constant(&self, ty: u32, id: u32, bits: u32) -> Instruction {
        match (self.scalar_types.get(&ty), bits) {
            (Some(&Scalar::BOOL), 0) => Instruction::new(Op::ConstantFalse, [ty, id]),
            (Some(&Scalar::BOOL), _) => Instruction::new(Op::ConstantTrue, [ty, id]),
            _ => Instruction::new(Op::Constant, [ty, id, bits]),
        }
    }

    fn evaluate(&self, op: Op, operands: &[u32]) -> Option<u32> {
        if let (Op::CompositeExtract, [composite, path @ ..]) = (op, operands) {
            let descend = |id, &index| self.composites.get(&id)?.get(index as usize).copied();
            return self.scalars.get(&path.iter().try_fold(*composite, descend)?).copied();
        }
        let values: Option<Vec<u32>> = operands.iter().map(|id| self.scalars.get(id).copied()).collect();
        match (op, &values?[..]) {
            (Op::SNegate, &[a]) => Some(a.wrapping_neg()),
            (Op::Not, &[a]) => Some(!a),
            (Op::LogicalNot, &[a]) => Some(a ^ 1),
            (Op::Select, &[condition, accept, reject]) => Some(if condition != 0 { accept } else { reject }),
            (_, &[a, b]) => arithmetic(op, a, b).or(comparison(op, a, b).map(u32::from)),
            _ => None,
        }
    }
}

/// What SPIR-V leaves undefined, such as division by zero, gives 0.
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
