//! What a valid shader may use that zraster cannot run, each with the way round.

use naga::valid::Capabilities;
use naga::{
    AddressSpace, ArraySize, Binding, BuiltIn, Expression, ImageClass, ImageDimension, Module, Sampling,
    Scalar, ScalarKind, Span, Statement, TypeInner,
};

use super::source::Source;
use super::{ShaderError, walk};

/// What linking lowers to plain WebGPU compute. Validation refuses whatever [`check`] has no words for.
pub(super) const CAPABILITIES: Capabilities = Capabilities::IMMEDIATES
    .union(Capabilities::PRIMITIVE_INDEX)
    .union(Capabilities::CLIP_DISTANCES)
    .union(Capabilities::EARLY_DEPTH_TEST)
    .union(Capabilities::LINEAR_INTERPOLATION)
    .union(Capabilities::MULTISAMPLED_SHADING)
    .union(Capabilities::MEMORY_DECORATION_COHERENT)
    .union(Capabilities::MEMORY_DECORATION_VOLATILE);

/// A construct, and the way round it.
pub(super) type Refusal = (&'static str, &'static str);

pub(super) const SAMPLE_SHADING: Refusal =
    ("sample-rate shading", "shade once a pixel, with centre or centroid interpolation");
pub(super) const SUBGROUPS: Refusal =
    ("a subgroup or quad operation", "use derivatives, or atomics on a storage buffer");
pub(super) const BINDING_ARRAYS: Refusal =
    ("a binding array (an array of descriptors)", "use separate bindings, or a 2D array texture");
pub(super) const NARROW_OR_WIDE: Refusal =
    ("an 8-bit, 16-bit (f16) or 64-bit type", "use 32-bit types, and the pack and unpack functions");
pub(super) const RAY_TRACING: Refusal =
    ("ray tracing", "traverse a structure of your own in a storage buffer");

pub(super) const DUAL_SOURCE: Refusal = ("dual-source blending", "draw twice, or premultiply the colour");
pub(super) const CULL_DISTANCES: Refusal = ("a cull distance", "use a clip distance");
pub(super) const VIEWPORT_INDEX: Refusal =
    ("gl_ViewportIndex", "write an integer output, and name it with ShaderInfo::viewport_index_location");
pub(super) const PADDED_MATRICES: Refusal =
    ("a matrix with padded columns, such as a mat2 in std140", "use a vec4, or a matrix with four rows");
pub(super) const BARRIERS: Refusal = ("a barrier", "use atomics, or split the work into two draws");
pub(super) const STORAGE_TEXTURES: Refusal = ("a storage texture", "use a storage buffer");

/// Checks a compact module with one entry point.
pub(super) fn check(source: &Source, module: &Module) -> Result<(), ShaderError> {
    let refuse = |span: Span, refusal: Option<Refusal>| match refusal {
        Some(refusal) => Err(source.unsupported(span, refusal)),
        None => Ok(()),
    };
    // Globals before types, because a variable has a line and a type seldom does.
    for (handle, global) in module.global_variables.iter() {
        let refusal = address_space(global.space).or(data_type(&module.types[global.ty].inner));
        refuse(module.global_variables.get_span(handle), refusal)?;
    }
    let entry = &module.entry_points[0].function;
    for argument in &entry.arguments {
        for input in walk::varyings(module, argument.ty, argument.binding.as_ref()) {
            refuse(Span::UNDEFINED, binding(input.binding))?;
        }
    }
    for output in walk::outputs(module) {
        refuse(Span::UNDEFINED, binding(output.binding))?;
    }
    for function in walk::functions(module) {
        for visit in walk::statements(function) {
            refuse(visit.span, statement(visit.statement))?;
        }
        for (handle, expression) in function.expressions.iter() {
            let refusal = match *expression {
                Expression::Literal(literal) => scalar(literal.scalar()),
                Expression::As { target, .. } => scalar(target),
                _ => None,
            };
            refuse(function.expressions.get_span(handle), refusal)?;
        }
    }
    module
        .types
        .iter()
        .try_for_each(|(handle, ty)| refuse(module.types.get_span(handle), data_type(&ty.inner)))
}

fn address_space(space: AddressSpace) -> Option<Refusal> {
    match space {
        AddressSpace::WorkGroup | AddressSpace::TaskPayload => {
            Some(("workgroup memory", "use a private variable or a storage buffer"))
        }
        AddressSpace::RayPayload | AddressSpace::IncomingRayPayload => Some(RAY_TRACING),
        _ => None,
    }
}

