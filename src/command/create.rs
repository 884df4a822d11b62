//! How a [`Device`] makes pipelines and command buffers.

use std::sync::Arc;

use super::encoder::{CommandEncoder, Secondary};
use super::pipeline::{Pipeline, PipelineState, with_label};
use super::pipeline_info::PipelineInfo;
use crate::device::Device;
use crate::error::Result;

impl Device {
    /// Checks the shaders and static state of a pipeline. Its kernels compile on first use.
    #[doc(alias = "vkCreateGraphicsPipelines")]
    pub fn create_pipeline(&self, info: &PipelineInfo) -> Result<Pipeline> {
        let state =
            PipelineState::new(self, info).map_err(|error| with_label(error, info.label.as_deref()))?;
        Ok(Pipeline(Arc::new(state)))
    }

    /// Starts a primary command buffer.
    #[doc(alias = "vkBeginCommandBuffer")]
    pub fn begin_commands(&self) -> CommandEncoder {
        CommandEncoder::new(self)
    }

    /// Starts a secondary command buffer. It inherits the pass that it is executed in, and no state.
    pub fn begin_secondary_commands(&self) -> CommandEncoder<Secondary> {
        CommandEncoder::new(self)
    }
}
