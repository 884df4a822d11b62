//! `VkPipeline`.

use std::sync::Arc;

use ash::vk;
use zraster::Shader;

use super::compute::ComputePipeline;
use super::state::State;

pub enum Pipeline {
    Graphics(Arc<GraphicsPipeline>),
    Compute(Arc<ComputePipeline>),
}

pub struct GraphicsPipeline {
    pub vertex: Shader,
    pub fragment: Option<Shader>,
    pub state: State,
    pub dynamic: Vec<vk::DynamicState>,
}
