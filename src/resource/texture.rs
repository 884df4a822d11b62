//! Textures: texels that shaders sample and nothing draws to.

use std::borrow::Cow;
use std::sync::{Arc, OnceLock};

use wgpu::util::DeviceExt;

use super::image::{ImageInfo, ImageViewType};
use super::sampling::{SamplingTraits, texture_descriptor, wgpu_format, widened};
use super::texel;
use crate::device::Device;
use crate::error::{Error, Result, invalid_argument};
use crate::state::SampleCount;

/// A texture for shaders to sample. Clones share one texture.
///
/// ```
/// use zraster::{Device, Filter, Format, ImageInfo, Sampler};
///
/// let device = Device::new()?;
/// let info = ImageInfo::new(Format::R8Unorm, 2, 2).mip_levels(2).label("checks");
/// let checks = device.create_texture_with(&info, &[0_u8, 255, 255, 0, 128])?;
///
/// let mut commands = device.begin_commands();
/// commands.bind_texture(0, 0, &checks)?;
/// commands.bind_sampler(0, 1, Sampler::new(Filter::Linear))?;
/// # Ok::<(), zraster::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Texture {
    device: Device,
    view: wgpu::TextureView,
    traits: SamplingTraits,
    label: Option<Arc<str>>,
    original: Option<Arc<Original>>,
}

/// What a texture was made from. It is kept only where the wgpu texture cannot give it back.
#[derive(Debug)]
struct Original {
    info: ImageInfo,
    texels: Vec<u8>,
    /// OpenGL cannot view a cube as an array, so there it takes a second texture.
    as_array: OnceLock<wgpu::TextureView>,
}

impl ImageInfo {
    pub(crate) fn check_length(&self, given: usize) -> Result<()> {
        let needed: u64 = (0..self.level_count()).map(|level| self.level_bytes(level)).sum();
        if given as u64 != needed {
            return Err(invalid_argument!("the texture needs {needed} bytes, not {given}"));
        }
        Ok(())
    }

    /// The texels in the wgpu texture's format.
    fn converted<'a>(&self, texels: &'a [u8]) -> Cow<'a, [u8]> {
        if wgpu_format(self.format).is_some() {
            return texels.into();
        }
        let from = self.format.layout();
        let to = widened(&from, false).0.layout();
        let mut converted = Vec::new();
        for bytes in texels.chunks_exact(self.format.texel_bytes() as usize) {
            let mut words = [0; 4];
            texel::store_bytes(self.format, &from, bytes, &mut words);
            let words = texel::encode_texel(&to, texel::decode_texel(&from, &words));
            converted.extend_from_slice(bytemuck::cast_slice(&words[..to.words() as usize]));
        }
        converted.into()
    }

    fn upload(
        &self,
        device: &Device,
        traits: &SamplingTraits,
        dimension: wgpu::TextureViewDimension,
        texels: &[u8],
    ) -> Result<wgpu::TextureView> {
        let texels = self.converted(texels);
        let view = device.scoped(|| {
            let texture = device.wgpu_device().create_texture_with_data(
                device.wgpu_queue(),
                &texture_descriptor(self.label.as_deref(), traits, dimension),
                wgpu::util::TextureDataOrder::MipMajor,
                &texels,
            );
            let dimension = Some(dimension);
            Ok(texture.create_view(&wgpu::TextureViewDescriptor { dimension, ..Default::default() }))
        })?;
        device.note_created(texels.len() as u64);
        device.note_upload(texels.len())?;
        Ok(view)
    }
}

impl Texture {
    pub(crate) fn new(device: &Device, info: &ImageInfo, texels: &[u8]) -> Result<Self> {
        let ImageInfo { format, view_type, extent, .. } = *info;
        info.validate()?;
        if info.samples != SampleCount::One {
            return Err(invalid_argument!("a texture has one sample a texel; for more, create an image"));
        }
        let texture_format = wgpu_format(format).unwrap_or_else(|| widened(&format.layout(), false).1);
        let traits = SamplingTraits::new(device, texture_format, view_type, extent, info.level_count())
            .holding(format, format.aspects());
        traits.check_limits(device.limits())?;
        info.check_length(texels.len())?;
        let view = info.upload(device, &traits, view_type.view_dimension(), texels)?;
        let opengl_cube = matches!(view_type, ImageViewType::Cube | ImageViewType::CubeArray)
            && device.adapter_info().backend == wgpu::Backend::Gl;
        let original = (opengl_cube || wgpu_format(format).is_none()).then(|| {
            Original { info: info.clone(), texels: texels.to_vec(), as_array: OnceLock::new() }.into()
        });
        Ok(Self {
            device: device.clone(),
            view,
            traits,
            label: info.label.as_deref().map(Arc::from),
            original,
        })
    }

