//! The description of a pipeline: shaders, and a static value for each state.

use crate::shader::Shader;
use crate::state::{
    ColorBlendEquation, ColorComponents, CompareOp, CullMode, DepthBias, DepthBiasRepresentation,
    DepthBiasUnit, DepthBounds, DepthClampRange, DynamicState, FrontFace, LogicOp, PolygonMode,
    PrimitiveTopology, ProvokingVertexMode, Rect2D, StateCommand, StencilFace, StencilOps, VertexBinding,
    Viewport,
};

/// `VkGraphicsPipelineCreateInfo`, for [`Device::create_pipeline`](crate::Device::create_pipeline).
///
/// A state that is not given has the value of
/// [`set_default_state`](crate::CommandEncoder::set_default_state). Formats and the sample count come
/// from the pass that the pipeline is used in.
///
/// ```no_run
/// # use zraster::*;
/// # fn shadows(device: &Device, cmd: &mut CommandEncoder, vertex: &Shader) -> Result<()> {
/// let info = PipelineInfo::new(vertex, None)
///     .label("shadow casters")
///     .cull_mode(CullMode::Back)
///     .depth_clamp_enable(true)
///     .depth_bias_enable(true)
///     .dynamic(DynamicState::DEPTH_BIAS);
/// cmd.bind_pipeline(&device.create_pipeline(&info)?)?;
/// cmd.set_depth_bias(DepthBias { constant_factor: 2.0, slope_factor: 1.5, clamp: 0.0 })?;
/// # Ok(()) }
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct PipelineInfo {
    pub(super) label: Option<String>,
    pub(super) vertex: Shader,
    pub(super) fragment: Option<Shader>,
    pub(super) dynamic: DynamicState,
    pub(super) dynamic_if_set: DynamicState,
    pub(super) strict: bool,
    pub(super) states: Vec<StateCommand>,
}

impl PipelineInfo {
    /// Without a fragment shader, the pipeline writes only depth and stencil.
    pub fn new(vertex: &Shader, fragment: Option<&Shader>) -> Self {
        Self {
            label: None,
            vertex: vertex.clone(),
            fragment: fragment.cloned(),
            dynamic: DynamicState::empty(),
            dynamic_if_set: DynamicState::empty(),
            strict: false,
            states: Vec::new(),
        }
    }

    /// Names the pipeline, for the errors of its creation and of the draws that use it.
    pub fn label(self, label: impl Into<String>) -> Self {
        Self { label: Some(label.into()), ..self }
    }

    /// Leaves `states` to the command buffer. A static value given for one of them is ignored.
    #[doc(alias = "VkPipelineDynamicStateCreateInfo")]
    pub fn dynamic(mut self, states: DynamicState) -> Self {
        self.dynamic |= states;
        self
    }

    /// Takes `states` from the command buffer if it has values for them, and otherwise uses the static ones.
    /// So a draw needs no setter for them, and binding the pipeline leaves the command buffer's values alone.
    ///
    /// Vulkan treats states in this way when a pipeline omits them, or when their feature is off.
    pub fn dynamic_if_set(mut self, states: DynamicState) -> Self {
        self.dynamic_if_set |= states;
        self
    }

    /// Drops the leniency for states that most programs never set, such as the sample mask: a draw needs them
    /// whenever Vulkan does. As in Vulkan, stencil state may then be set for one face alone. Errors about state
    /// name Vulkan's commands.
    pub fn strict(self) -> Self {
        Self { strict: true, ..self }
    }

    fn with(mut self, state: StateCommand) -> Self {
        self.states.push(state);
        self
    }

    /// The static form of [`set_viewport`](crate::CommandEncoder::set_viewport).
    pub fn viewport(self, viewport: Viewport) -> Self {
        self.with(StateCommand::Viewport([viewport].into()))
    }

    /// The static form of [`set_viewports`](crate::CommandEncoder::set_viewports).
    pub fn viewports(self, viewports: &[Viewport]) -> Self {
        self.with(StateCommand::Viewport(viewports.into()))
    }

    /// The static form of [`set_scissor`](crate::CommandEncoder::set_scissor).
    pub fn scissor(self, scissor: Rect2D) -> Self {
        self.with(StateCommand::Scissor([scissor].into()))
    }

    /// The static form of [`set_scissors`](crate::CommandEncoder::set_scissors).
    pub fn scissors(self, scissors: &[Rect2D]) -> Self {
        self.with(StateCommand::Scissor(scissors.into()))
    }

