//! The body of `run_shader`: from the kernel's words to the entry point's arguments, and back.

use naga::{
    AddressSpace, Binding, BuiltIn, Expression, Function, Literal, Module, Scalar, Statement, TypeInner,
};

use super::declarations::Imports;
use super::kernel::{self, Missing};
use crate::shader::builder::{Builder, Value};
use crate::shader::{Interface, Shader, Variable, walk, words};

pub(super) fn write(kernel: &mut Module, shader: &Shader, imports: &Imports) -> Result<Function, Missing> {
    let (user, interface) = (shader.ir().0, shader.interface());
    let mut out = Builder::new(kernel, Some("run_shader".into()));
    reset_globals(&mut out, user, imports)?;

    let mut arguments = Vec::new();
    for argument in &user.entry_points[0].function.arguments {
        let mut values = Vec::new();
        for input in walk::varyings(user, argument.ty, argument.binding.as_ref()) {
            let first = input_word(interface, input.binding);
            let inputs = pointer_to(&mut out, "shader_in")?;
            values.push(out.unpack(inputs, first, imports.ty(input.ty)));
        }
        let is_struct = argument.binding.is_none();
        arguments.push(if is_struct { out.compose(imports.ty(argument.ty), values) } else { values[0] });
    }

    let (entry_point, _) = imports.functions[user.functions.len()];
    if let Some(result) = out.invoke(entry_point, arguments) {
        for output in walk::outputs(user) {
            if let Some(first) = output_word(interface, output.binding) {
                let value = output.member.map_or(result, |member| out.part(result, member));
                pack(&mut out, first, value, &user.types[output.ty].inner)?;
            }
        }
    }
    out.push(Statement::Return { value: None });
    Ok(out.function)
}

/// One invocation of the kernel runs the shader many times, and each run starts afresh.
fn reset_globals(out: &mut Builder, user: &Module, imports: &Imports) -> Result<(), Missing> {
    for ((_, original), global) in user.global_variables.iter().zip(&imports.globals) {
        let Some(variable) = global.variable else { continue };
        let ty = imports.ty(original.ty);
        let value = match original.space {
            AddressSpace::Immediate => {
                let words = pointer_to(out, "push_words")?;
                out.unpack(words, 0, ty)
            }
            AddressSpace::Private => {
                out.declare(global.initial_value.map_or(Expression::ZeroValue(ty), Expression::Constant))
            }
            _ => continue,
        };
        let pointer = out.declare(Expression::GlobalVariable(variable));
        out.store(pointer, value);
    }
    if let Some(flag) = imports.discarded {
        let (flag, no) = (out.declare(Expression::GlobalVariable(flag)), out.literal(Literal::Bool(false)));
        out.store(flag, no);
    }
    Ok(())
}

fn rank(variables: &[Variable], location: u32) -> usize {
    variables.partition_point(|variable| variable.location < location)
}

fn input_word(interface: &Interface, binding: &Binding) -> u32 {
    match *binding {
        Binding::Location { location, .. } => words::input(rank(&interface.inputs, location)),
        Binding::BuiltIn(BuiltIn::VertexIndex) => words::VERTEX_INDEX,
        Binding::BuiltIn(BuiltIn::InstanceIndex) => words::INSTANCE_INDEX,
        Binding::BuiltIn(BuiltIn::Position { .. }) => words::POSITION,
        Binding::BuiltIn(BuiltIn::FrontFacing) => words::FRONT_FACING,
        Binding::BuiltIn(BuiltIn::PrimitiveIndex) => words::PRIMITIVE_INDEX,
        Binding::BuiltIn(BuiltIn::SampleMask) => words::SAMPLE_MASK_IN,
        Binding::BuiltIn(other) => unreachable!("a shader that reads {other:?} is refused when it is made"),
    }
}

/// None for an output that is ignored, such as the point size.
fn output_word(interface: &Interface, binding: &Binding) -> Option<u32> {
    match *binding {
        Binding::Location { location, .. } => Some(words::output(rank(&interface.outputs, location))),
        Binding::BuiltIn(BuiltIn::Position { .. }) => Some(words::POSITION),
        Binding::BuiltIn(BuiltIn::ClipDistances) if interface.clip_distances > 0 => {
            Some(words::CLIP_DISTANCES)
        }
        Binding::BuiltIn(BuiltIn::FragDepth) => Some(words::FRAG_DEPTH),
        Binding::BuiltIn(BuiltIn::SampleMask) => Some(words::SAMPLE_MASK_OUT),
        Binding::BuiltIn(_) => None,
    }
}

fn pointer_to(out: &mut Builder, name: &'static str) -> Result<Value, Missing> {
    let global = kernel::global(out.module, name)?;
    Ok(out.declare(Expression::GlobalVariable(global)))
}

/// Stores a scalar, a vector or an array of scalars in consecutive words of `shader_out`.
fn pack(out: &mut Builder, first: u32, value: Value, ty: &TypeInner) -> Result<(), Missing> {
    let scalars = match *ty {
        TypeInner::Scalar(_) => vec![value],
        _ => (0..ty.components().unwrap_or(0)).map(|index| out.part(value, index)).collect(),
    };
    let outputs = pointer_to(out, "shader_out")?;
    let word_type = out.ty(TypeInner::Scalar(Scalar::U32));
    for (word, expr) in (first..).zip(scalars) {
        let is_bits = ty.scalar() == Some(Scalar::U32);
        let bits = if is_bits { expr } else { out.emit(Expression::Bitcast { expr, ty: word_type }) };
        let pointer = out.part(outputs, word);
        out.store(pointer, bits);
    }
    Ok(())
}
