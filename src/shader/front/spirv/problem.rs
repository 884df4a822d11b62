//! Why SPIR-V is refused, in the words of Vulkan's specification.

use std::fmt::{Debug, Display};

use spirv::Op;

use crate::shader::source::{Place, Source};
use crate::shader::{ShaderError, limits};

pub(super) type Result<T> = std::result::Result<T, Problem>;

/// An error that does not yet know its line.
#[derive(Clone, Debug)]
pub(super) enum Problem {
    Invalid(String),
    Unsupported { construct: String, advice: &'static str },
}

/// A fragment of a name in SPIR-V, the extension or feature that such names belong to, and the way round.
const EXTENSIONS: &[(&str, &str, &str)] = &[
    ("RayQuery", "SPV_KHR_ray_query", OWN_TRAVERSAL),
    ("AccelerationStructure", "SPV_KHR_ray_query", OWN_TRAVERSAL),
    ("Sparse", "sparse residency, shaderResourceResidency", "use an image that is wholly resident"),
    ("MinLod", "sparse residency, shaderResourceMinLod", "use textureLod, or the sampler's least level"),
    ("Group", "subgroup operations", WITHOUT_SUBGROUPS),
    ("Subgroup", "subgroup operations", WITHOUT_SUBGROUPS),
    ("Quad", "SPV_KHR_quad_control", WITHOUT_SUBGROUPS),
    ("BaryCoord", "SPV_KHR_fragment_shader_barycentric", "pass the weights as a vertex output"),
    ("PerVertex", "SPV_KHR_fragment_shader_barycentric", VERTICES_FROM_A_BUFFER),
    ("ExplicitInterp", "SPV_AMD_shader_explicit_vertex_parameter", VERTICES_FROM_A_BUFFER),
    ("Interlock", "SPV_EXT_fragment_shader_interlock", "use atomics, or blending"),
    ("ShadingRate", "SPV_KHR_fragment_shading_rate", EVERY_PIXEL),
    ("FragSize", "SPV_EXT_fragment_invocation_density", EVERY_PIXEL),
    ("FragInvocationCount", "SPV_EXT_fragment_invocation_density", EVERY_PIXEL),
    ("StencilRef", "SPV_EXT_shader_stencil_export", "draw once for each reference value"),
    ("PostDepthCoverage", "SPV_KHR_post_depth_coverage", "do without the mode"),
    ("FullyCovered", "SPV_EXT_fragment_fully_covered", "test the pixel's corners in the shader"),
    ("Denorm", "SPV_KHR_float_controls", "do without the mode"),
    ("RoundingMode", "SPV_KHR_float_controls", "do without the mode"),
    ("PhysicalStorageBuffer", "SPV_KHR_physical_storage_buffer", BOUND_BUFFER),
    ("ForwardPointer", "SPV_KHR_physical_storage_buffer", BOUND_BUFFER),
    ("UToPtr", "SPV_KHR_physical_storage_buffer", BOUND_BUFFER),
    ("Heap", "SPV_EXT_descriptor_heap", "bind each resource to a set and binding"),
    ("Untyped", "SPV_KHR_untyped_pointers", "bind each resource to a set and binding"),
    ("Ptr", "SPV_KHR_variable_pointers", "choose an index, and not a pointer"),
    ("AtomicFAdd", "SPV_EXT_shader_atomic_float_add", "accumulate in fixed point"),
    ("AtomicFM", "SPV_EXT_shader_atomic_float_min_max", "compare the floats' bits as integers"),
    ("ReadClock", "SPV_KHR_shader_clock", "time the whole frame from the host"),
    ("Cooperative", "SPV_KHR_cooperative_matrix", "use ordinary matrices"),
    ("AttachmentRead", "SPV_EXT_shader_tile_image", "use an input attachment"),
    ("TileImage", "SPV_EXT_shader_tile_image", "use an input attachment"),
    ("Barrier", "ordering between invocations", "use atomics, or split the work into two draws"),
];

const ONLY_CORE: &str = "use only what Vulkan's core has";
const OWN_TRAVERSAL: &str = "traverse a structure of your own in a storage buffer";
const WITHOUT_SUBGROUPS: &str = "use derivatives, or atomics on a storage buffer";
const VERTICES_FROM_A_BUFFER: &str = "read the vertices from a storage buffer";
const EVERY_PIXEL: &str = "shade every pixel";
const BOUND_BUFFER: &str = "bind the buffer to a descriptor";

impl Problem {
    pub fn invalid(message: impl Into<String>) -> Self {
        Self::Invalid(message.into())
    }

    pub fn malformed(op: Op) -> Self {
        Self::Invalid(format!("an Op{op:?} has the wrong operands"))
    }

    pub fn unsupported(construct: impl Into<String>, advice: &'static str) -> Self {
        Self::Unsupported { construct: construct.into(), advice }
    }

    pub fn exceeded(what: &str, limit: impl Display) -> Self {
        Self::unsupported(format!("{what} beyond {limit}"), limits::SIMPLIFY)
    }

    /// Refuses one of SPIR-V's enumerants, with the extension that it belongs to. `kind` goes before it.
    pub fn named(kind: &str, enumerant: impl Debug) -> Self {
        let name = format!("{enumerant:?}");
        match EXTENSIONS.iter().find(|(fragment, ..)| name.contains(fragment)) {
            Some(&(_, extension, advice)) => Self::unsupported(format!("{kind}{name} ({extension})"), advice),
            None => Self::unsupported(format!("{kind}{name}"), ONLY_CORE),
        }
    }

    pub fn pointer_as_value() -> Self {
        let construct = "a pointer that is stored, chosen, compared or returned (SPV_KHR_variable_pointers)";
        Self::unsupported(construct, "choose an index, and not a pointer")
    }

    pub fn instruction(op: Op) -> Self {
        Self::named("the instruction Op", op)
    }

    pub fn report(self, source: &Source, at: impl Place) -> ShaderError {
        match self {
            Self::Invalid(message) => source.invalid(at, message),
            Self::Unsupported { construct, advice } => source.unsupported(at, (&construct, advice)),
        }
    }
}

pub(super) fn unstructured() -> Problem {
    Problem::invalid("a branch breaks SPIR-V's rules for structured control flow")
}

/// The enumerant that `number` stands for. `kind` names the enumeration in the error. One that is unknown
/// here may be newer than zraster.
pub(super) fn enumerant<T>(kind: &str, number: u32, from_u32: fn(u32) -> Option<T>) -> Result<T> {
    let advice = "check with spirv-val that the file is not damaged, and use only what Vulkan's core has";
    from_u32(number)
        .ok_or_else(|| Problem::unsupported(format!("the {kind} with the number {number}"), advice))
}
