//! The logical device.

use std::ffi::{CStr, c_char};
use std::sync::Arc;

use ash::{ext, vk};

use super::arguments::StandsFor;
use super::export::{commands, nothing, unsupported};
use super::handle::{Handle, Out, Unused};
use super::pointers::{chain, chained, slice};
use crate::error::{Error, Result};
use crate::physical::enabled::{Enabled, Feature};
use crate::physical::row::HEADER_BYTES;
use crate::physical::{PhysicalDevice, extensions, features};
use crate::queue::Queue;
use crate::{clamp_control, inner, journal};

/// Set to `1`, this turns the reproducible mode off. `zraster run --fast` sets it.
const FAST_VARIABLE: &str = "ZRASTER_FAST";
/// Vulkan has no such limit. A higher one would let fewer indirect commands share a batch.
const INDIRECT_PRIMITIVES: u32 = 1 << 24;

pub struct Device {
    pub raw: zraster::Device,
    pub queue: Handle<Queue>,
    pub enabled: Arc<Enabled>,
}

impl StandsFor<Device> for vk::Device {}

/// The extensions that a program enables, if all are `offered`.
pub unsafe fn enabled(
    names: *const *const c_char,
    count: u32,
    offered: extensions::List,
) -> Result<Vec<&'static CStr>> {
    let ours = |name: &CStr| {
        let found = offered.iter().map(|(ours, _)| *ours).find(|ours| *ours == name);
        let code = vk::Result::ERROR_EXTENSION_NOT_PRESENT;
        found.ok_or_else(|| Error::new(code, format_args!("not supported: {name:?}")))
    };
    slice(names, count).iter().map(|name| ours(CStr::from_ptr(*name))).collect()
}

pub unsafe fn create_device(
    physical: &Handle<PhysicalDevice>,
    info: &vk::DeviceCreateInfo,
    _: Unused,
    out: Out<Device>,
) -> Result {
    let extensions =
        enabled(info.pp_enabled_extension_names, info.enabled_extension_count, &physical.extensions())?;
    if let Some(wanted) = info.p_enabled_features.as_ref() {
        check_features(vk::StructureType::PHYSICAL_DEVICE_FEATURES_2, std::ptr::from_ref(wanted).cast())?;
    }
    for (kind, structure) in chain(info.p_next) {
        check_features(kind, structure.byte_add(HEADER_BYTES).cast())?;
    }
    let version = physical.version.min(physical.api_version());
    let enabled = Arc::new(Enabled { version, extensions, features: enabled_features(info) });
    let options = zraster::Options::new()
        .reproducible(std::env::var_os(FAST_VARIABLE).is_none_or(|value| value != "1"))
        .depth_range_unrestricted(enabled.extensions.contains(&ext::depth_range_unrestricted::NAME))
        .max_indirect_primitives(INDIRECT_PRIMITIVES)
        .robust_image_access(enabled.has(Feature::RobustImageAccess));
    out.create(Device {
        raw: inner::device()?.with_options(options),
        queue: Handle::new(Queue::default()),
        enabled,
    });
    journal::note_device();
    Ok(())
}

unsafe fn enabled_features(info: &vk::DeviceCreateInfo) -> Vec<Feature> {
    let second = chained::<vk::PhysicalDeviceFeatures2>(info.p_next).map(|second| &second.features);
    let core = info.p_enabled_features.as_ref().or(second);
    let dynamic3 = chained::<vk::PhysicalDeviceExtendedDynamicState3FeaturesEXT>(info.p_next);
    let mut features = Vec::new();
    macro_rules! read {
        ($($structure:expr => $($field:ident $feature:ident),+;)+) => {$($(
            features.extend($structure.filter(|given| given.$field != vk::FALSE).map(|_| Feature::$feature));
        )+)+};
    }
    read! {
        core => depth_bias_clamp DepthBiasClamp, depth_bounds DepthBounds, depth_clamp DepthClamp, logic_op LogicOp;
        chained::<clamp_control::Features>(info.p_next) => depth_clamp_control DepthClampControl;
        chained::<vk::PhysicalDeviceDepthClipControlFeaturesEXT>(info.p_next) => depth_clip_control DepthClipControl;
        chained::<vk::PhysicalDeviceDepthClipEnableFeaturesEXT>(info.p_next) => depth_clip_enable DepthClipEnable;
        chained::<vk::PhysicalDeviceExtendedDynamicStateFeaturesEXT>(info.p_next) =>
            extended_dynamic_state ExtendedDynamicState;
        chained::<vk::PhysicalDeviceImageRobustnessFeatures>(info.p_next) => robust_image_access RobustImageAccess;
        chained::<vk::PhysicalDeviceVulkan13Features>(info.p_next) => robust_image_access RobustImageAccess;
        chained::<vk::PhysicalDeviceShaderObjectFeaturesEXT>(info.p_next) => shader_object ShaderObject;
        dynamic3 =>
            extended_dynamic_state3_depth_clamp_enable ExtendedDynamicState3DepthClampEnable,
            extended_dynamic_state3_depth_clip_enable ExtendedDynamicState3DepthClipEnable,
            extended_dynamic_state3_depth_clip_negative_one_to_one ExtendedDynamicState3DepthClipNegativeOneToOne;
    }
    features
}

/// `wanted` is the row of a structure, which may be of anything else than features.
unsafe fn check_features(kind: vk::StructureType, wanted: *const vk::Bool32) -> Result {
    let offered = features::of(kind).unwrap_or_default();
    let mut pairs = slice(wanted, offered.len() as u32).iter().zip(offered);
    match pairs.position(|(wanted, offered)| *wanted != vk::FALSE && offered == vk::FALSE) {
        Some(index) => Err(Error::unsupported(format_args!("the feature {}", features::name(kind, index)))),
        None => Ok(()),
    }
}

fn destroy_device(device: Option<Box<Handle<Device>>>) {
    drop(device);
}

unsafe fn get_queue(device: &Handle<Device>, _family: u32, _index: u32, out: *mut *const Handle<Queue>) {
    out.write(&device.queue);
}

unsafe fn get_queue2(device: &Handle<Device>, _: Unused, out: *mut *const Handle<Queue>) {
    out.write(&device.queue);
}

/// The only peer is the device itself.
unsafe fn peer_memory_features(
    _: Unused,
    _: Unused,
    _: Unused,
    _: Unused,
    out: *mut vk::PeerMemoryFeatureFlags,
) {
    use vk::PeerMemoryFeatureFlags as Peer;
    out.write(Peer::COPY_SRC | Peer::COPY_DST | Peer::GENERIC_SRC | Peer::GENERIC_DST);
}

commands! {
    PFN_vkDestroyDevice/1 => destroy_device,
    PFN_vkGetDeviceQueue/4 => get_queue,
    PFN_vkGetDeviceQueue2/3 => get_queue2,
    PFN_vkQueueBindSparse/1 => unsupported,
    PFN_vkCreateSamplerYcbcrConversion/1 => unsupported,
    PFN_vkDestroySamplerYcbcrConversion/1 => nothing,
    PFN_vkGetBufferDeviceAddress/1 => unsupported,
    PFN_vkGetBufferOpaqueCaptureAddress/1 => unsupported,
    PFN_vkGetDeviceMemoryOpaqueCaptureAddress/1 => unsupported,
    PFN_vkGetDeviceGroupPeerMemoryFeatures/5 => peer_memory_features,
}
