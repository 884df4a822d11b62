//! The extensions. Those that Vulkan 1.3 has absorbed are listed too, for programs that ask for an older version.

use std::ffi::CStr;

use ash::{amd, ext, khr};

use crate::clamp_control;

macro_rules! extensions {
    ($($($module:ident)::+),+ $(,)?) => {
        &[$(($($module)::+::NAME, $($module)::+::SPEC_VERSION)),+]
    };
}

pub type List = &'static [(&'static CStr, u32)];

pub const INSTANCE: List = extensions![khr::get_physical_device_properties2];

pub const DEVICE: List = extensions![
    clamp_control,
    amd::shader_early_and_late_fragment_tests,
    ext::depth_bias_control,
    ext::depth_clamp_zero_one,
    ext::depth_clip_control,
    ext::depth_clip_enable,
    ext::depth_range_unrestricted,
    ext::extended_dynamic_state,
    ext::extended_dynamic_state2,
    ext::extended_dynamic_state3,
    ext::host_query_reset,
    ext::index_type_uint8,
    ext::line_rasterization,
    ext::provoking_vertex,
    ext::separate_stencil_usage,
    ext::shader_demote_to_helper_invocation,
    ext::shader_viewport_index_layer,
    ext::vertex_input_dynamic_state,
    khr::bind_memory2,
    khr::copy_commands2,
    khr::create_renderpass2,
    khr::dedicated_allocation,
    khr::depth_stencil_resolve,
    khr::descriptor_update_template,
    khr::driver_properties,
    khr::dynamic_rendering,
    khr::format_feature_flags2,
    khr::get_memory_requirements2,
    khr::image_format_list,
    khr::imageless_framebuffer,
    khr::maintenance1,
    khr::maintenance2,
    khr::maintenance3,
    khr::maintenance4,
    khr::relaxed_block_layout,
    khr::sampler_mirror_clamp_to_edge,
    khr::separate_depth_stencil_layouts,
    khr::shader_draw_parameters,
    khr::shader_terminate_invocation,
    khr::storage_buffer_storage_class,
    khr::synchronization2,
    khr::timeline_semaphore,
    khr::uniform_buffer_standard_layout,
];
