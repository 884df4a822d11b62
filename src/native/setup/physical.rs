//! The Vulkan devices on this machine.

use std::ffi::CStr;
use std::fmt::Display;
use std::sync::Arc;

use ash::{ext, vk};

use super::adapter::{Adapter, Features};
use super::clamp_control;
use super::features::FeatureChain;
use super::instance::Instance;
use crate::native::error::{Error, OrError, Result};
use crate::native::values;
use crate::state::Format;

/// Lists the Vulkan 1.3 adapters, in the loader's order.
pub fn adapters() -> Result<Vec<Adapter>> {
    Ok(Physical::enumerate(&Instance::new(false)?)?.into_iter().map(|physical| physical.adapter).collect())
}

/// An [`Adapter`], with its handles and limits.
pub(crate) struct Physical {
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
        let (properties, memory, families, mut extensions) = unsafe {
            (
                instance.raw.get_physical_device_properties(raw),
                instance.raw.get_physical_device_memory_properties(raw),
                instance.raw.get_physical_device_queue_family_properties(raw),
                instance.raw.enumerate_device_extension_properties(raw).or_error()?,
            )
        };
        // A validation layer reports the structures of an extension that is newer than itself as errors.
        for (name, patch) in [(ext::depth_bias_control::NAME, 254), (clamp_control::NAME, 296)] {
            if instance
                .validated_version()
                .is_some_and(|version| version < vk::make_api_version(0, 1, 3, patch))
            {
                extensions.retain(|extension| extension.extension_name_as_c_str() != Ok(name));
            }
        }
        let needed = vk::QueueFlags::GRAPHICS | vk::QueueFlags::COMPUTE;
        let family = families.iter().position(|family| family.queue_flags.contains(needed));
        let Some(family) = family.filter(|_| properties.api_version >= vk::API_VERSION_1_3) else {
            return Ok(None);
        };
        let mut driver = vk::PhysicalDeviceDriverProperties::default();
        // SAFETY: `raw` came from this instance, has Vulkan 1.3, and offers these extensions.
        let chain = unsafe {
            let mut properties = vk::PhysicalDeviceProperties2::default().push_next(&mut driver);
            instance.raw.get_physical_device_properties2(raw, &mut properties);
            FeatureChain::query(&instance.raw, raw, &extensions)
        };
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
        physical.adapter.depth_formats =
            Format::ALL.iter().copied().filter(|format| format.is_depth()).filter(attachable).collect();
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

    /// Refuses a format that lacks a feature, in a buffer or in an image of optimal tiling. `purpose` names it.
    pub fn require_format(
        &self,
        format: Format,
        feature: vk::FormatFeatureFlags,
        purpose: &str,
    ) -> Result<()> {
        let has = self.format_features(values::format(format)).contains(feature);
        self.require(has, format_args!("the format {format:?} {purpose}"))
    }

    pub fn require(&self, holds: bool, needs: impl Display) -> Result<()> {
        if holds { Ok(()) } else { Err(self.lacks(needs)) }
    }
}
