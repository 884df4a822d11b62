//! Arithmetic, comparisons, conversions, bit operations and derivatives.
//!
//! Every integer is held as unsigned. In SPIR-V the opcode alone says whether an operand is signed, so
//! the signed opcodes cast their operands, and cast the result back.

use naga::BinaryOperator::{
    Add, And, Divide, Equal, ExclusiveOr, Greater, GreaterEqual, InclusiveOr, Less, LessEqual, Modulo,
    Multiply, NotEqual, ShiftLeft, ShiftRight, Subtract,
};
use naga::{
    BinaryOperator, DerivativeAxis, DerivativeControl, Expression, MathFunction, RelationalFunction, Scalar,
    UnaryOperator,
};
use spirv::Op;

use super::Translator;
use super::writer::Writer;
use crate::shader::builder::Value;
use crate::shader::front::spirv::Id;
use crate::shader::front::spirv::constants::takes_signed;
use crate::shader::front::spirv::problem::Result;
use crate::shader::front::spirv::types::bits_of;

/// The bits of a float's infinity.
pub(super) const INFINITY: u32 = 0x7f80_0000;
pub(super) const SIGN: u32 = 1 << 31;

impl Translator<'_> {
    pub fn arithmetic(&mut self, op: Op, ty: Id, operands: &[u32]) -> Result<Option<Value>> {
        // These opcodes are contiguous, and take nothing but values.
        if !(Op::ConvertFToU as u32..=Op::FwidthCoarse as u32).contains(&(op as u32)) && op != Op::Transpose {
            return Ok(None);
        }
        if let (Op::Bitcast, &[operand]) = (op, operands) {
            return self.bitcast(ty, operand).map(Some);
        }
        let (out, result) = (self.out, self.value_type(ty)?);
        let values = if takes_signed(op) { self.signed_values(operands) } else { self.values(operands) }?;
        let bits = self.program.narrow_part(ty).map_or(32, bits_of);
        Ok(Some(match (op, &values[..]) {
            (Op::OuterProduct, &[column, row]) => out.compose(
                result,
                out.components(row).into_iter().map(|factor| out.multiply(column, factor)).collect(),
            ),
            (Op::IAddCarry | Op::ISubBorrow | Op::UMulExtended | Op::SMulExtended, &[a, b]) => {
                let [low, high] = with_overflow(out, op, a, b);
                // The whole of a narrow sum or product fits in the low word.
                let is_narrow = bits < 32 && op != Op::ISubBorrow;
                out.compose(
                    result,
                    vec![low, if is_narrow { out.with_uint(low, ShiftRight, bits) } else { high }],
                )
            }
            (Op::BitReverse, &[a]) if bits < 32 => {
                out.with_uint(out.math(MathFunction::ReverseBits, &[a]), ShiftRight, 32 - bits)
            }
            (Op::BitFieldInsert, [_, _, _, _]) => out.math(MathFunction::InsertBits, &values),
            (Op::BitFieldUExtract, [_, _, _]) => out.math(MathFunction::ExtractBits, &values),
            (Op::BitFieldSExtract, &[base, offset, count]) => {
                out.unsigned(out.math(MathFunction::ExtractBits, &[out.signed(base), offset, count]))
            }
            (_, &[expr]) => match derivative(op) {
                Some((axis, ctrl)) => {
                    self.require_fragment(op)?;
                    out.emit(Expression::Derivative { axis, ctrl, expr })
                }
                None => return Ok(unary(out, op, expr)),
            },
            (_, &[a, b]) => return Ok(binary(out, op, a, b).or_else(|| comparison(out, op, a, b))),
            _ => return Ok(None),
        }))
    }
}

fn derivative(op: Op) -> Option<(DerivativeAxis, DerivativeControl)> {
    // The nine opcodes go through the axes for each control in turn.
    let index = (op as usize).checked_sub(Op::DPdx as usize)?;
    let control =
        *[DerivativeControl::None, DerivativeControl::Fine, DerivativeControl::Coarse].get(index / 3)?;
    Some(([DerivativeAxis::X, DerivativeAxis::Y, DerivativeAxis::Width][index % 3], control))
}

