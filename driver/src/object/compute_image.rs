//! Images in a compute shader. zraster keeps an image in buffers, which such a shader cannot address. So for each
//! dispatch the image is copied to a texture by way of the host, and back if the shader may have stored to it.
//!
//! Storage bindings that overlap share a texture, so each sees the others' stores. wgpu cannot view a texture in
//! another format, so bindings of different formats have one each, and give back only the texels that changed.

use std::ops::Range;

use zraster::wgpu::util::{DeviceExt, TextureDataOrder};
use zraster::wgpu::{self, TextureFormat as To, TextureViewDimension as Dimension};
use zraster::{Format as From, Image, ImageViewType, SampleCount};

use super::image::ImageView;
use super::mirror::merged;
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

pub struct ComputeImage {
    image: Image,
    /// Where that lies in its image: see [`ImageView`].
    whole: Image,
    level: u32,
    layers: Range<u32>,
    format: To,
    dimension: Dimension,
    is_storage: bool,
}

impl ComputeImage {
    pub fn new(view: &ImageView, is_storage: bool) -> Result<Self> {
        let image = &view.sampled.raw;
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
        let (whole, level, layers) = (view.whole.clone(), view.level, view.layers.clone());
        Ok(Self { image, whole, level, layers, format, dimension, is_storage })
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

    /// Its own layers, with those of every storage binding that it meets, directly or through others.
    fn shared_layers(&self, all: &[&Self]) -> Range<u32> {
        let kind =
            |one: &Self| (one.is_storage, one.level, one.image.format(), one.dimension == Dimension::D3);
        let fellows = all.iter().filter(|other| other.whole == self.whole && kind(other) == kind(self));
        let mut runs = merged(fellows.map(|other| other.layers.clone()).collect()).into_iter();
        runs.find(|run| run.contains(&self.layers.start)).unwrap_or(self.layers.clone())
    }

    /// A texture for `image`, which has this binding's texels and perhaps more layers.
    fn upload(&self, device: &zraster::Device, image: Image) -> Result<Uploaded> {
        use wgpu::{TextureDimension, TextureUsages as Use};
        let [width, height] = image.extent();
        let descriptor = wgpu::TextureDescriptor {
            label: None,
            size: wgpu::Extent3d { width, height, depth_or_array_layers: image.layer_count() },
            mip_level_count: image.level_count(),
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
        let (gpu, texels) = (device.wgpu_device(), image.read_texels()?);
        let texture = gpu.create_texture_with_data(
            device.wgpu_queue(),
            &descriptor,
            TextureDataOrder::MipMajor,
            &texels,
        );
        Ok(Uploaded { image, whole: self.whole.clone(), is_storage: self.is_storage, texture, texels })
    }
}

/// The textures of one dispatch.
#[derive(Default)]
pub struct Textures(Vec<Uploaded>);

impl Textures {
    /// What the shader is given for `bound`, which is one of `all` the dispatch's images.
    pub fn view(
        &mut self,
        device: &zraster::Device,
        bound: &ComputeImage,
        all: &[&ComputeImage],
    ) -> Result<wgpu::TextureView> {
        let mut view = wgpu::TextureViewDescriptor { dimension: Some(bound.dimension), ..Default::default() };
        let mut image = bound.image.clone();
        if bound.is_storage && bound.dimension != Dimension::D3 {
            let layers = bound.shared_layers(all);
            view.base_array_layer = bound.layers.start - layers.start;
            view.array_layer_count = Some(image.layer_count());
            image = bound.whole.level(bound.level)?.layers(layers)?.reinterpret(image.format())?;
        }
        let known = self.0.iter().position(|one| one.image == image && one.is_storage == bound.is_storage);
        let index = known.unwrap_or(self.0.len());
        if known.is_none() {
            self.0.push(bound.upload(device, image)?);
        }
        Ok(self.0[index].texture.create_view(&view))
    }

    /// Takes back what the dispatch has stored.
    pub fn download(&self, device: &zraster::Device) -> Result {
        let mut changed = Vec::new();
        for one in self.0.iter().filter(|one| one.is_storage) {
            let mut texels = one.read(device)?;
            if texels == one.texels {
                continue;
            }
            if changed.contains(&&one.whole) {
                one.keep_other_stores(&mut texels)?;
            }
            one.image.write_texels(&texels)?;
            changed.push(&one.whole);
        }
        Ok(())
    }
}

struct Uploaded {
    image: Image,
    whole: Image,
    is_storage: bool,
    texture: wgpu::Texture,
    /// As they were before the dispatch.
    texels: Vec<u8>,
}

impl Uploaded {
    /// Replaces each of `texels` that the dispatch left alone by what the image holds now.
    fn keep_other_stores(&self, texels: &mut [u8]) -> Result {
        let (size, current) = (self.image.format().texel_bytes() as usize, self.image.read_texels()?);
        for (texel, (before, now)) in
            texels.chunks_mut(size).zip(self.texels.chunks(size).zip(current.chunks(size)))
        {
            if texel == before {
                texel.copy_from_slice(now);
            }
        }
        Ok(())
    }

    fn read(&self, device: &zraster::Device) -> Result<Vec<u8>> {
        let Self { image, texture, .. } = self;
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
        Ok(Vec::from_iter(padded.chunks(pitch as usize).map(|line| &line[..row as usize])).concat())
    }
}
