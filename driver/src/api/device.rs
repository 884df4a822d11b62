//! The logical device.

use ash::{ext, vk};

use super::export::{commands, nothing, unsupported};
use super::handle::{Handle, Out, Unused};
use super::instance::enabled;
use super::pointers::{chain, slice};
use crate::error::{Error, Result};
use crate::inner;
use crate::physical::{extensions, features};
use crate::queue::Queue;

/// Set to `1`, this turns the reproducible mode off. `zraster run --fast` sets it.
const FAST_VARIABLE: &str = "ZRASTER_FAST";

pub struct Device {
    pub raw: zraster::Device,
    pub queue: Handle<Queue>,
}

pub unsafe fn create_device(_: Unused, info: &vk::DeviceCreateInfo, _: Unused, out: Out<Device>) -> Result {
    let extensions =
        enabled(info.pp_enabled_extension_names, info.enabled_extension_count, extensions::DEVICE)?;
    check_features("VkPhysicalDeviceFeatures", info.p_enabled_features.cast(), &features::core())?;
    for (kind, structure) in chain(info.p_next) {
        if let Some(offered) = features::of(kind) {
            check_features(
                &format!("{kind:?}"),
                structure.byte_add(features::HEADER_BYTES).cast(),
                &offered,
            )?;
        }
    }
    let options = zraster::Options::new()
        .reproducible(std::env::var_os(FAST_VARIABLE).is_none_or(|value| value != "1"))
        .depth_range_unrestricted(extensions.contains(&ext::depth_range_unrestricted::NAME));
    out.create(Device { raw: inner::device()?.with_options(options), queue: Handle::new(Queue::default()) });
    Ok(())
}

unsafe fn check_features(structure: &str, wanted: *const vk::Bool32, offered: &[vk::Bool32]) -> Result {
    let mut pairs = slice(wanted, offered.len() as u32).iter().zip(offered);
    match pairs.position(|(wanted, offered)| *wanted != vk::FALSE && *offered == vk::FALSE) {
        Some(index) => Err(Error::unsupported(format_args!("feature number {} of {structure}", index + 1))),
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

commands! {
    vkDestroyDevice/1 => destroy_device,
    vkGetDeviceQueue/4 => get_queue,
    vkGetDeviceQueue2/3 => get_queue2,
    vkQueueBindSparse/1 => unsupported,
    vkCreateSamplerYcbcrConversion/1 => unsupported,
    vkDestroySamplerYcbcrConversion/1 => nothing,
    vkCreatePrivateDataSlot/1 => unsupported,
    vkDestroyPrivateDataSlot/1 => nothing,
    vkSetPrivateData/1 => unsupported,
    vkGetPrivateData/1 => unsupported,
    vkGetBufferDeviceAddress/1 => unsupported,
    vkGetBufferOpaqueCaptureAddress/1 => unsupported,
    vkGetDeviceMemoryOpaqueCaptureAddress/1 => unsupported,
    vkGetDeviceGroupPeerMemoryFeatures/1 => unsupported,
}