/// Tests the bits, since a compiler may assume that no float is NaN.
pub(super) fn is_nan(out: &Writer, x: Value) -> Value {
    out.with_uint(magnitude(out, x), Greater, INFINITY)
}

pub(super) fn is_infinite(out: &Writer, x: Value) -> Value {
    out.with_uint(magnitude(out, x), Equal, INFINITY)
}

pub(super) fn magnitude(out: &Writer, x: Value) -> Value {
    out.with_uint(out.unsigned(x), And, u32::MAX >> 1)
}

fn unary(out: &Writer, op: Op, a: Value) -> Option<Value> {
    Some(match op {
        Op::ConvertFToU => out.convert(a, Scalar::U32),
        Op::ConvertFToS => out.unsigned(out.convert(a, Scalar::I32)),
        Op::ConvertUToF => out.convert(a, Scalar::F32),
        Op::ConvertSToF => out.convert(out.signed(a), Scalar::F32),
        // Operands have been widened, and the result will be narrowed.
        Op::UConvert | Op::SConvert | Op::FConvert => a,
        Op::QuantizeToF16 => out.math(MathFunction::QuantizeToF16, &[a]),
        Op::SNegate => out.subtract(out.like(a, out.uint(0)), a),
        Op::FNegate => out.unary(UnaryOperator::Negate, a),
        Op::Not => out.unary(UnaryOperator::BitwiseNot, a),
        Op::LogicalNot => out.not(a),
        Op::Any => out.emit(Expression::Relational { fun: RelationalFunction::Any, argument: a }),
        Op::All => out.emit(Expression::Relational { fun: RelationalFunction::All, argument: a }),
        Op::IsNan => is_nan(out, a),
        Op::IsInf => is_infinite(out, a),
        Op::BitReverse => out.math(MathFunction::ReverseBits, &[a]),
        Op::BitCount => out.math(MathFunction::CountOneBits, &[a]),
        Op::Transpose => out.math(MathFunction::Transpose, &[a]),
        _ => return None,
    })
}

fn binary(out: &Writer, op: Op, a: Value, b: Value) -> Option<Value> {
    let divisor = |b| out.hidden_if(b, |number| number == 0);
    let shift = || out.hidden_if(b, |bits| bits >= 32);
    let signed_quotient = || out.unsigned(out.divide(out.signed(a), out.signed(divisor(b))));
    // GLSL leaves `%` undefined for negative operands, so the remainder comes from the quotient.
    let signed_remainder = || out.subtract(a, out.multiply(b, signed_quotient()));
    let float_remainder =
        |rounding| out.subtract(a, out.multiply(b, out.math(rounding, &[out.divide(a, b)])));
    let plain = |operator| out.binary(a, operator, b);
    Some(match op {
        Op::IAdd | Op::FAdd => plain(Add),
        Op::ISub | Op::FSub => plain(Subtract),
        Op::IMul | Op::FMul | Op::VectorTimesScalar | Op::MatrixTimesScalar => plain(Multiply),
        Op::VectorTimesMatrix | Op::MatrixTimesVector | Op::MatrixTimesMatrix => plain(Multiply),
        Op::Dot => out.math(MathFunction::Dot, &[a, b]),
        Op::FDiv => plain(Divide),
        Op::FRem => float_remainder(MathFunction::Trunc),
        Op::FMod => float_remainder(MathFunction::Floor),
        Op::UDiv => out.divide(a, divisor(b)),
        Op::UMod => out.binary(a, Modulo, divisor(b)),
        Op::SDiv => signed_quotient(),
        Op::SRem => signed_remainder(),
        // The result takes the divisor's sign.
        Op::SMod => {
            let remainder = signed_remainder();
            let signs_differ = out.with_uint(out.binary(remainder, ExclusiveOr, b), Greater, u32::MAX >> 1);
            let wraps = out.binary(signs_differ, And, out.with_uint(remainder, NotEqual, 0));
            out.select(wraps, out.add(remainder, b), remainder)
        }
        Op::ShiftLeftLogical => out.binary(a, ShiftLeft, shift()),
        Op::ShiftRightLogical => out.binary(a, ShiftRight, shift()),
        Op::ShiftRightArithmetic => out.unsigned(out.binary(out.signed(a), ShiftRight, shift())),
        Op::BitwiseAnd | Op::LogicalAnd => plain(And),
        Op::BitwiseOr | Op::LogicalOr => plain(InclusiveOr),
        Op::BitwiseXor => plain(ExclusiveOr),
        _ => return None,
    })
}

