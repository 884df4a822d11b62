//! The body of `run_shader`: from the kernel's words to the entry point's arguments, and back.

use naga::{Binding, BuiltIn, Expression, Function, Handle, Module, Scalar, Statement, TypeInner};

use super::declarations::{Imports, Start};
use super::kernel::{self, Missing};
use crate::shader::builder::{Builder, Value};
use crate::shader::{Interface, Shader, Variable, location, reflect, walk, words};

pub(super) fn write(
    kernel: &mut Module,
    shader: &Shader,
    imports: &Imports,
    entry_point: Handle<Function>,
) -> Result<Function, Missing> {
    let (user, interface) = (shader.ir().0, shader.interface());
    let mut out = Builder::new(kernel, Some("run_shader".into()));
    reset_globals(&mut out, imports)?;

    let mut arguments = Vec::new();
    for argument in &user.entry_points[0].function.arguments {
        let mut values = Vec::new();
        for input in walk::varyings(user, argument.ty, argument.binding.as_ref()) {
            let (array, first) = match input.binding {
                Binding::BuiltIn(BuiltIn::ViewIndex) => ("push_words", words::VIEW_INDEX),
                other => ("shader_in", input_word(interface, other).ok_or(Missing("a built-in input"))?),
            };
            let inputs = pointer_to(&mut out, array)?;
            values.push(out.unpack(inputs, first, imports.copies.ty(input.ty)));
        }
        let is_struct = argument.binding.is_none();
        arguments.push(if is_struct {
            out.compose(imports.copies.ty(argument.ty), values)
        } else {
            values[0]
        });
    }

    if let Some(result) = out.invoke(entry_point, arguments) {
        for output in walk::outputs(user) {
            if let Some(words) = output_words(interface, output.binding) {
                let value = output.member.map_or(result, |member| out.part(result, member));
                pack(&mut out, words, value, &user.types[output.ty].inner)?;
            }
        }
    }
    out.push(Statement::Return { value: None });
    Ok(out.function)
}

/// One invocation of the kernel runs the shader many times, and each run starts afresh.
fn reset_globals(out: &mut Builder, imports: &Imports) -> Result<(), Missing> {
    for global in &imports.globals {
        let ty = out.module.global_variables[global.variable].ty;
        let value = match global.start {
            None => continue,
            Some(Start::Zero) => out.declare(Expression::ZeroValue(ty)),
            Some(Start::Constant(constant)) => out.declare(Expression::Constant(constant)),
            Some(Start::Words(array, first)) => {
                let words = pointer_to(out, array)?;
                out.unpack(words, first, ty)
            }
        };
        let pointer = out.declare(Expression::GlobalVariable(global.variable));
        out.store(pointer, value);
    }
    Ok(())
}

fn rank(variables: &[Variable], location: u32) -> usize {
    variables.partition_point(|variable| variable.location < location)
}

fn input_word(interface: &Interface, binding: &Binding) -> Option<u32> {
    match *binding {
        Binding::Location { location: location::SAMPLE_POSITION, .. } => Some(words::SAMPLE_POSITION),
        Binding::Location { location, .. } => Some(words::input(rank(&interface.inputs, location))),
        Binding::BuiltIn(built_in) => words::built_in_input(built_in),
    }
}

/// The first word of an output, and the distance from each of its scalars to the next.
fn output_words(interface: &Interface, binding: &Binding) -> Option<(u32, usize)> {
    let first = reflect::location_of(binding).map(|at| words::output(rank(&interface.outputs, at)));
    match binding.to_built_in() {
        Some(BuiltIn::Position { .. }) => Some((words::POSITION, 1)),
        Some(BuiltIn::ClipDistances) => Some((words::CLIP_DISTANCES, 1)),
        Some(BuiltIn::FragDepth) => Some((words::FRAG_DEPTH, 1)),
        Some(BuiltIn::SampleMask) => Some((words::SAMPLE_MASK_OUT, 1)),
        // Each is an output of its own.
        Some(BuiltIn::CullDistance) => Some((first?, 4)),
        _ => Some((first?, 1)),
    }
}

fn pointer_to(out: &mut Builder, name: &'static str) -> Result<Value, Missing> {
    let global = kernel::global(out.module, name)?;
    Ok(out.declare(Expression::GlobalVariable(global)))
}

/// Stores a scalar, a vector or an array of scalars in `shader_out`.
fn pack(out: &mut Builder, (first, step): (u32, usize), value: Value, ty: &TypeInner) -> Result<(), Missing> {
    let scalars = match *ty {
        TypeInner::Scalar(_) => vec![value],
        _ => (0..ty.components().unwrap_or(0)).map(|index| out.part(value, index)).collect(),
    };
    let outputs = pointer_to(out, "shader_out")?;
    let word_type = out.ty(TypeInner::Scalar(Scalar::U32));
    for (word, expr) in (first..).step_by(step).zip(scalars) {
        let is_bits = ty.scalar() == Some(Scalar::U32);
        let bits = if is_bits { expr } else { out.emit(Expression::Bitcast { expr, ty: word_type }) };
        let pointer = out.part(outputs, word);
        out.store(pointer, bits);
    }
    Ok(())
}
