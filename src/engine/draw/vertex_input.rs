//! Where a vertex shader's inputs lie in the bound vertex buffers.

use super::inputs::words_of;
use crate::command::Draw;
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
            let (resource, first_byte) = words_of(device, slice, "a vertex buffer binding's size")?;
            let buffer = bound.iter().position(|(other, _)| *other == number).unwrap_or_else(|| {
                bound.push((number, resource));
                bound.len() - 1
            });
            let room = slice.size().checked_sub((attribute.offset + attribute.format.bytes()).into());
            let last = room.map(|room| (room as u32).checked_div(layout.stride).unwrap_or(u32::MAX));
            let flags = if layout.per_instance { layout::PER_INSTANCE } else { 0 }
                | last.map_or(layout::NO_ELEMENTS, |_| 0);
            *source = UVec4([first_byte + attribute.offset, layout.stride, last.unwrap_or(0), flags]);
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
