//! The basic float operations, on scalars and vectors.
//!
//! Arithmetic works on *operands*: floats that are not denormal or -0, and that a compiler cannot trace
//! back to the operation that made them. One `select` between the value's bits and the hidden zero does
//! both. An operand that is NaN may have any bits, so it is given fixed ones before it is used in any
//! other way. A chain of arithmetic pays for that only at its end, since the rest is unused code.

use naga::BinaryOperator::{self, Add, And, ExclusiveOr, Greater, Less, LessEqual, Multiply, Subtract};
use naga::{Expression, Literal, MathFunction, Scalar, ScalarKind, TypeInner, UnaryOperator, VectorSize};

use super::function::{New, Old, Rewriter};
use crate::shader::builder::Value;

const MAGNITUDE_BITS: i32 = i32::MAX;
const SIGN_BIT: i32 = i32::MIN;
const LEAST_NORMAL_BITS: i32 = 0x0080_0000;
const INFINITY_BITS: i32 = 0x7f80_0000;
const NAN_BITS: i32 = 0x7fc0_0000;

/// A vector's size, or nothing for a scalar.
pub(super) type Size = Option<VectorSize>;

/// A scalar or a vector. Where it holds floats, it is an operand.
#[derive(Clone, Copy)]
pub(super) struct Operand {
    pub value: Value,
    pub size: Size,
}

pub(super) fn size_of(ty: &TypeInner) -> Size {
    ty.vector_size_and_scalar()?.0
}

