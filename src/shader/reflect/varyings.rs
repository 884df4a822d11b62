//! An entry point's inputs and outputs.

use naga::valid::FunctionInfo;
use naga::{Binding, BuiltIn, Expression, Function, Module, Sampling};

use super::numeric_type;
use crate::shader::source::Source;
use crate::shader::walk::{self, Varying};
use crate::shader::{
    BuiltIns, Interface, Interpolation, NumericType, ShaderError, ShaderInfo, ShaderStage, Variable, limits,
};

pub(super) fn reflect(
    source: &Source,
    module: &Module,
    usage: &FunctionInfo,
    interface: &mut Interface,
) -> Result<(), ShaderError> {
    let function = &module.entry_points[0].function;
    for (index, argument) in (0..).zip(&function.arguments) {
        for input in walk::varyings(module, argument.ty, argument.binding.as_ref()) {
            interface.inputs.extend(variable(source, module, input)?);
            let flag = match input.binding.to_built_in() {
                Some(BuiltIn::VertexIndex) => BuiltIns::VERTEX_INDEX,
                Some(BuiltIn::InstanceIndex) => BuiltIns::INSTANCE_INDEX,
                Some(BuiltIn::Position { .. }) => BuiltIns::POSITION,
                Some(BuiltIn::FrontFacing) => BuiltIns::FRONT_FACING,
                Some(BuiltIn::PrimitiveIndex) => BuiltIns::PRIMITIVE_INDEX,
                Some(BuiltIn::SampleMask) => BuiltIns::SAMPLE_MASK_IN,
                _ => continue,
            };
            interface.built_ins.set(flag, is_read(function, usage, index, input.member));
        }
    }
    for output in walk::outputs(module) {
        interface.outputs.extend(variable(source, module, output)?);
        match output.binding.to_built_in() {
            Some(BuiltIn::FragDepth) => interface.built_ins |= BuiltIns::FRAG_DEPTH,
            Some(BuiltIn::SampleMask) => interface.built_ins |= BuiltIns::SAMPLE_MASK_OUT,
            Some(BuiltIn::ClipDistances) => {
                interface.clip_distances =
                    limits::clip_distance_count(source, &module.types[output.ty].inner)?
            }
            _ => {}
        }
    }
    interface.inputs.sort_by_key(|variable| variable.location);
    interface.outputs.sort_by_key(|variable| variable.location);
    Ok(())
}

/// Whether an argument, or one member of it, can be read. A struct that is passed on whole counts.
fn is_read(function: &Function, usage: &FunctionInfo, argument: u32, member: Option<u32>) -> bool {
    let expressions = || function.expressions.iter();
    expressions().filter(|(_, e)| **e == Expression::FunctionArgument(argument)).any(|(whole, _)| {
        let other_members = expressions().filter(|(_, expression)| {
            matches!(**expression, Expression::AccessIndex { base, index }
                if base == whole && member.is_some_and(|member| member != index))
        });
        usage[whole].ref_count > other_members.count()
    })
}

fn variable(source: &Source, module: &Module, varying: Varying) -> Result<Option<Variable>, ShaderError> {
    let Binding::Location { location, interpolation, sampling, .. } = *varying.binding else {
        return Ok(None);
    };
    limits::check_location(source, location)?;
    let ty = &module.types[varying.ty].inner;
    let Some((size, scalar)) = ty.vector_size_and_scalar() else {
        let construct = format!("a matrix, array or struct at location {location}");
        return Err(source.unsupported(None, (&construct, "give each vector its own location")));
    };
    let kind = numeric_type(Some(scalar.kind));
    Ok(Some(Variable {
        location,
        kind,
        components: size.map_or(1, u32::from),
        interpolation: match interpolation {
            _ if kind != NumericType::Float => Interpolation::Flat,
            Some(naga::Interpolation::Flat) => Interpolation::Flat,
            Some(naga::Interpolation::Linear) => Interpolation::Linear,
            _ => Interpolation::Perspective,
        },
        centroid: sampling == Some(Sampling::Centroid),
    }))
}

pub(super) fn viewport_index(
    source: &Source,
    interface: &Interface,
    info: &ShaderInfo,
) -> Result<Option<u32>, ShaderError> {
    let Some(location) = info.viewport_index_location else { return Ok(None) };
    let fits = |v: &Variable| v.location == location && v.components == 1 && v.kind != NumericType::Float;
    if info.stage == ShaderStage::Vertex && interface.outputs.iter().any(fits) {
        return Ok(Some(location));
    }
    let message = format!("the viewport index needs a u32 or i32 vertex output at location {location}");
    Err(source.invalid(None, message))
}
