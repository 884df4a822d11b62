//! Pipelines, and the pairs of shaders that both they and shader objects bind.

use std::sync::Arc;

use super::PipelineInfo;
use crate::device::Device;
use crate::error::{Result, invalid_usage, require};
use crate::shader::{Shader, ShaderStage};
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
        let Some(output) = vertex.interface().outputs.iter().find(|output| output.location == location)
        else {
            return Err(invalid_usage(
                "VUID-RuntimeSpirv-OpEntryPoint-08743",
                format!(
                    "{} reads location {location}, which {} does not write",
                    fragment.name(),
                    vertex.name()
                ),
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
    pub device: Device,
    pub program: Program,
    pub state: GraphicsState,
    pub dynamic: DynamicState,
}

impl Device {
    /// Checks the shaders and static state of a pipeline. Its kernels compile on first use.
    #[doc(alias = "vkCreateGraphicsPipelines")]
    pub fn create_pipeline(&self, info: &PipelineInfo) -> Result<Pipeline> {
        let program = Program::new(&info.vertex, info.fragment.as_ref())?;
        let dynamic = info.dynamic;
        let mut state = GraphicsState::default();
        for command in info.states.iter().filter(|command| !dynamic.contains(command.state())) {
            // Static bounds have rules of their own, which apply only if the test can be on.
            if !matches!(command, StateCommand::DepthBounds(_)) {
                command.validate(self.depth_limits())?;
            }
            command.apply(&mut state);
        }
        if state.depth_bounds_test_enable || dynamic.contains(DynamicState::DEPTH_BOUNDS_TEST_ENABLE) {
            const LIMITS: &str = "VUID-VkGraphicsPipelineCreateInfo-pDynamicStates-02510";
            state.depth_bounds.check_limits(self.depth_limits(), LIMITS, LIMITS)?;
            state.depth_bounds.check_order("VUID-VkGraphicsPipelineCreateInfo-pDynamicStates-10913")?;
        }
        Ok(Pipeline(Arc::new(PipelineState { device: self.clone(), program, state, dynamic })))
    }
}
