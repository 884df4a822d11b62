//! `VkPipeline`.

use std::sync::Arc;

use ash::vk;

use super::partial_state::StaticParts;
use crate::error::Result;

/// zraster keeps its own kernels for the life of the process, so a cache holds nothing.
pub struct PipelineCache;

pub enum Pipeline {
    Graphics(GraphicsPipeline),
    Compute(zraster::ComputeShader),
}

pub struct GraphicsPipeline {
    pub raw: zraster::Pipeline,
    pub state: Arc<StaticParts>,
    pub dynamic: Vec<vk::DynamicState>,
    /// An error if some dynamic state lacks its feature. That fails each command buffer that binds the pipeline.
    pub may_be_bound: Result,
}
