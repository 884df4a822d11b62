//! How a texture is filtered and addressed.

use super::CompareOp;
use crate::error::{Result, require};

/// `VkFilter` and `VkSamplerMipmapMode`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[allow(missing_docs, reason = "the names are Vulkan's")]
#[non_exhaustive]
pub enum Filter {
    Nearest = 0,
    Linear = 1,
}

/// `VkSamplerAddressMode`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[allow(missing_docs, reason = "the names are Vulkan's")]
#[non_exhaustive]
pub enum SamplerAddressMode {
    Repeat = 0,
    MirroredRepeat = 1,
    ClampToEdge = 2,
}

/// `VkSamplerCreateInfo`. A sampler is a plain value here, bound as it is.
#[doc(alias = "vkCreateSampler")]
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Sampler {
    pub(crate) mag_filter: Filter,
    pub(crate) min_filter: Filter,
    pub(crate) mipmap_mode: Filter,
    pub(crate) address_modes: [SamplerAddressMode; 3],
    pub(crate) min_lod: f32,
    pub(crate) max_lod: f32,
    pub(crate) compare_op: Option<CompareOp>,
}

impl Sampler {
    /// Uses `filter` within and between all mip levels, and clamps to the edge.
    pub fn new(filter: Filter) -> Self {
        Self {
            mag_filter: filter,
            min_filter: filter,
            mipmap_mode: filter,
            address_modes: [SamplerAddressMode::ClampToEdge; 3],
            min_lod: 0.0,
            max_lod: 32.0,
            compare_op: None,
        }
    }

    /// Sets the filter for magnification.
    pub fn mag_filter(self, mag_filter: Filter) -> Self {
        Self { mag_filter, ..self }
    }

    /// Sets the filter for minification.
    pub fn min_filter(self, min_filter: Filter) -> Self {
        Self { min_filter, ..self }
    }

    /// Sets the filter between mip levels.
    pub fn mipmap_mode(self, mipmap_mode: Filter) -> Self {
        Self { mipmap_mode, ..self }
    }

    /// Sets one address mode for all axes.
    pub fn address_mode(self, mode: SamplerAddressMode) -> Self {
        self.address_modes([mode; 3])
    }

    /// Sets the address modes of u, v and w.
    pub fn address_modes(self, address_modes: [SamplerAddressMode; 3]) -> Self {
        Self { address_modes, ..self }
    }

    /// Limits the level of detail.
    pub fn lod_range(self, min_lod: f32, max_lod: f32) -> Self {
        Self { min_lod, max_lod, ..self }
    }

    /// Makes this a comparison sampler, which holds the reference against each texel.
    pub fn compare_op(self, op: CompareOp) -> Self {
        Self { compare_op: Some(op), ..self }
    }

    pub(crate) fn filters(&self) -> bool {
        [self.mag_filter, self.min_filter, self.mipmap_mode].contains(&Filter::Linear)
    }

    pub(crate) fn validate(&self) -> Result<()> {
        let Self { min_lod, max_lod, .. } = *self;
        require!(
            0.0 <= min_lod && min_lod <= max_lod,
            "VUID-VkSamplerCreateInfo-maxLod-01973",
            "the sampler's level range is [{min_lod}, {max_lod}]; it must rise, from 0 or above"
        );
        Ok(())
    }
}
