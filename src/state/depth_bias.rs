//! Depth bias, and the choice of its unit that `VK_EXT_depth_bias_control` adds.

use super::macros::enums;
use crate::error::{Result, invalid_argument};

/// The offset `m * slope_factor + r * constant_factor` that is added to a polygon's depth.
///
/// `m` is the larger of its depth's slopes in x and y, and `r` the depth format's smallest step.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct DepthBias {
    /// Multiplies `r`.
    pub constant_factor: f32,
    /// Limits the offset: from above if positive, from below if negative. Zero and NaN set no limit.
    pub clamp: f32,
    /// Multiplies `m`.
    pub slope_factor: f32,
}

impl DepthBias {
    pub(crate) fn validate(self) -> Result<()> {
        if self.constant_factor.is_finite() && self.slope_factor.is_finite() {
            return Ok(());
        }
        Err(invalid_argument!("the factors of {self:?} must be finite numbers"))
    }
}

enums! {
    /// `VkDepthBiasRepresentationEXT`: what `r`, the unit of a bias's `constant_factor`, stands for.
    #[derive(Default)]
    #[non_exhaustive]
    pub enum DepthBiasRepresentation {
        /// The smallest step of the attachment's format. For a float format, that depends on the polygon's depth.
        #[default]
        LeastRepresentableValueFormat = 0,
        /// The smallest step of a unorm format, even if the attachment is float. That counts as 24 bits.
        LeastRepresentableValueForceUnorm = 1,
        /// One, so that the constant factor is itself a depth, as in Direct3D 9.
        Float = 2,
    }
}

/// `VkDepthBiasRepresentationInfoEXT`.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct DepthBiasUnit {
    pub representation: DepthBiasRepresentation,
    /// Whether the step of a unorm format is `2^-n`, and not `1 / (2^n - 1)`.
    pub exact: bool,
}

impl DepthBiasUnit {
    /// `1 / r` for an attachment with so many unorm bits, or `None` if `r` depends on the polygon.
    pub fn steps(self, unorm_bits: Option<u32>) -> Option<f64> {
        let bits = match self.representation {
            DepthBiasRepresentation::LeastRepresentableValueFormat => unorm_bits?,
            DepthBiasRepresentation::LeastRepresentableValueForceUnorm => {
                unorm_bits.unwrap_or(f32::MANTISSA_DIGITS)
            }
            DepthBiasRepresentation::Float => return Some(1.0),
        };
        Some(f64::from((1 << bits) - u32::from(!self.exact)))
    }
}
