//! The stages that a frame's time is divided among.

/// A kind of compute pass.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Stage {
    /// Clears, resolves and copies.
    Transfer,
    /// Vertex fetch and the vertex shader.
    Vertex,
    /// Assembly, clipping, culling and setup.
    Setup,
    /// Sorting primitives into tiles.
    Bin,
    /// Coverage and the depth tests of opaque draws.
    Visibility,
    /// The fragment shader, once for each pixel that an opaque draw won.
    Shade,
    /// Coverage, tests, the fragment shader and blending of all other draws, in order.
    Ordered,
    /// The compute shaders of dispatch commands.
    Compute,
}

impl Stage {
    /// The name in lower case.
    pub fn name(self) -> &'static str {
        match self {
            Self::Transfer => "transfer",
            Self::Vertex => "vertex",
            Self::Setup => "setup",
            Self::Bin => "bin",
            Self::Visibility => "visibility",
            Self::Shade => "shade",
            Self::Ordered => "ordered",
            Self::Compute => "compute",
        }
    }
}
