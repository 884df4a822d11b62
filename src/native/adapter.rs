//! The Vulkan drivers on this machine, and what each can do.

use std::ffi::CStr;
use std::fmt::Display;
use std::sync::Arc;

use ash::{ext, vk};

use super::error::{Error, OrError, Result};
use super::instance::Instance;
use super::values;
use crate::state::{DynamicState, Format};

bitflags::bitflags! {
    /// What zraster always has, and a driver may lack.
    #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
    pub struct Features: u32 {
        /// `depthClamp`.
        const DEPTH_CLAMP = 1 << 0;
        /// `VK_EXT_depth_clip_enable`: depth clip apart from depth clamp.
        const DEPTH_CLIP_ENABLE = 1 << 1;
        /// `VK_EXT_depth_clip_control`: the near plane at z = -w.
        const DEPTH_CLIP_CONTROL = 1 << 2;
        /// `depthBounds`.
        const DEPTH_BOUNDS = 1 << 3;
        /// `VK_EXT_depth_range_unrestricted`.
        const DEPTH_RANGE_UNRESTRICTED = 1 << 4;
        /// `VK_EXT_depth_clamp_zero_one`.
        const DEPTH_CLAMP_ZERO_ONE = 1 << 5;
        /// `depthBiasClamp`.
        const DEPTH_BIAS_CLAMP = 1 << 6;
        /// `multiViewport`, with the index written by a vertex shader.
        const VIEWPORT_INDEX = 1 << 7;
        /// `geometryShader`, which a fragment shader needs to read the primitive index.
        const PRIMITIVE_INDEX = 1 << 8;
        /// `shaderClipDistance`.
        const CLIP_DISTANCE = 1 << 9;
        /// `fillModeNonSolid`.
        const POLYGON_MODE = 1 << 10;
        /// `independentBlend`.
        const INDEPENDENT_BLEND = 1 << 11;
        /// `multiDrawIndirect` and `drawIndirectFirstInstance`.
        const DRAW_INDIRECT = 1 << 12;
        /// `occlusionQueryPrecise`.
        const OCCLUSION_QUERY_PRECISE = 1 << 13;
        /// `vertexPipelineStoresAndAtomics` and `fragmentStoresAndAtomics`.
        const SHADER_STORES = 1 << 14;
        /// `robustBufferAccess2`: zeros past the end of a buffer.
        const ROBUST_BUFFER_ACCESS_2 = 1 << 15;
        /// `bresenhamLines`, the nearest that a driver has to zraster's lines.
        const BRESENHAM_LINES = 1 << 16;
    }
}

/// A Vulkan 1.3 physical device.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Adapter {
    /// The device's name.
    pub name: String,
    /// The driver's version, in its own words.
    pub driver_info: String,
    /// The optional features that it has.
    pub features: Features,
    /// The states that it can set dynamically. A replay bakes the others into pipelines.
    pub dynamic_states: DynamicState,
    /// The formats that it can use for a depth attachment.
    pub depth_formats: Vec<Format>,
    /// The fraction bits of a vertex's position in pixels. zraster has 8.
    pub subpixel_bits: u32,
}

/// Lists the Vulkan 1.3 adapters, in the loader's order.
pub fn adapters() -> Result<Vec<Adapter>> {
    Ok(Physical::enumerate(&Instance::new(false)?)?.into_iter().map(|physical| physical.adapter).collect())
}

/// The feature structures that a replay cares for. They are queried, and then enabled as they came back.
#[derive(Clone, Copy, Default)]
pub(super) struct FeatureChain {
    pub core: vk::PhysicalDeviceFeatures,
    v11: vk::PhysicalDeviceVulkan11Features<'static>,
    v12: vk::PhysicalDeviceVulkan12Features<'static>,
    v13: vk::PhysicalDeviceVulkan13Features<'static>,
    clip_enable: vk::PhysicalDeviceDepthClipEnableFeaturesEXT<'static>,
    clip_control: vk::PhysicalDeviceDepthClipControlFeaturesEXT<'static>,
    zero_one: vk::PhysicalDeviceDepthClampZeroOneFeaturesEXT<'static>,
    robustness: vk::PhysicalDeviceRobustness2FeaturesEXT<'static>,
    lines: vk::PhysicalDeviceLineRasterizationFeaturesEXT<'static>,
    vertex_input: vk::PhysicalDeviceVertexInputDynamicStateFeaturesEXT<'static>,
    dynamic3: vk::PhysicalDeviceExtendedDynamicState3FeaturesEXT<'static>,
}

impl FeatureChain {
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
        }
        (head, names)
    }

    fn features(&self, offered: &[vk::ExtensionProperties]) -> Features {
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
            (F::BRESENHAM_LINES, self.lines.bresenham_lines),
        ]
        .into_iter()
        .filter_map(|(feature, present)| (present == vk::TRUE).then_some(feature))
        .collect()
    }

    /// A state whose values the driver may refuse counts as static, so that only `lower` sees them.
    fn dynamic_states(&self) -> DynamicState {
        use DynamicState as S;
        let (core, dynamic3) = (&self.core, &self.dynamic3);
        let lacking = [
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
            (S::COLOR_BLEND_EQUATION, dynamic3.extended_dynamic_state3_color_blend_equation),
            (S::COLOR_WRITE_MASK, dynamic3.extended_dynamic_state3_color_write_mask),
        ];
        !lacking.into_iter().filter_map(|(state, has)| (has == vk::FALSE).then_some(state)).collect::<S>()
    }
}

