//! Types of 8 and 16 bits, which no adapter need have.
//!
//! An integer is held in the low bits of a `u32`, with zeros above, and a half float as the `f32` of equal value.
//! An operation works on 32 bits, and its result is cut or rounded to its type. Halves are converted with integers,
//! since the IR's own packing leaves rounding and denormals to the adapter.

use naga::BinaryOperator::{And, Greater, GreaterEqual, InclusiveOr, Less, NotEqual, ShiftLeft, ShiftRight};
use naga::{MathFunction, Scalar, ScalarKind};

use super::Translator;
use super::arithmetic::{INFINITY, SIGN, magnitude};
use super::values::held_as;
use super::writer::Writer;
use crate::shader::builder::Value;
use crate::shader::front::spirv::Id;
use crate::shader::front::spirv::problem::{Problem, Result};
use crate::shader::front::spirv::types::{Type, bits_of, is_narrow, mask_of};

/// An `f32` has this many more bits of mantissa than a half.
const EXTRA_BITS: u32 = 13;
const EXTRA_MASK: u32 = (1 << EXTRA_BITS) - 1;
/// The bits of the least normal half, and of the first number that is too large for one, as `f32`s.
const LEAST_NORMAL: u32 = 113 << 23;
const TOO_LARGE: u32 = 143 << 23;
const QUIET: u32 = 1 << 22;
/// A denormal half is a whole number of steps of this size.
const STEP: f32 = 1.0 / (1 << 24) as f32;

impl Translator<'_> {
    /// Operands that an instruction reads as signed integers, with their signs extended to 32 bits.
    pub fn signed_values(&mut self, ids: &[Id]) -> Result<Vec<Value>> {
        let extend = |&id: &Id| {
            let value = self.value(id)?;
            Ok(match self.program.numeric(self.type_of(id)?)?.0 {
                scalar if scalar.kind == ScalarKind::Float => value,
                scalar => extend_sign(self.out, value, bits_of(scalar)),
            })
        };
        ids.iter().map(extend).collect()
    }

    /// The result of an operation on 32 bits, as a value of the type `ty`.
    pub fn narrowed(&mut self, ty: Id, value: Value) -> Result<Value> {
        let out = self.out;
        Ok(match self.program.narrow_part(ty) {
            None => value,
            Some(_) if matches!(self.program.ty(ty)?, Type::Matrix { .. } | Type::Struct(_)) => {
                let whole = self.value_type(ty)?;
                let parts = (0..self.program.part_count(ty)?).map(|index| {
                    self.narrowed(self.program.part_type(ty, Some(index))?, out.part(value, index))
                });
                out.compose(whole, parts.collect::<Result<_>>()?)
            }
            Some(Scalar::F16) => round_to_half(out, value),
            Some(integer) => out.with_uint(value, And, mask_of(integer)),
        })
    }

    /// The same bits as the type `ty`. Where the widths differ, the first component has the lowest bits.
    pub fn bitcast(&mut self, ty: Id, operand: Id) -> Result<Value> {
        let (out, value) = (self.out, self.value(operand)?);
        let (from, to) = (self.program.numeric(self.type_of(operand)?)?.0, self.program.numeric(ty)?.0);
        if !is_narrow(from) && !is_narrow(to) {
            return Ok(out.cast(value, held_as(to)));
        }
        let codes = if from == Scalar::F16 { half_to_bits(out, value) } else { out.unsigned(value) };
        let (codes, from_bits, to_bits) = (out.components(codes), bits_of(from), bits_of(to));
        let regrouped = if from_bits > to_bits {
            let split = |code| fields(out, code, from_bits, to_bits);
            Vec::from_iter(codes.into_iter().flat_map(split))
        } else {
            let join = |group: &[Value]| {
                let placed = (0..).zip(group).map(|(k, &code)| out.with_uint(code, ShiftLeft, k * from_bits));
                placed.reduce(|low, high| out.binary(low, InclusiveOr, high))
            };
            Vec::from_iter(codes.chunks((to_bits / from_bits) as usize).filter_map(join))
        };
        let codes = out.vector(&regrouped);
        Ok(if to == Scalar::F16 { half_from_bits(out, codes) } else { out.cast(codes, held_as(to)) })
    }

    /// Narrow types are only for computing with. `place` and `feature` say where else this one is.
    pub fn refuse_narrow(&self, ty: Id, place: &str, feature: fn(u32) -> String) -> Result<()> {
        let Some(bits) = self.program.narrow_part(ty).map(bits_of) else { return Ok(()) };
        let construct = format!("a type of {bits} bits in {place} ({})", feature(bits));
        Err(Problem::unsupported(construct, "use a 32-bit type there, and convert or unpack it"))
    }
}

