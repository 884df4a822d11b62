//! Queries of the physical device.

use std::ffi::c_void;

use ash::vk::{self, TaggedStructure};

use super::export::commands;
use super::handle::{Handle, Unused};
use super::instance;
use super::pointers::{chain, chained, chained_mut, enumerate, enumerate_within};
use crate::journal;
use crate::physical::properties::{
    self, ALIGNMENT, DESCRIPTORS_IN_A_SET, DRIVER_INFO, INLINE_BLOCK_BYTES, INLINE_BLOCKS,
    LARGEST_ALLOCATION, NAME, UUID, text,
};
use crate::physical::row::HEADER_BYTES;
use crate::physical::{PhysicalDevice, extensions, features, formats};

unsafe fn write_row(row: &[vk::Bool32], out: *mut c_void) {
    out.cast::<vk::Bool32>().copy_from_nonoverlapping(row.as_ptr(), row.len());
}

unsafe fn get_features(_: Unused, out: *mut vk::PhysicalDeviceFeatures) {
    write_row(&features::core(), out.cast());
}

unsafe fn get_features2(_: Unused, out: *mut vk::PhysicalDeviceFeatures2) {
    for (kind, structure) in chain(out.cast()) {
        match features::of(kind) {
            Some(row) => write_row(&row, structure.byte_add(HEADER_BYTES)),
            None => journal::note("lacks", format_args!("{kind:?}")),
        }
    }
}

unsafe fn get_properties(physical: &Handle<PhysicalDevice>, out: *mut vk::PhysicalDeviceProperties) {
    out.write(properties::core(physical.api_version()));
}

/// Fills each structure of a chain that is named in a row. The fields that no row sets become zero.
macro_rules! fill {
    (@set $out:expr, { $($field:ident: $value:expr),* $(,)? }) => {
        $((*$out).$field = $value;)*
    };
    ($chain:expr, $($($structure:ident)|+ => $fields:tt)+) => {
        for (kind, out) in chain($chain) {
            $($(if kind == vk::$structure::STRUCTURE_TYPE {
                let out = out.cast::<vk::$structure>();
                out.write(vk::$structure { p_next: (*out).p_next, ..Default::default() });
            })+)+
            $($(if kind == vk::$structure::STRUCTURE_TYPE {
                fill!(@set out.cast::<vk::$structure>(), $fields);
            })+)+
        }
    };
}

