//! How a texture is filtered and addressed.

use super::CompareOp;
use super::macros::enums;
use crate::error::{Result, require};

enums! {
    /// `VkFilter` and `VkSamplerMipmapMode`.
    #[non_exhaustive]
    pub enum Filter {
        Nearest = 0,
        Linear = 1,
    }

    /// `VkSamplerAddressMode`.
    #[non_exhaustive]
    pub enum SamplerAddressMode {
        Repeat = 0,
        MirroredRepeat = 1,
        ClampToEdge = 2,
        ClampToBorder = 3,
        MirrorClampToEdge = 4,
    }

    /// `VkBorderColor`: what a sampler that clamps to the border reads outside the image.
    ///
    /// The `Int` colours are meant for integer formats and the `Float` ones for all others. Here either kind
    /// gives the 0 and 1 of the format's own type.
    #[non_exhaustive]
    pub enum BorderColor {
        FloatTransparentBlack = 0,
        IntTransparentBlack = 1,
        FloatOpaqueBlack = 2,
        IntOpaqueBlack = 3,
        FloatOpaqueWhite = 4,
        IntOpaqueWhite = 5,
    }
}

impl BorderColor {
    /// Whether each channel is 1, and not 0.
    pub(crate) fn ones(self) -> [bool; 4] {
        match self {
            Self::FloatTransparentBlack | Self::IntTransparentBlack => [false; 4],
            Self::FloatOpaqueBlack | Self::IntOpaqueBlack => [false, false, false, true],
            Self::FloatOpaqueWhite | Self::IntOpaqueWhite => [true; 4],
        }
    }
}

/// Vulkan's `maxSamplerLodBias`.
const MAX_LOD_BIAS: f32 = 16.0;
/// Vulkan's `maxSamplerAnisotropy`.
const MAX_ANISOTROPY: f32 = 16.0;

/// `VkSamplerCreateInfo`. A sampler is a plain value here, bound as it is.
///
/// ```
/// use zraster::{BorderColor, CompareOp, Filter, Sampler, SamplerAddressMode};
///
/// // For a floor that is seen at a low angle.
/// let floor = Sampler::new(Filter::Linear).address_mode(SamplerAddressMode::Repeat).max_anisotropy(8.0);
///
/// // For a shadow map, outside which everything is lit.
/// let shadows = Sampler::new(Filter::Linear)
///     .compare_op(CompareOp::LessOrEqual)
///     .address_mode(SamplerAddressMode::ClampToBorder)
///     .border_color(BorderColor::FloatOpaqueWhite);
/// ```
#[doc(alias = "vkCreateSampler")]
#[derive(Clone, Copy, Debug, PartialEq)]
#[must_use]
pub struct Sampler {
    pub(crate) mag_filter: Filter,
    pub(crate) min_filter: Filter,
    pub(crate) mipmap_mode: Filter,
    pub(crate) address_modes: [SamplerAddressMode; 3],
    pub(crate) min_lod: f32,
    pub(crate) max_lod: f32,
    pub(crate) compare_op: Option<CompareOp>,
    pub(crate) mip_lod_bias: f32,
    /// 1 turns anisotropic filtering off.
    pub(crate) max_anisotropy: f32,
    pub(crate) border_color: BorderColor,
    /// The bits of a colour that replaces it.
    pub(crate) custom_border: Option<[u32; 4]>,
    pub(crate) unnormalized_coordinates: bool,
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
            mip_lod_bias: 0.0,
            max_anisotropy: 1.0,
            border_color: BorderColor::FloatTransparentBlack,
            custom_border: None,
            unnormalized_coordinates: false,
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

    /// Makes this a comparison sampler, which compares the reference with each texel.
    pub fn compare_op(self, op: CompareOp) -> Self {
        Self { compare_op: Some(op), ..self }
    }

    /// Adds `bias`, from -16 to 16, to every level of detail. A negative bias sharpens.
    pub fn mip_lod_bias(self, bias: f32) -> Self {
        Self { mip_lod_bias: bias, ..self }
    }

