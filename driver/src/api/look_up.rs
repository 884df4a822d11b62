//! `vkGetInstanceProcAddr` and `vkGetDeviceProcAddr`, which give what the specification's tables say and no more.
//!
//! ash knows which version or extension brings each command, since its tables ask for theirs by name.

use std::collections::HashMap;
use std::ffi::{CStr, c_char};
use std::sync::LazyLock;

use ash::{ext, khr, vk};

use super::arguments::Argument;
use super::device::Device;
use super::export::{Address, Table, without_suffix};
use super::handle::Handle;
use super::instance::Instance;
use super::{
    cmd, command_buffer, descriptor, device, instance, pipeline, private_data, properties, query,
    render_pass, resource, shader_object, surface, swapchain, sync,
};
use crate::clamp_control;

const TABLES: &[Table] = &[
    find,
    cmd::bind::find,
    cmd::draw::find,
    cmd::state::find,
    cmd::transfer::find,
    command_buffer::find,
    descriptor::find,
    device::find,
    instance::find,
    pipeline::find,
    private_data::find,
    properties::find,
    query::find,
    render_pass::find,
    resource::find,
    shader_object::find,
    surface::find,
    swapchain::find,
    sync::find,
];

#[derive(Clone, Copy)]
enum Origin {
    Global,
    /// Commands of the physical device count as the instance's.
    InstanceCore,
    InstanceExtension(&'static CStr),
    DeviceCore(u32),
    DeviceExtension(&'static CStr),
}

/// A command may come with several extensions.
static ORIGINS: LazyLock<HashMap<String, Vec<Origin>>> = LazyLock::new(|| {
    let mut origins = HashMap::<String, Vec<Origin>>::new();
    macro_rules! add {
        ($($origin:expr => $($table:ty),+;)+) => {$($(
            <$table>::load(|name| {
                origins.entry(name.to_string_lossy().into()).or_default().push($origin);
                std::ptr::null()
            });
        )+)+};
    }
    macro_rules! add_device_extensions {
        ($($vendor:ident::$name:ident)+) => {
            add!($(Origin::DeviceExtension($vendor::$name::NAME) => $vendor::$name::DeviceFn;)+)
        };
    }
    macro_rules! add_instance_extensions {
        ($($vendor:ident::$name:ident)+) => {
            add!($(Origin::InstanceExtension($vendor::$name::NAME) => $vendor::$name::InstanceFn;)+)
        };
    }
    add! {
        Origin::Global => ash::EntryFnV1_0, ash::EntryFnV1_1;
        Origin::InstanceCore => ash::StaticFn, ash::InstanceFnV1_0, ash::InstanceFnV1_1, ash::InstanceFnV1_3;
        Origin::InstanceCore => khr::swapchain::InstanceFn;
        Origin::DeviceCore(vk::API_VERSION_1_0) => ash::DeviceFnV1_0;
        Origin::DeviceCore(vk::API_VERSION_1_1) => ash::DeviceFnV1_1;
        Origin::DeviceCore(vk::API_VERSION_1_2) => ash::DeviceFnV1_2;
        Origin::DeviceCore(vk::API_VERSION_1_3) => ash::DeviceFnV1_3;
    }
    add_instance_extensions! {
        ext::headless_surface khr::device_group_creation khr::external_fence_capabilities
        khr::external_memory_capabilities khr::external_semaphore_capabilities khr::get_physical_device_properties2
        khr::get_surface_capabilities2 khr::surface khr::xcb_surface khr::xlib_surface
    }
    add_device_extensions! {
        ext::depth_bias_control ext::extended_dynamic_state ext::extended_dynamic_state2
        ext::extended_dynamic_state3 ext::host_query_reset ext::line_rasterization ext::private_data
        ext::shader_object ext::vertex_input_dynamic_state khr::bind_memory2 khr::copy_commands2
        khr::create_renderpass2 khr::descriptor_update_template khr::device_group khr::dynamic_rendering
        khr::get_memory_requirements2 khr::maintenance1 khr::maintenance3 khr::maintenance4 khr::swapchain
        khr::synchronization2 khr::timeline_semaphore
    }
    origins.insert("vkCmdSetDepthClampRangeEXT".into(), vec![Origin::DeviceExtension(clamp_control::NAME)]);
    // ash files these under device groups too, though they need a swapchain.
    for name in [
        "vkAcquireNextImage2KHR",
        "vkGetDeviceGroupPresentCapabilitiesKHR",
        "vkGetDeviceGroupSurfacePresentModesKHR",
    ] {
        origins.insert(name.into(), vec![Origin::DeviceExtension(khr::swapchain::NAME)]);
    }
    // ash files this under the instance, where it is first looked up.
    origins.insert("vkGetDeviceProcAddr".into(), vec![Origin::DeviceCore(vk::API_VERSION_1_0)]);
    origins
});

unsafe fn look_up(
    tables: &[Table],
    name: *const c_char,
    is_offered: impl Fn(&str, Origin) -> bool,
) -> vk::PFN_vkVoidFunction {
    let name = CStr::from_ptr(name.as_ref()?).to_str().ok()?;
    ORIGINS.get(name)?.iter().find(|origin| is_offered(name, **origin))?;
    let address = tables.iter().find_map(|find| find(without_suffix(name)))?;
    Some(std::mem::transmute::<Address, unsafe extern "system" fn()>(address))
}

unsafe fn of_instance(
    tables: &[Table],
    instance: vk::Instance,
    name: *const c_char,
) -> vk::PFN_vkVoidFunction {
    let instance: Option<&Handle<Instance>> = Argument::from_c(instance);
    look_up(tables, name, |name, origin| match (instance, origin) {
        (_, Origin::Global) => instance.is_none(),
        (None, _) => name == "vkGetInstanceProcAddr",
        (Some(instance), Origin::InstanceExtension(extension)) => instance.extensions.contains(&extension),
        (Some(_), Origin::InstanceCore | Origin::DeviceCore(_) | Origin::DeviceExtension(_)) => true,
    })
}

#[unsafe(no_mangle)]
unsafe extern "system" fn vk_icdGetInstanceProcAddr(
    instance: vk::Instance,
    name: *const c_char,
) -> vk::PFN_vkVoidFunction {
    of_instance(TABLES, instance, name)
}

#[unsafe(no_mangle)]
unsafe extern "system" fn vk_icdGetPhysicalDeviceProcAddr(
    instance: vk::Instance,
    name: *const c_char,
) -> vk::PFN_vkVoidFunction {
    of_instance(&[properties::find], instance, name)
}

unsafe extern "system" fn get_device_proc_addr(
    device: vk::Device,
    name: *const c_char,
) -> vk::PFN_vkVoidFunction {
    let device: Option<&Handle<Device>> = Argument::from_c(device);
    let enabled = &device?.enabled;
    look_up(TABLES, name, |_, origin| match origin {
        Origin::DeviceCore(version) => version <= enabled.version,
        Origin::DeviceExtension(extension) => enabled.extensions.contains(&extension),
        Origin::Global | Origin::InstanceCore | Origin::InstanceExtension(_) => false,
    })
}

fn find(name: &str) -> Option<Address> {
    let of_instance: vk::PFN_vkGetInstanceProcAddr = vk_icdGetInstanceProcAddr;
    let of_device: vk::PFN_vkGetDeviceProcAddr = get_device_proc_addr;
    match name {
        "vkGetInstanceProcAddr" => Address::new(of_instance as *mut ()),
        "vkGetDeviceProcAddr" => Address::new(of_device as *mut ()),
        "vkGetPhysicalDeviceXcbPresentationSupport" | "vkGetPhysicalDeviceXlibPresentationSupport" => {
            Address::new(surface::presentation_support as *mut ())
        }
        _ => None,
    }
}
