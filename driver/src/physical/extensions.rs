//! The extensions, each with its features and properties. Those that Vulkan 1.3 has absorbed are listed too, for
//! programs that ask for an older version, and their structures stand with the core's.

use std::ffi::CStr;

use ash::vk::{self, TaggedStructure};
use ash::{amd, ext, khr};
use zraster::DynamicState;

use super::row::{self, row};
use crate::clamp_control;

/// Names, with their versions.
pub type List<'a> = &'a [(&'static CStr, u32)];

macro_rules! list {
    ($($module:path,)+) => {
        &[$({
            use $module as extension;
            (extension::NAME, extension::SPEC_VERSION)
        }),+]
    };
}

pub const INSTANCE: List = list![
    ext::headless_surface,
    khr::device_group_creation,
    khr::external_fence_capabilities,
    khr::external_memory_capabilities,
    khr::external_semaphore_capabilities,
    khr::get_physical_device_properties2,
    khr::get_surface_capabilities2,
    khr::surface,
    khr::xcb_surface,
    khr::xlib_surface,
];

macro_rules! extensions {
    ($($module:path $(=> $state:ident)? $({ $($structure:ident $fields:tt)+ })?,)+) => {
        pub const DEVICE: List = list![$($module,)+];

        /// The states that a draw needs only if their extension is enabled.
        pub const STATES: &[(DynamicState, &CStr)] = &[$($({
            use $module as extension;
            (DynamicState::$state, extension::NAME)
        },)?)+];

        /// The words of a structure of features or properties, if one of the extensions has it.
        pub fn row_of(structure: vk::StructureType) -> Option<Vec<u32>> {
            Some(match structure {
                clamp_control::Features::STRUCTURE_TYPE => vec![vk::TRUE],
                $($($(vk::$structure::STRUCTURE_TYPE => row!($structure $fields),)+)?)+
                _ => return None,
            })
        }

        /// The names of those words.
        pub fn fields_of(structure: vk::StructureType) -> Vec<String> {
            match structure {
                $($($(vk::$structure::STRUCTURE_TYPE => row::fields::<vk::$structure>(),)+)?)+
                _ => Vec::new(),
            }
        }
    };
}

extensions! {
    clamp_control,
    amd::shader_early_and_late_fragment_tests {
        PhysicalDeviceShaderEarlyAndLateFragmentTestsFeaturesAMD { shader_early_and_late_fragment_tests }
    },
    ext::custom_border_color {
        PhysicalDeviceCustomBorderColorFeaturesEXT { custom_border_colors custom_border_color_without_format }
        PhysicalDeviceCustomBorderColorPropertiesEXT { max_custom_border_color_samplers = 1_048_576 }
    },
    ext::depth_bias_control {
        PhysicalDeviceDepthBiasControlFeaturesEXT {
            depth_bias_control least_representable_value_force_unorm_representation float_representation
            depth_bias_exact
        }
    },
    ext::depth_clamp_zero_one {
        PhysicalDeviceDepthClampZeroOneFeaturesEXT { depth_clamp_zero_one }
    },
    ext::depth_clip_control {
        PhysicalDeviceDepthClipControlFeaturesEXT { depth_clip_control }
    },
    ext::depth_clip_enable {
        PhysicalDeviceDepthClipEnableFeaturesEXT { depth_clip_enable }
    },
    ext::depth_range_unrestricted,
    ext::extended_dynamic_state {
        PhysicalDeviceExtendedDynamicStateFeaturesEXT { extended_dynamic_state }
    },
    ext::extended_dynamic_state2 {
        PhysicalDeviceExtendedDynamicState2FeaturesEXT { extended_dynamic_state2 extended_dynamic_state2_logic_op }
    },
    ext::extended_dynamic_state3 {
        PhysicalDeviceExtendedDynamicState3FeaturesEXT {
            extended_dynamic_state3_depth_clamp_enable extended_dynamic_state3_depth_clip_enable
            extended_dynamic_state3_depth_clip_negative_one_to_one extended_dynamic_state3_polygon_mode
            extended_dynamic_state3_rasterization_samples extended_dynamic_state3_sample_mask
            extended_dynamic_state3_alpha_to_coverage_enable extended_dynamic_state3_logic_op_enable
            extended_dynamic_state3_color_blend_enable extended_dynamic_state3_color_blend_equation
            extended_dynamic_state3_color_write_mask extended_dynamic_state3_provoking_vertex_mode
        }
        PhysicalDeviceExtendedDynamicState3PropertiesEXT { dynamic_primitive_topology_unrestricted }
    },
    ext::host_query_reset,
    ext::image_robustness,
    ext::index_type_uint8 {
        PhysicalDeviceIndexTypeUint8FeaturesKHR { index_type_uint8 }
    },
    ext::inline_uniform_block,
    ext::line_rasterization {
        PhysicalDeviceLineRasterizationFeaturesKHR { bresenham_lines }
        PhysicalDeviceLineRasterizationPropertiesKHR { line_sub_pixel_precision_bits = 8 }
    },
    ext::pipeline_creation_cache_control,
    ext::primitive_topology_list_restart {
        PhysicalDevicePrimitiveTopologyListRestartFeaturesEXT { primitive_topology_list_restart }
    },
    ext::private_data,
    ext::provoking_vertex => PROVOKING_VERTEX_MODE {
        PhysicalDeviceProvokingVertexFeaturesEXT { provoking_vertex_last }
        PhysicalDeviceProvokingVertexPropertiesEXT { provoking_vertex_mode_per_pipeline }
    },
    ext::scalar_block_layout,
    ext::separate_stencil_usage,
    ext::shader_demote_to_helper_invocation,
    ext::shader_object {
        PhysicalDeviceShaderObjectFeaturesEXT { shader_object }
    },
    ext::shader_viewport_index_layer,
    ext::subgroup_size_control,
    ext::vertex_attribute_divisor {
        PhysicalDeviceVertexAttributeDivisorFeaturesKHR {
            vertex_attribute_instance_rate_divisor vertex_attribute_instance_rate_zero_divisor
        }
        PhysicalDeviceVertexAttributeDivisorPropertiesEXT { max_vertex_attrib_divisor = 0xffff_ffff }
    },
    ext::vertex_input_dynamic_state {
        PhysicalDeviceVertexInputDynamicStateFeaturesEXT { vertex_input_dynamic_state }
    },
    khr::bind_memory2,
    khr::copy_commands2,
    khr::create_renderpass2,
    khr::dedicated_allocation,
    khr::depth_stencil_resolve,
    khr::descriptor_update_template,
    khr::device_group,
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
    khr::multiview,
    khr::relaxed_block_layout,
    khr::sampler_mirror_clamp_to_edge,
    khr::separate_depth_stencil_layouts,
    khr::shader_draw_parameters,
    khr::shader_integer_dot_product,
    khr::shader_non_semantic_info,
    khr::shader_subgroup_extended_types,
    khr::shader_terminate_invocation,
    khr::storage_buffer_storage_class,
    khr::swapchain,
    khr::swapchain_mutable_format,
    khr::synchronization2,
    khr::timeline_semaphore,
    khr::uniform_buffer_standard_layout,
    khr::vertex_attribute_divisor {
        PhysicalDeviceVertexAttributeDivisorPropertiesKHR {
            max_vertex_attrib_divisor = 0xffff_ffff supports_non_zero_first_instance
        }
    },
    khr::zero_initialize_workgroup_memory,
}
