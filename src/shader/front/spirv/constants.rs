//! The value of a constant, and the operations that specialization constants allow.

use std::rc::Rc;

use spirv::Op;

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

/// Whether an opcode reads its integer operands as signed.
pub(super) fn takes_signed(op: Op) -> bool {
    use Op::*;
    matches!(op, SConvert | ConvertSToF | SDiv | SRem | SMod | SMulExtended | ShiftRightArithmetic)
        || matches!(op, SLessThan | SLessThanEqual | SGreaterThan | SGreaterThanEqual)
}

pub(super) fn evaluate_scalar(op: Op, operands: &[u32]) -> Option<u32> {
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