fn offers(offered: &[vk::ExtensionProperties], name: &CStr) -> bool {
    offered.iter().any(|extension| extension.extension_name_as_c_str() == Ok(name))
}

/// An [`Adapter`], with its handles and limits.
pub(super) struct Physical {
    pub instance: Arc<Instance>,
    pub raw: vk::PhysicalDevice,
    pub adapter: Adapter,
    pub limits: vk::PhysicalDeviceLimits,
    pub memory: vk::PhysicalDeviceMemoryProperties,
    pub queue_family: u32,
    pub extensions: Vec<vk::ExtensionProperties>,
    pub chain: FeatureChain,
}

impl Physical {
    pub fn enumerate(instance: &Arc<Instance>) -> Result<Vec<Self>> {
        // SAFETY: the instance is alive.
        let all = unsafe { instance.raw.enumerate_physical_devices() };
        let all = all.map_err(|code| Error::NoDriver(format!("the loader answered {code:?}")))?;
        all.into_iter().filter_map(|raw| Self::describe(instance, raw).transpose()).collect()
    }

    /// `None` for a device that is too old, or cannot draw.
    fn describe(instance: &Arc<Instance>, raw: vk::PhysicalDevice) -> Result<Option<Self>> {
        // SAFETY: `raw` came from this instance.
        let (properties, memory, families, extensions) = unsafe {
            (
                instance.raw.get_physical_device_properties(raw),
                instance.raw.get_physical_device_memory_properties(raw),
                instance.raw.get_physical_device_queue_family_properties(raw),
                instance.raw.enumerate_device_extension_properties(raw).or_error()?,
            )
        };
        let needed = vk::QueueFlags::GRAPHICS | vk::QueueFlags::COMPUTE;
        let family = families.iter().position(|family| family.queue_flags.contains(needed));
        let Some(family) = family.filter(|_| properties.api_version >= vk::API_VERSION_1_3) else {
            return Ok(None);
        };
        let mut chain = FeatureChain::default();
        let mut driver = vk::PhysicalDeviceDriverProperties::default();
        let mut features = chain.link(&extensions).0;
        // SAFETY: the chains hold only structures of Vulkan 1.3 and of offered extensions.
        unsafe {
            instance.raw.get_physical_device_features2(raw, &mut features);
            let mut properties = vk::PhysicalDeviceProperties2::default().push_next(&mut driver);
            instance.raw.get_physical_device_properties2(raw, &mut properties);
        }
        chain.core = features.features;
        let text = |name: Result<&CStr, _>| name.unwrap_or_default().to_string_lossy().into_owned();
        let adapter = Adapter {
            name: text(properties.device_name_as_c_str()),
            driver_info: text(driver.driver_info_as_c_str()),
            features: chain.features(&extensions),
            dynamic_states: chain.dynamic_states(),
            depth_formats: Vec::new(),
            subpixel_bits: properties.limits.sub_pixel_precision_bits,
        };
        let (instance, limits, queue_family) = (instance.clone(), properties.limits, family as u32);
        let mut physical = Self { instance, raw, adapter, limits, memory, queue_family, extensions, chain };
        let attachable = |format: &Format| {
            let features = physical.format_features(values::format(*format));
            features.contains(vk::FormatFeatureFlags::DEPTH_STENCIL_ATTACHMENT)
        };
        use Format::{D16Unorm, D24UnormS8Uint, D32Sfloat, D32SfloatS8Uint, X8D24Unorm};
        physical.adapter.depth_formats = [D16Unorm, X8D24Unorm, D32Sfloat, D24UnormS8Uint, D32SfloatS8Uint]
            .into_iter()
            .filter(attachable)
            .collect();
        Ok(Some(physical))
    }

    /// What the format can do in a buffer, or in an image of optimal tiling. The two share no flag.
    pub fn format_features(&self, format: vk::Format) -> vk::FormatFeatureFlags {
        // SAFETY: `raw` came from this instance, and the format is one of Vulkan 1.0.
        let properties = unsafe { self.instance.raw.get_physical_device_format_properties(self.raw, format) };
        properties.optimal_tiling_features | properties.buffer_features
    }

    pub fn has(&self, feature: Features) -> bool {
        self.adapter.features.contains(feature)
    }

    pub fn lacks(&self, needs: impl Display) -> Error {
        Error::Unsupported { driver: self.adapter.name.clone(), needs: needs.to_string() }
    }

    pub fn require(&self, holds: bool, needs: impl Display) -> Result<()> {
        if holds { Ok(()) } else { Err(self.lacks(needs)) }
    }
}
