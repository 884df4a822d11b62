//! Translates expressions, and WGSL's operators.

use naga::ScalarKind::{Bool, Float, Sint, Uint};
use naga::{
    BinaryOperator, Expression, Handle, Literal, RelationalFunction, ScalarKind, TypeInner, UnaryOperator,
};

use super::op::Operand::Constant;
use super::op::{ONE, Op, Operand, ZERO};
use super::statements::{Frame, Translator};
use super::value::{Value, Word};
use super::{Translated, Unsupported};

pub(super) const SIGN_BIT: u32 = 1 << 31;

impl Translator<'_> {
    pub fn value(&mut self, frame: &mut Frame<'_>, handle: Handle<Expression>) -> Translated<Value> {
        if let Some(value) = &frame.values[handle.index()] {
            return Ok(value.clone());
        }
        let value = self.expression(frame, &frame.expressions[handle])?;
        Ok(frame.values[handle.index()].insert(value).clone())
    }

    /// One of the module's own expressions.
    pub fn constant(&mut self, handle: Handle<Expression>) -> Translated<Value> {
        if let Some(value) = &self.constants[handle.index()] {
            return Ok(value.clone());
        }
        let (expressions, values) = (&self.module.global_expressions, vec![None; self.constants.len()]);
        let value = self
            .value(&mut Frame { expressions, values, arguments: Vec::new(), locals: Vec::new() }, handle)?;
        Ok(self.constants[handle.index()].insert(value).clone())
    }

    fn expression(&mut self, frame: &mut Frame<'_>, expression: &Expression) -> Translated<Value> {
        let module = self.module;
        match *expression {
            Expression::FunctionArgument(index) => return Ok(frame.arguments[index as usize].clone()),
            Expression::LocalVariable(local) => return Ok(frame.locals[local.index()].clone()),
            _ => {}
        }
        let mut of = |handle: Handle<Expression>| self.value(frame, handle);
        match *expression {
            Expression::Literal(literal) => literal_word(literal).map(Value::Word),
            Expression::Constant(constant) => self.constant(module.constants[constant].init),
            Expression::ZeroValue(ty) => {
                Value::of_type(module, &module.types[ty].inner, &mut |kind| Value::Word((ZERO, kind)))
            }
            Expression::GlobalVariable(global) => Ok(self.globals[global.index()].clone()),
            Expression::Compose { ty, ref components } => {
                let whole: Value = components.iter().copied().map(of).collect::<Translated<_>>()?;
                let is_vector = matches!(module.types[ty].inner, TypeInner::Vector { .. });
                Ok(if is_vector {
                    whole.parts().iter().flat_map(Value::parts).cloned().collect()
                } else {
                    whole
                })
            }
            Expression::Splat { size, value } => Ok(std::iter::repeat_n(of(value)?, size as usize).collect()),
            Expression::Swizzle { size, vector, pattern } => {
                let vector = of(vector)?;
                Ok(pattern[..size as usize]
                    .iter()
                    .map(|&index| vector.part(index as usize).clone())
                    .collect())
            }
            Expression::AccessIndex { base, index } => {
                of(base).and_then(|base| self.element(&base, Constant(index)))
            }
            Expression::Access { base, index } => {
                let (base, (index, _)) = (of(base)?, of(index)?.word()?);
                self.element(&base, index)
            }
            Expression::Load { pointer } => of(pointer).and_then(|pointer| self.load(&pointer)),
            Expression::ImageLoad { image, coordinate, array_index: None, sample: None, level: None } => {
                let (image, at) = (of(image)?, of(coordinate)?);
                self.load_texel(&image, &at)
            }
            Expression::Unary { op, expr } => {
                let value = of(expr)?;
                self.each([&value], |this, [word]| Ok((this.unary(op, word), word.1)))
            }
            Expression::Binary { op, left, right } => {
                let (left, right) = (of(left)?, of(right)?);
                if op == BinaryOperator::Multiply && (left.is_matrix() || right.is_matrix()) {
                    return self.matrix_times_vector(&left, &right);
                }
                self.each([&left, &right], |this, [left, right]| this.binary(op, left, right))
            }
            Expression::Select { condition, accept, reject } => {
                let (reject, accept, condition) = (of(reject)?, of(accept)?, of(condition)?);
                self.select(&reject, &accept, &condition)
            }
            Expression::Relational {
                fun: fun @ (RelationalFunction::All | RelationalFunction::Any),
                argument,
            } => {
                let op = if fun == RelationalFunction::All {
                    BinaryOperator::And
                } else {
                    BinaryOperator::InclusiveOr
                };
                of(argument).and_then(|truths| self.reduce(op, &truths))
            }
            Expression::Math { fun, arg, arg1, arg2, arg3: None } => {
                let [a, b, c] = [arg, arg1.unwrap_or(arg), arg2.unwrap_or(arg)].map(of);
                self.built_in(fun, [&a?, &b?, &c?])
            }
            Expression::As { expr, target } => {
                let value = of(expr)?;
                self.each([&value], |this, [word]| Ok((this.convert(word, target.kind)?, target.kind)))
            }
            Expression::Bitcast { expr, ty } => {
                let (value, kind) = (of(expr)?, module.types[ty].inner.scalar_kind().unwrap_or(Uint));
                self.each([&value], |_, [(bits, _)]| Ok((bits, kind)))
            }
            _ => Err(Unsupported::of(expression)),
        }
    }

    /// Works on values of one shape, word by word.
    pub fn each<const COUNT: usize>(
        &mut self,
        values: [&Value; COUNT],
        mut combine: impl FnMut(&mut Self, [Word; COUNT]) -> Translated<Word>,
    ) -> Translated<Value> {
        Value::zip(values, &mut |leaves| {
            let mut words = [(ZERO, Uint); COUNT];
            for (word, leaf) in words.iter_mut().zip(leaves) {
                *word = leaf.word()?;
            }
            combine(self, words).map(Value::Word)
        })
    }

    /// Joins the parts of a value with an operator, from the first to the last.
    pub fn reduce(&mut self, op: BinaryOperator, value: &Value) -> Translated<Value> {
        value.parts()[1..].iter().try_fold(value.part(0).clone(), |so_far, part| {
            self.each([&so_far, part], |this, [left, right]| this.binary(op, left, right))
        })
    }

    fn select(&mut self, reject: &Value, accept: &Value, condition: &Value) -> Translated<Value> {
        self.each([reject, accept, condition], |this, words| {
            Ok((this.code.three(Op::Select, words.map(|(operand, _)| operand)), words[0].1))
        })
    }

    fn element(&mut self, base: &Value, index: Operand) -> Translated<Value> {
        match (base, index) {
            (Value::Bound(place), _) => self.place_within(place, index),
            (_, Constant(index)) => Ok(base.part(index as usize).clone()),
            _ => (1..).zip(&base.parts()[1..]).try_fold(base.part(0).clone(), |so_far, (number, part)| {
                let is_chosen = self.code.two(Op::Equal, index, Constant(number));
                self.select(&so_far, part, &Value::Word((is_chosen, Bool)))
            }),
        }
    }

    fn matrix_times_vector(&mut self, matrix: &Value, vector: &Value) -> Translated<Value> {
        if !matrix.is_matrix() || vector.is_matrix() || matches!(vector, Value::Word(_)) {
            return Err(Unsupported::of([matrix, vector]));
        }
        let columns =
            self.each([matrix, vector], |this, [a, b]| this.binary(BinaryOperator::Multiply, a, b))?;
        self.reduce(BinaryOperator::Add, &columns)
    }

    pub fn unary(&mut self, op: UnaryOperator, (value, kind): Word) -> Operand {
        match op {
            UnaryOperator::Negate if kind == Float => self.code.two(Op::Xor, value, Constant(SIGN_BIT)),
            UnaryOperator::Negate => self.code.two(Op::Subtract, ZERO, value),
            UnaryOperator::LogicalNot => self.code.two(Op::Xor, value, ONE),
            UnaryOperator::BitwiseNot => self.code.two(Op::Xor, value, Constant(u32::MAX)),
        }
    }

    pub fn binary(&mut self, op: BinaryOperator, left: Word, right: Word) -> Translated<Word> {
        use BinaryOperator as Binary;
        let ((a, kind), (b, _)) = (left, right);
        let (op, b) = match (op, kind, b) {
            (Binary::Greater, ..) => return self.binary(Binary::Less, right, left),
            (Binary::GreaterEqual, ..) => return self.binary(Binary::LessEqual, right, left),
            (Binary::LessEqual, Uint | Sint, _) => return self.negated(Binary::Less, right, left),
            (Binary::NotEqual, Float, _) => return self.negated(Binary::Equal, left, right),
            (Binary::Modulo, Uint, Constant(b)) if b.is_power_of_two() => (Op::And, Constant(b - 1)),
            (Binary::Modulo, Uint, _) => {
                let quotient = self.binary(Binary::Divide, left, right)?;
                (Op::Subtract, self.binary(Binary::Multiply, quotient, right)?.0)
            }
            (Binary::Divide, Uint, Constant(b)) if b.is_power_of_two() => {
                (Op::ShiftRight, Constant(b.ilog2()))
            }
            (Binary::Subtract, Float, _) => (Op::AddFloats, self.unary(UnaryOperator::Negate, right)),
            (Binary::And, Bool, ONE) => return Ok(left),
            (Binary::InclusiveOr, Bool, ONE) => return Ok(right),
            _ => (plain_op(op, kind)?, b),
        };
        use Op::{Equal, EqualFloats, Less, LessFloats, LessOrEqualFloats, LessSigned, NotEqual};
        let compares =
            matches!(op, Equal | NotEqual | Less | LessSigned | EqualFloats | LessFloats | LessOrEqualFloats);
        Ok((self.code.two(op, a, b), if compares { Bool } else { kind }))
    }

    fn negated(&mut self, comparison: BinaryOperator, left: Word, right: Word) -> Translated<Word> {
        let truth = self.binary(comparison, left, right)?;
        Ok((self.unary(UnaryOperator::LogicalNot, truth), Bool))
    }

    fn convert(&mut self, (value, from): Word, to: ScalarKind) -> Translated<Operand> {
        match (from, to) {
            (Uint | Sint | Bool, Uint | Sint) | (Float, Float) | (Bool, Bool) => Ok(value),
            (Sint, Float) => Ok(self.code.two(Op::ToFloat, value, ZERO)),
            _ => Err(Unsupported::of([from, to])),
        }
    }
}

