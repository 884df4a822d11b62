//! What a shader takes from the pipeline and gives to it, as plain values.

/// All that the rest of the crate needs to know about an entry point.
#[derive(Clone, Debug, Default)]
pub(crate) struct Interface {
    /// Sorted by location.
    pub inputs: Vec<Variable>,
    /// Sorted by location.
    pub outputs: Vec<Variable>,
    /// The built-ins that are really used, not merely declared.
    pub built_ins: BuiltIns,
    /// From 0 to 8.
    pub clip_distances: u32,
    /// The location of the one of `outputs` that picks the viewport.
    pub viewport_index_location: Option<u32>,
    /// Only those that the entry point uses, sorted by set and binding. A combined image sampler
    /// is two of them, with the same set and binding.
    pub resources: Vec<Resource>,
    /// In bytes.
    pub push_constant_size: u32,
    pub discards: bool,
    pub writes_memory: bool,
    pub has_loops: bool,
    pub has_branches: bool,
    /// Its expressions, with every call inlined.
    pub operations: u32,
    pub early_fragment_tests: bool,
    /// How many expressions take a derivative, explicitly or to choose a mip level.
    pub derivative_sites: u32,
    /// How many derivatives one invocation can take.
    pub derivative_slots: u32,
}

bitflags::bitflags! {
    /// The built-in variables that a kernel supplies or heeds only on demand.
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
    pub(crate) struct BuiltIns: u32 {
        const VERTEX_INDEX = 1 << 0;
        const INSTANCE_INDEX = 1 << 1;
        /// The fragment input. Every vertex shader writes a position.
        const POSITION = 1 << 2;
        const FRONT_FACING = 1 << 3;
        const PRIMITIVE_INDEX = 1 << 4;
        const SAMPLE_MASK_IN = 1 << 5;
        const FRAG_DEPTH = 1 << 6;
        const SAMPLE_MASK_OUT = 1 << 7;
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
}

/// How a shader reads the 32 bits of a component.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum NumericType {
    Float,
    Sint,
    Uint,
}

/// How a value varies across a primitive.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Interpolation {
    Perspective,
    Linear,
    Flat,
}

/// A descriptor that the shader uses.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Resource {
    pub set: u32,
    pub binding: u32,
    pub name: String,
    pub kind: ResourceKind,
}

/// What must be bound to a [`Resource`]. Sizes are in bytes.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum ResourceKind {
    UniformBuffer {
        min_size: u64,
    },
    StorageBuffer {
        min_size: u64,
        writable: bool,
    },
    Texture {
        dimension: TextureDimension,
        kind: NumericType,
        depth: bool,
        /// The ordinary samplers used with it, as indices into [`Interface::resources`].
        samplers: Vec<usize>,
    },
    Sampler,
    ComparisonSampler,
}

/// The view type that a texture is declared with.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum TextureDimension {
    D2,
    D2Array,
    Cube,
    D3,
}
