//! The types that a module can declare.

use naga::{Scalar, VectorSize};
use spirv::{Dim, StorageClass};

use super::Id;

/// A type refers only to types that were declared before it, so none contains itself.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Type<'a> {
    Void,
    /// With its declared signedness, which matters only at the shader's interface.
    Scalar(Scalar),
    Vector {
        component: Id,
        size: VectorSize,
    },
    Matrix {
        column: Id,
        columns: VectorSize,
    },
    /// A runtime array has no length.
    Array {
        element: Id,
        length: Option<u32>,
    },
    Struct(&'a [Id]),
    Pointer {
        class: StorageClass,
        pointee: Id,
    },
    Image(Image),
    Sampler,
    SampledImage(Image),
}

#[derive(Clone, Copy, PartialEq)]
pub(super) struct Image {
    pub texel: Scalar,
    pub dimension: Dim,
    pub arrayed: bool,
    pub multisampled: bool,
    pub storage: bool,
}

impl Image {
    /// How many coordinates name a place in one layer.
    pub fn coordinates(self) -> usize {
        match self.dimension {
            Dim::Dim1D | Dim::DimBuffer => 1,
            Dim::Dim3D | Dim::DimCube => 3,
            _ => 2,
        }
    }
}

pub(super) fn vector_size(count: usize) -> Option<VectorSize> {
    [VectorSize::Bi, VectorSize::Tri, VectorSize::Quad].into_iter().find(|&size| size as usize == count)
}

pub(super) fn bits_of(scalar: Scalar) -> u32 {
    if scalar == Scalar::BOOL { 32 } else { 8 * u32::from(scalar.width) }
}

/// The bits of a word that an integer of this type takes.
pub(super) fn mask_of(scalar: Scalar) -> u32 {
    u32::MAX >> (32 - bits_of(scalar))
}

pub(super) fn is_narrow(scalar: Scalar) -> bool {
    bits_of(scalar) < 32
}
