//! The features. Each structure of them is a header and a row of `VkBool32`, so one table serves both to answer
//! a query and to check what a program enables.

use std::mem::offset_of;

use ash::vk::{self, TaggedStructure};

use crate::clamp_control;

pub const HEADER_BYTES: usize = size_of::<vk::BaseInStructure>();

/// A row of `bytes` bytes, which is true at the given offsets.
fn row(bytes: usize, offsets: &[usize]) -> Vec<vk::Bool32> {
    (0..bytes).step_by(size_of::<vk::Bool32>()).map(|offset| offsets.contains(&offset).into()).collect()
}

macro_rules! features {
    (core { $($core:ident)+ } $($structure:ident { $($feature:ident)* })+) => {
        /// `VkPhysicalDeviceFeatures`.
        pub fn core() -> Vec<vk::Bool32> {
            row(size_of::<vk::PhysicalDeviceFeatures>(), &[$(offset_of!(vk::PhysicalDeviceFeatures, $core)),+])
        }

        /// The row of a structure, if it is one of features that the driver knows.
        pub fn of(structure: vk::StructureType) -> Option<Vec<vk::Bool32>> {
            Some(match structure {
                vk::StructureType::PHYSICAL_DEVICE_FEATURES_2 => core(),
                clamp_control::Features::STRUCTURE_TYPE => vec![vk::TRUE],
                // The marker lies where the fields end, before any padding.
                $(vk::$structure::STRUCTURE_TYPE => row(
                    offset_of!(vk::$structure, _marker) - HEADER_BYTES,
                    &[$(offset_of!(vk::$structure, $feature) - HEADER_BYTES),*],
                ),)+
                _ => return None,
            })
        }
    };
}

features! {
    core {
        robust_buffer_access full_draw_index_uint32 image_cube_array independent_blend sample_rate_shading
        dual_src_blend logic_op multi_draw_indirect draw_indirect_first_instance depth_clamp depth_bias_clamp
        fill_mode_non_solid depth_bounds wide_lines large_points multi_viewport sampler_anisotropy
        occlusion_query_precise vertex_pipeline_stores_and_atomics fragment_stores_and_atomics
        shader_image_gather_extended shader_storage_image_extended_formats shader_clip_distance
        shader_cull_distance shader_uniform_buffer_array_dynamic_indexing
        shader_sampled_image_array_dynamic_indexing shader_storage_buffer_array_dynamic_indexing
        shader_storage_image_array_dynamic_indexing inherited_queries
    }
    PhysicalDeviceVulkan11Features { shader_draw_parameters }
    PhysicalDeviceVulkan12Features {
        sampler_mirror_clamp_to_edge imageless_framebuffer uniform_buffer_standard_layout
        separate_depth_stencil_layouts host_query_reset timeline_semaphore shader_output_viewport_index
        shader_output_layer
    }
    PhysicalDeviceVulkan13Features {
        shader_demote_to_helper_invocation shader_terminate_invocation synchronization2 dynamic_rendering
        maintenance4 subgroup_size_control
    }

    PhysicalDeviceDepthBiasControlFeaturesEXT {
        depth_bias_control least_representable_value_force_unorm_representation float_representation
        depth_bias_exact
    }
    PhysicalDeviceDepthClampZeroOneFeaturesEXT { depth_clamp_zero_one }
    PhysicalDeviceDepthClipControlFeaturesEXT { depth_clip_control }
    PhysicalDeviceDepthClipEnableFeaturesEXT { depth_clip_enable }
    PhysicalDeviceExtendedDynamicStateFeaturesEXT { extended_dynamic_state }
    PhysicalDeviceExtendedDynamicState2FeaturesEXT { extended_dynamic_state2 extended_dynamic_state2_logic_op }
    PhysicalDeviceExtendedDynamicState3FeaturesEXT {
        extended_dynamic_state3_depth_clamp_enable extended_dynamic_state3_depth_clip_enable
        extended_dynamic_state3_depth_clip_negative_one_to_one extended_dynamic_state3_polygon_mode
        extended_dynamic_state3_rasterization_samples extended_dynamic_state3_sample_mask
        extended_dynamic_state3_alpha_to_coverage_enable extended_dynamic_state3_logic_op_enable
        extended_dynamic_state3_color_blend_enable extended_dynamic_state3_color_blend_equation
        extended_dynamic_state3_color_write_mask extended_dynamic_state3_provoking_vertex_mode
    }
    PhysicalDeviceIndexTypeUint8FeaturesKHR { index_type_uint8 }
    PhysicalDeviceLineRasterizationFeaturesKHR { bresenham_lines }
    PhysicalDeviceProvokingVertexFeaturesEXT { provoking_vertex_last }
    PhysicalDeviceShaderEarlyAndLateFragmentTestsFeaturesAMD { shader_early_and_late_fragment_tests }
    PhysicalDeviceVertexInputDynamicStateFeaturesEXT { vertex_input_dynamic_state }

    // The parts of Vulkan 1.1 to 1.3, which a program may also ask for one by one.
    PhysicalDeviceDynamicRenderingFeatures { dynamic_rendering }
    PhysicalDeviceHostQueryResetFeatures { host_query_reset }
    PhysicalDeviceImagelessFramebufferFeatures { imageless_framebuffer }
    PhysicalDeviceMaintenance4Features { maintenance4 }
    PhysicalDeviceSeparateDepthStencilLayoutsFeatures { separate_depth_stencil_layouts }
    PhysicalDeviceShaderDemoteToHelperInvocationFeatures { shader_demote_to_helper_invocation }
    PhysicalDeviceShaderDrawParametersFeatures { shader_draw_parameters }
    PhysicalDeviceShaderTerminateInvocationFeatures { shader_terminate_invocation }
    // wgpu enables this without asking. There is one size, and no stage can require it.
    PhysicalDeviceSubgroupSizeControlFeatures { subgroup_size_control }
    PhysicalDeviceSynchronization2Features { synchronization2 }
    PhysicalDeviceTimelineSemaphoreFeatures { timeline_semaphore }
    PhysicalDeviceUniformBufferStandardLayoutFeatures { uniform_buffer_standard_layout }
    PhysicalDevice16BitStorageFeatures {}
    PhysicalDevice8BitStorageFeatures {}
    PhysicalDeviceBufferDeviceAddressFeatures {}
    PhysicalDeviceDescriptorIndexingFeatures {}
    PhysicalDeviceImageRobustnessFeatures {}
    PhysicalDeviceInlineUniformBlockFeatures {}
    PhysicalDeviceMultiviewFeatures {}
    PhysicalDevicePipelineCreationCacheControlFeatures {}
    PhysicalDevicePrivateDataFeatures {}
    PhysicalDeviceProtectedMemoryFeatures {}
    PhysicalDeviceSamplerYcbcrConversionFeatures {}
    PhysicalDeviceScalarBlockLayoutFeatures {}
    PhysicalDeviceShaderAtomicInt64Features {}
    PhysicalDeviceShaderFloat16Int8Features {}
    PhysicalDeviceShaderIntegerDotProductFeatures {}
    PhysicalDeviceShaderSubgroupExtendedTypesFeatures {}
    PhysicalDeviceTextureCompressionASTCHDRFeatures {}
    PhysicalDeviceVariablePointersFeatures {}
    PhysicalDeviceVulkanMemoryModelFeatures {}
    PhysicalDeviceZeroInitializeWorkgroupMemoryFeatures {}
}
