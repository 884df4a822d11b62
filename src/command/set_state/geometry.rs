//! The setters for vertex input, assembly, the viewport and rasterization.

use crate::error::Result;
use crate::state::{
    CullMode, FrontFace, PolygonMode, PrimitiveTopology, ProvokingVertexMode, Rect2D, VertexBinding, Viewport,
};

setters! {
    /// Sets one viewport.
    #[doc(alias = "vkCmdSetViewport")]
    set_viewport, viewport(viewport: Viewport) -> Result<()> => Viewport([viewport].into());

    /// Sets up to 16 viewports. A primitive picks one through the vertex output that
    /// [`ShaderInfo::viewport_index_location`](crate::ShaderInfo::viewport_index_location) names.
    #[doc(alias = "vkCmdSetViewportWithCount")]
    set_viewports, viewports(viewports: &[Viewport]) -> Result<()> => Viewport(viewports.into());

    /// Sets one scissor.
    #[doc(alias = "vkCmdSetScissor")]
    set_scissor, scissor(scissor: Rect2D) -> Result<()> => Scissor([scissor].into());

    /// Sets a scissor for each viewport.
    #[doc(alias = "vkCmdSetScissorWithCount")]
    set_scissors, scissors(scissors: &[Rect2D]) -> Result<()> => Scissor(scissors.into());

    /// Sets the layout of the vertex buffers.
    #[doc(alias = "vkCmdSetVertexInputEXT")]
    set_vertex_input, vertex_input(bindings: &[VertexBinding]) -> Result<()> => VertexInput(bindings.into());

    /// Sets how vertices form primitives.
    #[doc(alias = "vkCmdSetPrimitiveTopology")]
    set_primitive_topology, primitive_topology(topology: PrimitiveTopology) => PrimitiveTopology(topology);

    /// Lets an index of all ones start a new strip, fan or list. A list then counts a primitive for each index
    /// towards the limits, and its fragment shader cannot read the primitive index.
    #[doc(alias = "vkCmdSetPrimitiveRestartEnable")]
    set_primitive_restart_enable, primitive_restart_enable(enable: bool) => PrimitiveRestartEnable(enable);

    /// Sets which of a primitive's vertices gives it its flat inputs.
    #[doc(alias = "vkCmdSetProvokingVertexModeEXT")]
    set_provoking_vertex_mode, provoking_vertex_mode(mode: ProvokingVertexMode) => ProvokingVertexMode(mode);

    /// Drops every primitive after the vertex shader, which still runs and may write to buffers.
    #[doc(alias = "vkCmdSetRasterizerDiscardEnable")]
    set_rasterizer_discard_enable, rasterizer_discard_enable(enable: bool) => RasterizerDiscardEnable(enable);

    /// Sets whether triangles are filled, outlined or drawn as their corners.
    #[doc(alias = "vkCmdSetPolygonModeEXT")]
    set_polygon_mode, polygon_mode(mode: PolygonMode) => PolygonMode(mode);

    /// Sets the width of lines and outlines, in pixels along their minor axis. It is clamped to [1, 1024].
    #[doc(alias = "vkCmdSetLineWidth")]
    set_line_width, line_width(width: f32) -> Result<()> => LineWidth(width);

    /// Sets which triangles are dropped.
    #[doc(alias = "vkCmdSetCullMode")]
    set_cull_mode, cull_mode(mode: CullMode) => CullMode(mode);

    /// Sets the winding of front-facing triangles.
    #[doc(alias = "vkCmdSetFrontFace")]
    set_front_face, front_face(front_face: FrontFace) => FrontFace(front_face);
}
