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
