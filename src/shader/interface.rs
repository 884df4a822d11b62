//! What a shader takes from the pipeline and gives to it, as plain values.

use std::collections::BTreeSet;

use super::resources::{ImageAccess, NumericType, Operations, Resource, ResourceKind};

/// All that the rest of the crate needs to know about an entry point.
#[derive(Clone, Debug, Default)]
pub(crate) struct Interface {
    /// Sorted by location. Some built-ins are among these and the outputs: see [`location`](super::location).
    pub inputs: Vec<Variable>,
    /// Sorted by location.
    pub outputs: Vec<Variable>,
    /// The built-ins that are really used, not merely declared.
    pub built_ins: BuiltIns,
    /// From 0 to 8.
    pub clip_distances: u32,
    /// From 0 to 8.
    pub cull_distances: u32,
    /// The location of the one of `outputs` that picks the viewport.
    pub viewport_index_location: Option<u32>,
    /// Only those that the entry point uses, sorted by set and binding. A combined image sampler
    /// is two of them, with the same set and binding.
    pub resources: Vec<Resource>,
    pub image_accesses: Vec<ImageAccess>,
    /// The same without the branches that constants rule out. Vulkan's rules for images bind only these.
    pub reachable_accesses: Vec<ImageAccess>,
    /// The indices in `resources` of the images that only unreachable code uses.
    pub unreached_images: BTreeSet<usize>,
    /// In bytes.
    pub push_constant_size: u32,
    /// Of a compute shader. It is all zeros in the other stages.
    pub workgroup_size: [u32; 3],
    /// The bytes of its workgroup memory, as WebGPU counts them.
    pub workgroup_bytes: u64,
    pub discards: bool,
    pub writes_memory: bool,
    pub has_loops: bool,
    pub has_branches: bool,
    /// How many expressions it has, with every call inlined.
    pub operations: u32,
    pub early_fragment_tests: bool,
    /// With every call inlined, how many expressions take a derivative, explicitly or for a mip level.
    pub derivative_sites: u32,
    /// What the explicit derivatives alone need.
    pub explicit_derivatives: Derivatives,
}

/// How a kernel supplies a shader's derivatives. Each kind also serves for those before it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Derivatives {
    #[default]
    None,
    /// Each is taken at most once. Their operands are recorded for the quad, and then each pixel is shaded.
    Recorded,
    /// Some are taken in a loop, so the whole shader runs on the quad's four pixels in step.
    InStep,
}

impl Interface {
    /// What the shader needs, given for each of its image accesses whether the level of detail matters.
    pub fn derivatives(&self, uses_lod: impl IntoIterator<Item = bool>) -> Derivatives {
        let need = |(access, uses_lod): (&ImageAccess, bool)| match access.operations {
            all if uses_lod && all.contains(Operations::IMPLICIT_LOD_IN_LOOP) => Derivatives::InStep,
            all if uses_lod && all.contains(Operations::IMPLICIT_LOD) => Derivatives::Recorded,
            _ => Derivatives::None,
        };
        self.image_accesses.iter().zip(uses_lod).map(need).fold(self.explicit_derivatives, Ord::max)
    }

    /// Whether the shader can write to `resources[index]`.
    pub fn writes(&self, index: usize) -> bool {
        let stores =
            |access: &ImageAccess| access.image == index && access.operations.contains(Operations::WRITE);
        matches!(self.resources[index].kind, ResourceKind::StorageBuffer { writable: true, .. })
            || self.image_accesses.iter().any(stores)
    }
}

bitflags::bitflags! {
    /// Those of a shader's built-in variables that change how it is drawn.
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
    pub(crate) struct BuiltIns: u32 {
        const VERTEX_INDEX = 1 << 0;
        /// The fragment input. Every vertex shader writes a position.
        const POSITION = 1 << 1;
        const PRIMITIVE_INDEX = 1 << 2;
        const SAMPLE_MASK_IN = 1 << 3;
        const FRAG_DEPTH = 1 << 4;
        const SAMPLE_MASK_OUT = 1 << 5;
        /// This and the next are written by a vertex shader, or read by a fragment shader.
        const VIEWPORT_INDEX = 1 << 6;
        const LAYER = 1 << 7;
        /// The sample's index or position, or an input at each sample. The shader then runs once for each.
        const SAMPLE_RATE = 1 << 8;
        /// The shader calls one of the `interpolateAt…` functions.
        const INTERPOLATE_AT = 1 << 9;
        /// The kernel tells a helper by its input sample mask of 0, so it must supply that mask.
        const HELPER_INVOCATION = 1 << 10;
        const VIEW_INDEX = 1 << 11;
    }
}

/// An input or output at a location: one to four 32-bit components.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Variable {
    pub location: u32,
    pub kind: NumericType,
    pub components: u32,
    pub interpolation: Interpolation,
    pub centroid: bool,
    pub per_sample: bool,
}

/// How a value varies across a primitive.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Interpolation {
    Perspective,
    Linear,
    Flat,
}
