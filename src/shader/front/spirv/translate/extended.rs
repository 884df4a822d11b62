//! The extended instruction set GLSL.std.450.

use naga::BinaryOperator::{And, Equal, InclusiveOr, ShiftRight, Subtract};
use naga::{MathFunction as Math, Scalar, TypeInner, UnaryOperator};
use spirv::{GlslStd450Op as Glsl, Op};

use super::Translator;
use super::arithmetic::{SIGN, is_infinite, is_nan};
use super::writer::Writer;
use crate::shader::builder::Value;
use crate::shader::front::spirv::Id;
use crate::shader::front::spirv::problem::{Problem, Result, enumerant};

impl Translator<'_> {
    pub fn extended(&mut self, op: Op, ty: Id, operands: &[u32]) -> Result<Option<Value>> {
        let (Op::ExtInst, &[set, number, ref operands @ ..]) = (op, operands) else { return Ok(None) };
        match self.program.instruction_sets.get(&set).map(String::as_str) {
            Some("GLSL.std.450") => {}
            Some(other) => {
                return Err(Problem::unsupported(
                    format!("the instruction set {other}"),
                    "use only GLSL.std.450",
                ));
            }
            None => return Ok(None),
        }
        let function = enumerant("GLSL.std.450 instruction", number, Glsl::from_u32)?;
        let (out, result) = (self.out, self.value_type(ty)?);
        let split =
            |x| if matches!(function, Glsl::Modf | Glsl::ModfStruct) { modf(out, x) } else { frexp(out, x) };
        Ok(match (function, operands) {
            (Glsl::ModfStruct | Glsl::FrexpStruct, &[x]) => {
                Some(out.compose(result, split(self.value(x)?).to_vec()))
            }
            (Glsl::Modf | Glsl::Frexp, &[x, pointer]) => {
                let [returned, stored] = split(self.value(x)?);
                let place = self.place(pointer)?;
                let stored = self.narrowed(place.ty, stored)?;
                self.store(&place, stored)?;
                Some(returned)
            }
            (
                Glsl::InterpolateAtCentroid | Glsl::InterpolateAtSample | Glsl::InterpolateAtOffset,
                [input, rest @ ..],
            ) => {
                let arguments = self.values(rest)?;
                Some(self.interpolate(function, &self.place(*input)?, &arguments)?)
            }
            (Glsl::IMix, _) => return Err(Problem::named("the GLSL.std.450 instruction ", function)),
            _ if is_signed(function) || function == Glsl::Ldexp => {
                of_values(out, function, &self.signed_values(operands)?)
            }
            _ => of_values(out, function, &self.values(operands)?),
        })
    }
}

fn is_signed(function: Glsl) -> bool {
    matches!(function, Glsl::SAbs | Glsl::SSign | Glsl::SMin | Glsl::SMax | Glsl::SClamp | Glsl::FindSMsb)
}

/// None if the number of arguments is wrong.
fn of_values(out: &Writer, function: Glsl, arguments: &[Value]) -> Option<Value> {
    // These take the operand that is not NaN.
    let of_numbers = |choice, a, b| {
        out.select(is_nan(out, a), b, out.select(is_nan(out, b), a, out.math(choice, &[a, b])))
    };
    match (function, arguments) {
        (Glsl::NMin, &[a, b]) => return Some(of_numbers(Math::Min, a, b)),
        (Glsl::NMax, &[a, b]) => return Some(of_numbers(Math::Max, a, b)),
        (Glsl::NClamp, &[x, low, high]) => {
            return Some(of_numbers(Math::Min, of_numbers(Math::Max, x, low), high));
        }
        (Glsl::Ldexp, &[x, exponent]) => return Some(out.math(Math::Ldexp, &[x, out.signed(exponent)])),
        (Glsl::MatrixInverse, &[matrix]) => return inverse(out, matrix),
        _ => {}
    }
    let fun = same_function(function).filter(|fun| fun.argument_count() == arguments.len())?;
    Some(match function {
        _ if is_signed(function) => out
            .unsigned(out.math(fun, &Vec::from_iter(arguments.iter().map(|&argument| out.signed(argument))))),
        // The IR has these only for vectors. A second component of zero changes nothing.
        Glsl::Normalize | Glsl::FaceForward | Glsl::Reflect | Glsl::Refract
            if out.size_of(arguments[0]).is_none() =>
        {
            let mut arguments = arguments.to_vec();
            let vectors = if function == Glsl::Refract { 2 } else { arguments.len() };
            arguments[..vectors].iter_mut().for_each(|x| *x = out.vector(&[*x, out.float(0.0)]));
            out.part(out.math(fun, &arguments), 0)
        }
        _ => out.math(fun, arguments),
    })
}

