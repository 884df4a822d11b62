//! Which commands the driver hands out, against the commands of Vulkan's C header. A loader answers for some
//! commands itself, so these tests call the driver directly.
#![allow(unsafe_code, clippy::undocumented_unsafe_blocks, reason = "each block is a valid call of Vulkan's")]

use std::ffi::{CStr, CString};
use std::process::Command;

use ash::vk;

use crate::launch::{in_child, output_of};

struct Prototype {
    name: CString,
    /// Such as `VK_VERSION_1_1` or `VK_KHR_maintenance1`.
    origin: String,
    first_type: String,
}

impl Prototype {
    fn is_of_device(&self) -> bool {
        ["VkDevice", "VkQueue", "VkCommandBuffer"].contains(&&*self.first_type)
    }

    fn is_global(&self) -> bool {
        !self.is_of_device() && !["VkInstance", "VkPhysicalDevice"].contains(&&*self.first_type)
    }

    /// The header lists these under an extension of ours, but they also need one that is not offered.
    fn needs_another_extension(&self) -> bool {
        let parts = [
            "NV",
            "AMD",
            "RasterizationStream",
            "Conservative",
            "Overestimation",
            "SampleLocations",
            "Advanced",
        ];
        parts.iter().any(|part| self.name.to_str().unwrap().contains(part))
    }
}

fn prototypes() -> Vec<Prototype> {
    let header = output_of(Command::new("cc").args([
        "-E",
        "-dD",
        "-xc",
        "-include",
        "vulkan/vulkan_core.h",
        "/dev/null",
    ]));
    let (mut origin, mut all) = ("", Vec::new());
    for line in header.lines() {
        if let Some(name) = line.strip_prefix("#define ").and_then(|rest| rest.strip_suffix(" 1"))
            && (name.starts_with("VK_VERSION_")
                || name.starts_with("VK_") && name.contains(char::is_lowercase))
        {
            origin = name;
        } else if let Some((name, rest)) =
            line.split_once("*PFN_vk").and_then(|(_, rest)| rest.split_once(")("))
            && header.contains(&format!(" vk{name}("))
        {
            let (name, first_type) =
                (CString::new(format!("vk{name}")).unwrap(), rest.split(' ').next().unwrap().into());
            all.push(Prototype { name, origin: origin.into(), first_type });
        }
    }
    assert!(all.len() > 500);
    all
}

fn entry() -> ash::Entry {
    let path = std::env::current_exe().unwrap().with_file_name("libzraster_vulkan.so");
    let library = Box::leak(Box::new(unsafe { libloading::Library::new(path) }.unwrap()));
    let get_instance_proc_addr = *unsafe { library.get(b"vk_icdGetInstanceProcAddr") }.unwrap();
    unsafe { ash::Entry::from_static_fn(ash::StaticFn { get_instance_proc_addr }) }
}

fn instance(
    entry: &ash::Entry,
    minor: u32,
    extensions: &[&CStr],
) -> (ash::Instance, vk::PhysicalDevice, Vec<CString>) {
    let application = vk::ApplicationInfo::default().api_version(vk::make_api_version(0, 1, minor, 0));
    let names = Vec::from_iter(extensions.iter().map(|name| name.as_ptr()));
    let info =
        vk::InstanceCreateInfo::default().application_info(&application).enabled_extension_names(&names);
    let instance = unsafe { entry.create_instance(&info, None) }.unwrap();
    let physical = unsafe { instance.enumerate_physical_devices() }.unwrap()[0];
    let offered = unsafe { instance.enumerate_device_extension_properties(physical) }.unwrap();
    (instance, physical, offered.iter().map(|one| one.extension_name_as_c_str().unwrap().into()).collect())
}

fn origins(minor: u32, extensions: &[&CStr]) -> Vec<String> {
    let versions = (0..=minor).map(|minor| format!("VK_VERSION_1_{minor}"));
    let mut all = Vec::from_iter(versions.chain(extensions.iter().map(|name| name.to_str().unwrap().into())));
    // The header lists a command once, and shader objects bring those of these extensions too.
    if extensions.contains(&ash::ext::shader_object::NAME) {
        let others = [
            "extended_dynamic_state",
            "extended_dynamic_state2",
            "extended_dynamic_state3",
            "vertex_input_dynamic_state",
        ];
        all.extend(others.map(|name| format!("VK_EXT_{name}")));
    }
    all
}

#[track_caller]
fn assert_gives(
    all: &[Prototype],
    find: impl Fn(&CStr) -> vk::PFN_vkVoidFunction,
    wanted: impl Fn(&Prototype) -> bool,
) {
    let wrong =
        all.iter().filter(|one| find(&one.name).is_some() != (wanted(one) && !one.needs_another_extension()));
    let wrong = Vec::from_iter(wrong.map(|one| &one.name));
    assert!(wrong.is_empty(), "{} are wrong: {wrong:?}", wrong.len());
    for made_up in
        [c"vkCmdDrawKHR", c"vkQueueSubmitEXT", c"vkCmdSetDepthClampEnable", c"vkCmdSetLineStipple", c""]
    {
        assert!(find(made_up).is_none(), "{made_up:?}");
    }
}

#[test]
fn an_instance_gives_core_commands_and_those_of_its_own_and_of_available_extensions() {
    let (entry, all) = (entry(), prototypes());
    let of = |instance| {
        let entry = &entry;
        move |name: &CStr| unsafe { entry.get_instance_proc_addr(instance, name.as_ptr()) }
    };
    assert_gives(&all, of(vk::Instance::null()), |one| {
        one.is_global() || &*one.name == c"vkGetInstanceProcAddr"
    });
    for extensions in [&[][..], &[ash::khr::get_physical_device_properties2::NAME]] {
        let (instance, _, offered) = instance(&entry, 3, extensions);
        let names = Vec::from_iter(offered.iter().map(|name| &**name).chain(extensions.iter().copied()));
        let origins = origins(3, &names);
        assert_gives(&all, of(instance.handle()), |one| !one.is_global() && origins.contains(&one.origin));
    }
}

#[test]
fn a_device_gives_only_its_own_commands_of_the_version_and_extensions_that_were_asked_for() {
    let body = || {
        let (entry, all) = (entry(), prototypes());
        for minor in 0..=3 {
            let (instance, physical, offered) = instance(&entry, minor, &[]);
            for extension in [None].into_iter().chain(offered.iter().map(|name| Some(&**name))) {
                let names = Vec::from_iter(extension.map(CStr::as_ptr));
                let queues = [vk::DeviceQueueCreateInfo::default().queue_priorities(&[1.0])];
                let info = vk::DeviceCreateInfo::default()
                    .queue_create_infos(&queues)
                    .enabled_extension_names(&names);
                let device = unsafe { instance.create_device(physical, &info, None) }.unwrap();
                let find =
                    |name: &CStr| unsafe { instance.get_device_proc_addr(device.handle(), name.as_ptr()) };
                let origins = origins(minor, extension.as_slice());
                assert_gives(&all, find, |one| one.is_of_device() && origins.contains(&one.origin));
                // These are newer than some headers.
                for (command, origin) in [
                    (c"vkCmdSetDepthClampRangeEXT", c"VK_EXT_depth_clamp_control"),
                    (c"vkCmdBindShadersEXT", c"VK_EXT_shader_object"),
                    (c"vkCmdSetDepthBias2EXT", c"VK_EXT_depth_bias_control"),
                ] {
                    assert_eq!(find(command).is_some(), extension == Some(origin), "{command:?}");
                }
                unsafe { device.destroy_device(None) };
            }
        }
    };
    in_child(|_| (), body);
}