    /// The static form of [`set_vertex_input`](crate::CommandEncoder::set_vertex_input).
    pub fn vertex_input(self, bindings: &[VertexBinding]) -> Self {
        self.with(StateCommand::VertexInput(bindings.into()))
    }

    /// The static form of [`set_primitive_topology`](crate::CommandEncoder::set_primitive_topology).
    pub fn primitive_topology(self, topology: PrimitiveTopology) -> Self {
        self.with(StateCommand::PrimitiveTopology(topology))
    }

    /// The static form of [`set_primitive_restart_enable`](crate::CommandEncoder::set_primitive_restart_enable).
    pub fn primitive_restart_enable(self, enable: bool) -> Self {
        self.with(StateCommand::PrimitiveRestartEnable(enable))
    }

    /// The static form of [`set_provoking_vertex_mode`](crate::CommandEncoder::set_provoking_vertex_mode).
    pub fn provoking_vertex_mode(self, mode: ProvokingVertexMode) -> Self {
        self.with(StateCommand::ProvokingVertexMode(mode))
    }

    /// The static form of [`set_rasterizer_discard_enable`](crate::CommandEncoder::set_rasterizer_discard_enable).
    pub fn rasterizer_discard_enable(self, enable: bool) -> Self {
        self.with(StateCommand::RasterizerDiscardEnable(enable))
    }

    /// The static form of [`set_line_width`](crate::CommandEncoder::set_line_width).
    pub fn line_width(self, width: f32) -> Self {
        self.with(StateCommand::LineWidth(width))
    }

    /// The static form of [`set_polygon_mode`](crate::CommandEncoder::set_polygon_mode).
    pub fn polygon_mode(self, mode: PolygonMode) -> Self {
        self.with(StateCommand::PolygonMode(mode))
    }

    /// The static form of [`set_cull_mode`](crate::CommandEncoder::set_cull_mode).
    pub fn cull_mode(self, mode: CullMode) -> Self {
        self.with(StateCommand::CullMode(mode))
    }

    /// The static form of [`set_front_face`](crate::CommandEncoder::set_front_face).
    pub fn front_face(self, front_face: FrontFace) -> Self {
        self.with(StateCommand::FrontFace(front_face))
    }

    /// The static form of [`set_depth_clamp_enable`](crate::CommandEncoder::set_depth_clamp_enable).
    pub fn depth_clamp_enable(self, enable: bool) -> Self {
        self.with(StateCommand::DepthClampEnable(enable))
    }

    /// The static form of [`set_depth_clip_enable`](crate::CommandEncoder::set_depth_clip_enable).
    pub fn depth_clip_enable(self, enable: bool) -> Self {
        self.with(StateCommand::DepthClipEnable(Some(enable)))
    }

    /// The static form of [`set_depth_clip_negative_one_to_one`](crate::CommandEncoder::set_depth_clip_negative_one_to_one).
    pub fn depth_clip_negative_one_to_one(self, enable: bool) -> Self {
        self.with(StateCommand::DepthClipNegativeOneToOne(enable))
    }

    /// The static form of [`set_depth_clamp_range`](crate::CommandEncoder::set_depth_clamp_range).
    pub fn depth_clamp_range(self, range: DepthClampRange) -> Self {
        self.with(StateCommand::DepthClampRange(range))
    }

    /// The static form of [`set_depth_bias_enable`](crate::CommandEncoder::set_depth_bias_enable).
    pub fn depth_bias_enable(self, enable: bool) -> Self {
        self.with(StateCommand::DepthBiasEnable(enable))
    }

    /// The static form of [`set_depth_bias`](crate::CommandEncoder::set_depth_bias).
    pub fn depth_bias(self, bias: DepthBias) -> Self {
        self.with(StateCommand::DepthBias(bias))
    }

    /// The unit of a static depth bias: see [`set_depth_bias2`](crate::CommandEncoder::set_depth_bias2).
    #[doc(alias = "VkDepthBiasRepresentationInfoEXT")]
    pub fn depth_bias_representation(self, representation: DepthBiasRepresentation, exact: bool) -> Self {
        self.with(StateCommand::DepthBiasUnit(DepthBiasUnit { representation, exact }))
    }

    /// The static form of [`set_depth_bounds_test_enable`](crate::CommandEncoder::set_depth_bounds_test_enable).
    pub fn depth_bounds_test_enable(self, enable: bool) -> Self {
        self.with(StateCommand::DepthBoundsTestEnable(enable))
    }

    /// The static form of [`set_depth_bounds`](crate::CommandEncoder::set_depth_bounds).
    pub fn depth_bounds(self, min: f32, max: f32) -> Self {
        self.with(StateCommand::DepthBounds(DepthBounds { min, max }))
    }

