//! The depth comparison, the depth clamp range and the depth bounds.

use super::macros::enums;
use crate::error::{Result, require};

enums! {
    /// `VkCompareOp`: how a new value is compared with the stored one.
    pub enum CompareOp {
        // One bit each for less, equal and greater.
        Never = 0,
        Less = 1,
        Equal = 2,
        LessOrEqual = 3,
        Greater = 4,
        NotEqual = 5,
        GreaterOrEqual = 6,
        Always = 7,
    }
}

/// Which depth values a command may name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum DepthLimits {
    ZeroToOne,
    Unrestricted,
}

impl DepthLimits {
    pub fn check(self, name: &str, depth: f32, vuid: &'static str) -> Result<()> {
        require!(depth.is_finite(), vuid, "{name} is {depth}; it must be a finite number");
        require!(
            self == Self::Unrestricted || (0.0..=1.0).contains(&depth),
            vuid,
            "{name} is {depth}; keep it within [0, 1], or turn on depth_range_unrestricted"
        );
        Ok(())
    }
}

/// The range that depth clamp limits fragments to. It has no effect while clamp is off.
#[doc(alias = "VkDepthClampModeEXT", alias = "VkDepthClampRangeEXT")]
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum DepthClampRange {
    /// From the lower to the higher of the viewport's `min_depth` and `max_depth`.
    #[default]
    Viewport,
    /// One range for all viewports. It may be wider than theirs.
    UserDefined {
        /// The lowest depth that is kept.
        min: f32,
        /// The highest depth that is kept.
        max: f32,
    },
}

impl DepthClampRange {
    pub(crate) fn validate(self, limits: DepthLimits) -> Result<()> {
        let Self::UserDefined { min, max } = self else { return Ok(()) };
        const MIN: &str = "VUID-VkDepthClampRangeEXT-pDepthClampRange-09648";
        const MAX: &str = "VUID-VkDepthClampRangeEXT-pDepthClampRange-09649";
        const ORDER: &str = "VUID-VkDepthClampRangeEXT-pDepthClampRange-00999";
        let reversed = min > max;
        require!(!reversed, ORDER, "the depth clamp range is [{min}, {max}]; put the lower end first");
        limits.check("the depth clamp range's min", min, MIN)?;
        limits.check("the depth clamp range's max", max, MAX)
    }
}

/// The stored depths that pass the depth bounds test, both ends included.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct DepthBounds {
    pub min: f32,
    pub max: f32,
}

impl DepthBounds {
    pub fn validate(self, limits: DepthLimits) -> Result<()> {
        self.check_limits(
            limits,
            "VUID-vkCmdSetDepthBounds-minDepthBounds-00600",
            "VUID-vkCmdSetDepthBounds-maxDepthBounds-00601",
        )?;
        self.check_order("VUID-vkCmdSetDepthBounds-minDepthBounds-10912")
    }

    pub fn check_limits(self, limits: DepthLimits, min: &'static str, max: &'static str) -> Result<()> {
        limits.check("the depth bounds' min", self.min, min)?;
        limits.check("the depth bounds' max", self.max, max)
    }

    pub fn check_order(self, vuid: &'static str) -> Result<()> {
        let Self { min, max } = self;
        require!(min <= max, vuid, "the depth bounds are [{min}, {max}]; put the lower end first");
        Ok(())
    }
}

enums! {
    /// `VkResolveModeFlagBits`: which sample of a pixel a depth or stencil resolve takes.
    #[derive(Default)]
    #[non_exhaustive]
    pub enum ResolveMode {
        /// The first.
        #[default]
        SampleZero = 1,
        /// The least.
        Min = 4,
        /// The greatest.
        Max = 8,
    }
}
