//! Where a vertex shader's inputs lie in the bound vertex buffers.

use super::inputs::{bindable_part, words_of};
use crate::command::{Draw, DrawKind};
use crate::device::Device;
use crate::engine::kernel::layout::{self, UVec4};
use crate::engine::steps::Resource;
use crate::error::Result;
use crate::state::{VertexBinding, VertexFormat};

pub(super) struct VertexInput {
    /// The buffers that the shader reads.
    pub buffers: Vec<Resource>,
    /// For each of its inputs: the format, and which of `buffers` it lies in.
    pub attributes: Vec<(VertexFormat, u32)>,
    /// For each of its inputs: see `BINDINGS_ATTRIBUTES` in wgsl/schedule/bindings.wgsl.
    pub sources: [UVec4; 16],
    /// The vertices that the longest of the buffers holds.
    pub vertex_count: u32,
}

/// The bytes of a binding that a draw can read, unless indices or indirect arguments decide that.
fn reach(draw: &Draw, layout: &VertexBinding) -> Option<u64> {
    let elements = match draw.kind {
        DrawKind::Direct(counts) if layout.per_instance => counts.first_instance + counts.instance_count,
        DrawKind::Direct(counts) if !draw.indexed => counts.first_element + counts.element_count,
        _ => return None,
    };
    let end = layout.attributes.iter().map(|attribute| attribute.offset + attribute.format.bytes()).max()?;
    Some(u64::from(elements.saturating_sub(1)) * u64::from(layout.stride) + u64::from(end))
}

impl VertexInput {
    pub fn of(device: &Device, draw: &Draw) -> Result<Self> {
        let interface = draw.program.vertex.interface();
        let mut bound: Vec<(usize, Resource)> = Vec::new();
        let (mut attributes, mut sources, mut vertex_count) = (Vec::new(), [UVec4::default(); 16], 0_u32);
        let found = interface
            .inputs
            .iter()
            .filter_map(|input| VertexBinding::find(&draw.state.vertex_input, input.location));
        for ((number, attribute), source) in found.zip(&mut sources) {
            let (layout, Some(slice)) =
                (&draw.state.vertex_input[number], &draw.bindings.vertex_buffers[number])
            else {
                continue;
            };
            let slice = &bindable_part(device, slice, reach(draw, layout));
            let (resource, first_byte) = words_of(device, slice, "a vertex buffer binding's size")?;
            let buffer = bound.iter().position(|(other, _)| *other == number).unwrap_or_else(|| {
                bound.push((number, resource));
                bound.len() - 1
            });
            let room = slice.size().checked_sub((attribute.offset + attribute.format.bytes()).into());
            let last = room.map(|room| (room as u32).checked_div(layout.stride).unwrap_or(u32::MAX));
            let flags = if layout.per_instance { layout::PER_INSTANCE } else { 0 }
                | last.map_or(layout::NO_ELEMENTS, |_| 0);
            // No draw has so many instances that a larger divisor would differ.
            let divisor = layout.divisor.min(u32::MAX >> layout::DIVISOR_SHIFT) << layout::DIVISOR_SHIFT;
            *source =
                UVec4([first_byte + attribute.offset, layout.stride, last.unwrap_or(0), flags | divisor]);
            attributes.push((attribute.format, buffer as u32));
            if let Some(last) = last.filter(|_| !layout.per_instance && layout.stride > 0) {
                vertex_count = vertex_count.max(last + 1);
            }
        }
        Ok(Self {
            buffers: bound.into_iter().map(|(_, buffer)| buffer).collect(),
            attributes,
            sources,
            vertex_count,
        })
    }
}