    /// For texels that were decoded from a format of fewer channels, which a border then has too.
    pub(crate) fn with_channels(self, channels: u32) -> Self {
        Self { traits: SamplingTraits { channels, ..self.traits }, ..self }
    }

    pub(super) fn import(
        device: &Device,
        texture: &wgpu::Texture,
        dimension: wgpu::TextureViewDimension,
    ) -> Result<Self> {
        use ImageViewType::{Cube, CubeArray, D2, D2Array, D3};
        use wgpu::TextureFormat::{Depth16Unorm, Depth24Plus, Depth24PlusStencil8};
        let (format, samples) = (texture.format(), texture.sample_count());
        let depth = format.has_depth_aspect();
        let aspect = if depth { wgpu::TextureAspect::DepthOnly } else { wgpu::TextureAspect::All };
        let ours =
            [D2, D2Array, Cube, CubeArray, D3].into_iter().find(|ours| ours.view_dimension() == dimension);
        let (Some(view_type), Some(_), 1) = (ours, format.sample_type(Some(aspect), None), samples) else {
            return Err(Error::Unsupported(format!(
                "a {dimension:?} texture of {format:?} with {samples} samples"
            )));
        };
        if !texture.usage().contains(wgpu::TextureUsages::TEXTURE_BINDING) {
            return Err(invalid_argument!("the imported texture was not created with TEXTURE_BINDING"));
        }
        let descriptor =
            wgpu::TextureViewDescriptor { dimension: Some(dimension), aspect, ..Default::default() };
        let view = device.scoped(|| Ok(texture.create_view(&descriptor)))?;
        let slices = match view_type {
            D2 => 1,
            Cube => 6,
            _ => texture.depth_or_array_layers(),
        };
        let extent = [texture.width(), texture.height(), slices];
        let sampled = format.aspect_specific_format(aspect).unwrap_or(format);
        let traits = SamplingTraits {
            unorm_depth: matches!(format, Depth16Unorm | Depth24Plus | Depth24PlusStencil8),
            ..SamplingTraits::new(device, sampled, view_type, extent, texture.mip_level_count())
        };
        Ok(Self { device: device.clone(), view, traits, label: None, original: None })
    }

    /// The name that the texture was created with.
    pub fn label(&self) -> Option<&str> {
        self.label.as_deref()
    }

    /// The wgpu texture underneath. Depth, and a format that WebGPU lacks, are converted to another format,
    /// most often one of 32 bits a channel.
    pub fn wgpu_texture(&self) -> &wgpu::Texture {
        self.view.texture()
    }

    /// A view as the texture's own dimension, or of a cube as an array.
    pub(crate) fn view_as(&self, dimension: wgpu::TextureViewDimension) -> Result<wgpu::TextureView> {
        if dimension == self.traits.view_type.view_dimension() {
            return Ok(self.view.clone());
        }
        if self.device.adapter_info().backend != wgpu::Backend::Gl {
            let depth = self.wgpu_texture().format().has_depth_aspect();
            let aspect = if depth { wgpu::TextureAspect::DepthOnly } else { wgpu::TextureAspect::All };
            let descriptor =
                wgpu::TextureViewDescriptor { dimension: Some(dimension), aspect, ..Default::default() };
            return self.device.scoped(|| Ok(self.wgpu_texture().create_view(&descriptor)));
        }
        let Some(Original { info, texels, as_array }) = self.original.as_deref() else {
            let own = self.traits.view_type;
            return Err(Error::Unsupported(format!(
                "reading this {own:?} texture as {dimension:?} on OpenGL"
            )));
        };
        if let Some(view) = as_array.get() {
            return Ok(view.clone());
        }
        let view = info.upload(&self.device, &self.traits, dimension, texels)?;
        Ok(as_array.get_or_init(|| view).clone())
    }

    /// The shape and texels that it was made from, if the wgpu texture cannot give them back.
    #[cfg_attr(not(feature = "native"), allow(dead_code, reason = "only the native back end reads it"))]
    pub(crate) fn original(&self) -> Option<(&ImageInfo, &[u8])> {
        self.original.as_ref().map(|original| (&original.info, &original.texels[..]))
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