unsafe fn get_properties2(physical: &Handle<PhysicalDevice>, out: *mut vk::PhysicalDeviceProperties2) {
    (*out).properties = properties::core(physical.api_version());
    for (kind, structure) in chain((*out).p_next) {
        extensions::row_of(kind).inspect(|row| write_row(row, structure.byte_add(HEADER_BYTES)));
    }
    let limits = (*out).properties.limits;
    let resolve_modes =
        vk::ResolveModeFlags::SAMPLE_ZERO | vk::ResolveModeFlags::MIN | vk::ResolveModeFlags::MAX;
    fill! {
        (*out).p_next,
        PhysicalDeviceVulkan11Properties | PhysicalDeviceIDProperties => { device_uuid: UUID, driver_uuid: UUID }
        PhysicalDeviceVulkan11Properties | PhysicalDeviceSubgroupProperties => { subgroup_size: 1 }
        PhysicalDeviceVulkan11Properties => {
            subgroup_supported_stages: vk::ShaderStageFlags::COMPUTE,
            subgroup_supported_operations: vk::SubgroupFeatureFlags::BASIC,
        }
        PhysicalDeviceSubgroupProperties => {
            supported_stages: vk::ShaderStageFlags::COMPUTE,
            supported_operations: vk::SubgroupFeatureFlags::BASIC,
        }
        PhysicalDeviceVulkan11Properties | PhysicalDeviceMultiviewProperties => {
            max_multiview_view_count: u32::BITS,
            max_multiview_instance_index: u32::MAX - 1,
        }
        PhysicalDeviceVulkan11Properties | PhysicalDevicePointClippingProperties => {
            point_clipping_behavior: vk::PointClippingBehavior::ALL_CLIP_PLANES,
        }
        PhysicalDeviceVulkan11Properties | PhysicalDeviceMaintenance3Properties => {
            max_per_set_descriptors: DESCRIPTORS_IN_A_SET,
            max_memory_allocation_size: LARGEST_ALLOCATION,
        }
        // The conformance version stays zero.
        PhysicalDeviceVulkan12Properties | PhysicalDeviceDriverProperties => {
            driver_name: text(NAME),
            driver_info: text(DRIVER_INFO),
        }
        PhysicalDeviceVulkan12Properties | PhysicalDeviceDepthStencilResolveProperties => {
            supported_depth_resolve_modes: resolve_modes,
            supported_stencil_resolve_modes: resolve_modes,
            independent_resolve_none: vk::TRUE,
            independent_resolve: vk::TRUE,
        }
        PhysicalDeviceVulkan12Properties | PhysicalDeviceTimelineSemaphoreProperties => {
            max_timeline_semaphore_value_difference: u64::MAX,
        }
        PhysicalDeviceVulkan12Properties => { framebuffer_integer_color_sample_counts: properties::SAMPLE_COUNTS }
        PhysicalDeviceVulkan13Properties | PhysicalDeviceSubgroupSizeControlProperties => {
            min_subgroup_size: 1,
            max_subgroup_size: 1,
            max_compute_workgroup_subgroups: limits.max_compute_work_group_invocations,
            required_subgroup_size_stages: vk::ShaderStageFlags::COMPUTE,
        }
        PhysicalDeviceVulkan13Properties | PhysicalDeviceInlineUniformBlockProperties => {
            max_inline_uniform_block_size: INLINE_BLOCK_BYTES,
            max_per_stage_descriptor_inline_uniform_blocks: INLINE_BLOCKS,
            max_per_stage_descriptor_update_after_bind_inline_uniform_blocks: INLINE_BLOCKS,
            max_descriptor_set_inline_uniform_blocks: INLINE_BLOCKS,
            max_descriptor_set_update_after_bind_inline_uniform_blocks: INLINE_BLOCKS,
        }
        PhysicalDeviceVulkan13Properties => { max_inline_uniform_total_size: INLINE_BLOCKS * INLINE_BLOCK_BYTES }
        PhysicalDeviceShaderObjectPropertiesEXT => { shader_binary_uuid: UUID, shader_binary_version: 1 }
        PhysicalDeviceVulkan13Properties | PhysicalDeviceTexelBufferAlignmentProperties => {
            storage_texel_buffer_offset_alignment_bytes: ALIGNMENT,
            uniform_texel_buffer_offset_alignment_bytes: ALIGNMENT,
        }
        PhysicalDeviceVulkan13Properties | PhysicalDeviceMaintenance4Properties => {
            max_buffer_size: properties::LARGEST_BUFFER,
        }
        // These limits count all descriptors, whether or not they can be updated after a bind.
        PhysicalDeviceVulkan12Properties | PhysicalDeviceDescriptorIndexingProperties => {
            max_per_stage_descriptor_update_after_bind_samplers: limits.max_per_stage_descriptor_samplers,
            max_per_stage_descriptor_update_after_bind_uniform_buffers:
                limits.max_per_stage_descriptor_uniform_buffers,
            max_per_stage_descriptor_update_after_bind_storage_buffers:
                limits.max_per_stage_descriptor_storage_buffers,
            max_per_stage_descriptor_update_after_bind_sampled_images:
                limits.max_per_stage_descriptor_sampled_images,
            max_per_stage_descriptor_update_after_bind_storage_images:
                limits.max_per_stage_descriptor_storage_images,
            max_per_stage_descriptor_update_after_bind_input_attachments:
                limits.max_per_stage_descriptor_input_attachments,
            max_per_stage_update_after_bind_resources: limits.max_per_stage_resources,
            max_descriptor_set_update_after_bind_samplers: limits.max_descriptor_set_samplers,
            max_descriptor_set_update_after_bind_uniform_buffers: limits.max_descriptor_set_uniform_buffers,
            max_descriptor_set_update_after_bind_uniform_buffers_dynamic:
                limits.max_descriptor_set_uniform_buffers_dynamic,
            max_descriptor_set_update_after_bind_storage_buffers: limits.max_descriptor_set_storage_buffers,
            max_descriptor_set_update_after_bind_storage_buffers_dynamic:
                limits.max_descriptor_set_storage_buffers_dynamic,
            max_descriptor_set_update_after_bind_sampled_images: limits.max_descriptor_set_sampled_images,
            max_descriptor_set_update_after_bind_storage_images: limits.max_descriptor_set_storage_images,
            max_descriptor_set_update_after_bind_input_attachments:
                limits.max_descriptor_set_input_attachments,
        }
        PhysicalDeviceFloatControlsProperties
            | PhysicalDeviceProtectedMemoryProperties
            | PhysicalDeviceSamplerFilterMinmaxProperties
            | PhysicalDeviceShaderIntegerDotProductProperties => {}
    }
}

unsafe fn get_memory(_: Unused, out: *mut vk::PhysicalDeviceMemoryProperties) {
    out.write(properties::memory());
}

unsafe fn get_memory2(_: Unused, out: *mut vk::PhysicalDeviceMemoryProperties2) {
    (*out).memory_properties = properties::memory();
}

unsafe fn get_queue_families(_: Unused, count: *mut u32, out: *mut vk::QueueFamilyProperties) -> vk::Result {
    enumerate(&[properties::queue_family()], count, out)
}

unsafe fn get_queue_families2(
    _: Unused,
    count: *mut u32,
    out: *mut vk::QueueFamilyProperties2,
) -> vk::Result {
    enumerate_within(&[properties::queue_family()], count, out, |outer| {
        &raw mut (*outer).queue_family_properties
    })
}

