//! How Vulkan classes each resource that a shader declares.

use ash::vk::{DescriptorType, ImageUsageFlags};

use crate::command::Sampled;
use crate::resource::{Swizzle, View};
use crate::shader::{Resource, ResourceKind};

/// The type of a resource by itself. A texture and a sampler on one binding are combined later.
pub(crate) fn descriptor_type(resource: &Resource) -> DescriptorType {
    match resource.kind {
        ResourceKind::UniformBuffer { .. } => DescriptorType::UNIFORM_BUFFER,
        ResourceKind::StorageBuffer { .. } => DescriptorType::STORAGE_BUFFER,
        ResourceKind::Texture { input_attachment: Some(_), .. } => DescriptorType::INPUT_ATTACHMENT,
        ResourceKind::Texture { .. } => DescriptorType::SAMPLED_IMAGE,
        ResourceKind::StorageImage { .. } => DescriptorType::STORAGE_IMAGE,
        ResourceKind::TexelBuffer { storage: false, .. } => DescriptorType::UNIFORM_TEXEL_BUFFER,
        ResourceKind::TexelBuffer { storage: true, .. } => DescriptorType::STORAGE_TEXEL_BUFFER,
        ResourceKind::Sampler | ResourceKind::ComparisonSampler => DescriptorType::SAMPLER,
    }
}

/// The usage that an image needs in order to be bound for a resource.
pub(crate) fn image_usage(resource: &Resource) -> ImageUsageFlags {
    match descriptor_type(resource) {
        DescriptorType::INPUT_ATTACHMENT => ImageUsageFlags::INPUT_ATTACHMENT,
        DescriptorType::STORAGE_IMAGE => ImageUsageFlags::STORAGE,
        _ => ImageUsageFlags::SAMPLED,
    }
}

/// What a shader sees of a texture or image whose shape is `info`. Of depth with stencil, that is the depth.
pub(crate) fn shader_view(sampled: &Sampled, info: &crate::ImageInfo) -> View {
    let view = match sampled {
        Sampled::Image(image) => image.view().clone(),
        Sampled::Texture(_) => View {
            view_type: info.view_type,
            format: info.format,
            aspects: info.format.aspects(),
            swizzle: Swizzle::RGBA,
            levels: 0..info.level_count(),
            slices: 0..info.extent[2],
        },
    };
    View { aspects: view.aspects.iter().next().unwrap_or(view.aspects), ..view }
}
