//! What the driver tells `zraster run`, whose own tests read such files.
#![allow(unsafe_code, clippy::undocumented_unsafe_blocks, reason = "each block is a valid call of Vulkan's")]

use ash::vk;

use crate::gpu::{Gpu, image_info};
use crate::launch::{empty_folder, in_child};

#[test]
fn what_is_asked_in_vain_and_what_is_refused_are_noted_by_name_until_there_is_a_device() {
    in_child(
        |command| _ = command.env("ZRASTER_JOURNAL", empty_folder("journal")),
        || unsafe {
            let entry = ash::Entry::load().unwrap();
            let application = vk::ApplicationInfo::default().api_version(vk::API_VERSION_1_3);
            let instance = entry
                .create_instance(&vk::InstanceCreateInfo::default().application_info(&application), None)
                .unwrap();
            let physical = instance.enumerate_physical_devices().unwrap()[0];
            let mut rays = vk::PhysicalDeviceRayQueryFeaturesKHR::default();
            instance.get_physical_device_features2(
                physical,
                &mut vk::PhysicalDeviceFeatures2::default().push_next(&mut rays),
            );
            let core = vk::PhysicalDeviceFeatures::default().geometry_shader(true);
            let mut newer = vk::PhysicalDeviceVulkan12Features::default().buffer_device_address(true);
            let queues = [vk::DeviceQueueCreateInfo::default().queue_priorities(&[1.0])];
            let info = vk::DeviceCreateInfo::default().queue_create_infos(&queues);
            for info in [info.enabled_features(&core), info.push_next(&mut newer)] {
                assert_eq!(
                    instance.create_device(physical, &info, None).err(),
                    Some(vk::Result::ERROR_FEATURE_NOT_PRESENT)
                );
            }
            let events = std::fs::read_to_string("journal/events").unwrap();
            for line in [
                "loaded ",
                "instance ",
                "lacks PHYSICAL_DEVICE_RAY_QUERY_FEATURES_KHR",
                "refused vkCreateDevice: not supported: the feature geometryShader",
                "refused vkCreateDevice: not supported: the feature bufferDeviceAddress",
            ] {
                assert!(events.lines().any(|noted| noted == line), "{line:?} is not in {events}");
            }
            assert!(std::fs::read("journal/devices").is_err());
            Gpu::new();
            assert_eq!(std::fs::read("journal/devices").unwrap().len(), 1);
        },
    );
}

#[test]
fn a_refused_image_names_the_one_parameter_at_fault() {
    let errors = in_child(
        |_| {},
        || {
            let (gpu, plain) = (Gpu::new(), image_info(vk::Format::BC7_UNORM_BLOCK, 8, 1));
            for info in [
                plain.format(vk::Format::ASTC_4X4_UNORM_BLOCK),
                plain.usage(vk::ImageUsageFlags::SAMPLED | vk::ImageUsageFlags::STORAGE),
                plain.flags(vk::ImageCreateFlags::ALIAS | vk::ImageCreateFlags::SPARSE_BINDING),
                plain.array_layers(5000),
            ] {
                assert_eq!(
                    unsafe { gpu.device.create_image(&info, None) },
                    Err(vk::Result::ERROR_FORMAT_NOT_SUPPORTED)
                );
            }
        },
    );
    let Some(errors) = errors else { return };
    let faults = errors
        .lines()
        .filter_map(|line| line.strip_prefix("zraster: vkCreateImage: not supported: an image with "));
    assert_eq!(
        Vec::from_iter(faults),
        [
            "the format ASTC_4X4_UNORM_BLOCK",
            "the usage STORAGE, which BC7_UNORM_BLOCK lacks",
            "the flag SPARSE_BINDING",
            "5000 layers, where the limit is 2048",
        ]
    );
}