unsafe fn get_format(_: Unused, format: vk::Format, out: *mut vk::FormatProperties) {
    out.write(formats::properties(format));
}

unsafe fn get_format2(_: Unused, format: vk::Format, out: *mut vk::FormatProperties2) {
    (*out).format_properties = formats::properties(format);
    if let Some(wide) = chained_mut((*out).p_next) {
        formats::properties3(format, wide);
    }
}

unsafe fn get_image_format(
    _: Unused,
    format: vk::Format,
    ty: vk::ImageType,
    tiling: vk::ImageTiling,
    usage: vk::ImageUsageFlags,
    flags: vk::ImageCreateFlags,
    out: *mut vk::ImageFormatProperties,
) -> vk::Result {
    let info = vk::PhysicalDeviceImageFormatInfo2 { format, ty, tiling, usage, flags, ..Default::default() };
    answer(formats::image_properties(&info), out)
}

unsafe fn get_image_format2(
    _: Unused,
    info: &vk::PhysicalDeviceImageFormatInfo2,
    out: *mut vk::ImageFormatProperties2,
) -> vk::Result {
    let external = chained::<vk::PhysicalDeviceExternalImageFormatInfo>(info.p_next);
    let found = match external.filter(|external| !external.handle_type.is_empty()) {
        Some(external) => Err(format!("the external memory {:?}", external.handle_type)),
        None => formats::image_properties(info),
    };
    fill! { (*out).p_next, ExternalImageFormatProperties => {} }
    answer(found, &raw mut (*out).image_format_properties)
}

/// Programs probe for formats, so a refusal is a plain code and not an `Error`, which would be printed.
unsafe fn answer(
    found: Result<vk::ImageFormatProperties, String>,
    out: *mut vk::ImageFormatProperties,
) -> vk::Result {
    let found = found.inspect_err(|fault| journal::note("lacks", format_args!("an image with {fault}"))).ok();
    out.write(found.unwrap_or_default());
    if found.is_some() { vk::Result::SUCCESS } else { vk::Result::ERROR_FORMAT_NOT_SUPPORTED }
}

unsafe fn get_external<T>(_: Unused, _: Unused, out: *mut T) {
    fill! { out.cast(), ExternalBufferProperties | ExternalFenceProperties | ExternalSemaphoreProperties => {} }
}

unsafe fn get_extensions(
    physical: &Handle<PhysicalDevice>,
    _: Unused,
    count: *mut u32,
    out: *mut vk::ExtensionProperties,
) -> vk::Result {
    instance::list(&physical.extensions(), count, out)
}

unsafe fn get_tools_or_layers(_: Unused, count: *mut u32) {
    count.write(0);
}

unsafe fn get_sparse_format(
    _: Unused,
    _: Unused,
    _: Unused,
    _: Unused,
    _: Unused,
    _: Unused,
    count: *mut u32,
) {
    count.write(0);
}

/// For a list that is always empty, where the count is the third argument.
pub unsafe fn get_none(_: Unused, _: Unused, count: *mut u32) {
    count.write(0);
}

commands! {
    PFN_vkEnumerateDeviceExtensionProperties/4 => get_extensions,
    PFN_vkEnumerateDeviceLayerProperties/2 => get_tools_or_layers,
    PFN_vkGetPhysicalDeviceFeatures/2 => get_features,
    PFN_vkGetPhysicalDeviceFeatures2/2 => get_features2,
    PFN_vkGetPhysicalDeviceProperties/2 => get_properties,
    PFN_vkGetPhysicalDeviceProperties2/2 => get_properties2,
    PFN_vkGetPhysicalDeviceMemoryProperties/2 => get_memory,
    PFN_vkGetPhysicalDeviceMemoryProperties2/2 => get_memory2,
    PFN_vkGetPhysicalDeviceQueueFamilyProperties/3 => get_queue_families,
    PFN_vkGetPhysicalDeviceQueueFamilyProperties2/3 => get_queue_families2,
    PFN_vkGetPhysicalDeviceFormatProperties/3 => get_format,
    PFN_vkGetPhysicalDeviceFormatProperties2/3 => get_format2,
    PFN_vkGetPhysicalDeviceImageFormatProperties/7 => get_image_format,
    PFN_vkGetPhysicalDeviceImageFormatProperties2/3 => get_image_format2,
    PFN_vkGetPhysicalDeviceSparseImageFormatProperties/7 => get_sparse_format,
    PFN_vkGetPhysicalDeviceSparseImageFormatProperties2/3 => get_none,
    PFN_vkGetPhysicalDeviceExternalBufferProperties/3 => get_external::<vk::ExternalBufferProperties>,
    PFN_vkGetPhysicalDeviceExternalFenceProperties/3 => get_external::<vk::ExternalFenceProperties>,
    PFN_vkGetPhysicalDeviceExternalSemaphoreProperties/3 => get_external::<vk::ExternalSemaphoreProperties>,
    PFN_vkGetPhysicalDeviceToolProperties/2 => get_tools_or_layers,
}
