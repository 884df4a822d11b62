//! WGSL's built-in functions, as far as setup and binning call them.

use naga::ScalarKind::{Float, Sint, Uint};
use naga::{BinaryOperator, MathFunction};

use super::expressions::SIGN_BIT;
use super::op::Operand::Constant;
use super::op::{Op, Operand, ZERO};
use super::statements::Translator;
use super::value::{Value, Word};
use super::{Translated, Unsupported};

impl Translator<'_> {
    /// The arguments that a function lacks repeat its first.
    pub fn built_in(&mut self, function: MathFunction, [a, b, c]: [&Value; 3]) -> Translated<Value> {
        match function {
            MathFunction::Dot => {
                let products =
                    self.each([a, b], |this, [a, b]| this.binary(BinaryOperator::Multiply, a, b))?;
                self.reduce(BinaryOperator::Add, &products)
            }
            MathFunction::Transpose => {
                let row = |index: usize| a.parts().iter().map(|column| column.part(index).clone()).collect();
                Ok((0..a.part(0).parts().len()).map(row).collect())
            }
            _ => self.each([a, b, c], |this, words| Ok((this.of_words(function, words)?, words[0].1))),
        }
    }

    fn of_words(
        &mut self,
        function: MathFunction,
        [(a, kind), (b, _), (c, _)]: [Word; 3],
    ) -> Translated<Operand> {
        let [min, max] = match kind {
            Float => [Op::MinFloats, Op::MaxFloats],
            Sint => [Op::MinSigned, Op::MaxSigned],
            _ => [Op::Min, Op::Max],
        };
        let (code, one) = (&mut self.code, Constant(1_f32.to_bits()));
        Ok(match (function, kind) {
            (MathFunction::Min, _) => code.two(min, a, b),
            (MathFunction::Max, _) => code.two(max, a, b),
            (MathFunction::Clamp | MathFunction::Saturate, _) => {
                let [low, high] = if function == MathFunction::Clamp { [b, c] } else { [ZERO, one] };
                let raised = code.two(max, a, low);
                code.two(min, raised, high)
            }
            (MathFunction::Abs, Float) => code.two(Op::And, a, Constant(!SIGN_BIT)),
            (MathFunction::Abs, Sint) => {
                let negated = code.two(Op::Subtract, ZERO, a);
                code.two(max, a, negated)
            }
            (MathFunction::Sign, Float) => {
                let sign = code.two(Op::And, a, Constant(SIGN_BIT));
                let operands = [code.two(Op::Or, sign, one), ZERO, code.two(Op::EqualFloats, a, ZERO)];
                code.three(Op::Select, operands)
            }
            (MathFunction::Round, _) => code.two(Op::Round, a, ZERO),
            (MathFunction::CountLeadingZeros, _) => code.two(Op::LeadingZeros, a, ZERO),
            (MathFunction::CountOneBits, _) => code.two(Op::CountOnes, a, ZERO),
            (MathFunction::FirstLeadingBit, Uint) => {
                let zeros = code.two(Op::LeadingZeros, a, ZERO);
                code.two(Op::Subtract, Constant(31), zeros)
            }
            (MathFunction::FirstTrailingBit, Uint) => {
                let negated = code.two(Op::Subtract, ZERO, a);
                let lowest = (code.two(Op::And, a, negated), kind);
                self.of_words(MathFunction::FirstLeadingBit, [lowest; 3])?
            }
            _ => return Err(Unsupported::of((function, kind))),
        })
    }
}
