//! The resources that are bound, and how a shader's declarations find them.

use std::collections::BTreeMap;

use crate::device::Device;
use crate::error::{Result, invalid_usage};
use crate::limits::VERTEX_BINDINGS;
use crate::resource::{BufferSlice, Image, SamplingTraits, Texture};
use crate::shader::{DescriptorClass, Resource, Shader};
use crate::state::{Format, IndexType, Sampler};

/// What a shader can sample: a texture, or an image that an earlier pass drew to.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Sampled {
    /// A texture, with all its mip levels.
    Texture(Texture),
    /// An image or a view of one, as it was when the pass began, or at the last barrier.
    Image(Image),
}

impl From<&Texture> for Sampled {
    fn from(texture: &Texture) -> Self {
        Self::Texture(texture.clone())
    }
}

impl From<&Image> for Sampled {
    fn from(image: &Image) -> Self {
        Self::Image(image.clone())
    }
}

impl Sampled {
    pub(crate) fn traits(&self) -> SamplingTraits {
        match self {
            Self::Texture(texture) => texture.traits(),
            Self::Image(image) => image.sampling_traits(),
        }
    }

    pub(crate) fn device(&self) -> &Device {
        match self {
            Self::Texture(texture) => texture.device(),
            Self::Image(image) => image.device(),
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct IndexBuffer {
    pub slice: BufferSlice,
    pub index_type: IndexType,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct TexelBuffer {
    pub slice: BufferSlice,
    pub format: Format,
}

/// A descriptor's set, its binding, and its element of an array.
pub(crate) type DescriptorKey = (u32, u32, u32);

/// Each kind of descriptor has its own map, because a combined image sampler is a texture and a sampler
/// under one key.
#[derive(Clone, Debug, Default)]
pub(crate) struct Bindings {
    pub vertex_buffers: [Option<BufferSlice>; VERTEX_BINDINGS],
    pub index_buffer: Option<IndexBuffer>,
    pub buffers: BTreeMap<DescriptorKey, BufferSlice>,
    /// Sampled images, storage images and input attachments.
    pub textures: BTreeMap<DescriptorKey, Sampled>,
    pub samplers: BTreeMap<DescriptorKey, Sampler>,
    pub texel_buffers: BTreeMap<DescriptorKey, TexelBuffer>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Descriptor<'a> {
    Buffer(&'a BufferSlice),
    Texture(&'a Sampled),
    Sampler(&'a Sampler),
}

impl Bindings {
    /// What is bound for one of a shader's resources. A texel buffer is a buffer with a [`Self::texel_format`].
    pub fn descriptor(&self, resource: &Resource) -> Result<Descriptor<'_>> {
        let Resource { set, binding, element, count, name, .. } = resource;
        let key = (*set, *binding, *element);
        let (found, command) = match resource.kind.class() {
            DescriptorClass::Buffer => (self.buffers.get(&key).map(Descriptor::Buffer), "bind_buffer"),
            DescriptorClass::Image => (self.textures.get(&key).map(Descriptor::Texture), "bind_texture"),
            DescriptorClass::Sampler => (self.samplers.get(&key).map(Descriptor::Sampler), "bind_sampler"),
            DescriptorClass::TexelBuffer => (
                self.texel_buffers.get(&key).map(|bound| Descriptor::Buffer(&bound.slice)),
                "bind_texel_buffer",
            ),
        };
        found.ok_or_else(|| {
            let call = match resource.kind.class() {
                DescriptorClass::TexelBuffer => format!("{command}({set}, {binding}, {element}, ..)"),
                _ if *count > 1 => format!("{command}_element({set}, {binding}, {element}, ..)"),
                _ => format!("{command}({set}, {binding}, ..)"),
            };
            invalid_usage(
                "VUID-vkCmdDraw-None-08114",
                format!("nothing is bound for the shader's `{name}`; call {call}"),
            )
        })
    }

    /// The format of the texel buffer that is bound for a resource.
    pub fn texel_format(&self, resource: &Resource) -> Option<Format> {
        self.texel_buffers.get(&(resource.set, resource.binding, resource.element)).map(|bound| bound.format)
    }
}

/// The shaders of a draw or a dispatch, and what is bound for them.
#[derive(Clone, Copy)]
pub(crate) struct BoundShaders<'a> {
    pub shaders: [Option<&'a Shader>; 2],
    pub bindings: &'a Bindings,
}

impl<'a> BoundShaders<'a> {
    pub fn shaders(self) -> impl Iterator<Item = &'a Shader> {
        self.shaders.into_iter().flatten()
    }
}
