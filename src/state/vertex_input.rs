//! Where a vertex shader's inputs lie in the vertex buffers.

use crate::error::{Result, require};
use crate::limits;

/// How the bits of a vertex attribute's component become a number.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Encoding {
    Sfloat = 0,
    Unorm = 1,
    Snorm = 2,
    Uint = 3,
    Sint = 4,
}

macro_rules! vertex_formats {
    ($($name:ident = $value:literal: $components:literal x $bits:literal $encoding:ident,)+) => {
        /// `VkFormat`, for vertex attributes. Components that a format lacks read as (0, 0, 0, 1).
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[allow(missing_docs, reason = "the names are Vulkan's")]
        #[non_exhaustive]
        pub enum VertexFormat {
            $($name = $value,)+
        }

        impl VertexFormat {
            /// The component count, the bits of the first component, and the encoding.
            pub(crate) fn layout(self) -> (u32, u32, Encoding) {
                match self {
                    $(Self::$name => ($components, $bits, Encoding::$encoding),)+
                }
            }
        }
    };
}

vertex_formats! {
    R8Unorm = 9: 1 x 8 Unorm,
    R8Snorm = 10: 1 x 8 Snorm,
    R8Uint = 13: 1 x 8 Uint,
    R8Sint = 14: 1 x 8 Sint,
    R8G8Unorm = 16: 2 x 8 Unorm,
    R8G8Snorm = 17: 2 x 8 Snorm,
    R8G8Uint = 20: 2 x 8 Uint,
    R8G8Sint = 21: 2 x 8 Sint,
    R8G8B8A8Unorm = 37: 4 x 8 Unorm,
    R8G8B8A8Snorm = 38: 4 x 8 Snorm,
    R8G8B8A8Uint = 41: 4 x 8 Uint,
    R8G8B8A8Sint = 42: 4 x 8 Sint,
    B8G8R8A8Unorm = 44: 4 x 8 Unorm,
    A2B10G10R10Unorm = 64: 4 x 10 Unorm,
    R16Unorm = 70: 1 x 16 Unorm,
    R16Snorm = 71: 1 x 16 Snorm,
    R16Uint = 74: 1 x 16 Uint,
    R16Sint = 75: 1 x 16 Sint,
    R16Sfloat = 76: 1 x 16 Sfloat,
    R16G16Unorm = 77: 2 x 16 Unorm,
    R16G16Snorm = 78: 2 x 16 Snorm,
    R16G16Uint = 81: 2 x 16 Uint,
    R16G16Sint = 82: 2 x 16 Sint,
    R16G16Sfloat = 83: 2 x 16 Sfloat,
    R16G16B16A16Unorm = 91: 4 x 16 Unorm,
    R16G16B16A16Snorm = 92: 4 x 16 Snorm,
    R16G16B16A16Uint = 95: 4 x 16 Uint,
    R16G16B16A16Sint = 96: 4 x 16 Sint,
    R16G16B16A16Sfloat = 97: 4 x 16 Sfloat,
    R32Uint = 98: 1 x 32 Uint,
    R32Sint = 99: 1 x 32 Sint,
    R32Sfloat = 100: 1 x 32 Sfloat,
    R32G32Uint = 101: 2 x 32 Uint,
    R32G32Sint = 102: 2 x 32 Sint,
    R32G32Sfloat = 103: 2 x 32 Sfloat,
    R32G32B32Uint = 104: 3 x 32 Uint,
    R32G32B32Sint = 105: 3 x 32 Sint,
    R32G32B32Sfloat = 106: 3 x 32 Sfloat,
    R32G32B32A32Uint = 107: 4 x 32 Uint,
    R32G32B32A32Sint = 108: 4 x 32 Sint,
    R32G32B32A32Sfloat = 109: 4 x 32 Sfloat,
}

impl VertexFormat {
    pub(crate) fn bytes(self) -> u32 {
        let (components, bits, _) = self.layout();
        if self == Self::A2B10G10R10Unorm { 4 } else { components * bits / 8 }
    }

    /// What an attribute's address must be a multiple of, so that no component straddles a word.
    pub(crate) fn alignment(self) -> u32 {
        if self == Self::A2B10G10R10Unorm { 4 } else { self.layout().1 / 8 }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct VertexAttribute {
    pub location: u32,
    pub format: VertexFormat,
    pub offset: u32,
}

/// The layout of one vertex buffer. Its place in the list is its binding number.
#[doc(alias = "VkVertexInputBindingDescription", alias = "VkVertexInputAttributeDescription")]
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct VertexBinding {
    pub(crate) stride: u32,
    pub(crate) per_instance: bool,
    pub(crate) attributes: Vec<VertexAttribute>,
}

impl VertexBinding {
    /// A buffer with an element a vertex, `stride` bytes apart.
    pub fn per_vertex(stride: u32) -> Self {
        Self { stride, per_instance: false, attributes: Vec::new() }
    }

    /// A buffer with an element an instance, `stride` bytes apart.
    pub fn per_instance(stride: u32) -> Self {
        Self { per_instance: true, ..Self::per_vertex(stride) }
    }

    /// Feeds the shader's `location` from `offset` bytes into each element.
    pub fn attribute(mut self, location: u32, format: VertexFormat, offset: u32) -> Self {
        self.attributes.push(VertexAttribute { location, format, offset });
        self
    }

    pub(crate) fn validate_all(bindings: &[Self]) -> Result<()> {
        require!(
            bindings.len() <= limits::VERTEX_BINDINGS,
            "VUID-vkCmdSetVertexInputEXT-vertexBindingDescriptionCount-04791",
            "there are {} vertex bindings; the limit is {}",
            bindings.len(),
            limits::VERTEX_BINDINGS
        );
        let mut locations_seen = 0_u32;
        for Self { stride, attributes, .. } in bindings {
            require!(
                *stride <= limits::VERTEX_STRIDE,
                "VUID-VkVertexInputBindingDescription2EXT-stride-04797",
                "a vertex stride is {stride}; the limit is {}",
                limits::VERTEX_STRIDE
            );
            for &VertexAttribute { location, offset, .. } in attributes {
                require!(
                    location < limits::VERTEX_LOCATIONS,
                    "VUID-VkVertexInputAttributeDescription2EXT-location-06228",
                    "a vertex attribute has location {location}; it must be below {}",
                    limits::VERTEX_LOCATIONS
                );
                require!(
                    offset < limits::VERTEX_STRIDE,
                    "VUID-VkVertexInputAttributeDescription2EXT-offset-06230",
                    "the vertex attribute at location {location} has offset {offset}; it must be below {}",
                    limits::VERTEX_STRIDE
                );
                require!(
                    locations_seen & (1 << location) == 0,
                    "VUID-vkCmdSetVertexInputEXT-pVertexAttributeDescriptions-04795",
                    "two vertex attributes have location {location}"
                );
                locations_seen |= 1 << location;
            }
        }
        Ok(())
    }

    /// The binding number and attribute that feed `location`.
    pub(crate) fn find(bindings: &[Self], location: u32) -> Option<(usize, VertexAttribute)> {
        bindings.iter().enumerate().find_map(|(number, binding)| {
            binding.attributes.iter().find(|a| a.location == location).map(|attribute| (number, *attribute))
        })
    }
}
