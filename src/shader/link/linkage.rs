//! What is bound to a shader, as far as it shapes the linked code.

use naga::Module;

/// How a kernel reaches each of a shader's resources.
#[derive(Default)]
pub(crate) struct Linkage {
    /// For each of `Interface::resources`.
    pub memory: Vec<Memory>,
    /// For each of `Interface::image_accesses`.
    pub routes: Vec<Route>,
}

/// Where the contents of a buffer or a texture are read from.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) enum Memory {
    #[default]
    AsDeclared,
    /// A writable storage binding. wgpu allows no other kind beside one that writes to the same buffer.
    Writable,
    /// The kernel's `inline_words`, where each such block takes whole groups of four words.
    Inlined,
    /// For a texture: the element of a binding array that the kernel's `texture_index` names.
    InArray,
}

/// How one image access is carried out.
pub(crate) struct Route {
    /// False if every level of detail gives the same result, so that none need be worked out.
    pub uses_lod: bool,
    /// A root file of `wgsl/sampling/`, specialized for this access. Without one, the adapter does the work.
    pub routines: Option<Module>,
    /// Whether those give the same bits on every adapter for any arguments. The names of their functions then
    /// begin with `tame_`, which tells the reproducible mode to leave them as they are.
    pub is_tame: bool,
}
