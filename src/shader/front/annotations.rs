//! What a SPIR-V entry point means beyond what naga's IR can say.
//!
//! The IR is modelled on WGSL, so the translator carries the rest of Vulkan to the linker in five ways:
//!
//! - Each bound global has a [`Descriptor`]. Several globals may share a set and binding: a texture
//!   and its sampler, the elements of an array, or one texture that is read with and without comparison.
//! - An input or output that has no built-in in the IR sits at a reserved [`location`](crate::shader::location).
//! - An operation that has no expression is a call to a [`Placeholder`].
//! - `ImageSample` may compare at any level of detail, and may sample an integer texture. Its array
//!   index is already rounded.
//! - `Kill` stands for both ending and demoting an invocation: see [`Annotations::demotes`].
//!
//! Textures and samplers are always named by their globals. They are never a function's parameters,
//! except those of a placeholder. Buffers are arrays of words, so their layout needs no annotation.

use std::collections::HashMap;

use naga::{Function, GlobalVariable, Handle};

/// The annotations of a compact module with one entry point. A shader that naga read has none.
#[derive(Clone, Debug, Default)]
pub(in crate::shader) struct Annotations {
    pub descriptors: HashMap<Handle<GlobalVariable>, Descriptor>,
    pub placeholders: HashMap<Handle<Function>, Placeholder>,
    /// Whether some `Kill` only demotes the invocation to a helper. If not, each ends it.
    pub demotes: bool,
}

/// What is bound to a global variable.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(in crate::shader) struct Descriptor {
    /// Its index in an array of descriptors, or 0.
    pub element: u32,
    /// The length of that array, or 1.
    pub count: u32,
    pub role: Role,
    /// For a buffer, the least range that holds every member. A runtime array may be empty.
    pub block_bytes: Option<u32>,
}

/// The kinds of image that the IR declares as some other kind.
///
/// A storage image's format in the IR gives only its numeric type. A storage cube is a 2D array.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(in crate::shader) enum Role {
    Plain,
    /// A 1D image, declared and read as a 2D image that is one texel high.
    OneDimensional,
    /// Declared as a 2D texture, and fetched at the fragment's position.
    InputAttachment {
        index: u32,
    },
    /// Declared as a 1D texture or storage texture.
    TexelBuffer,
}

/// A function whose body the linker supplies. Its body in the IR only serves validation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(in crate::shader) enum Placeholder {
    /// `() -> bool`
    HelperInvocation,
    /// `() -> vec4f`. The location is one of the entry point's inputs, and is not flat.
    InterpolateAtCentroid { location: u32 },
    /// `(sample: u32) -> vec4f`
    InterpolateAtSample { location: u32 },
    /// `(offset: vec2f) -> vec4f`
    InterpolateAtOffset { location: u32 },
    /// `(image, sampler, coordinate, ddx, ddy) -> vec2f`
    QueryLod,
    /// `(image, texel: vec3i, value: u32, comparator: u32) -> u32`. A layer is the texel's `z`.
    ImageAtomic(AtomicOp),
    /// `(x) -> x`, for a float result that must be rounded before its next use. Its body is right as it is.
    Precise,
}

/// An atomic operation on 32 bits, which gives the old value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(in crate::shader) enum AtomicOp {
    Add,
    Subtract,
    And,
    Or,
    Xor,
    SignedMin,
    SignedMax,
    UnsignedMin,
    UnsignedMax,
    Exchange,
    CompareExchange,
}
