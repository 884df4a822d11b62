//! The integer operations whose result is up to the adapter when an operand is out of range.

use naga::BinaryOperator::{And, Divide, Modulo, ShiftLeft, ShiftRight, Subtract};
use naga::{ArraySize, Expression, Literal, MathFunction, Scalar, ScalarKind, TypeInner};

use super::Rewritten;
use super::float::size_of;
use super::function::{Old, Rewriter};
use crate::shader::builder::Value;

/// How many elements an index may choose from.
enum Length {
    Fixed(u32),
    /// As many as the bound buffer holds.
    Bound,
}

impl Rewriter<'_> {
    /// The replacement for a shift, an integer division or an indexing, or nothing for any other expression.
    pub fn integer_expression(&mut self, old: Old) -> Rewritten<Option<Value>> {
        Ok(match self.original.expressions[old] {
            Expression::Binary { op: op @ (ShiftLeft | ShiftRight), left, right }
                if !matches!(self.original.expressions[right], Expression::Literal(Literal::U32(0..32))) =>
            {
                let (mask, count) = (self.out.literal(Literal::U32(31)), self.value(right));
                let mask = self.splat(mask, size_of(self.type_of(right)));
                let (left, count) = (self.value(left), self.binary(And, count, mask));
                Some(self.binary(op, left, count))
            }
            Expression::Binary { op: op @ (Divide | Modulo), left, right } => {
                let name = match (self.type_of(left).scalar_kind(), op) {
                    (Some(ScalarKind::Sint), Divide) => "exact_divide_int",
                    (Some(ScalarKind::Sint), _) => "exact_remainder_int",
                    (Some(ScalarKind::Uint), Divide) => "exact_divide_uint",
                    (Some(ScalarKind::Uint), _) => "exact_remainder_uint",
                    _ => return Ok(None),
                };
                let arguments = [self.argument(left), self.argument(right)];
                Some(self.library(name, &arguments)?.value)
            }
            Expression::Access { base, index } => self.length_of(base).map(|length| {
                let index = self.value(index);
                self.access(base, index, &length)
            }),
            Expression::AccessIndex { base, index } => match self.length_of(base) {
                Some(length @ Length::Bound) => {
                    let index = self.out.literal(Literal::U32(index));
                    Some(self.access(base, index, &length))
                }
                _ => None,
            },
            _ => None,
        })
    }

    fn length_of(&self, base: Old) -> Option<Length> {
        let indexed = match self.type_of(base) {
            TypeInner::Pointer { base, .. } => &self.context.kernel.module.types[*base].inner,
            other => other,
        };
        match *indexed {
            TypeInner::Vector { size, .. }
            | TypeInner::ValuePointer { size: Some(size), .. }
            | TypeInner::Matrix { columns: size, .. } => Some(Length::Fixed(size as u32)),
            TypeInner::Array { size: ArraySize::Constant(count), .. } => Some(Length::Fixed(count.get())),
            TypeInner::Array { size: ArraySize::Dynamic, .. } => Some(Length::Bound),
            _ => None,
        }
    }

    /// An index that is out of range, a negative one too, takes the last element.
    fn access(&mut self, base: Old, index: Value, length: &Length) -> Value {
        let base = self.value(base);
        let last = match *length {
            Length::Fixed(count) => self.out.literal(Literal::U32(count - 1)),
            Length::Bound => {
                let (count, one) =
                    (self.out.emit(Expression::ArrayLength(base)), self.out.literal(Literal::U32(1)));
                self.binary(Subtract, count, one)
            }
        };
        let arg = self.out.emit(Expression::As { expr: index, target: Scalar::U32 });
        let min = Expression::Math { fun: MathFunction::Min, arg, arg1: Some(last), arg2: None, arg3: None };
        let index = self.out.emit(min);
        self.out.emit(Expression::Access { base, index })
    }
}
