//! Keeps the system's maths library out of a shader's constants.
//!
//! naga computes a call such as `sin(1.0)` while it parses WGSL, with functions whose last bit differs from
//! host to host. By the time there is IR, only the number is left. So this one step has to go back to the
//! text: it asks naga for the arguments of each such call, puts the result of the `libm` crate in the call's
//! place, and parses the module again. SPIR-V needs none of this, as naga folds nothing in it.

use std::ops::Range;

use naga::{Arena, Expression, Handle, Literal, MathFunction, Module};

use super::constant_calls::{Call, constant_calls};
use super::reached::reached_declarations;
use crate::shader::source::{Code, Source};
use crate::shader::specialize::{self, Constants};
use crate::shader::{Shader, ShaderError, ShaderInfo, ShaderModule, front, limits, walk};

type Function = fn(f64, f64) -> f64;

/// The components of each of a call's arguments.
type Arguments = Vec<Vec<f64>>;

/// The built-ins that naga takes from the system.
const FUNCTIONS: [(&str, MathFunction, Function); 18] = [
    ("sin", MathFunction::Sin, |x, _| libm::sin(x)),
    ("cos", MathFunction::Cos, |x, _| libm::cos(x)),
    ("tan", MathFunction::Tan, |x, _| libm::tan(x)),
    ("asin", MathFunction::Asin, |x, _| libm::asin(x)),
    ("acos", MathFunction::Acos, |x, _| libm::acos(x)),
    ("atan", MathFunction::Atan, |x, _| libm::atan(x)),
    ("atan2", MathFunction::Atan2, libm::atan2),
    ("sinh", MathFunction::Sinh, |x, _| libm::sinh(x)),
    ("cosh", MathFunction::Cosh, |x, _| libm::cosh(x)),
    ("tanh", MathFunction::Tanh, |x, _| libm::tanh(x)),
    ("asinh", MathFunction::Asinh, |x, _| libm::asinh(x)),
    ("acosh", MathFunction::Acosh, |x, _| libm::acosh(x)),
    ("atanh", MathFunction::Atanh, |x, _| libm::atanh(x)),
    ("exp", MathFunction::Exp, |x, _| libm::exp(x)),
    ("exp2", MathFunction::Exp2, |x, _| libm::exp2(x)),
    ("log", MathFunction::Log, |x, _| libm::log(x)),
    ("log2", MathFunction::Log2, |x, _| libm::log2(x)),
    ("pow", MathFunction::Pow, libm::pow),
];

/// The same shader, with constants that are the same on every host.
pub(crate) fn with_portable_constants(shader: &Shader) -> Result<Shader, ShaderError> {
    let (source, info) = shader.origin();
    match &source.code {
        Code::Wgsl(text) => match reached_calls(text, info) {
            calls if calls.is_empty() => Ok(shader.clone()),
            calls => ShaderModule::from_wgsl(&source.name, &fold(source, info, text, calls)?)?.shader(info),
        },
        Code::Glsl(stage, text) => {
            let functions = FUNCTIONS.map(|(name, function, _)| (name, function));
            if limits::contain(&source.name, || front::glsl::folds(source, *stage, text, &functions))? {
                return Err(refusal(source, "turn on the `glslang` feature, or write the number out"));
            }
            Ok(shader.clone())
        }
        Code::Spirv(_) => Ok(shader.clone()),
    }
}

/// A call that only another entry point reaches may need an override that this shader was not given.
fn reached_calls(text: &str, info: &ShaderInfo) -> Vec<Call> {
    let mut calls = constant_calls(text, &FUNCTIONS.map(|(name, ..)| name));
    let reached = reached_declarations(text, info);
    calls.retain(|call| reached.iter().any(|declaration| declaration.contains(&call.whole.start)));
    calls
}

fn refusal(source: &Source, advice: &str) -> ShaderError {
    source.unsupported(None, ("in the reproducible mode, a transcendental function of this constant", advice))
}

/// One call's result may be in another's argument, in any order, so this repeats until none changes.
fn fold(source: &Source, info: &ShaderInfo, text: &str, mut calls: Vec<Call>) -> Result<String, ShaderError> {
    let refuse = || refusal(source, "write the number out");
    let shapes = shapes(source, info, text, &calls).ok_or_else(refuse)?;
    for _ in 0..=calls.len() {
        let results = results(source, info, text, &calls, &shapes).ok_or_else(refuse)?;
        if calls.iter().zip(&results).all(|(call, result)| call.result.as_ref() == Some(result)) {
            break;
        }
        for (call, result) in calls.iter_mut().zip(results) {
            call.result = Some(result);
        }
    }
    Ok(with_results(text, 0..text.len(), &calls))
}

/// A part of the text, with each call whose result is known replaced by that.
fn with_results(text: &str, part: Range<usize>, calls: &[Call]) -> String {
    let (mut replaced, mut at) = (String::new(), part.start);
    for call in calls {
        if let Some(result) =
            call.result.as_ref().filter(|_| call.whole.start >= at && call.whole.end <= part.end)
        {
            replaced.extend([&text[at..call.whole.start], result]);
            at = call.whole.end;
        }
    }
    replaced + &text[at..part.end]
}

/// The type of a call's arguments, and of its result.
#[derive(Clone, Copy)]
struct Shape {
    components: usize,
    /// An abstract float has the range and precision of an f64. Any other is an f32.
    is_abstract: bool,
}

