//! The dot products of integers, from SPV_KHR_integer_dot_product.

use naga::BinaryOperator::ExclusiveOr;
use naga::MathFunction::{Clamp, Max, Min};
use spirv::Op;

use super::Translator;
use super::narrow::{extend_sign, fields};
use crate::shader::builder::Value;
use crate::shader::front::spirv::Id;
use crate::shader::front::spirv::problem::{Problem, Result};
use crate::shader::front::spirv::types::{bits_of, mask_of};

impl Translator<'_> {
    pub fn dot_product(&mut self, op: Op, ty: Id, operands: &[u32]) -> Result<Option<Value>> {
        let signs = match op {
            Op::SDot | Op::SDotAccSat => [true, true],
            Op::SUDot | Op::SUDotAccSat => [true, false],
            Op::UDot | Op::UDotAccSat => [false, false],
            _ => return Ok(None),
        };
        let &[a, b, ref rest @ ..] = operands else { return Ok(None) };
        let (out, scalar) = (self.out, self.program.numeric(ty)?.0);
        let terms = self.factors(a, signs[0])?.into_iter().zip(self.factors(b, signs[1])?);
        let sum = terms.map(|(a, b)| out.multiply(a, b)).reduce(|sum, term| out.add(sum, term));
        let sum = sum.ok_or_else(|| Problem::malformed(op))?;
        if matches!(op, Op::SDot | Op::SUDot | Op::UDot) {
            return Ok(Some(sum));
        }
        // Only this last addition saturates. Clamping the sum to the room that is left keeps it from wrapping.
        let accumulator = self.value(*rest.first().ok_or_else(|| Problem::malformed(op))?)?;
        if op == Op::UDotAccSat {
            let room = out.with_uint(accumulator, ExclusiveOr, mask_of(scalar));
            return Ok(Some(out.add(accumulator, out.math(Min, &[sum, room]))));
        }
        let start = out.signed(extend_sign(out, accumulator, bits_of(scalar)));
        let most = (mask_of(scalar) >> 1) as i32;
        let [down, up] = [(!most, Min), (most, Max)]
            .map(|(end, side)| out.subtract(out.int(end), out.math(side, &[start, out.int(0)])));
        Ok(Some(out.unsigned(out.add(start, out.math(Clamp, &[out.signed(sum), down, up])))))
    }

    /// The components of a vector, or the four bytes of a scalar, extended to 32 bits.
    fn factors(&mut self, operand: Id, is_signed: bool) -> Result<Vec<Value>> {
        let (out, value) = (self.out, self.value(operand)?);
        let (factors, bits) = match self.program.numeric(self.type_of(operand)?)? {
            (scalar, Some(_)) => (out.components(value), bits_of(scalar)),
            (_, None) => (fields(out, value, 32, 8), 8),
        };
        let extend = |factor| if is_signed { extend_sign(out, factor, bits) } else { factor };
        Ok(factors.into_iter().map(extend).collect())
    }
}
