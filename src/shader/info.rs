//! The choice of an entry point and its constants.

use std::collections::BTreeMap;
use std::fmt;

/// A programmable stage of the graphics pipeline. A compute shader has a type of its own,
/// [`ComputeShader`](super::ComputeShader).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[doc(alias = "VkShaderStageFlagBits")]
pub enum ShaderStage {
    /// Runs for each vertex.
    Vertex,
    /// Runs for each fragment.
    Fragment,
}

impl ShaderStage {
    /// `None` for a compute shader.
    pub(super) fn from_naga(stage: naga::ShaderStage) -> Option<Self> {
        [Self::Vertex, Self::Fragment].into_iter().find(|ours| ours.to_naga() == stage)
    }

    pub(crate) fn to_naga(self) -> naga::ShaderStage {
        match self {
            Self::Vertex => naga::ShaderStage::Vertex,
            Self::Fragment => naga::ShaderStage::Fragment,
        }
    }
}

impl fmt::Display for ShaderStage {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Vertex => "vertex",
            Self::Fragment => "fragment",
        })
    }
}

/// Which entry point of a [`ShaderModule`](super::ShaderModule) to use, and with what constants.
#[derive(Clone, Debug, PartialEq)]
#[doc(alias = "VkPipelineShaderStageCreateInfo")]
#[must_use]
pub struct ShaderInfo {
    pub(super) stage: naga::ShaderStage,
    pub(super) entry_point: Option<String>,
    pub(super) constants: BTreeMap<String, f64>,
    pub(super) viewport_index_location: Option<u32>,
}

impl ShaderInfo {
    /// The module's only vertex entry point, with its constants at their defaults.
    pub fn vertex() -> Self {
        Self::new(naga::ShaderStage::Vertex)
    }

    /// The module's only fragment entry point, with its constants at their defaults.
    pub fn fragment() -> Self {
        Self::new(naga::ShaderStage::Fragment)
    }

    pub(super) fn new(stage: naga::ShaderStage) -> Self {
        Self { stage, entry_point: None, constants: BTreeMap::new(), viewport_index_location: None }
    }

    /// Names the entry point, for a module that has several of this stage.
    pub fn entry_point(mut self, name: impl Into<String>) -> Self {
        self.entry_point = Some(name.into());
        self
    }

    /// Sets a pipeline-overridable or specialization constant, by its name or its ID in decimal.
    ///
    /// An integer constant takes a whole number in its range, and a Boolean takes 0 or 1.
    #[doc(alias = "VkSpecializationInfo")]
    pub fn constant(mut self, name_or_id: &str, value: f64) -> Self {
        self.constants.insert(name_or_id.to_owned(), value);
        self
    }

    /// Makes the `u32` or `i32` vertex output at `location` choose each primitive's viewport.
    ///
    /// It stands in for `gl_ViewportIndex`, which WGSL lacks.
    #[doc(alias = "gl_ViewportIndex")]
    pub fn viewport_index_location(mut self, location: u32) -> Self {
        self.viewport_index_location = Some(location);
        self
    }
}
