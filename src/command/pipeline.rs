//! Pipelines, and the pairs of shaders that both they and shader objects bind.

use std::sync::Arc;

use super::pipeline_info::PipelineInfo;
use crate::device::Device;
use crate::error::{Error, Result, invalid_usage, require};
use crate::shader::{Shader, ShaderStage, location};
use crate::state::{DynamicState, GraphicsState, StateCommand};

/// A vertex shader and a fragment shader whose interfaces match.
#[derive(Clone, Debug)]
pub(crate) struct Program {
    pub vertex: Shader,
    pub fragment: Option<Shader>,
}

impl Program {
    pub fn new(vertex: &Shader, fragment: Option<&Shader>) -> Result<Self> {
        for (shader, stage) in [(Some(vertex), ShaderStage::Vertex), (fragment, ShaderStage::Fragment)] {
            let Some(shader) = shader else { continue };
            require!(
                shader.stage() == stage,
                "VUID-vkCmdBindShadersEXT-pShaders-08469",
                "{} is a {:?} shader, given for the {stage:?} stage",
                shader.name(),
                shader.stage()
            );
        }
        if let Some(fragment) = fragment {
            check_interface(vertex, fragment)?;
        }
        Ok(Self { vertex: vertex.clone(), fragment: fragment.cloned() })
    }

    pub fn shaders(&self) -> impl Iterator<Item = &Shader> {
        [Some(&self.vertex), self.fragment.as_ref()].into_iter().flatten()
    }
}

fn check_interface(vertex: &Shader, fragment: &Shader) -> Result<()> {
    for input in &fragment.interface().inputs {
        let location = input.location;
        let clip_distances =
            location::CLIP_DISTANCES..location::CLIP_DISTANCES + vertex.interface().clip_distances;
        // The viewport index and the layer are 0 unless the vertex shader writes them.
        if clip_distances.contains(&location)
            || matches!(location, location::VIEWPORT_INDEX | location::LAYER)
        {
            continue;
        }
        let Some(output) = vertex.interface().outputs.iter().find(|output| output.location == location)
        else {
            let what = match location {
                location::CULL_DISTANCES.. => {
                    format!("cull distance {}", location - location::CULL_DISTANCES)
                }
                location::CLIP_DISTANCES.. => {
                    format!("clip distance {}", location - location::CLIP_DISTANCES)
                }
                _ => format!("location {location}"),
            };
            return Err(invalid_usage(
                "VUID-RuntimeSpirv-OpEntryPoint-08743",
                format!("{} reads {what}, which {} does not write", fragment.name(), vertex.name()),
            ));
        };
        require!(
            output.kind == input.kind && output.components >= input.components,
            "VUID-RuntimeSpirv-OpEntryPoint-07754",
            "at location {location}, {} writes {} x {:?}, but {} reads {} x {:?}",
            vertex.name(),
            output.components,
            output.kind,
            fragment.name(),
            input.components,
            input.kind
        );
    }
    Ok(())
}

/// Shaders, with a static value for each state that is not dynamic.
#[doc(alias = "VkPipeline")]
#[derive(Clone, Debug)]
pub struct Pipeline(pub(crate) Arc<PipelineState>);

#[derive(Debug)]
pub(crate) struct PipelineState {
    pub label: Option<Arc<str>>,
    pub device: Device,
    pub program: Program,
    pub state: GraphicsState,
    pub dynamic: DynamicState,
    /// Those of `dynamic` that have their value in `state` until they are set.
    pub dynamic_if_set: DynamicState,
    pub strict: bool,
}

impl Pipeline {
    /// The name that [`PipelineInfo::label`] gave it.
    pub fn label(&self) -> Option<&str> {
        self.0.label.as_deref()
    }
}

/// Adds the label of the pipeline that an error concerns to its message.
pub(super) fn with_label(mut error: Error, label: Option<&str>) -> Error {
    if let Some(label) = label
        && let Error::InvalidUsage { message, .. }
        | Error::InvalidArgument(message)
        | Error::Unsupported(message) = &mut error
    {
        *message = format!("in the pipeline `{label}`, {message}");
    }
    error
}

impl PipelineState {
    pub(super) fn new(device: &Device, info: &PipelineInfo) -> Result<Self> {
        let program = Program::new(&info.vertex, info.fragment.as_ref())?;
        let (dynamic, dynamic_if_set) = (info.dynamic, info.dynamic_if_set - info.dynamic);
        let mut state = GraphicsState::default();
        for command in info.states.iter().filter(|command| !dynamic.contains(command.state())) {
            // Static bounds have rules of their own, which apply only if the test can be on.
            if !matches!(command, StateCommand::DepthBounds(_)) {
                command.validate(device.depth_limits())?;
            }
            command.apply(&mut state);
        }
        let dynamic = dynamic | dynamic_if_set;
        if state.depth_bounds_test_enable || dynamic.contains(DynamicState::DEPTH_BOUNDS_TEST_ENABLE) {
            const LIMITS: &str = "VUID-VkGraphicsPipelineCreateInfo-pDynamicStates-02510";
            state.depth_bounds.check_limits(device.depth_limits(), LIMITS, LIMITS)?;
            state.depth_bounds.check_order("VUID-VkGraphicsPipelineCreateInfo-pDynamicStates-10913")?;
        }
        let (label, strict) = (info.label.as_deref().map(Arc::from), info.strict);
        Ok(Self { label, device: device.clone(), program, state, dynamic, dynamic_if_set, strict })
    }
}
