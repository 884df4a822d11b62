//! What follows from the values of the states, and which values are valid.

use super::dynamic::{GraphicsState, StateCommand};
use super::{DepthLimits, PolygonMode, Rect2D, SampleCount, VertexBinding};
use crate::error::{Result, invalid_argument, require, within_limit};
use crate::limits::{COLOR_ATTACHMENTS, VIEWPORTS};

impl GraphicsState {
    /// Whether primitives are clipped to the near and far planes.
    pub fn depth_clip(&self) -> bool {
        self.depth_clip_enable.unwrap_or(!self.depth_clamp_enable)
    }

    /// Whether a draw's primitives end up as filled triangles, as lines or as points.
    pub fn rasterized_as(&self) -> PolygonMode {
        [PolygonMode::Point, PolygonMode::Line, self.polygon_mode]
            [self.primitive_topology.corners() as usize - 1]
    }

    /// Whether a colour attachment is blended. A logic op turns blending off for all of them.
    pub fn blends(&self, attachment: usize) -> bool {
        self.color_blend_enable[attachment] && !self.logic_op_enable
    }

    /// Whether the first attachment is blended with the fragment shader's second colour.
    pub fn dual_source_blend(&self) -> bool {
        self.blends(0) && self.color_blend_equation[0].reads_second_source()
    }

    /// Whether this state asks for more than one run of the fragment shader in a pixel of `samples`.
    pub fn shades_samples(&self, samples: SampleCount) -> bool {
        self.sample_shading_enable && self.min_sample_shading * samples as u32 as f32 > 1.0
    }

    /// The samples of a pixel that the sample mask takes away.
    pub fn masked_samples(&self, samples: SampleCount) -> u32 {
        !self.sample_mask & ((1 << samples as u32) - 1)
    }

    pub fn masks_every_sample(&self, samples: SampleCount) -> bool {
        self.masked_samples(samples).count_ones() == samples as u32
    }
}

impl StateCommand {
    pub fn validate(&self, depth: DepthLimits) -> Result<()> {
        match self {
            Self::Viewport(viewports) => {
                check_count(
                    "viewports",
                    viewports.len(),
                    "VUID-vkCmdSetViewportWithCount-viewportCount-03394",
                )?;
                viewports.iter().try_for_each(|viewport| viewport.validate(depth))
            }
            Self::Scissor(scissors) => {
                check_count("scissors", scissors.len(), "VUID-vkCmdSetScissorWithCount-scissorCount-03397")?;
                scissors.iter().try_for_each(Rect2D::validate)
            }
            Self::VertexInput(bindings) => VertexBinding::validate_all(bindings),
            Self::DepthClampRange(range) => range.validate(depth),
            Self::DepthBias(bias) => bias.validate(),
            Self::DepthBounds(bounds) => bounds.validate(depth),
            Self::LineWidth(width) if !width.is_finite() => {
                Err(invalid_argument!("the line width is {width}; it must be a finite number"))
            }
            Self::MinSampleShading(share) => {
                require!(
                    (0.0..=1.0).contains(share),
                    "VUID-VkPipelineMultisampleStateCreateInfo-minSampleShading-00786",
                    "min_sample_shading is {share}; keep it within [0, 1]"
                );
                Ok(())
            }
            Self::BlendConstants(constants) if !constants.iter().all(|value| value.is_finite()) => {
                Err(invalid_argument!("the blend constants {constants:?} must be finite numbers"))
            }
            _ => {
                let last = *self.parts().end() as u64;
                within_limit("the colour attachment's index", last, COLOR_ATTACHMENTS as u64 - 1)
            }
        }
    }
}

fn check_count(what: &str, count: usize, vuid: &'static str) -> Result<()> {
    require!((1..=VIEWPORTS).contains(&count), vuid, "there are {count} {what}; give 1 to {VIEWPORTS}");
    Ok(())
}
