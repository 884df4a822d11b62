//! What each format can do, from zraster's table of them.

use ash::vk::{self, FormatFeatureFlags as Can, ImageCreateFlags, ImageUsageFlags as Usage};

use super::properties::{IMAGE_DIMENSION, IMAGE_SLICES, LARGEST_ALLOCATION, SAMPLE_COUNTS};
use crate::error::{Error, Result};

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
    let linear_tiling_features =
        if format.is_color() && !format.is_compressed() { optimal_tiling_features } else { Can::empty() };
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

/// Refuses an image that there cannot be, by the first parameter that is at fault.
pub fn check_image(info: &vk::ImageCreateInfo) -> Result {
    let vk::ImageCreateInfo {
        format, image_type: ty, tiling, usage, flags, mip_levels, array_layers, ..
    } = *info;
    let kind = vk::PhysicalDeviceImageFormatInfo2 { format, ty, tiling, usage, flags, ..Default::default() };
    let fault = match image_properties(&kind) {
        Err(fault) => fault,
        Ok(most) if mip_levels > most.max_mip_levels => {
            format!("{mip_levels} mip levels, where the limit is {}", most.max_mip_levels)
        }
        Ok(most) if array_layers > most.max_array_layers => {
            format!("{array_layers} layers, where the limit is {}", most.max_array_layers)
        }
        Ok(most) if !most.sample_counts.contains(info.samples) => {
            format!("{} samples, where it can have {:?}", info.samples.as_raw(), most.sample_counts)
        }
        Ok(_) => return Ok(()),
    };
    Err(Error::new(
        vk::Result::ERROR_FORMAT_NOT_SUPPORTED,
        format_args!("not supported: an image with {fault}"),
    ))
}

/// The limits on such an image, or else the parameter that rules it out.
pub fn image_properties(
    info: &vk::PhysicalDeviceImageFormatInfo2,
) -> std::result::Result<vk::ImageFormatProperties, String> {
    let (format, is_2d) = (properties(info.format), info.ty == vk::ImageType::TYPE_2D);
    let is_compressed =
        zraster::Format::from_raw(info.format.as_raw()).is_some_and(zraster::Format::is_compressed);
    let (features, is_linear) = match info.tiling {
        _ if format.optimal_tiling_features.is_empty() => {
            return Err(format!("the format {:?}", info.format));
        }
        _ if is_compressed && info.ty == vk::ImageType::TYPE_1D => {
            return Err("one dimension, in a compressed format".into());
        }
        vk::ImageTiling::OPTIMAL => (format.optimal_tiling_features, false),
        vk::ImageTiling::LINEAR if is_2d && !format.linear_tiling_features.is_empty() => {
            (format.linear_tiling_features, true)
        }
        tiling => return Err(format!("{tiling:?} tiling, which is for 2D images of uncompressed colour")),
    };
    let attachment = Can::COLOR_ATTACHMENT | Can::DEPTH_STENCIL_ATTACHMENT;
    let needs = [
        (Usage::SAMPLED, Can::SAMPLED_IMAGE),
        (Usage::STORAGE, Can::STORAGE_IMAGE),
        (Usage::COLOR_ATTACHMENT, Can::COLOR_ATTACHMENT),
        (Usage::DEPTH_STENCIL_ATTACHMENT, Can::DEPTH_STENCIL_ATTACHMENT),
        (Usage::INPUT_ATTACHMENT, attachment),
    ];
    let lacks =
        |(usage, feature): &&(Usage, Can)| info.usage.contains(*usage) && !features.intersects(*feature);
    // With extended usage, it is enough that the format of a view has the feature.
    if !info.flags.contains(ImageCreateFlags::EXTENDED_USAGE)
        && let Some((usage, _)) = needs.iter().find(lacks)
    {
        return Err(format!("the usage {usage:?}, which {:?} lacks", info.format));
    }
    let other_flags = info.flags
        & !(ImageCreateFlags::MUTABLE_FORMAT
            | ImageCreateFlags::CUBE_COMPATIBLE
            | ImageCreateFlags::TYPE_2D_ARRAY_COMPATIBLE
            | ImageCreateFlags::EXTENDED_USAGE
            | ImageCreateFlags::ALIAS);
    if !other_flags.is_empty() {
        return Err(format!("the flag {other_flags:?}"));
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
    Ok(vk::ImageFormatProperties {
        max_extent: vk::Extent3D { width, height, depth },
        max_mip_levels: if is_linear { 1 } else { width.ilog2() + 1 },
        max_array_layers: if is_linear { 1 } else { layers },
        sample_counts: if multisampled { SAMPLE_COUNTS } else { vk::SampleCountFlags::TYPE_1 },
        max_resource_size: LARGEST_ALLOCATION,
    })
}
