//! The arguments of indirect draws, as they lie in a buffer.

use bytemuck::{Pod, Zeroable};

/// `VkDrawIndirectCommand`: one draw of [`draw_indirect`](crate::CommandEncoder::draw_indirect).
///
/// ```no_run
/// # use zraster::*;
/// # fn record(device: &Device, cmd: &mut CommandEncoder) -> Result<()> {
/// let triangle = DrawIndirectCommand { vertex_count: 3, instance_count: 1, ..Default::default() };
/// let draws = device.create_buffer(&[triangle, DrawIndirectCommand { first_vertex: 3, ..triangle }])?;
/// cmd.draw_indirect(&draws, 2, DrawIndirectCommand::STRIDE)?;
/// # Ok(()) }
/// ```
#[doc(alias = "DrawIndirectArgs")]
#[repr(C)]
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Pod, Zeroable)]
pub struct DrawIndirectCommand {
    /// How many vertices each instance has.
    pub vertex_count: u32,
    /// How many instances are drawn.
    pub instance_count: u32,
    /// The index of the first vertex.
    pub first_vertex: u32,
    /// The index of the first instance.
    pub first_instance: u32,
}

impl DrawIndirectCommand {
    /// The stride of commands that lie one after another.
    pub const STRIDE: u32 = size_of::<Self>() as u32;
}

/// `VkDrawIndexedIndirectCommand`: one draw of
/// [`draw_indexed_indirect`](crate::CommandEncoder::draw_indexed_indirect).
#[doc(alias = "DrawIndexedIndirectArgs")]
#[repr(C)]
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Pod, Zeroable)]
pub struct DrawIndexedIndirectCommand {
    /// How many indices each instance has.
    pub index_count: u32,
    /// How many instances are drawn.
    pub instance_count: u32,
    /// Where in the index buffer the draw begins, counted in indices.
    pub first_index: u32,
    /// Added to each index.
    pub vertex_offset: i32,
    /// The index of the first instance.
    pub first_instance: u32,
}

impl DrawIndexedIndirectCommand {
    /// The stride of commands that lie one after another.
    pub const STRIDE: u32 = size_of::<Self>() as u32;
}
