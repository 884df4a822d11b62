//! The description of a pipeline: shaders, and a static value for each state. The module `set_state` has
//! the methods for those.

use crate::shader::Shader;
use crate::state::{DynamicState, StateCommand};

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

    pub(super) fn with(mut self, state: StateCommand) -> Self {
        self.states.push(state);
        self
    }
}
