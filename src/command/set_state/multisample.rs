//! The setters for what happens to the samples of a pixel.

use crate::error::Result;

setters! {
    /// Sets which samples of a pixel can be covered, with a bit for each.
    #[doc(alias = "vkCmdSetSampleMaskEXT")]
    set_sample_mask, sample_mask(mask: u32) => SampleMask(mask);

    /// Keeps a share of a fragment's samples that is nearest to the alpha of its output at location 0.
    #[doc(alias = "vkCmdSetAlphaToCoverageEnableEXT")]
    set_alpha_to_coverage_enable, alpha_to_coverage_enable(enable: bool) => AlphaToCoverageEnable(enable);

    /// Runs the fragment shader for each sample of a multisampled pixel, with its inputs taken there.
    ///
    /// Vulkan has this state only in pipelines.
    #[doc(alias = "sampleShadingEnable")]
    set_sample_shading_enable, sample_shading_enable(enable: bool) => SampleShadingEnable(enable);

    /// Sets the least share of a pixel's samples that sample shading must shade apart. It is 1 by default.
    ///
    /// If the share comes to more than one sample, every sample is shaded. Vulkan has this state only in
    /// pipelines.
    #[doc(alias = "minSampleShading")]
    set_min_sample_shading, min_sample_shading(share: f32) -> Result<()> => MinSampleShading(share);
}
