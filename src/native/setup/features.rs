//! Asks a driver for its optional features, and enables all that it has.

use std::ffi::CStr;

use ash::{amd, ext, khr, vk};

use super::adapter::Features;
use super::clamp_control;
use crate::state::DynamicState;

/// The feature structures that a replay cares for. They are queried, and then enabled as they came back.
#[derive(Clone, Copy, Default)]
pub(crate) struct FeatureChain {
    pub core: vk::PhysicalDeviceFeatures,
    pub v11: vk::PhysicalDeviceVulkan11Features<'static>,
    pub v12: vk::PhysicalDeviceVulkan12Features<'static>,
    v13: vk::PhysicalDeviceVulkan13Features<'static>,
    clip_enable: vk::PhysicalDeviceDepthClipEnableFeaturesEXT<'static>,
    clip_control: vk::PhysicalDeviceDepthClipControlFeaturesEXT<'static>,
    zero_one: vk::PhysicalDeviceDepthClampZeroOneFeaturesEXT<'static>,
    robustness: vk::PhysicalDeviceRobustness2FeaturesEXT<'static>,
    lines: vk::PhysicalDeviceLineRasterizationFeaturesEXT<'static>,
    vertex_input: vk::PhysicalDeviceVertexInputDynamicStateFeaturesEXT<'static>,
    dynamic3: vk::PhysicalDeviceExtendedDynamicState3FeaturesEXT<'static>,
    clamp_control: clamp_control::Features,
    pub provoking_vertex: vk::PhysicalDeviceProvokingVertexFeaturesEXT<'static>,
    pub bias_control: vk::PhysicalDeviceDepthBiasControlFeaturesEXT<'static>,
    pub byte_indices: vk::PhysicalDeviceIndexTypeUint8FeaturesEXT<'static>,
    pub early_and_late_tests: vk::PhysicalDeviceShaderEarlyAndLateFragmentTestsFeaturesAMD<'static>,
    portability: vk::PhysicalDevicePortabilitySubsetFeaturesKHR<'static>,
}

impl FeatureChain {
    /// # Safety
    /// `device` must be a Vulkan 1.3 device of `instance`, and have the `offered` extensions.
    pub unsafe fn query(
        instance: &ash::Instance,
        device: vk::PhysicalDevice,
        offered: &[vk::ExtensionProperties],
    ) -> Self {
        let mut chain = Self::default();
        let mut provoking = vk::PhysicalDeviceProvokingVertexPropertiesEXT::default();
        let mut features = chain.link(offered).0;
        // SAFETY: the chains hold only structures of Vulkan 1.3 and of offered extensions.
        unsafe {
            instance.get_physical_device_features2(device, &mut features);
            if offers(offered, ext::provoking_vertex::NAME) {
                let mut properties = vk::PhysicalDeviceProperties2::default().push_next(&mut provoking);
                instance.get_physical_device_properties2(device, &mut properties);
            }
        }
        chain.core = features.features;
        // It is of use only if the draws of one pass may differ in it.
        chain.provoking_vertex.provoking_vertex_last &= provoking.provoking_vertex_mode_per_pipeline;
        chain
    }

    /// Links the structures of the `offered` extensions, and names those extensions.
    pub fn link(
        &mut self,
        offered: &[vk::ExtensionProperties],
    ) -> (vk::PhysicalDeviceFeatures2<'_>, Vec<&'static CStr>) {
        let mut head = vk::PhysicalDeviceFeatures2::default().features(self.core);
        let mut names = Vec::new();
        // A copy of a chain still points into the original.
        macro_rules! link {
            ($($field:ident $(if $name:expr)?,)+) => {$(
                self.$field.p_next = std::ptr::null_mut();
                let extension: &[&CStr] = &[$($name)?];
                if extension.iter().all(|name| offers(offered, name)) {
                    head = head.push_next(&mut self.$field);
                    names.extend(extension);
                }
            )+};
        }
        link! {
            v11,
            v12,
            v13,
            clip_enable if ext::depth_clip_enable::NAME,
            clip_control if ext::depth_clip_control::NAME,
            zero_one if ext::depth_clamp_zero_one::NAME,
            robustness if ext::robustness2::NAME,
            lines if ext::line_rasterization::NAME,
            vertex_input if ext::vertex_input_dynamic_state::NAME,
            dynamic3 if ext::extended_dynamic_state3::NAME,
            clamp_control if clamp_control::NAME,
            provoking_vertex if ext::provoking_vertex::NAME,
            bias_control if ext::depth_bias_control::NAME,
            byte_indices if ext::index_type_uint8::NAME,
            early_and_late_tests if amd::shader_early_and_late_fragment_tests::NAME,
            portability if khr::portability_subset::NAME,
        }
        (head, names)
    }