fn scalar(scalar: Scalar) -> Option<Refusal> {
    (scalar.kind != ScalarKind::Bool && scalar.width != 4).then_some(NARROW_OR_WIDE)
}

fn data_type(ty: &TypeInner) -> Option<Refusal> {
    match *ty {
        TypeInner::Image { dim, arrayed, class } => texture(dim, arrayed, class),
        TypeInner::Array { size: ArraySize::Pending(_), .. } => {
            Some(("an array sized by an overridable constant", "give it a fixed size"))
        }
        TypeInner::BindingArray { .. } => Some(BINDING_ARRAYS),
        TypeInner::AccelerationStructure { .. } | TypeInner::RayQuery { .. } => Some(RAY_TRACING),
        TypeInner::CooperativeMatrix { .. } => Some(("a cooperative matrix", "use ordinary matrices")),
        TypeInner::Atomic(Scalar::F32) => Some(("a floating-point atomic", "accumulate in fixed point")),
        TypeInner::Atomic(element) => scalar(element),
        _ => scalar(ty.scalar()?),
    }
}

fn texture(dimension: ImageDimension, arrayed: bool, class: ImageClass) -> Option<Refusal> {
    Some(match (class, dimension) {
        (ImageClass::Storage { .. }, _) => STORAGE_TEXTURES,
        (ImageClass::External, _) => ("an external texture", "use a 2D texture"),
        _ if class.is_multisampled() => {
            ("a multisampled texture", "resolve the image, and sample the result")
        }
        (_, ImageDimension::D1) => ("a 1D texture", "use a 2D texture one texel high"),
        (ImageClass::Depth { .. }, _) if arrayed || dimension != ImageDimension::D2 => {
            ("a cube or array depth texture", "put the faces or layers side by side in one 2D depth image")
        }
        (_, ImageDimension::Cube) if arrayed => ("a cube array texture", "use a binding for each cube"),
        _ => return None,
    })
}

fn binding(binding: &Binding) -> Option<Refusal> {
    match *binding {
        Binding::BuiltIn(name) => built_in(name),
        Binding::Location { blend_src: Some(_), .. } => Some(DUAL_SOURCE),
        Binding::Location { sampling: Some(Sampling::Sample), .. } => Some(SAMPLE_SHADING),
        Binding::Location { interpolation: Some(naga::Interpolation::PerVertex), .. } => {
            Some(("a per-vertex fragment input", "read the vertices from a storage buffer"))
        }
        Binding::Location { .. } => None,
    }
}

fn built_in(built_in: BuiltIn) -> Option<Refusal> {
    Some(match built_in {
        BuiltIn::Position { .. }
        | BuiltIn::VertexIndex
        | BuiltIn::InstanceIndex
        | BuiltIn::ClipDistances
        | BuiltIn::PointSize
        | BuiltIn::FrontFacing
        | BuiltIn::PrimitiveIndex
        | BuiltIn::SampleMask
        | BuiltIn::FragDepth => return None,
        BuiltIn::SampleIndex => SAMPLE_SHADING,
        BuiltIn::PointCoord => {
            ("the point coordinate (gl_PointCoord)", "points are one pixel, so use (0.5, 0.5)")
        }
        BuiltIn::CullDistance => CULL_DISTANCES,
        BuiltIn::ViewIndex => ("multiview (the view index)", "draw an instance for each viewport"),
        BuiltIn::BaseInstance | BuiltIn::BaseVertex | BuiltIn::DrawIndex => {
            ("a draw parameter (base vertex, base instance or draw index)", "pass it as a push constant")
        }
        BuiltIn::Barycentric { .. } => ("the barycentric built-in", "pass the weights as a vertex output"),
        BuiltIn::SubgroupSize | BuiltIn::SubgroupInvocationId => SUBGROUPS,
        _ => ("a built-in of another stage", "use only those of the vertex and fragment stages"),
    })
}

fn statement(statement: &Statement) -> Option<Refusal> {
    match statement {
        Statement::SubgroupBallot { .. }
        | Statement::SubgroupGather { .. }
        | Statement::SubgroupCollectiveOperation { .. }
        | Statement::SubgroupBallotFindBit { .. } => Some(SUBGROUPS),
        Statement::ControlBarrier(_) | Statement::MemoryBarrier(_) => Some(BARRIERS),
        Statement::DebugPrintf { .. } => Some(("debug printf", "write to a storage buffer")),
        _ => None,
    }
}