fn same_function(function: Glsl) -> Option<Math> {
    Some(match function {
        Glsl::Round | Glsl::RoundEven => Math::Round,
        Glsl::Trunc => Math::Trunc,
        Glsl::FAbs | Glsl::SAbs => Math::Abs,
        Glsl::FSign | Glsl::SSign => Math::Sign,
        Glsl::Floor => Math::Floor,
        Glsl::Ceil => Math::Ceil,
        Glsl::Fract => Math::Fract,
        Glsl::Radians => Math::Radians,
        Glsl::Degrees => Math::Degrees,
        Glsl::Sin => Math::Sin,
        Glsl::Cos => Math::Cos,
        Glsl::Tan => Math::Tan,
        Glsl::Asin => Math::Asin,
        Glsl::Acos => Math::Acos,
        Glsl::Atan => Math::Atan,
        Glsl::Sinh => Math::Sinh,
        Glsl::Cosh => Math::Cosh,
        Glsl::Tanh => Math::Tanh,
        Glsl::Asinh => Math::Asinh,
        Glsl::Acosh => Math::Acosh,
        Glsl::Atanh => Math::Atanh,
        Glsl::Atan2 => Math::Atan2,
        Glsl::Pow => Math::Pow,
        Glsl::Exp => Math::Exp,
        Glsl::Log => Math::Log,
        Glsl::Exp2 => Math::Exp2,
        Glsl::Log2 => Math::Log2,
        Glsl::Sqrt => Math::Sqrt,
        Glsl::InverseSqrt => Math::InverseSqrt,
        Glsl::Determinant => Math::Determinant,
        Glsl::FMin | Glsl::UMin | Glsl::SMin => Math::Min,
        Glsl::FMax | Glsl::UMax | Glsl::SMax => Math::Max,
        Glsl::FClamp | Glsl::UClamp | Glsl::SClamp => Math::Clamp,
        Glsl::FMix => Math::Mix,
        Glsl::Step => Math::Step,
        Glsl::SmoothStep => Math::SmoothStep,
        Glsl::Fma => Math::Fma,
        Glsl::PackSnorm4x8 => Math::Pack4x8snorm,
        Glsl::PackUnorm4x8 => Math::Pack4x8unorm,
        Glsl::PackSnorm2x16 => Math::Pack2x16snorm,
        Glsl::PackUnorm2x16 => Math::Pack2x16unorm,
        Glsl::PackHalf2x16 => Math::Pack2x16float,
        Glsl::UnpackSnorm2x16 => Math::Unpack2x16snorm,
        Glsl::UnpackUnorm2x16 => Math::Unpack2x16unorm,
        Glsl::UnpackHalf2x16 => Math::Unpack2x16float,
        Glsl::UnpackSnorm4x8 => Math::Unpack4x8snorm,
        Glsl::UnpackUnorm4x8 => Math::Unpack4x8unorm,
        Glsl::Length => Math::Length,
        Glsl::Distance => Math::Distance,
        Glsl::Cross => Math::Cross,
        Glsl::Normalize => Math::Normalize,
        Glsl::FaceForward => Math::FaceForward,
        Glsl::Reflect => Math::Reflect,
        Glsl::Refract => Math::Refract,
        Glsl::FindILsb => Math::FirstTrailingBit,
        Glsl::FindSMsb | Glsl::FindUMsb => Math::FirstLeadingBit,
        _ => return None,
    })
}

/// The fraction and the whole part, both with the sign of `x`. An infinity has no fraction.
fn modf(out: &Writer, x: Value) -> [Value; 2] {
    let whole = out.math(Math::Trunc, &[x]);
    let fraction =
        out.select(is_infinite(out, x), out.like(x, out.uint(0)), out.unsigned(out.subtract(x, whole)));
    let sign = out.with_uint(out.unsigned(x), And, SIGN);
    [out.cast(out.binary(fraction, InclusiveOr, sign), Scalar::F32), whole]
}

/// A significand in [0.5, 1), and an exponent. Both are zero for a zero, and Vulkan lets a denormal be one.
fn frexp(out: &Writer, x: Value) -> [Value; 2] {
    let bits = out.unsigned(x);
    let biased = out.with_uint(out.with_uint(bits, ShiftRight, 23), And, 0xff);
    let is_zero = out.with_uint(biased, Equal, 0);
    let scaled = out.with_uint(out.with_uint(bits, And, SIGN | 0x7f_ffff), InclusiveOr, 0.5f32.to_bits());
    let significand = out.select(is_zero, out.with_uint(bits, And, SIGN), scaled);
    [out.cast(significand, Scalar::F32), out.select(is_zero, biased, out.with_uint(biased, Subtract, 126))]
}

/// The adjugate over the determinant. naga can write no inverse for Metal or Direct3D.
fn inverse(out: &Writer, matrix: Value) -> Option<Value> {
    let TypeInner::Matrix { columns, rows, .. } = out.resolve(matrix)? else { return None };
    let size = (columns == rows).then_some(rows as usize)?;
    let entries = Vec::from_iter((0..size as u32).map(|column| out.components(out.part(matrix, column))));
    let without = |left_out: usize| Vec::from_iter((0..size).filter(|&index| index != left_out));
    let cofactor = |column: usize, row: usize| {
        let minor = determinant(out, &entries, &without(column), &without(row));
        if (column + row).is_multiple_of(2) { minor } else { out.unary(UnaryOperator::Negate, minor) }
    };
    let adjugate_column = |row| out.vector(&Vec::from_iter((0..size).map(|column| cofactor(column, row))));
    let adjugate = Vec::from_iter((0..size).map(adjugate_column));
    let first_row = out.vector(&Vec::from_iter(entries.iter().map(|column| column[0])));
    let determinant = out.like(first_row, out.math(Math::Dot, &[first_row, adjugate[0]]));
    Some(out.compose(
        out.type_of(matrix),
        adjugate.into_iter().map(|column| out.divide(column, determinant)).collect(),
    ))
}

/// Of the part of a matrix that lies in the given columns and rows.
fn determinant(out: &Writer, entries: &[Vec<Value>], columns: &[usize], rows: &[usize]) -> Value {
    let term = |position: usize| {
        let mut others = rows.to_vec();
        let entry = entries[columns[0]][others.remove(position)];
        if others.is_empty() {
            entry
        } else {
            out.multiply(entry, determinant(out, entries, &columns[1..], &others))
        }
    };
    let add = |sum, position: usize| {
        if position.is_multiple_of(2) {
            out.add(sum, term(position))
        } else {
            out.subtract(sum, term(position))
        }
    };
    (1..rows.len()).fold(term(0), add)
}