    /// The static form of [`set_depth_test_enable`](crate::CommandEncoder::set_depth_test_enable).
    pub fn depth_test_enable(self, enable: bool) -> Self {
        self.with(StateCommand::DepthTestEnable(enable))
    }

    /// The static form of [`set_depth_write_enable`](crate::CommandEncoder::set_depth_write_enable).
    pub fn depth_write_enable(self, enable: bool) -> Self {
        self.with(StateCommand::DepthWriteEnable(enable))
    }

    /// The static form of [`set_depth_compare_op`](crate::CommandEncoder::set_depth_compare_op).
    pub fn depth_compare_op(self, op: CompareOp) -> Self {
        self.with(StateCommand::DepthCompareOp(op))
    }

    /// The static form of [`set_stencil_test_enable`](crate::CommandEncoder::set_stencil_test_enable).
    pub fn stencil_test_enable(self, enable: bool) -> Self {
        self.with(StateCommand::StencilTestEnable(enable))
    }

    /// The static form of [`set_stencil_op`](crate::CommandEncoder::set_stencil_op).
    pub fn stencil_op(self, face: StencilFace, ops: StencilOps) -> Self {
        self.with(StateCommand::StencilOp(face, ops))
    }

    /// The static form of [`set_stencil_compare_mask`](crate::CommandEncoder::set_stencil_compare_mask).
    pub fn stencil_compare_mask(self, face: StencilFace, mask: u32) -> Self {
        self.with(StateCommand::StencilCompareMask(face, mask))
    }

    /// The static form of [`set_stencil_write_mask`](crate::CommandEncoder::set_stencil_write_mask).
    pub fn stencil_write_mask(self, face: StencilFace, mask: u32) -> Self {
        self.with(StateCommand::StencilWriteMask(face, mask))
    }

    /// The static form of [`set_stencil_reference`](crate::CommandEncoder::set_stencil_reference).
    pub fn stencil_reference(self, face: StencilFace, reference: u32) -> Self {
        self.with(StateCommand::StencilReference(face, reference))
    }

    /// The static form of [`set_color_blend_enable`](crate::CommandEncoder::set_color_blend_enable).
    pub fn color_blend_enable(self, attachment: u32, enable: bool) -> Self {
        self.with(StateCommand::ColorBlendEnable(attachment, enable))
    }

    /// The static form of [`set_color_blend_equation`](crate::CommandEncoder::set_color_blend_equation).
    pub fn color_blend_equation(self, attachment: u32, equation: ColorBlendEquation) -> Self {
        self.with(StateCommand::ColorBlendEquation(attachment, equation))
    }

    /// The static form of [`set_color_write_mask`](crate::CommandEncoder::set_color_write_mask).
    pub fn color_write_mask(self, attachment: u32, mask: ColorComponents) -> Self {
        self.with(StateCommand::ColorWriteMask(attachment, mask))
    }

    /// The static form of [`set_blend_constants`](crate::CommandEncoder::set_blend_constants).
    pub fn blend_constants(self, constants: [f32; 4]) -> Self {
        self.with(StateCommand::BlendConstants(constants))
    }

    /// The static form of [`set_logic_op_enable`](crate::CommandEncoder::set_logic_op_enable).
    pub fn logic_op_enable(self, enable: bool) -> Self {
        self.with(StateCommand::LogicOpEnable(enable))
    }

    /// The static form of [`set_logic_op`](crate::CommandEncoder::set_logic_op).
    pub fn logic_op(self, op: LogicOp) -> Self {
        self.with(StateCommand::LogicOp(op))
    }

    /// The static form of [`set_sample_mask`](crate::CommandEncoder::set_sample_mask).
    pub fn sample_mask(self, mask: u32) -> Self {
        self.with(StateCommand::SampleMask(mask))
    }

    /// The static form of [`set_alpha_to_coverage_enable`](crate::CommandEncoder::set_alpha_to_coverage_enable).
    pub fn alpha_to_coverage_enable(self, enable: bool) -> Self {
        self.with(StateCommand::AlphaToCoverageEnable(enable))
    }

    /// The static form of [`set_sample_shading_enable`](crate::CommandEncoder::set_sample_shading_enable).
    pub fn sample_shading_enable(self, enable: bool) -> Self {
        self.with(StateCommand::SampleShadingEnable(enable))
    }

    /// The static form of [`set_min_sample_shading`](crate::CommandEncoder::set_min_sample_shading).
    pub fn min_sample_shading(self, share: f32) -> Self {
        self.with(StateCommand::MinSampleShading(share))
    }
}
