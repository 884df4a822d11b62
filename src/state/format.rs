//! The formats of images and textures.

/// `VkFormat`, for images and textures.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[allow(missing_docs, reason = "the names are Vulkan's")]
#[non_exhaustive]
pub enum Format {
    R8G8B8A8Unorm = 37,
    R8G8B8A8Srgb = 43,
    B8G8R8A8Unorm = 44,
    B8G8R8A8Srgb = 50,
    R16G16B16A16Sfloat = 97,
    R32Uint = 98,
    R32Sfloat = 100,
    R32G32B32A32Sfloat = 109,
    D16Unorm = 124,
    X8D24Unorm = 125,
    D32Sfloat = 126,
    D24UnormS8Uint = 129,
    D32SfloatS8Uint = 130,
}

impl Format {
    /// Whether this is a depth format, with or without stencil.
    pub fn is_depth(self) -> bool {
        matches!(self, Self::D16Unorm | Self::X8D24Unorm | Self::D32Sfloat) || self.has_stencil()
    }

    /// Whether this format holds stencil.
    pub fn has_stencil(self) -> bool {
        matches!(self, Self::D24UnormS8Uint | Self::D32SfloatS8Uint)
    }

    /// The width of a unorm depth value.
    pub(crate) fn unorm_depth_bits(self) -> Option<u32> {
        match self {
            Self::D16Unorm => Some(16),
            Self::X8D24Unorm | Self::D24UnormS8Uint => Some(24),
            _ => None,
        }
    }

    /// The 32-bit words of one stored sample. Depth takes a whole word, and stencil the next.
    pub(crate) fn words(self) -> u32 {
        match self {
            Self::R32G32B32A32Sfloat => 4,
            Self::R16G16B16A16Sfloat | Self::D24UnormS8Uint | Self::D32SfloatS8Uint => 2,
            _ => 1,
        }
    }

    /// The channels of a colour format.
    pub(crate) fn channels(self) -> u32 {
        if matches!(self, Self::R32Uint | Self::R32Sfloat) { 1 } else { 4 }
    }

    pub(crate) fn is_srgb(self) -> bool {
        matches!(self, Self::R8G8B8A8Srgb | Self::B8G8R8A8Srgb)
    }

    pub(crate) fn is_bgra(self) -> bool {
        matches!(self, Self::B8G8R8A8Unorm | Self::B8G8R8A8Srgb)
    }
}

/// `VkSampleCountFlagBits`. Samples lie at Vulkan's standard positions.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum SampleCount {
    /// One sample, at the pixel's centre.
    #[default]
    One = 1,
    /// Four samples.
    Four = 4,
}
