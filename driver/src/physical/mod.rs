//! What the one physical device advertises. It is the same on every host, so nothing here asks the inner
//! adapter, and a program can list devices without opening one.

pub mod enabled;
pub mod extensions;
pub mod features;
pub mod formats;
pub mod properties;
pub mod row;

use std::ffi::CStr;

use ash::{khr, vk};

pub struct PhysicalDevice {
    /// The version of Vulkan that the program asked its instance for.
    pub version: u32,
    /// wgpu hides a driver whose conformance version is zero, and many of its users cannot tell it not to. So it
    /// is shown a device that has no way to report one: Vulkan 1.1, without `VK_KHR_driver_properties`. It takes
    /// all else that it needs from extensions.
    pub is_for_wgpu: bool,
}

impl PhysicalDevice {
    pub fn api_version(&self) -> u32 {
        if self.is_for_wgpu { vk::API_VERSION_1_1 } else { properties::API_VERSION }
    }

    pub fn extensions(&self) -> Vec<(&'static CStr, u32)> {
        // On Vulkan 1.1, wgpu uses the second without enabling it.
        let hidden = [khr::driver_properties::NAME, khr::zero_initialize_workgroup_memory::NAME];
        let is_offered = |(name, _): &(&CStr, u32)| !self.is_for_wgpu || !hidden.contains(name);
        extensions::DEVICE.iter().copied().filter(is_offered).collect()
    }
}
