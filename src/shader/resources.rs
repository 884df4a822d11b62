//! The descriptors that a shader uses, and what it does with its images, as plain values.

/// How a shader reads the 32 bits of a component.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum NumericType {
    Float,
    Sint,
    Uint,
}

/// A descriptor that the shader uses.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Resource {
    pub set: u32,
    pub binding: u32,
    /// Its index in an array of descriptors, or 0.
    pub element: u32,
    /// The length of that array, or 1.
    pub count: u32,
    pub name: String,
    pub kind: ResourceKind,
    /// The bytes of a buffer's type, with the padding at its end. wgpu binds no fewer.
    pub padded_size: u64,
    /// Whether it is a uniform block that is read only at constant offsets, so that a kernel can keep it
    /// in registers.
    pub inlinable: bool,
}

/// What must be bound to a [`Resource`]. A `min_size` is the least number of bytes that holds every member.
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
        /// Whether it is declared as a depth texture, as one must be for comparisons.
        depth: bool,
        multisampled: bool,
        /// Its `InputAttachmentIndex`, if it is an input attachment.
        input_attachment: Option<u32>,
    },
    /// A cube is declared as a 2D array.
    StorageImage {
        dimension: TextureDimension,
        kind: NumericType,
    },
    TexelBuffer {
        kind: NumericType,
        /// Whether it is a storage texel buffer, and not a uniform one.
        storage: bool,
    },
    Sampler,
    ComparisonSampler,
}

impl ResourceKind {
    pub fn class(&self) -> DescriptorClass {
        match self {
            Self::UniformBuffer { .. } | Self::StorageBuffer { .. } => DescriptorClass::Buffer,
            Self::Texture { .. } | Self::StorageImage { .. } => DescriptorClass::Image,
            Self::TexelBuffer { .. } => DescriptorClass::TexelBuffer,
            Self::Sampler | Self::ComparisonSampler => DescriptorClass::Sampler,
        }
    }
}

/// The kinds of descriptor that one bind command serves.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum DescriptorClass {
    Buffer,
    Image,
    Sampler,
    TexelBuffer,
}

/// The view type that an image is declared with. The numbers are those of `VkImageViewType`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum TextureDimension {
    D1 = 0,
    D2 = 1,
    D3 = 2,
    Cube = 3,
    D1Array = 4,
    D2Array = 5,
    CubeArray = 6,
}

impl TextureDimension {
    /// The axes of one layer or face.
    pub fn axes(self) -> u32 {
        match self {
            Self::D1 | Self::D1Array => 1,
            Self::D3 => 3,
            _ => 2,
        }
    }

    pub fn is_cube(self) -> bool {
        matches!(self, Self::Cube | Self::CubeArray)
    }

    /// Whether its texels lie in layers, as the faces of a cube do.
    pub fn has_layers(self) -> bool {
        !matches!(self, Self::D1 | Self::D2 | Self::D3)
    }
}

/// All that a shader does with one image through one sampler, or through none.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct ImageAccess {
    /// These two are indices into [`Interface::resources`](super::Interface::resources).
    pub image: usize,
    pub sampler: Option<usize>,
    pub operations: Operations,
}

bitflags::bitflags! {
    /// The operations that decide how an [`ImageAccess`] is carried out.
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
    pub(crate) struct Operations: u32 {
        /// A sample with any kind of level, as opposed to a gather.
        const FILTER = 1 << 0;
        /// A sample whose level of detail comes from derivatives.
        const IMPLICIT_LOD = 1 << 1;
        const IMPLICIT_LOD_IN_LOOP = 1 << 2;
        const OFFSET = 1 << 3;
        const COMPARE = 1 << 4;
        const QUERY_LOD = 1 << 5;
        const GATHER = 1 << 6;
        /// A query of the number of mip levels, which OpenGL ES cannot answer.
        const QUERY_LEVELS = 1 << 7;
        const WRITE = 1 << 8;
        const ATOMIC = 1 << 9;
    }
}