/// The IR's float comparisons are false for NaN, except for `NotEqual`, on which back ends differ.
fn comparison(out: &Writer, op: Op, a: Value, b: Value) -> Option<Value> {
    let plain = |operator: BinaryOperator| out.binary(a, operator, b);
    let signed = |operator: BinaryOperator| out.binary(out.signed(a), operator, out.signed(b));
    let ordered_and_unequal = || out.binary(plain(Less), InclusiveOr, plain(Greater));
    Some(match op {
        Op::IEqual | Op::LogicalEqual | Op::FOrdEqual => plain(Equal),
        Op::INotEqual | Op::LogicalNotEqual => plain(NotEqual),
        Op::ULessThan | Op::FOrdLessThan => plain(Less),
        Op::ULessThanEqual | Op::FOrdLessThanEqual => plain(LessEqual),
        Op::UGreaterThan | Op::FOrdGreaterThan => plain(Greater),
        Op::UGreaterThanEqual | Op::FOrdGreaterThanEqual => plain(GreaterEqual),
        Op::SLessThan => signed(Less),
        Op::SLessThanEqual => signed(LessEqual),
        Op::SGreaterThan => signed(Greater),
        Op::SGreaterThanEqual => signed(GreaterEqual),
        Op::FOrdNotEqual | Op::LessOrGreater => ordered_and_unequal(),
        Op::FUnordEqual => out.not(ordered_and_unequal()),
        Op::FUnordNotEqual => out.not(plain(Equal)),
        Op::FUnordLessThan => out.not(plain(GreaterEqual)),
        Op::FUnordLessThanEqual => out.not(plain(Greater)),
        Op::FUnordGreaterThan => out.not(plain(LessEqual)),
        Op::FUnordGreaterThanEqual => out.not(plain(Less)),
        _ => return None,
    })
}

/// The low word of a sum, difference or product, and then the carry, borrow or high word.
fn with_overflow(out: &Writer, op: Op, a: Value, b: Value) -> [Value; 2] {
    let is_less = |a, b| out.convert(out.binary(a, Less, b), Scalar::U32);
    let low = |word| out.with_uint(word, And, 0xffff);
    let high = |word| out.with_uint(word, ShiftRight, 16);
    match op {
        Op::IAddCarry => [out.add(a, b), is_less(out.add(a, b), a)],
        Op::ISubBorrow => [out.subtract(a, b), is_less(a, b)],
        _ => {
            let first = out.add(out.multiply(high(a), low(b)), high(out.multiply(low(a), low(b))));
            let second = out.add(out.multiply(low(a), high(b)), low(first));
            let mut upper = out.add(out.multiply(high(a), high(b)), out.add(high(first), high(second)));
            if op == Op::SMulExtended {
                // Read as unsigned, a negative factor is 2^32 too large.
                for (factor, other) in [(a, b), (b, a)] {
                    upper = out.subtract(upper, out.multiply(out.with_uint(factor, ShiftRight, 31), other));
                }
            }
            [out.multiply(a, b), upper]
        }
    }
}
