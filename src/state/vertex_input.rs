//! Where a vertex shader's inputs lie in the vertex buffers.

use super::format::{Format, VertexFormat};
use crate::error::{Result, require};
use crate::limits;

impl VertexFormat {
    pub(crate) fn bytes(self) -> u32 {
        Format::from(self).texel_bytes()
    }

    /// What an attribute's address must be a multiple of, so that no component straddles a word.
    pub(crate) fn alignment(self) -> u32 {
        let layout = Format::from(self).layout();
        if layout.packed { layout.bits / 8 } else { layout.widths[0] / 8 }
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
#[must_use]
pub struct VertexBinding {
    pub(crate) stride: u32,
    pub(crate) per_instance: bool,
    /// It is 1 unless the binding is per instance.
    pub(crate) divisor: u32,
    pub(crate) attributes: Vec<VertexAttribute>,
}

impl VertexBinding {
    /// A buffer with an element a vertex, `stride` bytes apart.
    pub fn per_vertex(stride: u32) -> Self {
        Self { stride, per_instance: false, divisor: 1, attributes: Vec::new() }
    }

    /// A buffer with an element an instance, `stride` bytes apart.
    pub fn per_instance(stride: u32) -> Self {
        Self { per_instance: true, ..Self::per_vertex(stride) }
    }

    /// A buffer with an element for every `divisor` instances. A draw's first instance reads the element with its
    /// own number, and with a divisor of 0 so do all the others.
    #[doc(alias = "VkVertexInputBindingDivisorDescription")]
    pub fn per_instances(stride: u32, divisor: u32) -> Self {
        Self { divisor, ..Self::per_instance(stride) }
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
