//! Surfaces, and what a swapchain for one can be.

use std::ffi::c_void;

use ash::vk;

use super::export::commands;
use super::handle::{Handle, Out, Unused, destroy, object};
use super::pointers::{enumerate, enumerate_within};
use crate::error::Result;
use crate::present::{self, Surface, Window};

unsafe fn create_headless(_: Unused, _: Unused, _: Unused, out: Out<Surface>) {
    out.create(Surface::default());
}

unsafe fn create_xcb(_: Unused, info: &vk::XcbSurfaceCreateInfoKHR, _: Unused, out: Out<Surface>) -> Result {
    Window::of_xcb(info.connection, info.window).map(|window| out.create(Surface::of(window)))
}

unsafe fn create_xlib(
    _: Unused,
    info: &vk::XlibSurfaceCreateInfoKHR,
    _: Unused,
    out: Out<Surface>,
) -> Result {
    Window::of_xlib(info.dpy, info.window as u32).map(|window| out.create(Surface::of(window)))
}

unsafe fn support(_: Unused, _family: u32, _: Unused, out: *mut vk::Bool32) {
    out.write(vk::TRUE);
}

/// For any queue family, connection and visual. It has both prototypes, which return no `VkResult`.
pub extern "system" fn presentation_support(
    _: vk::PhysicalDevice,
    _: u32,
    _: *mut c_void,
    _: u32,
) -> vk::Bool32 {
    vk::TRUE
}

unsafe fn capabilities(_: Unused, surface: &Handle<Surface>, out: *mut vk::SurfaceCapabilitiesKHR) -> Result {
    surface.capabilities().map(|capabilities| out.write(capabilities))
}

unsafe fn capabilities2(
    _: Unused,
    info: &vk::PhysicalDeviceSurfaceInfo2KHR,
    out: *mut vk::SurfaceCapabilities2KHR,
) -> Result {
    (*out).surface_capabilities = object::<Surface, _>(info.surface)?.capabilities()?;
    Ok(())
}

unsafe fn formats(_: Unused, _: Unused, count: *mut u32, out: *mut vk::SurfaceFormatKHR) -> vk::Result {
    enumerate(&present::formats(), count, out)
}

unsafe fn formats2(_: Unused, _: Unused, count: *mut u32, out: *mut vk::SurfaceFormat2KHR) -> vk::Result {
    enumerate_within(&present::formats(), count, out, |outer| &raw mut (*outer).surface_format)
}

/// No present waits for a screen, so the modes are all alike.
unsafe fn present_modes(_: Unused, _: Unused, count: *mut u32, out: *mut vk::PresentModeKHR) -> vk::Result {
    use vk::PresentModeKHR as Mode;
    enumerate(&[Mode::IMMEDIATE, Mode::MAILBOX, Mode::FIFO, Mode::FIFO_RELAXED], count, out)
}

unsafe fn rectangles(
    _: Unused,
    surface: &Handle<Surface>,
    count: *mut u32,
    out: *mut vk::Rect2D,
) -> Result<vk::Result> {
    Ok(enumerate(&[surface.capabilities()?.max_image_extent.into()], count, out))
}

unsafe fn group_capabilities(_: Unused, out: *mut vk::DeviceGroupPresentCapabilitiesKHR) {
    (*out).present_mask = std::array::from_fn(|device| (device == 0).into());
    (*out).modes = vk::DeviceGroupPresentModeFlagsKHR::LOCAL;
}

unsafe fn group_modes(_: Unused, _: Unused, out: *mut vk::DeviceGroupPresentModeFlagsKHR) {
    out.write(vk::DeviceGroupPresentModeFlagsKHR::LOCAL);
}

commands! {
    PFN_vkCreateHeadlessSurfaceEXT/4 => create_headless,
    PFN_vkCreateXcbSurfaceKHR/4 => create_xcb,
    PFN_vkCreateXlibSurfaceKHR/4 => create_xlib,
    PFN_vkDestroySurfaceKHR/2 => destroy::<Surface>,
    PFN_vkGetPhysicalDeviceSurfaceSupportKHR/4 => support,
    PFN_vkGetPhysicalDeviceSurfaceCapabilitiesKHR/3 => capabilities,
    PFN_vkGetPhysicalDeviceSurfaceCapabilities2KHR/3 => capabilities2,
    PFN_vkGetPhysicalDeviceSurfaceFormatsKHR/4 => formats,
    PFN_vkGetPhysicalDeviceSurfaceFormats2KHR/4 => formats2,
    PFN_vkGetPhysicalDeviceSurfacePresentModesKHR/4 => present_modes,
    PFN_vkGetPhysicalDevicePresentRectanglesKHR/4 => rectangles,
    PFN_vkGetDeviceGroupPresentCapabilitiesKHR/2 => group_capabilities,
    PFN_vkGetDeviceGroupSurfacePresentModesKHR/3 => group_modes,
}
