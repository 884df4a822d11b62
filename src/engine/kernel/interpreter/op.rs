//! The interpreter's instructions, and what can be known of their results beforehand.

/// A word. A truth value is 0 or 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) enum Operand {
    Register(u32),
    Constant(u32),
}

use Operand::Constant;

pub(super) const ZERO: Operand = Constant(0);
pub(super) const ONE: Operand = Constant(1);

#[derive(Clone, Copy, Debug)]
pub(super) struct Instruction {
    pub op: Op,
    pub operands: [Operand; 3],
    pub result: u32,
}

/// In the order of wgsl/interpreter/arithmetic.wgsl, and then that of memory.wgsl. Those say what each does.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd)]
pub(super) enum Op {
    Add,
    Subtract,
    Multiply,
    And,
    Or,
    Xor,
    ShiftLeft,
    ShiftRight,
    ShiftRightSigned,
    Equal,
    NotEqual,
    Less,
    LessSigned,
    Min,
    Max,
    MinSigned,
    MaxSigned,
    Select,
    LeadingZeros,
    CountOnes,
    AddFloats,
    MultiplyFloats,
    DivideFloats,
    EqualFloats,
    LessFloats,
    LessOrEqualFloats,
    MinFloats,
    MaxFloats,
    Round,
    ToFloat,
    Invocation,
    Jump,

    Divide,
    LoadParameter,
    LoadTable,
    LoadGeometry,
    LoadIndices,
    LoadRestarts,
    LoadScratch,
    StoreScratch,
    AddToScratch,
    RaiseScratch,
    RaiseDispatchSize,
    HoldWords,
    StoreTexel,
}

impl Op {
    /// Whether it matters even if nothing reads its result.
    pub fn has_effect(self) -> bool {
        self == Self::Jump || self > Self::LoadScratch
    }

    /// Whether equal operands always give an equal result.
    pub fn is_repeatable(self) -> bool {
        !self.has_effect() && self != Self::LoadScratch
    }

    pub fn commutes(self) -> bool {
        use Op::*;
        matches!(self, Add | Multiply | And | Or | Xor | Equal | NotEqual | Min | Max | MinSigned | MaxSigned)
    }

    /// The result, if it needs no instruction. Where the operands commute, a constant must come second.
    /// Floats are left to the device, whose rules for denormals may not be the host's.
    pub fn fold(self, [a, b, c]: [Operand; 3]) -> Option<Operand> {
        use Op::*;
        match (self, a, b, c) {
            (Select, _, _, Constant(condition)) => Some(if condition == 0 { a } else { b }),
            (Select, ZERO, ONE, _) => Some(c),
            (Select, ..) => (a == b).then_some(a),
            (_, Constant(a), Constant(b), _) => self.of_constants(a, b).map(Constant),
            (Add | Subtract | Or | Xor | ShiftLeft | ShiftRight | ShiftRightSigned | Max, _, ZERO, _)
            | (Multiply, _, ONE, _)
            | (And, _, Constant(u32::MAX), _) => Some(a),
            (Multiply | And | Less, _, ZERO, _) | (ShiftLeft | ShiftRight, ZERO, _, _) => Some(ZERO),
            (Less | LessSigned | NotEqual | Subtract | Xor, ..) if a == b => Some(ZERO),
            _ => None,
        }
    }

    fn of_constants(self, a: u32, b: u32) -> Option<u32> {
        Some(match self {
            Self::Add => a.wrapping_add(b),
            Self::Subtract => a.wrapping_sub(b),
            Self::Multiply => a.wrapping_mul(b),
            Self::And => a & b,
            Self::Or => a | b,
            Self::Xor => a ^ b,
            Self::ShiftLeft => a.wrapping_shl(b),
            Self::ShiftRight => a.wrapping_shr(b),
            Self::Equal => (a == b).into(),
            Self::NotEqual => (a != b).into(),
            Self::Less => (a < b).into(),
            Self::LessSigned => ((a as i32) < (b as i32)).into(),
            _ => return None,
        })
    }
}
