//! What stands in for each float operator, conversion and built-in function.

use naga::BinaryOperator::{self, Greater, Less};
use naga::{Expression, MathFunction, RelationalFunction, Scalar, ScalarKind, UnaryOperator};

use super::float::{Operand, size_of};
use super::function::{New, Old, Rewriter};
use super::{Obstacle, Rewritten, Role};

impl Rewriter<'_> {
    /// The replacement for an expression that computes with floats, or nothing for any other.
    pub fn float_expression(&mut self, old: Old) -> Rewritten<Option<New>> {
        Ok(match self.original.expressions[old] {
            Expression::Binary { op, left, right } if self.is_float(left) => {
                Some(self.operator(op, left, right)?)
            }
            Expression::Unary { op: UnaryOperator::Negate, expr } if self.is_float(expr) => {
                Some(self.negation(expr))
            }
            Expression::Relational { fun, argument } if self.is_float(argument) => {
                let a = self.operand(argument);
                Some(
                    if fun == RelationalFunction::IsNan { self.is_nan(a) } else { self.is_infinite(a) }
                        .into(),
                )
            }
            Expression::As { expr, target } => self.conversion(old, expr, target)?,
            Expression::Math { fun: MathFunction::Transpose, .. } => None,
            Expression::Math { fun, arg, arg1, arg2, .. } if self.is_float(arg) || self.is_float(old) => {
                let arguments: Vec<Old> = [arg].into_iter().chain(arg1).chain(arg2).collect();
                Some(self.function(old, fun, &arguments)?)
            }
            _ => None,
        })
    }

    fn operator(&mut self, op: BinaryOperator, left: Old, right: Old) -> Rewritten<New> {
        if let Some(result) = self.matrix_operation(op, left, right) {
            return Ok(result);
        }
        let (a, b) = (self.operand(left), self.operand(right));
        let result = match op {
            BinaryOperator::Add => self.add(a, b),
            BinaryOperator::Subtract => self.subtract(a, b),
            BinaryOperator::Multiply => self.multiply(a, b),
            BinaryOperator::Divide => self.library("exact_divide", &[a, b])?,
            BinaryOperator::Modulo => self.library("derived_remainder", &[a, b])?,
            _ => return Ok(self.compare(op, a, b).into()),
        };
        Ok(self.result(result))
    }

    fn negation(&mut self, old: Old) -> New {
        let Some(columns) = self.columns(old) else {
            let value = self.value(old);
            return self.negate(value, size_of(self.type_of(old))).into();
        };
        let zero = self.number(0.0);
        let negated: Vec<Operand> = columns.into_iter().map(|column| self.subtract(zero, column)).collect();
        self.matrix(&negated)
    }

    fn conversion(&mut self, old: Old, expr: Old, target: Scalar) -> Rewritten<Option<New>> {
        let name = match (self.type_of(expr).scalar_kind(), target.kind) {
            (Some(ScalarKind::Float), ScalarKind::Sint) => "exact_to_int",
            (Some(ScalarKind::Float), ScalarKind::Uint) => "exact_to_uint",
            (Some(ScalarKind::Uint), ScalarKind::Float) => "exact_from_uint",
            (Some(ScalarKind::Float), ScalarKind::Bool) => {
                let (a, zero) = (self.operand(expr), self.number(0.0));
                let zero = Operand { value: self.splat(zero.value, a.size), ..a };
                return Ok(Some(self.compare(BinaryOperator::NotEqual, a, zero).into()));
            }
            _ => return Ok(None),
        };
        let argument = self.argument(expr);
        let converted = self.library(name, &[argument])?;
        Ok(Some(self.result_of(old, converted)))
    }

    fn result_of(&mut self, old: Old, result: Operand) -> New {
        if self.is_float(old) { self.result(result) } else { result.value.into() }
    }

    fn function(&mut self, old: Old, fun: MathFunction, arguments: &[Old]) -> Rewritten<New> {
        use MathFunction as F;
        if let Some(columns) = self.columns(arguments[0]) {
            if fun == F::Inverse {
                return self.inverse(&columns);
            }
            let determinant = self.determinant(&columns);
            return Ok(self.result(determinant));
        }
        let arguments: Vec<Operand> = arguments.iter().map(|&argument| self.argument(argument)).collect();
        let result = match (fun, &arguments[..]) {
            (F::Abs, &[a]) => self.abs(a),
            (F::Ceil | F::Floor | F::Round | F::Trunc, &[a]) => self.round(fun, a),
            (F::Min, &[a, b]) => self.extreme(Less, a, b),
            (F::Max, &[a, b]) => self.extreme(Greater, a, b),
            (F::Clamp, &[a, low, high]) => self.clamp(a, low, high),
            (F::Saturate, &[a]) => {
                let (low, high) = (self.number(0.0), self.number(1.0));
                self.clamp(a, low, high)
            }
            (F::Fma, &[a, b, c]) => {
                let product = self.multiply(a, b);
                self.add(product, c)
            }
            (F::Mix, &[a, b, share]) => self.mix(a, b, share),
            (F::Dot, &[a, b]) => self.dot(a, b),
            (F::Cross, &[a, b]) => self.cross(a, b),
            (F::Length, &[a]) => self.length(a)?,
            (F::Distance, &[a, b]) => {
                let difference = self.subtract(a, b);
                self.length(difference)?
            }
            (F::Normalize, &[a]) => self.normalize(a)?,
            (F::FaceForward, &[normal, incident, reference]) => {
                self.face_forward(normal, incident, reference)
            }
            (F::Reflect, &[incident, normal]) => self.reflect(incident, normal),
            (F::Refract, &[incident, normal, ratio]) => self.refract(incident, normal, ratio)?,
            (F::Outer, &[column, row]) => return Ok(self.outer(column, row)),
            (F::Modf | F::Frexp, &[a]) => return self.split(old, fun, a),
            _ => {
                let missing = || Obstacle::Broken(format!("nothing stands in for {fun:?}"));
                self.library(library_name(fun).ok_or_else(missing)?, &arguments)?
            }
        };
        Ok(self.result_of(old, result))
    }

    fn clamp(&mut self, a: Operand, low: Operand, high: Operand) -> Operand {
        let raised = self.extreme(Greater, a, low);
        self.extreme(Less, raised, high)
    }

    /// `modf` or `frexp`, whose result is a struct of a fraction and the rest.
    fn split(&mut self, old: Old, fun: MathFunction, a: Operand) -> Rewritten<New> {
        let (fraction, rest) = if fun == MathFunction::Modf {
            let whole = self.round(MathFunction::Trunc, a);
            (self.subtract(a, whole), self.result(whole).value)
        } else {
            (self.library("exact_frexp_fraction", &[a])?, self.library("exact_frexp_exponent", &[a])?.value)
        };
        let members = vec![self.result(fraction).value, rest];
        Ok(self.out.compose(self.struct_of(old)?, members).into())
    }

    /// Calls a function of `wgsl/reproducible/`. One that takes scalars is called for each component.
    pub fn library(&mut self, name: &str, arguments: &[Operand]) -> Rewritten<Operand> {
        let library = self.context.library.module;
        let found = library.functions.iter().find_map(|(handle, function)| {
            let result = function.result.as_ref().filter(|_| function.name.as_deref() == Some(name))?;
            Some((handle, function, library.types[result.ty].inner.vector_size_and_scalar()?))
        });
        let (original, function, (result_size, scalar)) =
            found.ok_or_else(|| Obstacle::Broken(format!("the library does not declare `{name}`")))?;
        let role = if name.starts_with("exact_") { Role::Exact } else { Role::Derived };
        let callee = self.context.import(self.out.module, role, original)?;

        let takes_scalars = size_of(&library.types[function.arguments[0].ty].inner).is_none();
        let split =
            |&argument: &Operand| if takes_scalars { self.components(argument) } else { vec![argument] };
        let parts: Vec<Vec<Operand>> = arguments.iter().map(split).collect();
        let call = |index: usize| {
            // A scalar among vectors goes with each of their components.
            let arguments = parts.iter().map(|parts| parts[index % parts.len()].value);
            self.out.call(callee, arguments.chain([self.zero]).collect())
        };
        let results: Vec<_> = (0..parts.iter().map(Vec::len).max().unwrap_or(1)).map(call).collect();
        let result = match results[..] {
            [value] => Operand { value, size: result_size },
            _ => self.vector(scalar, results),
        };
        let may_be_denormal = role == Role::Exact && scalar == Scalar::F32;
        Ok(if may_be_denormal { self.flush(result.value, result.size) } else { result })
    }
}

