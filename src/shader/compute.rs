//! Compute shaders. They have types of their own, so that a draw cannot be given one.

use super::{Shader, ShaderInfo};

/// A compute entry point of a [`ShaderModule`](super::ShaderModule), with its constants fixed, for
/// [`bind_compute_shader`](crate::CommandEncoder::bind_compute_shader).
///
/// It belongs to no device, and clones are cheap.
#[derive(Clone, Debug)]
pub struct ComputeShader(pub(crate) Shader);

impl ComputeShader {
    /// The name of the module that it came from.
    pub fn name(&self) -> &str {
        self.0.name()
    }

    /// The invocations of a workgroup along each axis.
    pub fn workgroup_size(&self) -> [u32; 3] {
        self.0.interface().workgroup_size
    }
}

/// Chooses a compute entry point and its constants, as [`ShaderInfo`] does for the other stages.
#[derive(Clone, Debug, PartialEq)]
#[doc(alias = "VkComputePipelineCreateInfo")]
#[must_use]
pub struct ComputeShaderInfo(pub(crate) ShaderInfo);

impl ComputeShaderInfo {
    /// The module's only compute entry point, with each constant at its default.
    pub fn new() -> Self {
        Self(ShaderInfo::new(naga::ShaderStage::Compute))
    }

    /// See [`ShaderInfo::entry_point`].
    pub fn entry_point(self, name: impl Into<String>) -> Self {
        Self(self.0.entry_point(name))
    }

    /// See [`ShaderInfo::constant`].
    pub fn constant(self, name_or_id: &str, value: f64) -> Self {
        Self(self.0.constant(name_or_id, value))
    }
}

impl Default for ComputeShaderInfo {
    fn default() -> Self {
        Self::new()
    }
}
