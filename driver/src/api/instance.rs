//! The instance, and its one physical device.

use std::ffi::CStr;

use ash::vk::{self, Handle as _};

use super::arguments::StandsFor;
use super::device::{create_device, enabled};
use super::export::commands;
use super::handle::{Handle, Out, Unused};
use super::pointers::enumerate;
use crate::error::Result;
use crate::journal;
use crate::physical::{PhysicalDevice, extensions, properties};

pub struct Instance {
    physical_device: Handle<PhysicalDevice>,
    pub extensions: Vec<&'static CStr>,
}

impl StandsFor<Instance> for vk::Instance {}

impl Instance {
    fn physical_device(&self) -> vk::PhysicalDevice {
        vk::PhysicalDevice::from_raw(&raw const self.physical_device as u64)
    }
}

pub unsafe fn list(
    offered: extensions::List,
    count: *mut u32,
    out: *mut vk::ExtensionProperties,
) -> vk::Result {
    let all = offered.iter().map(|&(name, spec_version)| vk::ExtensionProperties {
        extension_name: properties::text(name),
        spec_version,
    });
    enumerate(&Vec::from_iter(all), count, out)
}

unsafe fn create_instance(info: &vk::InstanceCreateInfo, _: Unused, out: Out<Instance>) -> Result {
    let extensions =
        enabled(info.pp_enabled_extension_names, info.enabled_extension_count, extensions::INSTANCE)?;
    let application = info.p_application_info.as_ref().copied().unwrap_or_default();
    let physical_device = Handle::new(PhysicalDevice {
        version: application.api_version.max(vk::API_VERSION_1_0),
        is_for_wgpu: application.engine_name_as_c_str() == Some(c"wgpu-hal"),
    });
    journal::note("instance", "");
    out.create(Instance { physical_device, extensions });
    Ok(())
}

fn destroy_instance(instance: Option<Box<Handle<Instance>>>) {
    drop(instance);
}

unsafe fn version(out: *mut u32) {
    out.write(properties::API_VERSION);
}

unsafe fn instance_extensions(_: Unused, count: *mut u32, out: *mut vk::ExtensionProperties) -> vk::Result {
    list(extensions::INSTANCE, count, out)
}

unsafe fn layers(count: *mut u32) {
    count.write(0);
}

unsafe fn physical_devices(
    instance: &Handle<Instance>,
    count: *mut u32,
    out: *mut vk::PhysicalDevice,
) -> vk::Result {
    enumerate(&[instance.physical_device()], count, out)
}

unsafe fn physical_device_groups(
    instance: &Handle<Instance>,
    count: *mut u32,
    out: *mut vk::PhysicalDeviceGroupProperties,
) -> vk::Result {
    let mut group = vk::PhysicalDeviceGroupProperties { physical_device_count: 1, ..Default::default() };
    if !out.is_null() && *count > 0 {
        group.p_next = (*out).p_next;
    }
    group.physical_devices[0] = instance.physical_device();
    enumerate(&[group], count, out)
}

commands! {
    PFN_vkCreateInstance/3 => create_instance,
    PFN_vkDestroyInstance/1 => destroy_instance,
    PFN_vkEnumerateInstanceVersion/1 => version,
    PFN_vkEnumerateInstanceExtensionProperties/3 => instance_extensions,
    PFN_vkEnumerateInstanceLayerProperties/1 => layers,
    PFN_vkEnumeratePhysicalDevices/3 => physical_devices,
    PFN_vkEnumeratePhysicalDeviceGroups/3 => physical_device_groups,
    PFN_vkCreateDevice/4 => create_device,
}