    /// Takes up to `samples`, from 1 to 16, along the longer side of a pixel's footprint, so that a surface
    /// seen at a low angle stays sharp. The default, 1, turns that off.
    #[doc(alias = "anisotropyEnable")]
    pub fn max_anisotropy(self, samples: f32) -> Self {
        Self { max_anisotropy: samples, ..self }
    }

    /// Sets the colour outside the image. The default is transparent black.
    pub fn border_color(self, border_color: BorderColor) -> Self {
        Self { border_color, custom_border: None, ..self }
    }

    /// Sets any linear RGBA as the colour outside the image, for all formats but the integer ones. It is clamped to
    /// the range of a normalized format.
    #[doc(alias = "VK_EXT_custom_border_color")]
    pub fn custom_border_color(self, rgba: [f32; 4]) -> Self {
        self.custom_integer_border_color(rgba.map(f32::to_bits))
    }

    /// The same for the integer formats. Cast signed values to `u32`.
    pub fn custom_integer_border_color(self, rgba: [u32; 4]) -> Self {
        Self { custom_border: Some(rgba), ..self }
    }

    /// Makes coordinates count in texels, and not from 0 to 1.
    ///
    /// Such a sampler reads the first level only, so this also sets the level range and the mipmap mode.
    pub fn unnormalized_coordinates(self) -> Self {
        Self { unnormalized_coordinates: true, ..self.mipmap_mode(Filter::Nearest).lod_range(0.0, 0.0) }
    }

    pub(crate) fn filters(&self) -> bool {
        [self.mag_filter, self.min_filter, self.mipmap_mode].contains(&Filter::Linear)
    }

    pub(crate) fn validate(&self) -> Result<()> {
        let Self { min_lod, max_lod, mip_lod_bias, max_anisotropy, .. } = *self;
        require!(
            min_lod <= max_lod,
            "VUID-VkSamplerCreateInfo-maxLod-01973",
            "the sampler's level range is [{min_lod}, {max_lod}]; put the lower end first"
        );
        require!(
            mip_lod_bias.abs() <= MAX_LOD_BIAS,
            "VUID-VkSamplerCreateInfo-mipLodBias-01069",
            "the sampler's LOD bias is {mip_lod_bias}; it must lie within ±{MAX_LOD_BIAS}"
        );
        require!(
            (1.0..=MAX_ANISOTROPY).contains(&max_anisotropy),
            "VUID-VkSamplerCreateInfo-anisotropyEnable-01071",
            "the sampler's anisotropy is {max_anisotropy}; it must be from 1 to {MAX_ANISOTROPY}"
        );
        if self.unnormalized_coordinates { self.validate_unnormalized() } else { Ok(()) }
    }

    fn validate_unnormalized(&self) -> Result<()> {
        use SamplerAddressMode::{ClampToBorder, ClampToEdge};
        let rules = [
            (
                self.min_filter == self.mag_filter,
                "VUID-VkSamplerCreateInfo-unnormalizedCoordinates-01072",
                "the same filter for minification and magnification",
            ),
            (
                self.mipmap_mode == Filter::Nearest,
                "VUID-VkSamplerCreateInfo-unnormalizedCoordinates-01073",
                "the nearest mipmap mode",
            ),
            (
                [self.min_lod, self.max_lod] == [0.0; 2],
                "VUID-VkSamplerCreateInfo-unnormalizedCoordinates-01074",
                "the level range [0, 0]",
            ),
            (
                self.address_modes[..2].iter().all(|mode| matches!(mode, ClampToEdge | ClampToBorder)),
                "VUID-VkSamplerCreateInfo-unnormalizedCoordinates-01075",
                "u and v clamped to the edge or the border",
            ),
            (
                self.max_anisotropy == 1.0,
                "VUID-VkSamplerCreateInfo-unnormalizedCoordinates-01076",
                "no anisotropy",
            ),
            (
                self.compare_op.is_none(),
                "VUID-VkSamplerCreateInfo-unnormalizedCoordinates-01077",
                "no compare_op",
            ),
        ];
        for (holds, vuid, need) in rules {
            require!(holds, vuid, "a sampler with unnormalized coordinates needs {need}");
        }
        Ok(())
    }
}
