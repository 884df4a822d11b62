//! How images and textures appear to wgpu, whose textures are what shaders sample.
//!
//! WebGPU lacks several of Vulkan's formats, and all swizzles. Such texels are converted to a wider format
//! that holds every value exactly.

use super::image::{Image, ImageViewType, Swizzle};
use crate::device::Device;
use crate::shader::NumericType;
use crate::state::{Encoding, Format, ImageAspects, TexelLayout};

/// What a shader's declaration and sampler must agree with, and what it needs to filter for itself.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct SamplingTraits {
    pub view_type: ImageViewType,
    /// `None` for an imported texture.
    pub format: Option<Format>,
    pub kind: NumericType,
    /// Whether the adapter can filter the texture. Vulkan's rule is in [`Format::features`].
    pub filterable: bool,
    /// A comparison's reference is clamped to [0, 1] for these.
    pub unorm_depth: bool,
    /// Of the first level. The third is the number of layers, or the depth.
    pub extent: [u32; 3],
    pub levels: u32,
    /// The wgpu texture has a pixel's samples side by side, and so is this many times as wide.
    pub samples: u32,
    /// Where that is too wide for the device, the image is cut into this many panels of equal width, which lie one
    /// below another.
    pub panels: u32,
    pub channels: u32,
    pub texture_format: wgpu::TextureFormat,
}

impl SamplingTraits {
    /// For a single-sampled colour texture.
    pub(super) fn new(
        device: &Device,
        texture_format: wgpu::TextureFormat,
        view_type: ImageViewType,
        extent: [u32; 3],
        levels: u32,
    ) -> Self {
        use wgpu::TextureSampleType as Type;
        let sample_type = texture_format.sample_type(None, Some(device.wgpu_device().features()));
        Self {
            view_type,
            format: None,
            kind: match sample_type {
                Some(Type::Sint) => NumericType::Sint,
                Some(Type::Uint) => NumericType::Uint,
                _ => NumericType::Float,
            },
            filterable: sample_type == Some(Type::Float { filterable: true }),
            unorm_depth: false,
            extent,
            levels,
            samples: 1,
            panels: 1,
            channels: texture_format.components().into(),
            texture_format,
        }
    }

    /// For a texture that holds the first of `aspects` of `format`.
    pub(super) fn holding(self, format: Format, aspects: ImageAspects) -> Self {
        let depth = aspects.contains(ImageAspects::DEPTH);
        Self {
            format: Some(format),
            filterable: self.filterable && !depth,
            unorm_depth: depth && format.unorm_depth_bits().is_some(),
            channels: format.channels(),
            ..self
        }
    }
}

impl Format {
    /// What a shader reads from and writes to the format's first aspect.
    pub(crate) fn numeric_type(self) -> NumericType {
        match self.layout().encoding {
            Encoding::Uint => NumericType::Uint,
            Encoding::Sint => NumericType::Sint,
            _ => NumericType::Float,
        }
    }
}

impl Image {
    /// The format of the copy that shaders sample.
    pub(crate) fn sampled_format(&self) -> Format {
        let (format, swizzled) = (self.format().decoded(), self.view().swizzle != Swizzle::RGBA);
        // An image pads a narrow texel to a word, so its rows are not those of a texture of that format.
        if wgpu_format(format).is_some() && format.texel_bytes() >= 4 && !swizzled {
            return format;
        }
        widened(&format.aspect_layout(self.aspects()), swizzled).0
    }

    pub(crate) fn sampling_traits(&self) -> SamplingTraits {
        let ([width, height], layers) = (self.extent(), self.layer_count());
        let format = wgpu_format(self.sampled_format()).expect("a sampled format is one of wgpu's");
        let extent = [width, height, layers];
        let traits = SamplingTraits::new(self.device(), format, self.view_type(), extent, self.level_count());
        let samples = self.samples() as u32;
        let widest = self.device().limits().max_texture_dimension_2d / samples;
        let panels = if samples == 1 { 1 } else { width.div_ceil(widest) };
        SamplingTraits { samples, panels, ..traits.holding(self.format(), self.aspects()) }
    }
}

/// A format of whole words that holds every value of `layout`, in any channel if it is `swizzled`.
pub(super) fn widened(layout: &TexelLayout, swizzled: bool) -> (Format, wgpu::TextureFormat) {
    let one_channel = layout.channels() == 1 && !swizzled;
    let format = match (layout.encoding, layout.widths[0], one_channel) {
        (Encoding::Unorm, 8, _) if !layout.srgb => Format::R8G8B8A8Unorm,
        (Encoding::Snorm, 8, _) => Format::R8G8B8A8Snorm,
        (Encoding::Uint, 8, false) => Format::R8G8B8A8Uint,
        (Encoding::Sint, 8, false) => Format::R8G8B8A8Sint,
        (Encoding::Sfloat, ..=16, _) => Format::R16G16B16A16Sfloat,
        (Encoding::Uint, _, true) => Format::R32Uint,
        (Encoding::Uint, _, false) => Format::R32G32B32A32Uint,
        (Encoding::Sint, _, true) => Format::R32Sint,
        (Encoding::Sint, _, false) => Format::R32G32B32A32Sint,
        (_, _, true) => Format::R32Sfloat,
        (_, _, false) => Format::R32G32B32A32Sfloat,
    };
    (format, wgpu_format(format).expect("WebGPU has each of these"))
}

