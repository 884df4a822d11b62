//! The setters for what happens to the samples of a pixel.

use crate::command::encoder::{CommandEncoder, Level};
use crate::error::Result;
use crate::state::StateCommand;

impl<L: Level> CommandEncoder<L> {
    /// Sets which samples of a pixel can be covered, with a bit for each.
    #[doc(alias = "vkCmdSetSampleMaskEXT")]
    pub fn set_sample_mask(&mut self, mask: u32) {
        self.set(StateCommand::SampleMask(mask));
    }

    /// Keeps a share of a fragment's samples that is nearest to the alpha of its output at location 0.
    #[doc(alias = "vkCmdSetAlphaToCoverageEnableEXT")]
    pub fn set_alpha_to_coverage_enable(&mut self, enable: bool) {
        self.set(StateCommand::AlphaToCoverageEnable(enable));
    }

    /// Runs the fragment shader for each sample of a multisampled pixel, with its inputs taken there.
    ///
    /// Vulkan has this state only in pipelines.
    #[doc(alias = "sampleShadingEnable")]
    pub fn set_sample_shading_enable(&mut self, enable: bool) {
        self.set(StateCommand::SampleShadingEnable(enable));
    }

    /// Sets the least share of a pixel's samples that sample shading must shade apart. It is 1 by default.
    ///
    /// If the share comes to more than one sample, every sample is shaded. Vulkan has this state only in
    /// pipelines.
    #[doc(alias = "minSampleShading")]
    pub fn set_min_sample_shading(&mut self, share: f32) -> Result<()> {
        self.try_set(StateCommand::MinSampleShading(share))
    }
}
