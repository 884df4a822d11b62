//! The features of Vulkan's core. Each structure of them is a header and a row of `VkBool32`, so one table serves
//! both to answer a query and to check what a program enables.

use std::mem::offset_of;

use ash::vk::{self, TaggedStructure};

use super::extensions;
use super::row::{self, row};

macro_rules! features {
    (core { $($core:ident)+ } $($structure:ident $features:tt)+) => {
        /// `VkPhysicalDeviceFeatures`.
        pub fn core() -> Vec<vk::Bool32> {
            let features = [$((offset_of!(vk::PhysicalDeviceFeatures, $core), vk::TRUE)),+];
            row::words(0..size_of::<vk::PhysicalDeviceFeatures>(), &features)
        }

        /// The row of a structure, if it is one of features that the driver knows.
        pub fn of(structure: vk::StructureType) -> Option<Vec<vk::Bool32>> {
            Some(match structure {
                vk::StructureType::PHYSICAL_DEVICE_FEATURES_2 => core(),
                $(vk::$structure::STRUCTURE_TYPE => row!($structure $features),)+
                _ => return extensions::row_of(structure),
            })
        }

        /// Vulkan's name for the feature at `index` in a structure's row.
        pub fn name(structure: vk::StructureType, index: usize) -> String {
            let fields = match structure {
                vk::StructureType::PHYSICAL_DEVICE_FEATURES_2 => row::fields::<vk::PhysicalDeviceFeatures>(),
                $(vk::$structure::STRUCTURE_TYPE => row::fields::<vk::$structure>(),)+
                _ => extensions::fields_of(structure),
            };
            fields.into_iter().nth(index).unwrap_or_else(|| format!("number {} of {structure:?}", index + 1))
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
        shader_storage_image_array_dynamic_indexing inherited_queries texture_compression_bc
    }
    PhysicalDeviceVulkan11Features { multiview shader_draw_parameters }
    PhysicalDeviceVulkan12Features {
        sampler_mirror_clamp_to_edge imageless_framebuffer uniform_buffer_standard_layout
        separate_depth_stencil_layouts host_query_reset timeline_semaphore shader_output_viewport_index
        shader_output_layer scalar_block_layout shader_subgroup_extended_types subgroup_broadcast_dynamic_id
    }
    PhysicalDeviceVulkan13Features {
        shader_demote_to_helper_invocation shader_terminate_invocation synchronization2 dynamic_rendering
        maintenance4 subgroup_size_control compute_full_subgroups robust_image_access inline_uniform_block
        pipeline_creation_cache_control private_data shader_zero_initialize_workgroup_memory
        shader_integer_dot_product
    }

    // The parts of Vulkan 1.1 to 1.3, which a program may also ask for one by one.
    PhysicalDeviceDynamicRenderingFeatures { dynamic_rendering }
    PhysicalDeviceHostQueryResetFeatures { host_query_reset }
    PhysicalDeviceImageRobustnessFeatures { robust_image_access }
    PhysicalDeviceImagelessFramebufferFeatures { imageless_framebuffer }
    PhysicalDeviceInlineUniformBlockFeatures { inline_uniform_block }
    PhysicalDeviceMaintenance4Features { maintenance4 }
    PhysicalDeviceMultiviewFeatures { multiview }
    PhysicalDevicePipelineCreationCacheControlFeatures { pipeline_creation_cache_control }
    PhysicalDevicePrivateDataFeatures { private_data }
    PhysicalDeviceScalarBlockLayoutFeatures { scalar_block_layout }
    PhysicalDeviceSeparateDepthStencilLayoutsFeatures { separate_depth_stencil_layouts }
    PhysicalDeviceShaderDemoteToHelperInvocationFeatures { shader_demote_to_helper_invocation }
    PhysicalDeviceShaderDrawParametersFeatures { shader_draw_parameters }
    PhysicalDeviceShaderIntegerDotProductFeatures { shader_integer_dot_product }
    PhysicalDeviceShaderSubgroupExtendedTypesFeatures { shader_subgroup_extended_types }
    PhysicalDeviceShaderTerminateInvocationFeatures { shader_terminate_invocation }
    PhysicalDeviceSubgroupSizeControlFeatures { subgroup_size_control compute_full_subgroups }
    PhysicalDeviceSynchronization2Features { synchronization2 }
    PhysicalDeviceTimelineSemaphoreFeatures { timeline_semaphore }
    PhysicalDeviceUniformBufferStandardLayoutFeatures { uniform_buffer_standard_layout }
    PhysicalDeviceZeroInitializeWorkgroupMemoryFeatures { shader_zero_initialize_workgroup_memory }
    PhysicalDevice16BitStorageFeatures {}
    PhysicalDevice8BitStorageFeatures {}
    PhysicalDeviceBufferDeviceAddressFeatures {}
    PhysicalDeviceDescriptorIndexingFeatures {}
    PhysicalDeviceProtectedMemoryFeatures {}
    PhysicalDeviceSamplerYcbcrConversionFeatures {}
    PhysicalDeviceShaderAtomicInt64Features {}
    PhysicalDeviceShaderFloat16Int8Features {}
    PhysicalDeviceTextureCompressionASTCHDRFeatures {}
    PhysicalDeviceVariablePointersFeatures {}
    PhysicalDeviceVulkanMemoryModelFeatures {}
}
