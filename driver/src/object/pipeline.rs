//! `VkPipeline`.

use std::sync::Arc;

use ash::vk;
use zraster::Shader;

use super::compute::ComputePipeline;
use super::state::StaticParts;
use crate::error::Result;

pub enum Pipeline {
    Graphics(Arc<GraphicsPipeline>),
    Compute(Arc<ComputePipeline>),
}

pub struct GraphicsPipeline {
    pub raw: zraster::Pipeline,
    pub vertex: Shader,
    pub fragment: Option<Shader>,
    pub state: Arc<StaticParts>,
    pub dynamic: Vec<vk::DynamicState>,
    /// An error if some dynamic state lacks its feature. That fails each command buffer that binds the pipeline.
    pub may_be_bound: Result,
}