fn library_name(fun: MathFunction) -> Option<&'static str> {
    use MathFunction as F;
    Some(match fun {
        F::Sqrt => "exact_sqrt",
        F::InverseSqrt => "exact_inverse_sqrt",
        F::Exp => "exact_exp",
        F::Exp2 => "exact_exp2",
        F::Log => "exact_log",
        F::Log2 => "exact_log2",
        F::Pow => "exact_pow",
        F::Sin => "exact_sin",
        F::Cos => "exact_cos",
        F::Ldexp => "exact_ldexp",
        F::QuantizeToF16 => "exact_quantize_to_f16",
        F::Pack2x16float => "exact_pack2x16float",
        F::Unpack2x16float => "exact_unpack2x16float",
        F::Fract => "derived_fract",
        F::Sign => "derived_sign",
        F::Step => "derived_step",
        F::SmoothStep => "derived_smoothstep",
        F::Radians => "derived_radians",
        F::Degrees => "derived_degrees",
        F::Tan => "derived_tan",
        F::Asin => "derived_asin",
        F::Acos => "derived_acos",
        F::Atan => "derived_atan",
        F::Atan2 => "derived_atan2",
        F::Sinh => "derived_sinh",
        F::Cosh => "derived_cosh",
        F::Tanh => "derived_tanh",
        F::Asinh => "derived_asinh",
        F::Acosh => "derived_acosh",
        F::Atanh => "derived_atanh",
        F::Pack4x8unorm => "derived_pack4x8unorm",
        F::Pack4x8snorm => "derived_pack4x8snorm",
        F::Pack2x16unorm => "derived_pack2x16unorm",
        F::Pack2x16snorm => "derived_pack2x16snorm",
        F::Unpack4x8unorm => "derived_unpack4x8unorm",
        F::Unpack4x8snorm => "derived_unpack4x8snorm",
        F::Unpack2x16unorm => "derived_unpack2x16unorm",
        F::Unpack2x16snorm => "derived_unpack2x16snorm",
        _ => return None,
    })
}
