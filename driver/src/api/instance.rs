//! The instance, and its one physical device.

use std::ffi::{CStr, c_char};

use ash::vk::{self, Handle as _};

use super::export::commands;
use super::handle::{Handle, Out, Unused};
use super::pointers::{enumerate, slice};
use crate::error::{Error, Result};
use crate::physical::{extensions, properties};

struct Instance {
    physical_device: Handle<()>,
}

impl Instance {
    fn physical_device(&self) -> vk::PhysicalDevice {
        vk::PhysicalDevice::from_raw(&raw const self.physical_device as u64)
    }
}

/// The extensions that a program enables, if all are `offered`.
pub unsafe fn enabled<'a>(
    names: *const *const c_char,
    count: u32,
    offered: extensions::List,
) -> Result<Vec<&'a CStr>> {
    let names = Vec::from_iter(slice(names, count).iter().map(|name| CStr::from_ptr(*name)));
    match names.iter().find(|name| !offered.iter().any(|(ours, _)| ours == *name)) {
        Some(name) => {
            Err(Error::new(vk::Result::ERROR_EXTENSION_NOT_PRESENT, format_args!("not supported: {name:?}")))
        }
        None => Ok(names),
    }
}

pub unsafe fn list(
    offered: extensions::List,
    count: &mut u32,
    out: *mut vk::ExtensionProperties,
) -> vk::Result {
    let all = offered.iter().map(|&(name, spec_version)| vk::ExtensionProperties {
        extension_name: properties::text(name),
        spec_version,
    });
    enumerate(&Vec::from_iter(all), count, out)
}

unsafe fn create_instance(info: &vk::InstanceCreateInfo, _: Unused, out: Out<Instance>) -> Result {
    enabled(info.pp_enabled_extension_names, info.enabled_extension_count, extensions::INSTANCE)?;
    out.create(Instance { physical_device: Handle::new(()) });
    Ok(())
}

fn destroy_instance(instance: Option<Box<Handle<Instance>>>) {
    drop(instance);
}

unsafe fn version(out: *mut u32) {
    out.write(properties::API_VERSION);
}

unsafe fn instance_extensions(_: Unused, count: &mut u32, out: *mut vk::ExtensionProperties) -> vk::Result {
    list(extensions::INSTANCE, count, out)
}

unsafe fn physical_devices(
    instance: &Handle<Instance>,
    count: &mut u32,
    out: *mut vk::PhysicalDevice,
) -> vk::Result {
    enumerate(&[instance.physical_device()], count, out)
}

unsafe fn physical_device_groups(
    instance: &Handle<Instance>,
    count: &mut u32,
    out: *mut vk::PhysicalDeviceGroupProperties,
) -> vk::Result {
    let mut group = out.as_ref().filter(|_| *count > 0).copied().unwrap_or_default();
    (group.physical_device_count, group.subset_allocation) = (1, vk::FALSE);
    group.physical_devices[0] = instance.physical_device();
    enumerate(&[group], count, out)
}

commands! {
    vkCreateInstance/3 => create_instance,
    vkDestroyInstance/1 => destroy_instance,
    vkEnumerateInstanceVersion/1 => version,
    vkEnumerateInstanceExtensionProperties/3 => instance_extensions,
    vkEnumeratePhysicalDevices/3 => physical_devices,
    vkEnumeratePhysicalDeviceGroups/3 => physical_device_groups,
    vkCreateDevice/4 => super::device::create_device,
}
