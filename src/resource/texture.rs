//! Textures: what shaders sample, through the adapter's own samplers.

use wgpu::util::DeviceExt;

use crate::device::Device;
use crate::error::{Error, Result, require, within_limit};
use crate::shader::{NumericType, TextureDimension};
use crate::state::Format;

/// The shape of a texture, for [`Device::create_texture`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[must_use]
pub struct TextureInfo {
    pub(crate) format: Format,
    /// The third is the number of layers, or the depth.
    pub(crate) extent: [u32; 3],
    pub(crate) dimension: TextureDimension,
    pub(crate) mip_levels: u32,
}

/// What a shader's declaration and sampler must agree with.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct SamplingTraits {
    pub dimension: TextureDimension,
    pub kind: NumericType,
    pub filterable: bool,
    /// A comparison's reference is clamped to [0, 1] for these.
    pub unorm_depth: bool,
}

/// A texture for shaders to sample. Clones share one texture.
#[derive(Clone, Debug)]
pub struct Texture {
    device: Device,
    view: wgpu::TextureView,
    traits: SamplingTraits,
}

impl TextureInfo {
    /// A 2D texture of a colour format, with one mip level.
    pub fn new(format: Format, width: u32, height: u32) -> Self {
        Self { format, extent: [width, height, 1], dimension: TextureDimension::D2, mip_levels: 1 }
    }

    /// Sets the number of mip levels.
    pub fn mip_levels(self, mip_levels: u32) -> Self {
        Self { mip_levels, ..self }
    }

    /// Makes it an array of 2D textures.
    pub fn array_layers(self, layers: u32) -> Self {
        self.stacked(TextureDimension::D2Array, layers)
    }

    /// Makes it a cube, with the faces +x, -x, +y, -y, +z and -z.
    pub fn cube(self) -> Self {
        self.stacked(TextureDimension::Cube, 6)
    }

    /// Makes it a 3D texture.
    pub fn depth(self, depth: u32) -> Self {
        self.stacked(TextureDimension::D3, depth)
    }

    fn stacked(self, dimension: TextureDimension, count: u32) -> Self {
        Self { extent: [self.extent[0], self.extent[1], count], dimension, ..self }
    }

    pub(super) fn traits(&self, device: &Device) -> SamplingTraits {
        let kind = if self.format == Format::R32Uint { NumericType::Uint } else { NumericType::Float };
        let sample_type = wgpu_format(self.format).sample_type(None, Some(device.wgpu_device().features()));
        let filterable = sample_type == Some(wgpu::TextureSampleType::Float { filterable: true });
        SamplingTraits { dimension: self.dimension, kind, filterable, unorm_depth: false }
    }

    pub(super) fn allocate(&self, device: &Device, more_usage: wgpu::TextureUsages) -> Result<wgpu::Texture> {
        let mut descriptor = self.descriptor();
        descriptor.usage |= more_usage;
        device.scoped(|| Ok(device.wgpu_device().create_texture(&descriptor)))
    }

    fn descriptor(&self) -> wgpu::TextureDescriptor<'static> {
        use wgpu::TextureUsages as Usage;
        let [width, height, depth_or_array_layers] = self.extent;
        let three_d = self.dimension == TextureDimension::D3;
        wgpu::TextureDescriptor {
            label: Some("texture"),
            size: wgpu::Extent3d { width, height, depth_or_array_layers },
            mip_level_count: self.mip_levels,
            sample_count: 1,
            dimension: if three_d { wgpu::TextureDimension::D3 } else { wgpu::TextureDimension::D2 },
            format: wgpu_format(self.format),
            usage: Usage::TEXTURE_BINDING | Usage::COPY_DST | Usage::COPY_SRC,
            view_formats: &[],
            texture_binding_view_dimension: Some(view_dimension(self.dimension)),
        }
    }

    fn validate(&self, limits: &wgpu::Limits, given_bytes: u64) -> Result<()> {
        let [width, height, layers] = self.extent;
        if self.format.is_depth() {
            return Err(Error::Unsupported("a texture of a depth format; bind a depth Image instead".into()));
        }
        super::image::check_extent(width, height)?;
        require!(layers > 0, "VUID-VkImageCreateInfo-arrayLayers-00948", "the depth or layer count is 0");
        require!(
            self.dimension != TextureDimension::Cube || width == height,
            "VUID-VkImageCreateInfo-flags-08865",
            "a cube's faces are {width} by {height}; they must be square"
        );
        if self.dimension == TextureDimension::D3 {
            within_limit(
                "a 3D texture's side",
                width.max(height).max(layers),
                limits.max_texture_dimension_3d,
            )?;
        } else {
            within_limit("the number of layers", layers, limits.max_texture_array_layers)?;
        }
        let descriptor = self.descriptor();
        let most = descriptor.size.max_mips(descriptor.dimension);
        require!(
            (1..=most).contains(&self.mip_levels),
            "VUID-VkImageCreateInfo-mipLevels-00958",
            "the texture has {} mip levels; at this extent it can have 1 to {most}",
            self.mip_levels
        );
        let levels = (0..self.mip_levels).filter_map(|level| descriptor.mip_level_size(level));
        let texels: u64 = levels
            .map(|size| u64::from(size.width * size.height) * u64::from(size.depth_or_array_layers))
            .sum();
        let needed = texels * u64::from(self.format.words()) * 4;
        if given_bytes != needed {
            return Err(Error::InvalidArgument(format!(
                "the texture needs {needed} bytes, not {given_bytes}"
            )));
        }
        Ok(())
    }
}