/// WebGPU's colour format with the same bytes, if it has one without an optional feature.
pub(crate) fn wgpu_format(format: Format) -> Option<wgpu::TextureFormat> {
    use wgpu::TextureFormat as To;
    Some(match format {
        Format::R8Unorm => To::R8Unorm,
        Format::R8Snorm => To::R8Snorm,
        Format::R8Uint => To::R8Uint,
        Format::R8Sint => To::R8Sint,
        Format::R8G8Unorm => To::Rg8Unorm,
        Format::R8G8Snorm => To::Rg8Snorm,
        Format::R8G8Uint => To::Rg8Uint,
        Format::R8G8Sint => To::Rg8Sint,
        Format::R8G8B8A8Unorm | Format::A8B8G8R8Unorm => To::Rgba8Unorm,
        Format::R8G8B8A8Snorm | Format::A8B8G8R8Snorm => To::Rgba8Snorm,
        Format::R8G8B8A8Uint | Format::A8B8G8R8Uint => To::Rgba8Uint,
        Format::R8G8B8A8Sint | Format::A8B8G8R8Sint => To::Rgba8Sint,
        Format::R8G8B8A8Srgb | Format::A8B8G8R8Srgb => To::Rgba8UnormSrgb,
        Format::B8G8R8A8Unorm => To::Bgra8Unorm,
        Format::B8G8R8A8Srgb => To::Bgra8UnormSrgb,
        Format::A2B10G10R10Unorm => To::Rgb10a2Unorm,
        Format::A2B10G10R10Uint => To::Rgb10a2Uint,
        Format::R16Uint => To::R16Uint,
        Format::R16Sint => To::R16Sint,
        Format::R16Sfloat => To::R16Float,
        Format::R16G16Uint => To::Rg16Uint,
        Format::R16G16Sint => To::Rg16Sint,
        Format::R16G16Sfloat => To::Rg16Float,
        Format::R16G16B16A16Uint => To::Rgba16Uint,
        Format::R16G16B16A16Sint => To::Rgba16Sint,
        Format::R16G16B16A16Sfloat => To::Rgba16Float,
        Format::R32Uint => To::R32Uint,
        Format::R32Sint => To::R32Sint,
        Format::R32Sfloat => To::R32Float,
        Format::R32G32Uint => To::Rg32Uint,
        Format::R32G32Sint => To::Rg32Sint,
        Format::R32G32Sfloat => To::Rg32Float,
        Format::R32G32B32A32Uint => To::Rgba32Uint,
        Format::R32G32B32A32Sint => To::Rgba32Sint,
        Format::R32G32B32A32Sfloat => To::Rgba32Float,
        Format::B10G11R11Ufloat => To::Rg11b10Ufloat,
        Format::E5B9G9R9Ufloat => To::Rgb9e5Ufloat,
        _ => return None,
    })
}

impl ImageViewType {
    /// WebGPU's 1D textures have neither mip levels nor layers, so ours are 2D and one texel high.
    pub(crate) fn view_dimension(self) -> wgpu::TextureViewDimension {
        match self {
            Self::D1 | Self::D2 => wgpu::TextureViewDimension::D2,
            Self::D1Array | Self::D2Array => wgpu::TextureViewDimension::D2Array,
            Self::Cube => wgpu::TextureViewDimension::Cube,
            Self::CubeArray => wgpu::TextureViewDimension::CubeArray,
            Self::D3 => wgpu::TextureViewDimension::D3,
        }
    }
}

/// A texture with these traits, which is only ever viewed as `dimension`. OpenGL must know that in advance.
pub(crate) fn texture_descriptor<'a>(
    label: Option<&'a str>,
    traits: &SamplingTraits,
    dimension: wgpu::TextureViewDimension,
) -> wgpu::TextureDescriptor<'a> {
    use wgpu::TextureUsages as Usage;
    let [width, height, depth_or_array_layers] = traits.extent;
    let (width, height) = (width.div_ceil(traits.panels) * traits.samples, height * traits.panels);
    wgpu::TextureDescriptor {
        label: label.or(Some("texture")),
        size: wgpu::Extent3d { width, height, depth_or_array_layers },
        mip_level_count: traits.levels,
        sample_count: 1,
        dimension: dimension.compatible_texture_dimension(),
        format: traits.texture_format,
        usage: Usage::TEXTURE_BINDING | Usage::COPY_DST | Usage::COPY_SRC,
        view_formats: &[],
        texture_binding_view_dimension: Some(dimension),
    }
}

impl SamplingTraits {
    /// Checks the wgpu texture's size against the device's limits.
    pub(crate) fn check_limits(&self, limits: &wgpu::Limits) -> crate::error::Result<()> {
        use crate::error::within_limit;
        let [width, height, slices] = self.extent;
        if self.view_type == ImageViewType::D3 {
            return within_limit(
                "a 3D texture's side",
                width.max(height).max(slices),
                limits.max_texture_dimension_3d,
            );
        }
        let side = limits.max_texture_dimension_2d;
        if self.panels > 1 {
            within_limit(
                "the height of a multisampled image of this width that a shader reads",
                height,
                side / self.panels,
            )?;
        } else {
            within_limit("a sampled image's side", width.max(height), side)?;
        }
        within_limit("the number of layers", slices, limits.max_texture_array_layers)
    }
}