impl Rewriter<'_> {
    pub fn is_float(&self, old: Old) -> bool {
        let ty = self.type_of(old);
        ty.pointer_space().is_none() && ty.scalar_kind() == Some(ScalarKind::Float)
    }

    /// A scalar or vector of floats, as arithmetic takes it.
    pub fn operand(&mut self, old: Old) -> Operand {
        let (new, size) = (self.new_of(old), size_of(self.type_of(old)));
        match (new.operand, &self.original.expressions[old]) {
            (Some(value), _) => Operand { value, size },
            // A zero must be hidden like any other value, or a compiler would take `x * 0` for 0.
            (None, Expression::Literal(Literal::F32(number))) if number.is_normal() => {
                Operand { value: new.value, size }
            }
            (None, _) => self.flush(new.value, size),
        }
    }

    /// A scalar or vector of any kind, as the library takes it.
    pub fn argument(&mut self, old: Old) -> Operand {
        if self.is_float(old) {
            return self.operand(old);
        }
        Operand { value: self.value(old), size: size_of(self.type_of(old)) }
    }

    pub fn number(&mut self, number: f32) -> Operand {
        let value = self.out.literal(Literal::F32(number));
        if number.is_normal() { Operand { value, size: None } } else { self.flush(value, None) }
    }

    /// An operand as a result: itself for further arithmetic, and with a NaN's bits fixed for all else.
    pub fn result(&mut self, operand: Operand) -> New {
        let (condition, reject) = (self.is_nan(operand), self.bits(operand.value, operand.size));
        let accept = self.integer(NAN_BITS, operand.size);
        let bits = self.out.emit(Expression::Select { condition, accept, reject });
        New { value: self.cast(bits, Scalar::F32, operand.size), operand: Some(operand.value) }
    }

    /// Makes an operand of any float: a denormal or -0 becomes the hidden zero.
    pub fn flush(&mut self, value: Value, size: Size) -> Operand {
        self.flush_when(Less, value, size)
    }

    fn flush_when(&mut self, against_least_normal: BinaryOperator, value: Value, size: Size) -> Operand {
        let (reject, accept) = (self.bits(value, size), self.splat(self.zero, size));
        let magnitude = self.with_integer(And, reject, MAGNITUDE_BITS, size);
        let condition = self.with_integer(against_least_normal, magnitude, LEAST_NORMAL_BITS, size);
        let bits = self.out.emit(Expression::Select { condition, accept, reject });
        Operand { value: self.cast(bits, Scalar::F32, size), size }
    }

    /// For the library's `exact_` functions, which see to denormals and NaN by themselves.
    pub fn unfused(&mut self, old: Old) -> Option<New> {
        let is_arithmetic = matches!(
            self.original.expressions[old],
            Expression::Binary { op: Add | Subtract | Multiply, .. }
        );
        (is_arithmetic && self.is_float(old)).then(|| {
            let (copy, size) = (self.copy(old, Self::value), size_of(self.type_of(old)));
            let value = self.out.emit(copy);
            self.flip(value, self.zero, size).into()
        })
    }

    pub fn add(&mut self, a: Operand, b: Operand) -> Operand {
        let (left, right, size) = self.same_size(a, b);
        let sum = self.binary(Add, left, right);
        self.flush(sum, size)
    }

    /// The negation is hidden, or a compiler would take `x - x` for 0 even where `x` is infinite.
    pub fn subtract(&mut self, a: Operand, b: Operand) -> Operand {
        let value = self.negate(b.value, b.size);
        self.add(a, Operand { value, ..b })
    }

    /// A product just below the least normal float rounds up to it on some adapters, and is flushed first
    /// on others. So that value is flushed too.
    pub fn multiply(&mut self, a: Operand, b: Operand) -> Operand {
        let product = self.binary(Multiply, a.value, b.value);
        self.flush_when(LessEqual, product, a.size.or(b.size))
    }

    /// Changes the sign bit alone. The result may be -0, and so is no operand.
    pub fn negate(&mut self, value: Value, size: Size) -> Value {
        let sign = self.with_integer(ExclusiveOr, self.zero, SIGN_BIT, None);
        self.flip(value, sign, size)
    }

    pub fn abs(&mut self, a: Operand) -> Operand {
        let magnitude = self.magnitude(a);
        Operand { value: self.cast(magnitude, Scalar::F32, a.size), ..a }
    }

    /// `floor`, `ceil`, `round` or `trunc`, which are exact everywhere but for the sign of a zero.
    pub fn round(&mut self, fun: MathFunction, a: Operand) -> Operand {
        let rounded = self.out.unary_math(fun, a.value);
        self.flush(rounded, a.size)
    }

    pub fn is_nan(&mut self, a: Operand) -> Value {
        let magnitude = self.magnitude(a);
        self.with_integer(Greater, magnitude, INFINITY_BITS, a.size)
    }

    pub fn is_infinite(&mut self, a: Operand) -> Value {
        let magnitude = self.magnitude(a);
        self.with_integer(BinaryOperator::Equal, magnitude, INFINITY_BITS, a.size)
    }

    /// As in IEEE 754: with a NaN, only `!=` holds. Both sides have one size.
    pub fn compare(&mut self, op: BinaryOperator, a: Operand, b: Operand) -> Value {
        let usual = self.binary(op, a.value, b.value);
        let (a_is_nan, b_is_nan) = (self.is_nan(a), self.is_nan(b));
        let unordered = self.binary(BinaryOperator::InclusiveOr, a_is_nan, b_is_nan);
        if op == BinaryOperator::NotEqual {
            return self.binary(BinaryOperator::InclusiveOr, usual, unordered);
        }
        let ordered = self.out.emit(Expression::Unary { op: UnaryOperator::LogicalNot, expr: unordered });
        self.binary(And, usual, ordered)
    }

    /// `min` for `Less` and `max` for `Greater`. A NaN gives way to the other value.
    pub fn extreme(&mut self, op: BinaryOperator, a: Operand, b: Operand) -> Operand {
        let (first, second, size) = self.same_size(a, b);
        let (a, b) = (Operand { value: first, size }, Operand { value: second, size });
        let (b_wins, a_is_nan) = (self.compare(op, b, a), self.is_nan(a));
        let takes_b = self.binary(BinaryOperator::InclusiveOr, b_wins, a_is_nan);
        self.select(takes_b, b, a)
    }

    pub fn select(&mut self, condition: Value, accept: Operand, reject: Operand) -> Operand {
        let (accept, reject, size) = self.same_size(accept, reject);
        Operand { value: self.out.emit(Expression::Select { condition, accept, reject }), size }
    }

    pub fn same_size(&mut self, a: Operand, b: Operand) -> (Value, Value, Size) {
        let size = a.size.or(b.size);
        let [a, b] = [a, b].map(|it| if it.size == size { it.value } else { self.splat(it.value, size) });
        (a, b, size)
    }

    pub fn splat(&mut self, value: Value, size: Size) -> Value {
        size.map_or(value, |size| self.out.emit(Expression::Splat { size, value }))
    }

    pub fn binary(&mut self, op: BinaryOperator, left: Value, right: Value) -> Value {
        self.out.emit(Expression::Binary { op, left, right })
    }

    fn flip(&mut self, value: Value, mask: Value, size: Size) -> Value {
        let (bits, mask) = (self.bits(value, size), self.splat(mask, size));
        let flipped = self.binary(ExclusiveOr, bits, mask);
        self.cast(flipped, Scalar::F32, size)
    }

    fn magnitude(&mut self, a: Operand) -> Value {
        let bits = self.bits(a.value, a.size);
        self.with_integer(And, bits, MAGNITUDE_BITS, a.size)
    }

    /// Signed, because a CPU compares those in one instruction.
    fn bits(&mut self, value: Value, size: Size) -> Value {
        self.cast(value, Scalar::I32, size)
    }

    fn cast(&mut self, expr: Value, scalar: Scalar, size: Size) -> Value {
        let ty = self.out.ty(size.map_or(TypeInner::Scalar(scalar), |size| scalar.to_inner_vector(size)));
        self.out.emit(Expression::Bitcast { expr, ty })
    }

    fn integer(&mut self, number: i32, size: Size) -> Value {
        let literal = self.out.literal(Literal::I32(number));
        self.splat(literal, size)
    }

    fn with_integer(&mut self, op: BinaryOperator, left: Value, right: i32, size: Size) -> Value {
        let right = self.integer(right, size);
        self.binary(op, left, right)
    }
}
