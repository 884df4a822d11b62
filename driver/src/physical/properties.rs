//! The device's name, limits, memory and queue.
//!
//! A limit is zraster's own, or WebGPU's default where the inner device sets it. Only the numbers of descriptors and
//! the size of a buffer go past those defaults, and what then exceeds the inner adapter is refused by name.

use std::ffi::{CStr, c_char};

use ash::vk;

use crate::object::descriptor::BOUND_SETS;
use crate::object::memory::MAP_ALIGNMENT;
use crate::object::partial_state::{COLOR_ATTACHMENTS, VERTEX_BINDINGS, VIEWPORTS};

pub const API_VERSION: u32 = vk::API_VERSION_1_3;
pub const NAME: &CStr = c"zraster";
pub const DRIVER_INFO: &CStr =
    match CStr::from_bytes_with_nul(concat!(env!("CARGO_PKG_VERSION"), "\0").as_bytes()) {
        Ok(version) => version,
        Err(_) => c"",
    };
pub const UUID: [u8; vk::UUID_SIZE] = *b"zraster-vulkan-1";
pub const IMAGE_DIMENSION: u32 = 8192;
pub const IMAGE_SLICES: u32 = 2048;
pub const SAMPLE_COUNTS: vk::SampleCountFlags = vk::SampleCountFlags::from_raw(1 | 4);
pub const LARGEST_ALLOCATION: u64 = 1 << 31;
pub const LARGEST_BUFFER: u64 = 1 << 30;
pub const PUSH_CONSTANT_BYTES: usize = 256;
pub const DESCRIPTORS_IN_A_SET: u32 = 1024;
pub const INLINE_BLOCK_BYTES: u32 = 4096;
pub const INLINE_BLOCKS: u32 = 4;
/// Of the offset of a uniform, storage or texel buffer.
pub const ALIGNMENT: u64 = 256;

/// A string as Vulkan's structures hold it.
pub fn text<const N: usize>(text: &CStr) -> [c_char; N] {
    std::array::from_fn(|index| text.to_bytes().get(index).map_or(0, |byte| *byte as c_char))
}

pub fn core(api_version: u32) -> vk::PhysicalDeviceProperties {
    let [major, minor, patch] =
        [env!("CARGO_PKG_VERSION_MAJOR"), env!("CARGO_PKG_VERSION_MINOR"), env!("CARGO_PKG_VERSION_PATCH")]
            .map(|number| number.parse().unwrap_or(0));
    vk::PhysicalDeviceProperties {
        api_version,
        driver_version: vk::make_api_version(0, major, minor, patch),
        device_type: vk::PhysicalDeviceType::OTHER,
        device_name: text(NAME),
        pipeline_cache_uuid: UUID,
        limits: limits(),
        ..Default::default()
    }
}

/// One type of memory serves every use.
pub fn memory() -> vk::PhysicalDeviceMemoryProperties {
    use vk::MemoryPropertyFlags as Flags;
    let property_flags =
        Flags::DEVICE_LOCAL | Flags::HOST_VISIBLE | Flags::HOST_COHERENT | Flags::HOST_CACHED;
    vk::PhysicalDeviceMemoryProperties::default()
        .memory_types(&[vk::MemoryType { property_flags, heap_index: 0 }])
        .memory_heaps(&[vk::MemoryHeap { size: 8 << 30, flags: vk::MemoryHeapFlags::DEVICE_LOCAL }])
}

pub fn queue_family() -> vk::QueueFamilyProperties {
    vk::QueueFamilyProperties {
        queue_flags: vk::QueueFlags::GRAPHICS | vk::QueueFlags::COMPUTE | vk::QueueFlags::TRANSFER,
        queue_count: 1,
        timestamp_valid_bits: 64,
        min_image_transfer_granularity: vk::Extent3D { width: 1, height: 1, depth: 1 },
    }
}

