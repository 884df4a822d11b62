//! The resources that are bound, and how a shader's declarations find them.

use std::collections::BTreeMap;

use crate::device::Device;
use crate::error::{Result, invalid_usage};
use crate::limits::VERTEX_BINDINGS;
use crate::resource::{BufferSlice, Image, SamplingTraits, Texture};
use crate::shader::{Resource, ResourceKind};
use crate::state::{IndexType, Sampler};

/// What a shader can sample: a texture, or an image that an earlier pass drew to.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Sampled {
    /// A texture, with all its mip levels.
    Texture(Texture),
    /// A single-sampled image, as it is when the pass begins.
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

    pub(super) fn device(&self) -> &Device {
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

/// Descriptors are keyed by set and binding. Each kind has its own map, because a combined image
/// sampler is a texture and a sampler under one key.
#[derive(Clone, Debug, Default)]
pub(crate) struct Bindings {
    pub vertex_buffers: [Option<BufferSlice>; VERTEX_BINDINGS],
    pub index_buffer: Option<IndexBuffer>,
    pub(super) buffers: BTreeMap<(u32, u32), BufferSlice>,
    pub(super) textures: BTreeMap<(u32, u32), Sampled>,
    pub(super) samplers: BTreeMap<(u32, u32), Sampler>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Descriptor<'a> {
    Buffer(&'a BufferSlice),
    Texture(&'a Sampled),
    Sampler(&'a Sampler),
}

impl Bindings {
    /// What is bound for one of a shader's resources.
    pub fn descriptor(&self, resource: &Resource) -> Result<Descriptor<'_>> {
        let key = (resource.set, resource.binding);
        let (found, command) = match resource.kind {
            ResourceKind::UniformBuffer { .. } | ResourceKind::StorageBuffer { .. } => {
                (self.buffers.get(&key).map(Descriptor::Buffer), "bind_buffer")
            }
            ResourceKind::Texture { .. } => {
                (self.textures.get(&key).map(Descriptor::Texture), "bind_texture")
            }
            ResourceKind::Sampler | ResourceKind::ComparisonSampler => {
                (self.samplers.get(&key).map(Descriptor::Sampler), "bind_sampler")
            }
        };
        found.ok_or_else(|| {
            let Resource { set, binding, name, .. } = resource;
            invalid_usage(
                "VUID-vkCmdDraw-None-08114",
                format!("nothing is bound for the shader's `{name}`; call {command}({set}, {binding}, ..)"),
            )
        })
    }
}
