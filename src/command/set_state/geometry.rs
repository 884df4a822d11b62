//! The setters for vertex input, assembly, the viewport and rasterization.

use crate::command::encoder::{CommandEncoder, Level};
use crate::error::Result;
use crate::state::{
    CullMode, FrontFace, PolygonMode, PrimitiveTopology, ProvokingVertexMode, Rect2D, StateCommand,
    VertexBinding, Viewport,
};

impl<L: Level> CommandEncoder<L> {
    /// Sets one viewport.
    #[doc(alias = "vkCmdSetViewport")]
    pub fn set_viewport(&mut self, viewport: Viewport) -> Result<()> {
        self.try_set(StateCommand::Viewport([viewport].into()))
    }

    /// Sets up to 16 viewports. A primitive picks one through the vertex output that
    /// [`ShaderInfo::viewport_index_location`](crate::ShaderInfo::viewport_index_location) names.
    #[doc(alias = "vkCmdSetViewportWithCount")]
    pub fn set_viewports(&mut self, viewports: &[Viewport]) -> Result<()> {
        self.try_set(StateCommand::Viewport(viewports.into()))
    }

    /// Sets one scissor.
    #[doc(alias = "vkCmdSetScissor")]
    pub fn set_scissor(&mut self, scissor: Rect2D) -> Result<()> {
        self.try_set(StateCommand::Scissor([scissor].into()))
    }

    /// Sets a scissor for each viewport.
    #[doc(alias = "vkCmdSetScissorWithCount")]
    pub fn set_scissors(&mut self, scissors: &[Rect2D]) -> Result<()> {
        self.try_set(StateCommand::Scissor(scissors.into()))
    }

    /// Sets the layout of the vertex buffers.
    #[doc(alias = "vkCmdSetVertexInputEXT")]
    pub fn set_vertex_input(&mut self, bindings: &[VertexBinding]) -> Result<()> {
        self.try_set(StateCommand::VertexInput(bindings.into()))
    }

    /// Sets how vertices form primitives.
    #[doc(alias = "vkCmdSetPrimitiveTopology")]
    pub fn set_primitive_topology(&mut self, topology: PrimitiveTopology) {
        self.set(StateCommand::PrimitiveTopology(topology));
    }

    /// Lets an index of all ones start a new strip or fan.
    #[doc(alias = "vkCmdSetPrimitiveRestartEnable")]
    pub fn set_primitive_restart_enable(&mut self, enable: bool) {
        self.set(StateCommand::PrimitiveRestartEnable(enable));
    }

    /// Sets which of a primitive's vertices gives it its flat inputs.
    #[doc(alias = "vkCmdSetProvokingVertexModeEXT")]
    pub fn set_provoking_vertex_mode(&mut self, mode: ProvokingVertexMode) {
        self.set(StateCommand::ProvokingVertexMode(mode));
    }

    /// Drops every primitive after the vertex shader, which still runs and may write to buffers.
    #[doc(alias = "vkCmdSetRasterizerDiscardEnable")]
    pub fn set_rasterizer_discard_enable(&mut self, enable: bool) {
        self.set(StateCommand::RasterizerDiscardEnable(enable));
    }

    /// Sets whether triangles are filled, outlined or drawn as their corners.
    #[doc(alias = "vkCmdSetPolygonModeEXT")]
    pub fn set_polygon_mode(&mut self, mode: PolygonMode) {
        self.set(StateCommand::PolygonMode(mode));
    }

    /// Sets the width of lines and outlines, in pixels along their minor axis. It is clamped to [1, 1024].
    #[doc(alias = "vkCmdSetLineWidth")]
    pub fn set_line_width(&mut self, width: f32) -> Result<()> {
        self.try_set(StateCommand::LineWidth(width))
    }

    /// Sets which triangles are dropped.
    #[doc(alias = "vkCmdSetCullMode")]
    pub fn set_cull_mode(&mut self, mode: CullMode) {
        self.set(StateCommand::CullMode(mode));
    }

    /// Sets the winding of front-facing triangles.
    #[doc(alias = "vkCmdSetFrontFace")]
    pub fn set_front_face(&mut self, front_face: FrontFace) {
        self.set(StateCommand::FrontFace(front_face));
    }
}
