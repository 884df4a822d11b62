//! The real adapter that zraster's kernels run on.
//!
//! The process's loader shows only zraster, and holds a lock while it calls `vkCreateDevice`. So the loader is
//! not asked. This module loads the real drivers itself, as a loader would, and hands them to wgpu-hal. The
//! program's layers therefore see none of the inner work.
#![allow(unsafe_code, reason = "a driver is a C library")]

mod host_memory;
mod manifests;

use std::path::Path;
use std::sync::Mutex;

use ash::{khr, vk};
use zraster::wgpu;

pub use self::host_memory::{GRANULE, HostBuffer};
use crate::error::{Error, Result};

/// Part of the name of the adapter to use. `zraster run` moves `WGPU_ADAPTER_NAME` here.
const ADAPTER_VARIABLE: &str = "ZRASTER_INNER_ADAPTER";
/// The last version of the interface between loader and driver that needs nothing from the loader.
pub const LOADER_INTERFACE: u32 = 5;

/// Every copy of this library exports the name, so that none opens another.
#[unsafe(no_mangle)]
extern "C" fn zraster_vulkan_driver() {}

/// The one device of the process. Every `VkDevice` shares it, and so shares its compiled kernels.
pub fn device() -> Result<zraster::Device> {
    static SHARED: Mutex<Option<zraster::Device>> = Mutex::new(None);
    let mut shared = crate::lock(&SHARED);
    if let Some(device) = &*shared {
        return Ok(device.clone());
    }
    let device = open().map_err(|cause| {
        let advice = format!(
            "Install a Vulkan driver (on Debian and Ubuntu: apt install mesa-vulkan-drivers), or name its \
             manifest in {}",
            manifests::VARIABLE
        );
        Error::new(
            vk::Result::ERROR_INITIALIZATION_FAILED,
            format_args!("no inner adapter: {cause}. {advice}"),
        )
    })?;
    Ok(shared.insert(device).clone())
}

fn open() -> std::result::Result<zraster::Device, String> {
    let adapter = choose()?;
    let descriptor = wgpu::DeviceDescriptor {
        label: Some("zraster"),
        required_features: adapter.features() & zraster::Device::WELCOME_FEATURES,
        required_limits: adapter.limits(),
        ..Default::default()
    };
    let (device, queue) = match host_memory::open_device(&adapter, &descriptor) {
        Some(opened) => opened,
        None => pollster::block_on(adapter.request_device(&descriptor)).map_err(|error| error.to_string())?,
    };
    zraster::Device::from_wgpu(&device, &queue).map_err(|error| error.to_string())
}

fn choose() -> std::result::Result<wgpu::Adapter, String> {
    let wanted = std::env::var(ADAPTER_VARIABLE).unwrap_or_default();
    let (mut adapters, mut refusals) = (Vec::new(), Vec::new());
    for manifest in manifests::all() {
        match manifests::library(&manifest).and_then(|library| adapters_of(&library)) {
            Ok(found) => adapters.extend(found),
            Err(cause) => refusals.push(format!("{}: {cause}", manifest.display())),
        }
    }
    let names = Vec::from_iter(adapters.iter().map(|adapter| adapter.get_info().name));
    adapters.retain(|adapter| adapter.get_info().name.to_lowercase().contains(&wanted.to_lowercase()));
    let rank = |adapter: &wgpu::Adapter| match adapter.get_info().device_type {
        wgpu::DeviceType::DiscreteGpu => 0,
        wgpu::DeviceType::IntegratedGpu => 1,
        wgpu::DeviceType::VirtualGpu | wgpu::DeviceType::Other => 2,
        wgpu::DeviceType::Cpu => 3,
    };
    adapters.into_iter().min_by_key(rank).ok_or_else(|| match (&names[..], &refusals[..]) {
        ([], []) => "none was found".into(),
        ([], _) => refusals.join("; "),
        _ => format!("{ADAPTER_VARIABLE} is {wanted:?}, and the adapters are {names:?}"),
    })
}

fn adapters_of(library: &Path) -> std::result::Result<Vec<wgpu::Adapter>, String> {
    let entry = load(library)?;
    // SAFETY: a query of a driver that stays loaded.
    let version = unsafe { entry.try_enumerate_instance_version() }.ok().flatten();
    let version = version.filter(|version| *version >= vk::API_VERSION_1_1).ok_or("it lacks Vulkan 1.1")?;
    let application = vk::ApplicationInfo::default().engine_name(c"zraster").api_version(vk::API_VERSION_1_3);
    let extension = khr::get_physical_device_properties2::NAME;
    let names = [extension.as_ptr()];
    let info =
        vk::InstanceCreateInfo::default().application_info(&application).enabled_extension_names(&names);
    // SAFETY: `info` borrows all that it points to.
    let raw =
        unsafe { entry.create_instance(&info, None) }.map_err(|code| format!("it answered {code:?}"))?;
    // SAFETY: `raw` was made from `entry`, with this version and extension, and wgpu becomes its only owner.
    let instance = unsafe {
        let hal = wgpu::hal::vulkan::Instance::from_raw(
            entry,
            raw,
            version,
            0,
            None,
            vec![extension],
            wgpu::InstanceFlags::empty(),
            wgpu::MemoryBudgetThresholds::default(),
            false,
            wgpu::VulkanSwapchainKind::Native,
            None,
            None,
        );
        wgpu::Instance::from_hal::<wgpu::hal::api::Vulkan>(hal.map_err(|error| error.to_string())?)
    };
    Ok(pollster::block_on(instance.enumerate_adapters(wgpu::Backends::VULKAN)))
}

fn load(path: &Path) -> std::result::Result<ash::Entry, String> {
    type Negotiate = unsafe extern "system" fn(*mut u32) -> vk::Result;
    // SAFETY: the library is an installed Vulkan driver, which is trusted as the loader trusts it. The symbols
    // have the types that the loader's interface gives them, and the library is never unloaded.
    unsafe {
        let library = libloading::Library::new(path).map_err(|error| error.to_string())?;
        if library.get::<extern "C" fn()>(b"zraster_vulkan_driver").is_ok() {
            return Err("it is zraster itself".into());
        }
        let get_instance_proc_addr = *library
            .get::<vk::PFN_vkGetInstanceProcAddr>(b"vk_icdGetInstanceProcAddr")
            .map_err(|error| error.to_string())?;
        if let Ok(negotiate) = library.get::<Negotiate>(b"vk_icdNegotiateLoaderICDInterfaceVersion") {
            let mut version = LOADER_INTERFACE;
            negotiate(&mut version).result().map_err(|code| format!("it answered {code:?}"))?;
        }
        std::mem::forget(library);
        Ok(ash::Entry::from_static_fn(ash::StaticFn { get_instance_proc_addr }))
    }
}