impl Device {
    /// Creates a texture. `texels` holds the mip levels from the largest on, each with all its layers,
    /// and no padding.
    pub fn create_texture<T: bytemuck::NoUninit>(&self, info: &TextureInfo, texels: &[T]) -> Result<Texture> {
        let bytes: &[u8] = bytemuck::cast_slice(texels);
        info.validate(self.limits(), bytes.len() as u64)?;
        let view = self.scoped(|| {
            let order = wgpu::util::TextureDataOrder::MipMajor;
            let texture = self.wgpu_device().create_texture_with_data(
                self.wgpu_queue(),
                &info.descriptor(),
                order,
                bytes,
            );
            let dimension = Some(view_dimension(info.dimension));
            Ok(texture.create_view(&wgpu::TextureViewDescriptor { dimension, ..Default::default() }))
        })?;
        Ok(Texture { device: self.clone(), view, traits: info.traits(self) })
    }

    /// Samples a texture of this device's wgpu device, with no copy. It needs `TEXTURE_BINDING` usage and
    /// one sample a texel. Of a depth-stencil format, shaders see the depth.
    pub fn import_texture(
        &self,
        texture: &wgpu::Texture,
        dimension: wgpu::TextureViewDimension,
    ) -> Result<Texture> {
        use wgpu::TextureSampleType as Type;
        let format = texture.format();
        let aspect =
            if format.has_depth_aspect() { wgpu::TextureAspect::DepthOnly } else { wgpu::TextureAspect::All };
        let ours =
            [TextureDimension::D2, TextureDimension::D2Array, TextureDimension::Cube, TextureDimension::D3]
                .into_iter()
                .find(|ours| view_dimension(*ours) == dimension);
        let sample_type = format.sample_type(Some(aspect), Some(self.wgpu_device().features()));
        let (Some(ours), Some(sample_type), 1) = (ours, sample_type, texture.sample_count()) else {
            let samples = texture.sample_count();
            return Err(Error::Unsupported(format!(
                "a {dimension:?} texture of {format:?} with {samples} samples"
            )));
        };
        if !texture.usage().contains(wgpu::TextureUsages::TEXTURE_BINDING) {
            return Err(Error::InvalidArgument(
                "the imported texture was not created with TEXTURE_BINDING".into(),
            ));
        }
        let kind = match sample_type {
            Type::Float { .. } | Type::Depth => NumericType::Float,
            Type::Sint => NumericType::Sint,
            Type::Uint => NumericType::Uint,
        };
        let descriptor =
            wgpu::TextureViewDescriptor { dimension: Some(dimension), aspect, ..Default::default() };
        let view = self.scoped(|| Ok(texture.create_view(&descriptor)))?;
        let filterable = sample_type == Type::Float { filterable: true };
        let unorm_depth = matches!(
            format,
            wgpu::TextureFormat::Depth16Unorm
                | wgpu::TextureFormat::Depth24Plus
                | wgpu::TextureFormat::Depth24PlusStencil8
        );
        Ok(Texture {
            device: self.clone(),
            view,
            traits: SamplingTraits { dimension: ours, kind, filterable, unorm_depth },
        })
    }
}

impl Texture {
    /// The wgpu texture underneath.
    pub fn wgpu_texture(&self) -> &wgpu::Texture {
        self.view.texture()
    }

    pub(crate) fn view(&self) -> &wgpu::TextureView {
        &self.view
    }

    pub(crate) fn device(&self) -> &Device {
        &self.device
    }

    pub(crate) fn traits(&self) -> SamplingTraits {
        self.traits
    }
}

impl PartialEq for Texture {
    fn eq(&self, other: &Self) -> bool {
        self.view == other.view
    }
}

pub(crate) fn view_dimension(dimension: TextureDimension) -> wgpu::TextureViewDimension {
    match dimension {
        TextureDimension::D2 => wgpu::TextureViewDimension::D2,
        TextureDimension::D2Array => wgpu::TextureViewDimension::D2Array,
        TextureDimension::Cube => wgpu::TextureViewDimension::Cube,
        TextureDimension::D3 => wgpu::TextureViewDimension::D3,
    }
}

pub(crate) fn wgpu_format(format: Format) -> wgpu::TextureFormat {
    use wgpu::TextureFormat as To;
    match format {
        Format::R8G8B8A8Unorm => To::Rgba8Unorm,
        Format::R8G8B8A8Srgb => To::Rgba8UnormSrgb,
        Format::B8G8R8A8Unorm => To::Bgra8Unorm,
        Format::B8G8R8A8Srgb => To::Bgra8UnormSrgb,
        Format::R16G16B16A16Sfloat => To::Rgba16Float,
        Format::R32Uint => To::R32Uint,
        Format::R32Sfloat => To::R32Float,
        Format::R32G32B32A32Sfloat => To::Rgba32Float,
        Format::D16Unorm => To::Depth16Unorm,
        Format::X8D24Unorm => To::Depth24Plus,
        Format::D32Sfloat => To::Depth32Float,
        Format::D24UnormS8Uint => To::Depth24PlusStencil8,
        Format::D32SfloatS8Uint => To::Depth32FloatStencil8,
    }
}
