//! What each format can do, from zraster's table of them.

use ash::vk::{self, FormatFeatureFlags as Can, ImageCreateFlags, ImageUsageFlags as Usage};

use super::properties::{IMAGE_DIMENSION, IMAGE_SLICES, LARGEST_ALLOCATION, SAMPLE_COUNTS};

pub fn properties(format: vk::Format) -> vk::FormatProperties {
    let Some(format) = zraster::Format::from_raw(format.as_raw()) else { return Default::default() };
    let mut all = Can::from_raw(format.features().bits());
    if matches!(format, zraster::Format::R32Uint | zraster::Format::R32Sint) {
        all |= Can::STORAGE_IMAGE_ATOMIC | Can::STORAGE_TEXEL_BUFFER_ATOMIC;
    }
    let texel_buffers =
        Can::UNIFORM_TEXEL_BUFFER | Can::STORAGE_TEXEL_BUFFER | Can::STORAGE_TEXEL_BUFFER_ATOMIC;
    let buffer_features = all & (texel_buffers | Can::VERTEX_BUFFER);
    let optimal_tiling_features = all & !buffer_features;
    let linear_tiling_features = if format.is_color() { optimal_tiling_features } else { Can::empty() };
    vk::FormatProperties { linear_tiling_features, optimal_tiling_features, buffer_features }
}

/// The same in 64-bit flags, which also tell of sampling with a comparison.
pub fn properties3(format: vk::Format, properties3: &mut vk::FormatProperties3) {
    let widen = |features: Can| vk::FormatFeatureFlags2::from_raw(features.as_raw().into());
    let narrow = properties(format);
    properties3.linear_tiling_features = widen(narrow.linear_tiling_features);
    properties3.optimal_tiling_features = widen(narrow.optimal_tiling_features);
    properties3.buffer_features = widen(narrow.buffer_features);
    if zraster::Format::from_raw(format.as_raw()).is_some_and(zraster::Format::is_depth) {
        properties3.optimal_tiling_features |= vk::FormatFeatureFlags2::SAMPLED_IMAGE_DEPTH_COMPARISON;
    }
}

/// The limits on such an image, if there can be one.
pub fn image_properties(info: &vk::PhysicalDeviceImageFormatInfo2) -> Option<vk::ImageFormatProperties> {
    let (format, is_2d) = (properties(info.format), info.ty == vk::ImageType::TYPE_2D);
    let (features, is_linear) = match info.tiling {
        vk::ImageTiling::OPTIMAL => (format.optimal_tiling_features, false),
        vk::ImageTiling::LINEAR if is_2d => (format.linear_tiling_features, true),
        _ => return None,
    };
    let attachment = Can::COLOR_ATTACHMENT | Can::DEPTH_STENCIL_ATTACHMENT;
    let needs = [
        (Usage::SAMPLED, Can::SAMPLED_IMAGE),
        (Usage::STORAGE, Can::STORAGE_IMAGE),
        (Usage::COLOR_ATTACHMENT, Can::COLOR_ATTACHMENT),
        (Usage::DEPTH_STENCIL_ATTACHMENT, Can::DEPTH_STENCIL_ATTACHMENT),
        (Usage::INPUT_ATTACHMENT, attachment),
    ];
    // With extended usage, it is enough that the format of a view has the feature.
    let usable = info.flags.contains(ImageCreateFlags::EXTENDED_USAGE)
        || needs.iter().all(|(usage, feature)| !info.usage.contains(*usage) || features.intersects(*feature));
    let mut flags = ImageCreateFlags::MUTABLE_FORMAT
        | ImageCreateFlags::CUBE_COMPATIBLE
        | ImageCreateFlags::TYPE_2D_ARRAY_COMPATIBLE
        | ImageCreateFlags::EXTENDED_USAGE;
    if is_linear {
        flags |= ImageCreateFlags::ALIAS;
    }
    if features.is_empty() || !usable || !flags.contains(info.flags) {
        return None;
    }
    let ([width, height, depth], layers) = match info.ty {
        vk::ImageType::TYPE_1D => ([IMAGE_DIMENSION, 1, 1], IMAGE_SLICES),
        vk::ImageType::TYPE_2D => ([IMAGE_DIMENSION, IMAGE_DIMENSION, 1], IMAGE_SLICES),
        _ => ([IMAGE_SLICES; 3], 1),
    };
    let multisampled = is_2d
        && !is_linear
        && features.intersects(attachment)
        && !info.usage.contains(Usage::STORAGE)
        && !info.flags.contains(ImageCreateFlags::CUBE_COMPATIBLE);
    Some(vk::ImageFormatProperties {
        max_extent: vk::Extent3D { width, height, depth },
        max_mip_levels: if is_linear { 1 } else { width.ilog2() + 1 },
        max_array_layers: if is_linear { 1 } else { layers },
        sample_counts: if multisampled { SAMPLE_COUNTS } else { vk::SampleCountFlags::TYPE_1 },
        max_resource_size: LARGEST_ALLOCATION,
    })
}