fn limits() -> vk::PhysicalDeviceLimits {
    vk::PhysicalDeviceLimits {
        max_image_dimension1_d: IMAGE_DIMENSION,
        max_image_dimension2_d: IMAGE_DIMENSION,
        max_image_dimension3_d: IMAGE_SLICES,
        max_image_dimension_cube: IMAGE_DIMENSION,
        max_image_array_layers: IMAGE_SLICES,
        max_texel_buffer_elements: 1 << 23,
        max_uniform_buffer_range: 64 << 10,
        max_storage_buffer_range: 128 << 20,
        max_push_constants_size: PUSH_CONSTANT_BYTES as u32,
        max_memory_allocation_count: 1 << 20,
        max_sampler_allocation_count: 1 << 20,
        buffer_image_granularity: 1,
        max_bound_descriptor_sets: BOUND_SETS as u32,
        max_per_stage_descriptor_samplers: 32,
        max_per_stage_descriptor_uniform_buffers: 16,
        max_per_stage_descriptor_storage_buffers: 16,
        max_per_stage_descriptor_sampled_images: 64,
        max_per_stage_descriptor_storage_images: 16,
        max_per_stage_descriptor_input_attachments: 8,
        max_per_stage_resources: 128,
        max_descriptor_set_samplers: 192,
        max_descriptor_set_uniform_buffers: 96,
        max_descriptor_set_uniform_buffers_dynamic: 96,
        max_descriptor_set_storage_buffers: 96,
        max_descriptor_set_storage_buffers_dynamic: 96,
        max_descriptor_set_sampled_images: 384,
        max_descriptor_set_storage_images: 96,
        max_descriptor_set_input_attachments: 8,
        max_vertex_input_attributes: 16,
        max_vertex_input_bindings: VERTEX_BINDINGS as u32,
        max_vertex_input_attribute_offset: 2047,
        max_vertex_input_binding_stride: 2048,
        max_vertex_output_components: 128,
        max_fragment_input_components: 128,
        max_fragment_output_attachments: COLOR_ATTACHMENTS as u32,
        max_fragment_dual_src_attachments: 1,
        max_fragment_combined_output_resources: 40,
        max_compute_shared_memory_size: 16 << 10,
        max_compute_work_group_count: [65535; 3],
        max_compute_work_group_invocations: 256,
        max_compute_work_group_size: [256, 256, 64],
        sub_pixel_precision_bits: 8,
        sub_texel_precision_bits: 8,
        mipmap_precision_bits: 4,
        max_draw_indexed_index_value: u32::MAX,
        max_draw_indirect_count: 1 << 20,
        max_sampler_lod_bias: 16.0,
        max_sampler_anisotropy: 16.0,
        max_viewports: VIEWPORTS as u32,
        max_viewport_dimensions: [16384; 2],
        viewport_bounds_range: [-32768.0, 32767.0],
        viewport_sub_pixel_bits: 8,
        min_memory_map_alignment: MAP_ALIGNMENT,
        min_texel_buffer_offset_alignment: ALIGNMENT,
        min_uniform_buffer_offset_alignment: ALIGNMENT,
        min_storage_buffer_offset_alignment: ALIGNMENT,
        min_texel_offset: -8,
        max_texel_offset: 7,
        min_texel_gather_offset: -8,
        max_texel_gather_offset: 7,
        min_interpolation_offset: -0.5,
        max_interpolation_offset: 0.4375,
        sub_pixel_interpolation_offset_bits: 4,
        max_framebuffer_width: IMAGE_DIMENSION,
        max_framebuffer_height: IMAGE_DIMENSION,
        max_framebuffer_layers: IMAGE_SLICES,
        framebuffer_color_sample_counts: SAMPLE_COUNTS,
        framebuffer_depth_sample_counts: SAMPLE_COUNTS,
        framebuffer_stencil_sample_counts: SAMPLE_COUNTS,
        framebuffer_no_attachments_sample_counts: SAMPLE_COUNTS,
        max_color_attachments: COLOR_ATTACHMENTS as u32,
        sampled_image_color_sample_counts: SAMPLE_COUNTS,
        sampled_image_integer_sample_counts: SAMPLE_COUNTS,
        sampled_image_depth_sample_counts: SAMPLE_COUNTS,
        sampled_image_stencil_sample_counts: SAMPLE_COUNTS,
        storage_image_sample_counts: vk::SampleCountFlags::TYPE_1,
        max_sample_mask_words: 1,
        timestamp_compute_and_graphics: vk::TRUE,
        timestamp_period: 1.0,
        max_clip_distances: 8,
        max_cull_distances: 8,
        max_combined_clip_and_cull_distances: 8,
        discrete_queue_priorities: 2,
        point_size_range: [1.0, 1024.0],
        line_width_range: [1.0, 1024.0],
        point_size_granularity: 1.0 / 128.0,
        line_width_granularity: 1.0,
        standard_sample_locations: vk::TRUE,
        optimal_buffer_copy_offset_alignment: 4,
        optimal_buffer_copy_row_pitch_alignment: 4,
        non_coherent_atom_size: 1,
        ..Default::default()
    }
}
