//! The instance, and its one physical device.

use std::ffi::{CStr, c_char};

use ash::vk::{self, Handle as _};

use super::export::commands;
use super::handle::{Handle, Out, Unused};
use super::pointers::{enumerate, slice};
use crate::error::{Error, Result};
use crate::physical::{extensions, properties};

pub struct Instance {
    physical_device: Handle<PhysicalDevice>,
    pub extensions: Vec<&'static CStr>,
}

pub struct PhysicalDevice {
    /// The version of Vulkan that the program asked its instance for.
    pub version: u32,
}

impl Instance {
    fn physical_device(&self) -> vk::PhysicalDevice {
        vk::PhysicalDevice::from_raw(&raw const self.physical_device as u64)
    }
}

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
    let asked = info.p_application_info.as_ref().map_or(0, |application| application.api_version);
    let physical_device = Handle::new(PhysicalDevice { version: asked.max(vk::API_VERSION_1_0) });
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
    PFN_vkCreateDevice/4 => super::device::create_device,
}