    /// What a driver such as MoltenVK has of the things that it may leave out of Vulkan. `None` for a full one.
    pub fn portability(
        &self,
        offered: &[vk::ExtensionProperties],
    ) -> Option<&vk::PhysicalDevicePortabilitySubsetFeaturesKHR<'static>> {
        offers(offered, khr::portability_subset::NAME).then_some(&self.portability)
    }

    pub fn features(&self, offered: &[vk::ExtensionProperties]) -> Features {
        use Features as F;
        let core = &self.core;
        let offers = |name| u32::from(offers(offered, name));
        [
            (F::DEPTH_CLAMP, core.depth_clamp),
            (F::DEPTH_CLIP_ENABLE, self.clip_enable.depth_clip_enable),
            (F::DEPTH_CLIP_CONTROL, self.clip_control.depth_clip_control),
            (F::DEPTH_BOUNDS, core.depth_bounds),
            (F::DEPTH_RANGE_UNRESTRICTED, offers(ext::depth_range_unrestricted::NAME)),
            (F::DEPTH_CLAMP_ZERO_ONE, self.zero_one.depth_clamp_zero_one),
            (F::DEPTH_BIAS_CLAMP, core.depth_bias_clamp),
            (F::VIEWPORT_INDEX, core.multi_viewport & offers(ext::shader_viewport_index_layer::NAME)),
            (F::PRIMITIVE_INDEX, core.geometry_shader),
            (F::CLIP_DISTANCE, core.shader_clip_distance),
            (F::POLYGON_MODE, core.fill_mode_non_solid),
            (F::INDEPENDENT_BLEND, core.independent_blend),
            (F::DRAW_INDIRECT, core.multi_draw_indirect & core.draw_indirect_first_instance),
            (F::OCCLUSION_QUERY_PRECISE, core.occlusion_query_precise),
            (F::SHADER_STORES, core.vertex_pipeline_stores_and_atomics & core.fragment_stores_and_atomics),
            (F::ROBUST_BUFFER_ACCESS_2, self.robustness.robust_buffer_access2),
            (F::DEPTH_CLAMP_CONTROL, self.clamp_control.depth_clamp_control),
            (F::BRESENHAM_LINES, self.lines.bresenham_lines),
        ]
        .into_iter()
        .filter_map(|(feature, present)| (present == vk::TRUE).then_some(feature))
        .collect()
    }

    /// A state whose values the driver may refuse counts as static, so that only `lower` sees them.
    pub fn dynamic_states(&self) -> DynamicState {
        use DynamicState as S;
        let (core, dynamic3) = (&self.core, &self.dynamic3);
        let conditions = [
            (S::VERTEX_INPUT, self.vertex_input.vertex_input_dynamic_state),
            (S::POLYGON_MODE, dynamic3.extended_dynamic_state3_polygon_mode & core.fill_mode_non_solid),
            (S::DEPTH_CLAMP_ENABLE, dynamic3.extended_dynamic_state3_depth_clamp_enable & core.depth_clamp),
            (
                S::DEPTH_CLIP_ENABLE,
                dynamic3.extended_dynamic_state3_depth_clip_enable & self.clip_enable.depth_clip_enable,
            ),
            (
                S::DEPTH_CLIP_NEGATIVE_ONE_TO_ONE,
                dynamic3.extended_dynamic_state3_depth_clip_negative_one_to_one
                    & self.clip_control.depth_clip_control,
            ),
            (S::DEPTH_CLAMP_RANGE, vk::FALSE),
            (S::DEPTH_BIAS, core.depth_bias_clamp),
            (S::DEPTH_BOUNDS_TEST_ENABLE | S::DEPTH_BOUNDS, core.depth_bounds),
            (S::COLOR_BLEND_ENABLE, dynamic3.extended_dynamic_state3_color_blend_enable),
            (
                S::COLOR_BLEND_EQUATION,
                dynamic3.extended_dynamic_state3_color_blend_equation & core.dual_src_blend,
            ),
            (S::COLOR_WRITE_MASK, dynamic3.extended_dynamic_state3_color_write_mask),
            (
                S::PROVOKING_VERTEX_MODE,
                dynamic3.extended_dynamic_state3_provoking_vertex_mode
                    & self.provoking_vertex.provoking_vertex_last,
            ),
            (S::LOGIC_OP_ENABLE, dynamic3.extended_dynamic_state3_logic_op_enable & core.logic_op),
            // lavapipe 22.3 and 25.0 go on with the first op when only the op is set again.
            (S::LOGIC_OP, vk::FALSE),
            (S::ALPHA_TO_COVERAGE_ENABLE, dynamic3.extended_dynamic_state3_alpha_to_coverage_enable),
            (S::SAMPLE_MASK, dynamic3.extended_dynamic_state3_sample_mask),
            (S::SAMPLE_SHADING_ENABLE | S::MIN_SAMPLE_SHADING, vk::FALSE),
        ];
        !conditions.into_iter().filter_map(|(state, has)| (has == vk::FALSE).then_some(state)).collect::<S>()
    }
}

pub(crate) fn offers(offered: &[vk::ExtensionProperties], name: &CStr) -> bool {
    offered.iter().any(|extension| extension.extension_name_as_c_str() == Ok(name))
}