fn literal_word(literal: Literal) -> Translated<Word> {
    let bits = match literal {
        Literal::U32(value) => value,
        Literal::I32(value) => value as u32,
        Literal::F32(value) => value.to_bits(),
        Literal::Bool(value) => value.into(),
        _ => return Err(Unsupported::of(literal)),
    };
    Ok((Constant(bits), literal.scalar_kind()))
}

/// For an operator that is one instruction.
fn plain_op(op: BinaryOperator, kind: ScalarKind) -> Translated<Op> {
    use BinaryOperator as Binary;
    Ok(match (op, kind) {
        (Binary::Add, Float) => Op::AddFloats,
        (Binary::Multiply, Float) => Op::MultiplyFloats,
        (Binary::Divide, Float) => Op::DivideFloats,
        (Binary::Equal, Float) => Op::EqualFloats,
        (Binary::Less, Float) => Op::LessFloats,
        (Binary::LessEqual, Float) => Op::LessOrEqualFloats,
        (Binary::Less, Sint) => Op::LessSigned,
        (Binary::ShiftRight, Sint) => Op::ShiftRightSigned,
        (Binary::Divide, Uint) => Op::Divide,
        (Binary::Add, _) => Op::Add,
        (Binary::Subtract, _) => Op::Subtract,
        (Binary::Multiply, _) => Op::Multiply,
        (Binary::Equal, _) => Op::Equal,
        (Binary::NotEqual, _) => Op::NotEqual,
        (Binary::Less, _) => Op::Less,
        (Binary::And, _) => Op::And,
        (Binary::InclusiveOr, _) => Op::Or,
        (Binary::ExclusiveOr, _) => Op::Xor,
        (Binary::ShiftLeft, _) => Op::ShiftLeft,
        (Binary::ShiftRight, _) => Op::ShiftRight,
        _ => return Err(Unsupported::of((op, kind))),
    })
}
