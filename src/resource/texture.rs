//! Textures: texels that shaders sample and nothing draws to.

use std::borrow::Cow;
use std::sync::{Arc, OnceLock};

use wgpu::util::DeviceExt;

use super::image::{ImageInfo, ImageViewType};
use super::sampling::{SamplingTraits, texture_descriptor, wgpu_format, widened};
use super::texel;
use crate::device::Device;
use crate::error::{Error, Result};
use crate::state::Format;

/// The shape of a texture, for [`Device::create_texture`]. For the shapes that it lacks, such as 1D and arrays
/// of cubes, fill an [`Image`](crate::Image) with [`write_texels`](crate::Image::write_texels).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[must_use]
pub struct TextureInfo {
    pub(crate) format: Format,
    /// The third is the number of layers, or the depth.
    pub(crate) extent: [u32; 3],
    pub(crate) view_type: ImageViewType,
    pub(crate) mip_levels: u32,
    label: Option<&'static str>,
}

/// A texture for shaders to sample. Clones share one texture.
///
/// ```
/// use zraster::{Device, Filter, Format, Sampler, TextureInfo};
///
/// let device = Device::new()?;
/// let info = TextureInfo::new(Format::R8Unorm, 2, 2).mip_levels(2).label("checks");
/// let checks = device.create_texture(&info, &[0_u8, 255, 255, 0, 128])?;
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
    original: Option<Arc<Original>>,
}

/// What a texture was made from. It is kept only where the wgpu texture cannot give it back.
#[derive(Debug)]
struct Original {
    info: TextureInfo,
    texels: Vec<u8>,
    /// OpenGL cannot view a cube as an array, so there it takes a second texture.
    as_array: OnceLock<wgpu::TextureView>,
}

impl TextureInfo {
    /// A 2D texture with one mip level.
    pub fn new(format: Format, width: u32, height: u32) -> Self {
        Self { format, extent: [width, height, 1], view_type: ImageViewType::D2, mip_levels: 1, label: None }
    }

    /// Names the texture in graphics debuggers.
    pub fn label(self, label: &'static str) -> Self {
        Self { label: Some(label), ..self }
    }

    /// Sets the number of mip levels.
    pub fn mip_levels(self, mip_levels: u32) -> Self {
        Self { mip_levels, ..self }
    }

    /// Makes it an array of 2D textures.
    pub fn array_layers(self, layers: u32) -> Self {
        self.stacked(ImageViewType::D2Array, layers)
    }

    /// Makes it a cube, with the faces +x, -x, +y, -y, +z and -z.
    pub fn cube(self) -> Self {
        self.stacked(ImageViewType::Cube, 6)
    }

    /// Makes it a 3D texture.
    pub fn depth(self, depth: u32) -> Self {
        self.stacked(ImageViewType::D3, depth)
    }

    fn stacked(self, view_type: ImageViewType, count: u32) -> Self {
        Self { extent: [self.extent[0], self.extent[1], count], view_type, ..self }
    }

    /// An image of the same shape.
    pub(crate) fn image_info(&self) -> ImageInfo {
        let [width, height, slices] = self.extent;
        let info = ImageInfo::new(self.format, width, height).mip_levels(self.mip_levels);
        info.stacked(self.view_type, slices)
    }

    fn check_length(&self, given: usize) -> Result<()> {
        let info = self.image_info();
        let texels_of = |level| info.level_extent(level).map(u64::from).iter().product::<u64>();
        let needed = (0..self.mip_levels).map(texels_of).sum::<u64>() * u64::from(self.format.texel_bytes());
        if given as u64 != needed {
            return Err(Error::InvalidArgument(format!("the texture needs {needed} bytes, not {given}")));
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
                &texture_descriptor(self.label, traits, dimension),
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

impl Device {
    /// Creates a texture. `texels` holds the mip levels from the largest on, each with all its layers, in
    /// [`Format::texel_bytes`] for each texel and with no padding. Of depth with stencil, give the depth.
    pub fn create_texture<T: bytemuck::NoUninit>(&self, info: &TextureInfo, texels: &[T]) -> Result<Texture> {
        let (texels, format, view_type) = (bytemuck::cast_slice(texels), info.format, info.view_type);
        info.image_info().validate()?;
        let texture_format = wgpu_format(format).unwrap_or_else(|| widened(&format.layout(), false).1);
        let traits = SamplingTraits::new(self, texture_format, view_type, info.extent, info.mip_levels)
            .holding(format, format.aspects());
        traits.check_limits(self.limits())?;
        info.check_length(texels.len())?;
        let view = info.upload(self, &traits, view_type.view_dimension(), texels)?;
        let opengl_cube =
            view_type == ImageViewType::Cube && self.adapter_info().backend == wgpu::Backend::Gl;
        let original = (opengl_cube || wgpu_format(format).is_none())
            .then(|| Original { info: *info, texels: texels.to_vec(), as_array: OnceLock::new() }.into());
        Ok(Texture { device: self.clone(), view, traits, original })
    }

    /// Samples a texture of this device's wgpu device, with no copy. It needs `TEXTURE_BINDING` usage and
    /// one sample a texel. Of a depth-stencil format, shaders see the depth.
    pub fn import_texture(
        &self,
        texture: &wgpu::Texture,
        dimension: wgpu::TextureViewDimension,
    ) -> Result<Texture> {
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
            return Err(Error::InvalidArgument(
                "the imported texture was not created with TEXTURE_BINDING".into(),
            ));
        }
        let descriptor =
            wgpu::TextureViewDescriptor { dimension: Some(dimension), aspect, ..Default::default() };
        let view = self.scoped(|| Ok(texture.create_view(&descriptor)))?;
        let slices = match view_type {
            D2 => 1,
            Cube => 6,
            _ => texture.depth_or_array_layers(),
        };
        let extent = [texture.width(), texture.height(), slices];
        let sampled = format.aspect_specific_format(aspect).unwrap_or(format);
        let traits = SamplingTraits {
            unorm_depth: matches!(format, Depth16Unorm | Depth24Plus | Depth24PlusStencil8),
            ..SamplingTraits::new(self, sampled, view_type, extent, texture.mip_level_count())
        };
        Ok(Texture { device: self.clone(), view, traits, original: None })
    }
}

impl Texture {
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
    pub(crate) fn original(&self) -> Option<(&TextureInfo, &[u8])> {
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
