//! The `vkCmdSet…` commands. A setter returns a `Result` only if some value can be invalid.

use super::{CommandEncoder, Level};
use crate::error::Result;
use crate::state::{
    ColorBlendEquation, ColorComponents, CompareOp, CullMode, DepthBias, DepthBounds, DepthClampRange,
    FrontFace, GraphicsState, PolygonMode, PrimitiveTopology, Rect2D, StateCommand, StencilFace, StencilOps,
    VertexBinding, Viewport,
};

impl<L: Level> CommandEncoder<L> {
    /// Sets every state to an ordinary default, as shader objects need before their first draw.
    ///
    /// That is: the whole target, no vertex input, filled triangle lists, no culling, a depth test of
    /// [`CompareOp::Less`] that writes, and everything else off. Depth clip is the inverse of depth
    /// clamp until it is set. [`PipelineInfo`](crate::PipelineInfo) starts from the same values.
    pub fn set_default_state(&mut self) {
        for command in GraphicsState::default().commands() {
            self.set(command);
        }
    }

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

    /// Sets whether triangles are filled, outlined or drawn as their corners.
    #[doc(alias = "vkCmdSetPolygonModeEXT")]
    pub fn set_polygon_mode(&mut self, mode: PolygonMode) {
        self.set(StateCommand::PolygonMode(mode));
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

    /// Clamps each fragment's depth to the depth clamp range. Unless depth clip is given, it is the
    /// inverse of this.
    #[doc(alias = "vkCmdSetDepthClampEnableEXT")]
    pub fn set_depth_clamp_enable(&mut self, enable: bool) {
        self.set(StateCommand::DepthClampEnable(enable));
    }

    /// Clips primitives to the near and far planes, whatever depth clamp is.
    #[doc(alias = "vkCmdSetDepthClipEnableEXT")]
    pub fn set_depth_clip_enable(&mut self, enable: bool) {
        self.set(StateCommand::DepthClipEnable(Some(enable)));
    }

    /// Puts the near plane at z = -w, as in OpenGL, for both clipping and the viewport transform.
    #[doc(alias = "vkCmdSetDepthClipNegativeOneToOneEXT")]
    pub fn set_depth_clip_negative_one_to_one(&mut self, enable: bool) {
        self.set(StateCommand::DepthClipNegativeOneToOne(enable));
    }

    /// Sets the range that depth clamp limits fragments to.
    #[doc(alias = "vkCmdSetDepthClampRangeEXT")]
    pub fn set_depth_clamp_range(&mut self, range: DepthClampRange) -> Result<()> {
        self.try_set(StateCommand::DepthClampRange(range))
    }

    /// Adds the depth bias to triangles, in any polygon mode.
    #[doc(alias = "vkCmdSetDepthBiasEnable")]
    pub fn set_depth_bias_enable(&mut self, enable: bool) {
        self.set(StateCommand::DepthBiasEnable(enable));
    }

    /// Sets the depth bias.
    #[doc(alias = "vkCmdSetDepthBias")]
    pub fn set_depth_bias(&mut self, bias: DepthBias) -> Result<()> {
        self.try_set(StateCommand::DepthBias(bias))
    }

    /// Drops samples whose *stored* depth lies outside the depth bounds, even with the depth test off.
    #[doc(alias = "vkCmdSetDepthBoundsTestEnable")]
    pub fn set_depth_bounds_test_enable(&mut self, enable: bool) {
        self.set(StateCommand::DepthBoundsTestEnable(enable));
    }

    /// Sets the stored depths that pass the depth bounds test, both ends included.
    #[doc(alias = "vkCmdSetDepthBounds")]
    pub fn set_depth_bounds(&mut self, min: f32, max: f32) -> Result<()> {
        self.try_set(StateCommand::DepthBounds(DepthBounds { min, max }))
    }

    /// Turns the depth test on or off. With it off, no depth is written.
    #[doc(alias = "vkCmdSetDepthTestEnable")]
    pub fn set_depth_test_enable(&mut self, enable: bool) {
        self.set(StateCommand::DepthTestEnable(enable));
    }

    /// Stores the depth of samples that pass the depth test.
    #[doc(alias = "vkCmdSetDepthWriteEnable")]
    pub fn set_depth_write_enable(&mut self, enable: bool) {
        self.set(StateCommand::DepthWriteEnable(enable));
    }

    /// Sets how a fragment's depth is held against the stored one.
    #[doc(alias = "vkCmdSetDepthCompareOp")]
    pub fn set_depth_compare_op(&mut self, op: CompareOp) {
        self.set(StateCommand::DepthCompareOp(op));
    }

    /// Turns the stencil test on or off.
    #[doc(alias = "vkCmdSetStencilTestEnable")]
    pub fn set_stencil_test_enable(&mut self, enable: bool) {
        self.set(StateCommand::StencilTestEnable(enable));
    }

    /// Sets the stencil comparison, and what follows from each result.
    #[doc(alias = "vkCmdSetStencilOp")]
    pub fn set_stencil_op(&mut self, face: StencilFace, ops: StencilOps) {
        self.set(StateCommand::StencilOp(face, ops));
    }

    /// Sets the stencil bits that are compared.
    #[doc(alias = "vkCmdSetStencilCompareMask")]
    pub fn set_stencil_compare_mask(&mut self, face: StencilFace, mask: u32) {
        self.set(StateCommand::StencilCompareMask(face, mask));
    }

    /// Sets the stencil bits that are written.
    #[doc(alias = "vkCmdSetStencilWriteMask")]
    pub fn set_stencil_write_mask(&mut self, face: StencilFace, mask: u32) {
        self.set(StateCommand::StencilWriteMask(face, mask));
    }

    /// Sets the stencil reference, of which the low 8 bits count.
    #[doc(alias = "vkCmdSetStencilReference")]
    pub fn set_stencil_reference(&mut self, face: StencilFace, reference: u32) {
        self.set(StateCommand::StencilReference(face, reference));
    }

    /// Turns blending on or off for one colour attachment.
    #[doc(alias = "vkCmdSetColorBlendEnableEXT")]
    pub fn set_color_blend_enable(&mut self, attachment: u32, enable: bool) -> Result<()> {
        self.try_set(StateCommand::ColorBlendEnable(attachment, enable))
    }

    /// Sets the blend equation of one colour attachment.
    #[doc(alias = "vkCmdSetColorBlendEquationEXT")]
    pub fn set_color_blend_equation(&mut self, attachment: u32, equation: ColorBlendEquation) -> Result<()> {
        self.try_set(StateCommand::ColorBlendEquation(attachment, equation))
    }

    /// Sets the channels of one colour attachment that are written.
    #[doc(alias = "vkCmdSetColorWriteMaskEXT")]
    pub fn set_color_write_mask(&mut self, attachment: u32, mask: ColorComponents) -> Result<()> {
        self.try_set(StateCommand::ColorWriteMask(attachment, mask))
    }

    /// Sets the colour that the constant blend factors read.
    #[doc(alias = "vkCmdSetBlendConstants")]
    pub fn set_blend_constants(&mut self, constants: [f32; 4]) -> Result<()> {
        self.try_set(StateCommand::BlendConstants(constants))
    }
}