impl Shape {
    fn name(self, scalar: &str) -> String {
        if self.components == 1 { scalar.to_owned() } else { format!("vec{}<{scalar}>", self.components) }
    }

    fn literal(self, values: impl Iterator<Item = f64>) -> String {
        let spell = |value: f64| {
            if self.is_abstract { format!("{value:e}") } else { format!("{:e}f", f64::from(value as f32)) }
        };
        let constructor =
            if self.components == 1 { String::new() } else { format!("vec{}", self.components) };
        format!("{constructor}({})", values.map(spell).collect::<Vec<_>>().join(", "))
    }
}

/// The IR keeps no abstract type, so this asks for a sum that is 1 in f64 and 0 in f32.
fn shapes(source: &Source, info: &ShaderInfo, text: &str, calls: &[Call]) -> Option<Vec<Shape>> {
    let define = |_: usize, argument: &str| format!("= ({argument}) * 0.0 + 16777217.0 - 16777216.0");
    let shape = |arguments: &Arguments| {
        let is_abstract = arguments.iter().flatten().all(|&sum| sum == 1.0);
        Some(Shape { components: arguments.first()?.len(), is_abstract })
    };
    probe(source, info, text, calls, define)?.iter().map(shape).collect()
}

/// The text of each call's result.
fn results(
    source: &Source,
    info: &ShaderInfo,
    text: &str,
    calls: &[Call],
    shapes: &[Shape],
) -> Option<Vec<String>> {
    let define = |index: usize, argument: &str| match shapes[index] {
        shape if shape.is_abstract => format!(": {} = {argument}", shape.name("f64")),
        // The product is an f32 even where this one argument is abstract.
        _ => format!("= ({argument}) * 1.0f"),
    };
    let result = |(index, arguments): (usize, &Arguments)| {
        let function = FUNCTIONS[calls[index].function].2;
        let pairs = arguments.first()?.iter().zip(arguments.last()?);
        Some(shapes[index].literal(pairs.map(|(&x, &y)| function(x, y))))
    };
    probe(source, info, text, calls, define)?.iter().enumerate().map(result).collect()
}

/// A constant for each argument of each call, from an entry point that gives each a name.
///
/// `define` is given a call's index and an argument's text, and writes what follows the name in a `let`.
fn probe(
    source: &Source,
    info: &ShaderInfo,
    text: &str,
    calls: &[Call],
    define: impl Fn(usize, &str) -> String,
) -> Option<Vec<Arguments>> {
    let piece = |range: &Range<usize>| with_results(text, range.clone(), calls);
    let mut probe = format!("enable wgpu_f64; {}\n@fragment fn zraster_probe() {{", piece(&(0..text.len())));
    for (index, call) in calls.iter().enumerate() {
        // Each constant has a scope of its own, as it may shadow an earlier one.
        probe.extend(call.constants.iter().map(|declaration| format!("{{ {}; ", piece(declaration))));
        for (place, argument) in call.arguments.iter().enumerate() {
            probe += &format!("let zraster_{index}_{place} {};", define(index, &piece(argument)));
        }
        probe += &"}".repeat(call.constants.len());
    }
    let module = specialize_probe(&source.name, probe + "}", info).ok()?;
    let entry_point = walk::functions(&module).next_back()?;
    let argument = |index: usize, place: usize| {
        let name = format!("zraster_{index}_{place}");
        let (&value, _) = entry_point.named_expressions.iter().find(|(_, given)| **given == name)?;
        numbers(&module, &entry_point.expressions, value)
    };
    let arguments = |(index, call): (usize, &Call)| -> Option<Arguments> {
        (0..call.arguments.len()).map(|place| argument(index, place)).collect()
    };
    calls.iter().enumerate().map(arguments).collect()
}

/// The probe with the overrides of `info`. It cannot be a [`Shader`], which may hold no f64.
fn specialize_probe(name: &str, text: String, info: &ShaderInfo) -> Result<Module, ShaderError> {
    let info = ShaderInfo { constants: info.constants.clone(), ..ShaderInfo::fragment() };
    let info = info.entry_point("zraster_probe");
    limits::contain(name, move || {
        let mut source = Source::new(name, Code::Wgsl(text));
        let parsed = front::load(&mut source)?;
        let index = specialize::find_entry_point(&source, &parsed.ir, &info)?;
        let constants = Constants::resolve(&source, &parsed.constants, &info)?;
        Ok(specialize::entry_point(&source, &parsed, index, &constants)?.0)
    })
}

/// The components of a constant scalar or vector.
fn numbers(module: &Module, arena: &Arena<Expression>, value: Handle<Expression>) -> Option<Vec<f64>> {
    Some(match arena[value] {
        Expression::Literal(Literal::F32(number)) => vec![number.into()],
        Expression::Literal(Literal::F64(number)) => vec![number],
        Expression::Constant(constant) => {
            numbers(module, &module.global_expressions, module.constants[constant].init)?
        }
        Expression::ZeroValue(ty) => vec![0.0; module.types[ty].inner.components().unwrap_or(1) as usize],
        Expression::Splat { size, value } => numbers(module, arena, value)?.repeat(size as usize),
        Expression::Compose { ref components, .. } => {
            components.iter().map(|&part| numbers(module, arena, part)).collect::<Option<Vec<_>>>()?.concat()
        }
        _ => return None,
    })
}
