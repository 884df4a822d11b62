//! An entry point's inputs and outputs.

use naga::valid::FunctionInfo;
use naga::{Binding, BuiltIn, Expression, Function, Module, Sampling, ShaderStage};

use super::resources::numeric_type;
use crate::shader::source::{Code, Source};
use crate::shader::walk::{self, Varying};
use crate::shader::{
    BuiltIns, Interface, Interpolation, NumericType, ShaderError, ShaderInfo, Variable, limits, location,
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
            // Merely declaring some inputs makes a shader run for each sample.
            let flags = input_flags(input.binding);
            if flags.intersects(BuiltIns::SAMPLE_RATE) || is_read(function, usage, index, input.member) {
                interface.built_ins |= flags;
            }
        }
    }
    for output in walk::outputs(module) {
        interface.outputs.extend(variable(source, module, output)?);
        interface.built_ins |= output_flags(output.binding);
        let count = || limits::clip_distance_count(source, &module.types[output.ty].inner);
        match output.binding.to_built_in() {
            Some(BuiltIn::ClipDistances) => interface.clip_distances = count()?,
            Some(BuiltIn::CullDistance) => interface.cull_distances = count()?,
            Some(BuiltIn::PointSize) => interface.outputs.push(one_float(location::POINT_SIZE)),
            _ => {}
        }
    }
    interface
        .outputs
        .extend((location::CULL_DISTANCES..).take(interface.cull_distances as usize).map(one_float));
    interface.inputs.sort_by_key(|variable| variable.location);
    interface.outputs.sort_by_key(|variable| variable.location);
    Ok(())
}

fn input_flags(binding: &Binding) -> BuiltIns {
    match *binding {
        Binding::BuiltIn(BuiltIn::VertexIndex) => BuiltIns::VERTEX_INDEX,
        Binding::BuiltIn(BuiltIn::Position { .. }) => BuiltIns::POSITION,
        Binding::BuiltIn(BuiltIn::PrimitiveIndex) => BuiltIns::PRIMITIVE_INDEX,
        Binding::BuiltIn(BuiltIn::SampleMask) => BuiltIns::SAMPLE_MASK_IN,
        Binding::BuiltIn(BuiltIn::SampleIndex) => BuiltIns::SAMPLE_RATE,
        Binding::BuiltIn(BuiltIn::ViewIndex) => BuiltIns::VIEW_INDEX,
        Binding::BuiltIn(_) => BuiltIns::empty(),
        Binding::Location { location, sampling: Some(Sampling::Sample), .. } => {
            location_flags(location) | BuiltIns::SAMPLE_RATE
        }
        Binding::Location { location, .. } => location_flags(location),
    }
}

fn output_flags(binding: &Binding) -> BuiltIns {
    match binding.to_built_in() {
        Some(BuiltIn::FragDepth) => BuiltIns::FRAG_DEPTH,
        Some(BuiltIn::SampleMask) => BuiltIns::SAMPLE_MASK_OUT,
        _ => location_of(binding).map_or(BuiltIns::empty(), location_flags),
    }
}

fn location_flags(at: u32) -> BuiltIns {
    match at {
        location::VIEWPORT_INDEX => BuiltIns::VIEWPORT_INDEX,
        location::LAYER => BuiltIns::LAYER,
        location::SAMPLE_POSITION => BuiltIns::SAMPLE_RATE,
        _ => BuiltIns::empty(),
    }
}

/// Where an input or output is listed in the [`Interface`], if it is.
pub(in crate::shader) fn location_of(binding: &Binding) -> Option<u32> {
    match *binding {
        Binding::Location { blend_src: Some(1), .. } => Some(location::SECOND_COLOR),
        Binding::Location { location, .. } => Some(location),
        Binding::BuiltIn(BuiltIn::PointSize) => Some(location::POINT_SIZE),
        Binding::BuiltIn(BuiltIn::CullDistance) => Some(location::CULL_DISTANCES),
        Binding::BuiltIn(_) => None,
    }
}

fn one_float(location: u32) -> Variable {
    let (kind, interpolation) = (NumericType::Float, Interpolation::Perspective);
    Variable { location, kind, components: 1, interpolation, centroid: false, per_sample: false }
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
    // Only the SPIR-V translator may use the locations of built-ins.
    if !(location::is_built_in(location) && matches!(source.code, Code::Spirv(_))) {
        limits::check_location(source, location)?;
    }
    let Some(location) = location_of(varying.binding).filter(|&at| at != location::SAMPLE_POSITION) else {
        return Ok(None);
    };
    let ty = &module.types[varying.ty].inner;
    let Some((size, scalar)) = ty.vector_size_and_scalar() else {
        let construct = format!("a matrix, array or struct at location {location}");
        return Err(source.unsupported(None, (&construct, "give each vector its own location")));
    };
    let kind = numeric_type(scalar.kind);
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
        per_sample: sampling == Some(Sampling::Sample),
    }))
}

pub(super) fn viewport_index(
    source: &Source,
    interface: &Interface,
    info: &ShaderInfo,
) -> Result<Option<u32>, ShaderError> {
    let Some(location) = info.viewport_index_location else {
        let is_written =
            info.stage == ShaderStage::Vertex && interface.built_ins.contains(BuiltIns::VIEWPORT_INDEX);
        return Ok(is_written.then_some(location::VIEWPORT_INDEX));
    };
    let fits = |v: &Variable| v.location == location && v.components == 1 && v.kind != NumericType::Float;
    if info.stage == ShaderStage::Vertex && interface.outputs.iter().any(fits) {
        return Ok(Some(location));
    }
    let message = format!("the viewport index needs a u32 or i32 vertex output at location {location}");
    Err(source.invalid(None, message))
}
