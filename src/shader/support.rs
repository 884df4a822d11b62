//! What a valid shader may use that zraster cannot run, each with the way round.

use naga::valid::Capabilities;
use naga::{
    AddressSpace, Binding, BuiltIn, Expression, ImageClass, Module, Scalar, ScalarKind, Span, Statement,
    TypeInner,
};

use super::source::{Source, USE_GLSLANG};
use super::{ShaderError, walk};

/// What linking lowers to plain WebGPU compute. Validation refuses anything else that [`check`] missed.
pub(super) const CAPABILITIES: Capabilities = Capabilities::IMMEDIATES
    .union(Capabilities::PRIMITIVE_INDEX)
    .union(Capabilities::CLIP_DISTANCES)
    .union(Capabilities::CULL_DISTANCE)
    .union(Capabilities::DRAW_INDEX)
    .union(Capabilities::MULTIVIEW)
    .union(Capabilities::CUBE_ARRAY_TEXTURES)
    .union(Capabilities::STORAGE_TEXTURE_16BIT_NORM_FORMATS)
    .union(Capabilities::TEXTURE_ATOMIC)
    .union(Capabilities::DUAL_SOURCE_BLENDING)
    .union(Capabilities::EARLY_DEPTH_TEST)
    .union(Capabilities::LINEAR_INTERPOLATION)
    .union(Capabilities::MULTISAMPLED_SHADING)
    .union(Capabilities::MEMORY_DECORATION_COHERENT)
    .union(Capabilities::MEMORY_DECORATION_VOLATILE);

/// A construct, and the way round it.
pub(super) type Refusal = (&'static str, &'static str);

pub(super) const SUBGROUPS: Refusal =
    ("a subgroup or quad operation", "use derivatives, or atomics on a storage buffer");
pub(super) const BINDING_ARRAYS: Refusal =
    ("a binding array (an array of descriptors)", "use separate bindings, or a 2D array texture");
pub(super) const NARROW_OR_WIDE: Refusal =
    ("an 8-bit, 16-bit (f16) or 64-bit type", "use 32-bit types, and the pack and unpack functions");
pub(super) const RAY_TRACING: Refusal =
    ("ray tracing", "traverse a structure of your own in a storage buffer");
pub(super) const BARRIERS: Refusal =
    ("a barrier outside a compute shader", "use atomics, or split the work into two draws");

// These are refused only in GLSL that naga reads.
#[cfg(not(feature = "glslang"))]
pub(super) const COMPUTE: Refusal = ("in GLSL source, a compute shader", USE_GLSLANG);
pub(super) const DUAL_SOURCE: Refusal = ("in GLSL source, dual-source blending", USE_GLSLANG);
pub(super) const CULL_DISTANCES: Refusal = ("in GLSL source, a cull distance", USE_GLSLANG);
pub(super) const VIEWPORT_INDEX: Refusal = ("in GLSL source, gl_ViewportIndex", USE_GLSLANG);
pub(super) const PADDED_MATRICES: Refusal =
    ("in GLSL source, a matrix with padded columns, such as a mat2 in std140", USE_GLSLANG);

/// Checks a compact module with one entry point.
pub(super) fn check(source: &Source, module: &Module) -> Result<(), ShaderError> {
    let refuse = |span: Span, refusal: Option<Refusal>| match refusal {
        Some(refusal) => Err(source.unsupported(span, refusal)),
        None => Ok(()),
    };
    let is_compute = module.entry_points[0].stage == naga::ShaderStage::Compute;
    // Globals before types, because a variable has a line and a type seldom does.
    for (handle, global) in module.global_variables.iter() {
        let refusal = address_space(global.space, is_compute).or(data_type(&module.types[global.ty].inner));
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
            refuse(visit.span, statement(visit.statement, is_compute))?;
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

fn address_space(space: AddressSpace, is_compute: bool) -> Option<Refusal> {
    match space {
        AddressSpace::WorkGroup if is_compute => None,
        AddressSpace::WorkGroup | AddressSpace::TaskPayload => {
            Some(("workgroup memory outside a compute shader", "use a private variable or a storage buffer"))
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
        TypeInner::Image { class: ImageClass::External, .. } => {
            Some(("an external texture", "use a 2D texture"))
        }
        TypeInner::Image { class: ImageClass::Storage { format, .. }, .. } => scalar(format.into()),
        TypeInner::BindingArray { .. } => Some(BINDING_ARRAYS),
        TypeInner::AccelerationStructure { .. } | TypeInner::RayQuery { .. } => Some(RAY_TRACING),
        TypeInner::CooperativeMatrix { .. } => Some(("a cooperative matrix", "use ordinary matrices")),
        TypeInner::Atomic(Scalar::F32) => Some(("a floating-point atomic", "accumulate in fixed point")),
        TypeInner::Atomic(element) => scalar(element),
        _ => scalar(ty.scalar()?),
    }
}

fn binding(binding: &Binding) -> Option<Refusal> {
    match *binding {
        Binding::BuiltIn(name) => built_in(name),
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
        | BuiltIn::SampleIndex
        | BuiltIn::PointCoord
        | BuiltIn::CullDistance
        | BuiltIn::BaseInstance
        | BuiltIn::BaseVertex
        | BuiltIn::DrawIndex
        | BuiltIn::FragDepth
        | BuiltIn::ViewIndex
        | BuiltIn::LocalInvocationId
        | BuiltIn::LocalInvocationIndex
        | BuiltIn::GlobalInvocationId
        | BuiltIn::WorkGroupId
        | BuiltIn::NumWorkGroups => return None,
        BuiltIn::Barycentric { .. } => ("the barycentric built-in", "pass the weights as a vertex output"),
        BuiltIn::SubgroupSize
        | BuiltIn::SubgroupInvocationId
        | BuiltIn::SubgroupId
        | BuiltIn::NumSubgroups => SUBGROUPS,
        _ => ("a built-in of another stage", "use only those of the vertex, fragment and compute stages"),
    })
}

fn statement(statement: &Statement, is_compute: bool) -> Option<Refusal> {
    match statement {
        Statement::SubgroupBallot { .. }
        | Statement::SubgroupGather { .. }
        | Statement::SubgroupCollectiveOperation { .. }
        | Statement::SubgroupBallotFindBit { .. } => Some(SUBGROUPS),
        Statement::ControlBarrier(_) | Statement::MemoryBarrier(_) if !is_compute => Some(BARRIERS),
        Statement::DebugPrintf { .. } => Some(("debug printf", "write to a storage buffer")),
        _ => None,
    }
}
