//! Images in a compute shader. zraster keeps an image in buffers, which such a shader cannot address. So for each
//! dispatch the image is copied to a texture by way of the host, and back if the shader may have stored to it.

use zraster::wgpu::util::{DeviceExt, TextureDataOrder};
use zraster::wgpu::{self, TextureFormat as To, TextureViewDimension as Dimension};
use zraster::{Format as From, Image, ImageViewType, SampleCount};

use crate::error::{Error, Result};

const FORMATS: &[(From, To)] = &[
    (From::R8Unorm, To::R8Unorm),
    (From::R8Uint, To::R8Uint),
    (From::R8G8Unorm, To::Rg8Unorm),
    (From::R8G8B8A8Unorm, To::Rgba8Unorm),
    (From::R8G8B8A8Snorm, To::Rgba8Snorm),
    (From::R8G8B8A8Uint, To::Rgba8Uint),
    (From::R8G8B8A8Sint, To::Rgba8Sint),
    (From::R8G8B8A8Srgb, To::Rgba8UnormSrgb),
    (From::B8G8R8A8Unorm, To::Bgra8Unorm),
    (From::B8G8R8A8Srgb, To::Bgra8UnormSrgb),
    (From::R16Sfloat, To::R16Float),
    (From::R16G16Sfloat, To::Rg16Float),
    (From::R16G16B16A16Uint, To::Rgba16Uint),
    (From::R16G16B16A16Sint, To::Rgba16Sint),
    (From::R16G16B16A16Sfloat, To::Rgba16Float),
    (From::R32Uint, To::R32Uint),
    (From::R32Sint, To::R32Sint),
    (From::R32Sfloat, To::R32Float),
    (From::R32G32Uint, To::Rg32Uint),
    (From::R32G32Sint, To::Rg32Sint),
    (From::R32G32Sfloat, To::Rg32Float),
    (From::R32G32B32A32Uint, To::Rgba32Uint),
    (From::R32G32B32A32Sint, To::Rgba32Sint),
    (From::R32G32B32A32Sfloat, To::Rgba32Float),
    // Sampled depth is a float in the first channel, and these two have the bytes of such a colour.
    (From::D32Sfloat, To::R32Float),
    (From::D32SfloatS8Uint, To::R32Float),
];

#[derive(Clone)]
pub struct ComputeImage {
    image: Image,
    format: To,
    dimension: Dimension,
    is_storage: bool,
}

impl ComputeImage {
    pub fn new(image: &Image, is_storage: bool) -> Result<Self> {
        let dimension = match image.view_type() {
            ImageViewType::D2 => Some(Dimension::D2),
            ImageViewType::D2Array => Some(Dimension::D2Array),
            ImageViewType::D3 => Some(Dimension::D3),
            _ => None,
        };
        let is_plain =
            image.samples() == SampleCount::One && image.aspects() != zraster::ImageAspects::STENCIL;
        let format = FORMATS.iter().find(|(from, _)| *from == image.format() && is_plain).map(|(_, to)| *to);
        let (Some(format), Some(dimension)) = (format, dimension) else {
            return Err(Error::unsupported(format_args!(
                "a {:?} view of {:?}, with {} samples, in a compute shader",
                image.view_type(),
                image.format(),
                image.samples() as u32
            )));
        };
        let image = if is_storage { image.level(0)? } else { image.clone() };
        Ok(Self { image, format, dimension, is_storage })
    }

    pub fn binding_type(&self) -> wgpu::BindingType {
        let (format, view_dimension) = (self.format, self.dimension);
        if self.is_storage {
            // wgpu allows this access to the most formats. Vulkan lets the shader load as well.
            let access = wgpu::StorageTextureAccess::WriteOnly;
            return wgpu::BindingType::StorageTexture { access, format, view_dimension };
        }
        let sample_type = match (self.image.format().is_integer(), self.image.format().is_signed_integer()) {
            (false, _) => wgpu::TextureSampleType::Float { filterable: false },
            (true, false) => wgpu::TextureSampleType::Uint,
            (true, true) => wgpu::TextureSampleType::Sint,
        };
        wgpu::BindingType::Texture { sample_type, view_dimension, multisampled: false }
    }

    pub fn upload(&self, device: &zraster::Device) -> Result<Uploaded<'_>> {
        use wgpu::{TextureDimension, TextureUsages as Use};
        let [width, height] = self.image.extent();
        let descriptor = wgpu::TextureDescriptor {
            label: None,
            size: wgpu::Extent3d { width, height, depth_or_array_layers: self.image.layer_count() },
            mip_level_count: self.image.level_count(),
            sample_count: 1,
            dimension: if self.dimension == Dimension::D3 {
                TextureDimension::D3
            } else {
                TextureDimension::D2
            },
            format: self.format,
            usage: if self.is_storage { Use::STORAGE_BINDING | Use::COPY_SRC } else { Use::TEXTURE_BINDING },
            view_formats: &[],
            texture_binding_view_dimension: None,
        };
        let (gpu, texels) = (device.wgpu_device(), self.image.read_texels()?);
        let texture = gpu.create_texture_with_data(
            device.wgpu_queue(),
            &descriptor,
            TextureDataOrder::MipMajor,
            &texels,
        );
        let view = wgpu::TextureViewDescriptor { dimension: Some(self.dimension), ..Default::default() };
        Ok(Uploaded { source: self, view: texture.create_view(&view), texels })
    }
}

/// An image's texture, for one dispatch.
pub struct Uploaded<'a> {
    source: &'a ComputeImage,
    pub view: wgpu::TextureView,
    texels: Vec<u8>,
}

impl Uploaded<'_> {
    /// Takes back what the dispatch has stored.
    pub fn download(&self, device: &zraster::Device) -> Result {
        let (image, texture) = (&self.source.image, self.view.texture());
        if !self.source.is_storage {
            return Ok(());
        }
        let size = texture.size();
        let row = size.width * image.format().texel_bytes();
        let pitch = row.next_multiple_of(wgpu::COPY_BYTES_PER_ROW_ALIGNMENT);
        let bytes = u64::from(pitch) * u64::from(size.height) * u64::from(size.depth_or_array_layers);
        let rows = device.create_buffer_with(&zraster::BufferInfo::new(bytes))?;
        let layout = wgpu::TexelCopyBufferLayout {
            offset: 0,
            bytes_per_row: Some(pitch),
            rows_per_image: Some(size.height),
        };
        let mut encoder = device.wgpu_device().create_command_encoder(&Default::default());
        let to = wgpu::TexelCopyBufferInfo { buffer: rows.wgpu_buffer(), layout };
        encoder.copy_texture_to_buffer(texture.as_image_copy(), to, size);
        device.wgpu_queue().submit([encoder.finish()]);
        let padded: Vec<u8> = rows.read()?;
        let texels = Vec::from_iter(padded.chunks(pitch as usize).map(|line| &line[..row as usize])).concat();
        // An image may be bound twice, and the copy that was only read must not undo the other.
        if texels != self.texels {
            image.write_texels(&texels)?;
        }
        Ok(())
    }
}
