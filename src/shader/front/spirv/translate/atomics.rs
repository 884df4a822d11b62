//! Atomic operations on buffers, workgroup memory and storage images.
//!
//! Their scopes and memory semantics are not carried over, since the IR's atomics are all relaxed.

use naga::BinaryOperator::{InclusiveOr, NotEqual};
use naga::{AtomicFunction, Block, Expression, MathFunction, PredeclaredType, Scalar, Statement};
use spirv::Op;

use super::Translator;
use super::values::{Item, held_as};
use super::writer::Writer;
use crate::shader::builder::Value;
use crate::shader::front::annotations::{AtomicOp, Placeholder};
use crate::shader::front::spirv::Id;
use crate::shader::front::spirv::problem::Result;

impl Translator<'_> {
    pub fn atomic(&mut self, op: Op, ty: Id, operands: &[u32]) -> Result<Option<Value>> {
        let operation = match op {
            Op::AtomicIAdd | Op::AtomicIIncrement => AtomicOp::Add,
            Op::AtomicISub | Op::AtomicIDecrement => AtomicOp::Subtract,
            Op::AtomicAnd => AtomicOp::And,
            Op::AtomicOr | Op::AtomicLoad => AtomicOp::Or,
            Op::AtomicXor => AtomicOp::Xor,
            Op::AtomicSMin => AtomicOp::SignedMin,
            Op::AtomicSMax => AtomicOp::SignedMax,
            Op::AtomicUMin => AtomicOp::UnsignedMin,
            Op::AtomicUMax => AtomicOp::UnsignedMax,
            Op::AtomicExchange => AtomicOp::Exchange,
            Op::AtomicCompareExchange => AtomicOp::CompareExchange,
            _ => return Ok(None),
        };
        let zero = self.out.uint(0);
        let (pointer, value, comparator) = match (op, operands) {
            (Op::AtomicLoad, &[pointer, _, _]) if self.is_place(pointer) => {
                return self.load(&self.place(pointer)?).map(Some);
            }
            (Op::AtomicLoad, &[pointer, _, _]) => (pointer, zero, zero),
            (Op::AtomicIIncrement | Op::AtomicIDecrement, &[pointer, _, _]) => {
                (pointer, self.out.uint(1), zero)
            }
            (Op::AtomicCompareExchange, &[pointer, _, _, _, value, comparator]) => {
                (pointer, self.value(value)?, self.value(comparator)?)
            }
            (_, &[pointer, _, _, value]) => (pointer, self.value(value)?, zero),
            _ => return Ok(None),
        };
        let old = self.modify(pointer, operation, value, comparator)?;
        Ok(Some(self.out.cast(old, held_as(self.program.numeric(ty)?.0))))
    }

    pub fn atomic_store(&mut self, pointer: Id, value: Id) -> Result<()> {
        let value = self.value(value)?;
        self.modify(pointer, AtomicOp::Exchange, value, self.out.uint(0)).map(drop)
    }

    /// Gives the old bits.
    fn modify(&mut self, pointer: Id, operation: AtomicOp, value: Value, comparator: Value) -> Result<Value> {
        let (out, value) = (self.out, self.out.unsigned(value));
        let Some(Item::Texel { image, coordinate }) = self.body.items.get(&pointer).cloned() else {
            let place = self.place(pointer)?;
            return self.read_descriptor(&place, |this, element| {
                Ok(modify_word(out, this.atomic_pointer(&place, element)?, operation, value, comparator))
            });
        };
        self.facts.read.insert(image.variable()?);
        self.facts.written.insert(image.variable()?);
        let (mut texel, layer) = self.texel_coordinates(self.image_type(image.ty)?, coordinate)?;
        texel.extend(layer);
        texel.resize_with(3, || out.int(0));
        let texel = out.vector(&texel);
        self.read_descriptor(&image, |this, element| {
            let arguments = [this.texture(element, false)?, texel, value, comparator];
            Ok(this.call_placeholder(
                Placeholder::ImageAtomic(operation),
                &arguments,
                out.numeric(Scalar::U32, None),
            ))
        })
    }
}

fn modify_word(out: &Writer, pointer: Value, operation: AtomicOp, value: Value, comparator: Value) -> Value {
    // Words are unsigned, so a signed minimum or maximum is worked out and then exchanged in.
    let signed = |choice: MathFunction| {
        repeat(out, || {
            let old = out.load(pointer);
            let new = out.unsigned(out.math(choice, &[out.signed(old), out.signed(value)]));
            compare_exchange(out, pointer, old, new)
        })
    };
    let fun = match operation {
        AtomicOp::Add => AtomicFunction::Add,
        AtomicOp::Subtract => AtomicFunction::Subtract,
        AtomicOp::And => AtomicFunction::And,
        AtomicOp::Or => AtomicFunction::InclusiveOr,
        AtomicOp::Xor => AtomicFunction::ExclusiveOr,
        AtomicOp::UnsignedMin => AtomicFunction::Min,
        AtomicOp::UnsignedMax => AtomicFunction::Max,
        AtomicOp::Exchange => AtomicFunction::Exchange { compare: None },
        AtomicOp::SignedMin => return signed(MathFunction::Min),
        AtomicOp::SignedMax => return signed(MathFunction::Max),
        // The IR's exchange may fail for no reason, which SPIR-V's may not.
        AtomicOp::CompareExchange => {
            return repeat(out, || {
                let (old, exchanged) = compare_exchange(out, pointer, comparator, value);
                (old, out.binary(exchanged, InclusiveOr, out.binary(old, NotEqual, comparator)))
            });
        }
    };
    let result =
        out.declare(Expression::AtomicResult { ty: out.numeric(Scalar::U32, None), comparison: false });
    out.push(Statement::Atomic { pointer, fun, value, result: Some(result) });
    result
}

/// Gives the old value, and whether it was replaced.
fn compare_exchange(out: &Writer, pointer: Value, expected: Value, value: Value) -> (Value, Value) {
    let ty =
        out.module().generate_predeclared_type(PredeclaredType::AtomicCompareExchangeWeakResult(Scalar::U32));
    let result = out.declare(Expression::AtomicResult { ty, comparison: true });
    let fun = AtomicFunction::Exchange { compare: Some(expected) };
    out.push(Statement::Atomic { pointer, fun, value, result: Some(result) });
    (out.part(result, 0), out.part(result, 1))
}

/// Repeats `attempt`, which gives a word and whether it has succeeded, and gives the last word.
fn repeat(out: &Writer, attempt: impl FnOnce() -> (Value, Value)) -> Value {
    let result = out.local(out.numeric(Scalar::U32, None));
    let body = out.block(|| {
        let (word, has_succeeded) = attempt();
        out.store(result, word);
        out.when(has_succeeded, || out.push(Statement::Break));
    });
    out.push(Statement::Loop { body, continuing: Block::new(), break_if: None });
    out.load(result)
}