/// Fills a word with the sign of the integer in its lowest `bits`.
pub(super) fn extend_sign(out: &Writer, value: Value, bits: u32) -> Value {
    if bits == 32 {
        return value;
    }
    let raised = out.signed(out.with_uint(value, ShiftLeft, 32 - bits));
    out.unsigned(out.with_uint(raised, ShiftRight, 32 - bits))
}

/// The integers of `part_bits` that make up one of `bits`, lowest first.
pub(super) fn fields(out: &Writer, whole: Value, bits: u32, part_bits: u32) -> Vec<Value> {
    let field = |k| out.with_uint(out.with_uint(whole, ShiftRight, k * part_bits), And, (1 << part_bits) - 1);
    (0..bits / part_bits).map(field).collect()
}

fn scaled(out: &Writer, x: Value, factor: f32) -> Value {
    out.multiply(x, out.like(x, out.float(factor)))
}

/// How many steps the magnitude with these bits has, if it is below the least normal half.
fn steps(out: &Writer, magnitude: Value) -> Value {
    let small = out.math(MathFunction::Min, &[magnitude, out.like(magnitude, out.uint(LEAST_NORMAL))]);
    out.math(MathFunction::Round, &[scaled(out, out.cast(small, Scalar::F32), 1.0 / STEP)])
}

/// Rounds to nearest even. A NaN keeps as much of its payload as fits.
fn round_to_half(out: &Writer, x: Value) -> Value {
    let (bits, number) = (magnitude(out, x), |number| out.like(x, out.uint(number)));
    let cut = |bits| out.with_uint(bits, And, !EXTRA_MASK);
    let is_odd = out.with_uint(out.with_uint(bits, ShiftRight, EXTRA_BITS), And, 1);
    let normal = cut(out.add(out.add(bits, number(EXTRA_MASK / 2)), is_odd));
    let large = out.select(out.with_uint(normal, GreaterEqual, TOO_LARGE), number(INFINITY), normal);
    let denormal = out.unsigned(scaled(out, steps(out, bits), STEP));
    let rounded = out.select(out.with_uint(bits, Less, LEAST_NORMAL), denormal, large);
    let loses_payload = out.binary(cut(bits), NotEqual, bits);
    let nan = out.select(loses_payload, out.with_uint(cut(bits), InclusiveOr, QUIET), bits);
    let result = out.select(out.with_uint(bits, Greater, INFINITY), nan, rounded);
    out.cast(out.binary(result, InclusiveOr, out.with_uint(out.unsigned(x), And, SIGN)), Scalar::F32)
}

/// What separates a half's exponent from an `f32`'s, in the half's own place for it.
fn rebias(out: &Writer, is_finite: Value) -> Value {
    out.select(is_finite, out.like(is_finite, out.uint(112 << 10)), out.like(is_finite, out.uint(224 << 10)))
}

fn half_to_bits(out: &Writer, x: Value) -> Value {
    let bits = magnitude(out, x);
    let bias = rebias(out, out.with_uint(bits, Less, INFINITY));
    let normal = out.subtract(out.with_uint(bits, ShiftRight, EXTRA_BITS), bias);
    let denormal = out.unsigned(out.convert(steps(out, bits), Scalar::I32));
    let sign = out.with_uint(out.with_uint(out.unsigned(x), And, SIGN), ShiftRight, 16);
    out.binary(out.select(out.with_uint(bits, Less, LEAST_NORMAL), denormal, normal), InclusiveOr, sign)
}

fn half_from_bits(out: &Writer, code: Value) -> Value {
    let bits = out.with_uint(code, And, 0x7fff);
    let bias = rebias(out, out.with_uint(bits, Less, 0x7c00));
    let normal = out.with_uint(out.add(bits, bias), ShiftLeft, EXTRA_BITS);
    let denormal = out.unsigned(scaled(out, out.convert(out.signed(bits), Scalar::F32), STEP));
    let sign = out.with_uint(out.with_uint(code, ShiftLeft, 16), And, SIGN);
    let result = out.select(out.with_uint(bits, Less, 0x400), denormal, normal);
    out.cast(out.binary(result, InclusiveOr, sign), Scalar::F32)
}
