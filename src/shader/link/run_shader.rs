//! The body of `run_shader`: from the kernel's words to the entry point's arguments, and back.

use naga::{
    AddressSpace, ArraySize, Binding, BuiltIn, Expression, Function, Handle, Literal, Module, Scalar, Type,
    TypeInner, VectorSize,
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
            values.push(unpack(&mut out, "shader_in", first, imports.ty(input.ty))?);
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
    out.push(naga::Statement::Return { value: None });
    Ok(out.function)
}

/// One invocation of the kernel runs the shader many times, and each run starts afresh.
fn reset_globals(out: &mut Builder, user: &Module, imports: &Imports) -> Result<(), Missing> {
    for ((_, original), global) in user.global_variables.iter().zip(&imports.globals) {
        let Some(variable) = global.variable else { continue };
        let ty = imports.ty(original.ty);
        let value = match original.space {
            AddressSpace::Immediate => unpack(out, "push_words", 0, ty)?,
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

fn word_pointer(out: &mut Builder, array: &'static str, word: u32) -> Result<Value, Missing> {
    let array = kernel::global(out.module, array)?;
    let array = out.declare(Expression::GlobalVariable(array));
    Ok(out.part(array, word))
}

/// Builds a value of the kernel's type `ty` from the words of `array`, as it would lie in a buffer.
fn unpack(out: &mut Builder, array: &'static str, first: u32, ty: Handle<Type>) -> Result<Value, Missing> {
    let evenly = |count: u32, stride: u32, ty| (0..count).map(|index| (index * stride, ty)).collect();
    // The byte offset and type of each part.
    let parts: Vec<(u32, Handle<Type>)> = match out.module.types[ty].inner.clone() {
        TypeInner::Vector { size, scalar } => evenly(size.into(), 4, out.ty(TypeInner::Scalar(scalar))),
        TypeInner::Matrix { columns, rows, scalar } => {
            let stride = if rows == VectorSize::Bi { 8 } else { 16 };
            evenly(columns.into(), stride, out.ty(scalar.to_inner_vector(rows)))
        }
        TypeInner::Array { base, size: ArraySize::Constant(count), stride } => {
            evenly(count.get(), stride, base)
        }
        TypeInner::Struct { members, .. } => {
            members.iter().map(|member| (member.offset, member.ty)).collect()
        }
        scalar => {
            let pointer = word_pointer(out, array, first)?;
            let expr = out.load(pointer);
            return Ok(match scalar.scalar() {
                Some(Scalar::U32) => expr,
                Some(Scalar::BOOL) => out.emit(Expression::As { expr, target: Scalar::BOOL }),
                _ => out.emit(Expression::Bitcast { expr, ty }),
            });
        }
    };
    let parts = parts.into_iter().map(|(offset, ty)| unpack(out, array, first + offset / 4, ty));
    let components = parts.collect::<Result<_, _>>()?;
    Ok(out.compose(ty, components))
}

/// Stores a scalar, a vector or an array of scalars in consecutive words of `shader_out`.
fn pack(out: &mut Builder, first: u32, value: Value, ty: &TypeInner) -> Result<(), Missing> {
    let scalars = match *ty {
        TypeInner::Scalar(_) => vec![value],
        _ => (0..ty.components().unwrap_or(0)).map(|index| out.part(value, index)).collect(),
    };
    let word_type = out.ty(TypeInner::Scalar(Scalar::U32));
    for (word, expr) in (first..).zip(scalars) {
        let is_bits = ty.scalar() == Some(Scalar::U32);
        let bits = if is_bits { expr } else { out.emit(Expression::Bitcast { expr, ty: word_type }) };
        let pointer = word_pointer(out, "shader_out", word)?;
        out.store(pointer, bits);
    }
    Ok(())
}
