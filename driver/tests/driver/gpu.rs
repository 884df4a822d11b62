//! A device of the driver's, for the tests that call Vulkan from Rust. They leave their objects to the end of
//! their process.
#![allow(unsafe_code, clippy::undocumented_unsafe_blocks, reason = "each block is a valid call of Vulkan's")]

use std::ffi::CStr;
use std::process::Command;

use ash::vk;

use crate::launch::output_of;

pub const COLOR: vk::ImageSubresourceRange = vk::ImageSubresourceRange {
    aspect_mask: vk::ImageAspectFlags::COLOR,
    base_mip_level: 0,
    level_count: 1,
    base_array_layer: 0,
    layer_count: vk::REMAINING_ARRAY_LAYERS,
};

pub struct Gpu {
    pub entry: ash::Entry,
    pub instance: ash::Instance,
    pub physical: vk::PhysicalDevice,
    pub device: ash::Device,
    pub queue: vk::Queue,
    /// 64 KiB, which `buffer` covers.
    pub memory: vk::DeviceMemory,
    pub buffer: vk::Buffer,
}

/// The words of a GLSL shader. `stage` is a file extension, such as `vert`.
pub fn spirv(stage: &str, source: &str) -> Vec<u32> {
    let name = format!("{}.{stage}", std::process::id());
    std::fs::write(&name, format!("#version 450\n{source}")).unwrap();
    output_of(Command::new("glslangValidator").args(["-V", &name, "-o", &name]));
    let words = zraster::bytemuck::pod_collect_to_vec(&std::fs::read(&name).unwrap());
    std::fs::remove_file(name).unwrap();
    words
}

pub fn image_info(format: vk::Format, width: u32, layers: u32) -> vk::ImageCreateInfo<'static> {
    vk::ImageCreateInfo::default()
        .image_type(vk::ImageType::TYPE_2D)
        .format(format)
        .extent(vk::Extent3D { width, height: 1, depth: 1 })
        .mip_levels(1)
        .array_layers(layers)
        .samples(vk::SampleCountFlags::TYPE_1)
        .usage(vk::ImageUsageFlags::TRANSFER_SRC | vk::ImageUsageFlags::TRANSFER_DST)
}

impl Gpu {
    pub fn new() -> Self {
        Self::with(&[], &[], Default::default())
    }

    pub fn with(of_instance: &[&CStr], of_device: &[&CStr], info: vk::DeviceCreateInfo) -> Self {
        let [of_instance, of_device] =
            [of_instance, of_device].map(|names| Vec::from_iter(names.iter().map(|name| name.as_ptr())));
        let application = vk::ApplicationInfo::default().api_version(vk::API_VERSION_1_3);
        let queues = [vk::DeviceQueueCreateInfo::default().queue_priorities(&[1.0])];
        unsafe {
            let entry = ash::Entry::load().unwrap();
            let wanted = vk::InstanceCreateInfo::default()
                .application_info(&application)
                .enabled_extension_names(&of_instance);
            let instance = entry.create_instance(&wanted, None).unwrap();
            let physical = instance.enumerate_physical_devices().unwrap()[0];
            let info = info.queue_create_infos(&queues).enabled_extension_names(&of_device);
            let device = instance.create_device(physical, &info, None).unwrap();
            let memory = device
                .allocate_memory(&vk::MemoryAllocateInfo::default().allocation_size(1 << 16), None)
                .unwrap();
            let usage = vk::BufferUsageFlags::TRANSFER_DST | vk::BufferUsageFlags::STORAGE_BUFFER;
            let buffer = device
                .create_buffer(&vk::BufferCreateInfo::default().size(1 << 16).usage(usage), None)
                .unwrap();
            device.bind_buffer_memory(buffer, memory, 0).unwrap();
            Self { queue: device.get_device_queue(0, 0), entry, instance, physical, device, memory, buffer }
        }
    }

    /// Records commands and runs them. The error is that of `vkEndCommandBuffer`.
    pub fn run(&self, record: impl FnOnce(vk::CommandBuffer)) -> Result<(), vk::Result> {
        unsafe {
            let pool = self.device.create_command_pool(&Default::default(), None).unwrap();
            let info = vk::CommandBufferAllocateInfo::default().command_pool(pool).command_buffer_count(1);
            let buffers = self.device.allocate_command_buffers(&info).unwrap();
            self.device.begin_command_buffer(buffers[0], &Default::default()).unwrap();
            record(buffers[0]);
            self.device.end_command_buffer(buffers[0])?;
            let submits = [vk::SubmitInfo::default().command_buffers(&buffers)];
            self.device.queue_submit(self.queue, &submits, vk::Fence::null()).unwrap();
            self.device.queue_wait_idle(self.queue)
        }
    }

    /// The first values in the buffer.
    pub fn read<T: Copy>(&self, count: usize) -> Vec<T> {
        unsafe {
            let start = self.device.map_memory(self.memory, 0, vk::WHOLE_SIZE, Default::default()).unwrap();
            let values = std::slice::from_raw_parts(start.cast::<T>(), count).to_vec();
            self.device.unmap_memory(self.memory);
            values
        }
    }

    pub fn image(&self, info: &vk::ImageCreateInfo, offset: u64) -> vk::Image {
        let image = unsafe { self.device.create_image(info, None) }.unwrap();
        unsafe { self.device.bind_image_memory(image, self.memory, offset) }.unwrap();
        image
    }

    pub fn view(
        &self,
        image: vk::Image,
        format: vk::Format,
        aspect_mask: vk::ImageAspectFlags,
    ) -> vk::ImageView {
        let info = vk::ImageViewCreateInfo::default()
            .image(image)
            .view_type(vk::ImageViewType::TYPE_2D_ARRAY)
            .format(format);
        unsafe {
            self.device.create_image_view(
                &info.subresource_range(vk::ImageSubresourceRange { aspect_mask, ..COLOR }),
                None,
            )
        }
        .unwrap()
    }

    pub fn clear(&self, image: vk::Image, float32: [f32; 4]) {
        let (layout, color) = (vk::ImageLayout::GENERAL, vk::ClearColorValue { float32 });
        self.run(|cmd| unsafe { self.device.cmd_clear_color_image(cmd, image, layout, &color, &[COLOR]) })
            .unwrap();
    }

    /// The one row of each layer of an image of 32-bit floats.
    pub fn floats(
        &self,
        image: vk::Image,
        aspect_mask: vk::ImageAspectFlags,
        [width, layer_count]: [u32; 2],
    ) -> Vec<f32> {
        let region = vk::BufferImageCopy::default()
            .image_subresource(vk::ImageSubresourceLayers { aspect_mask, layer_count, ..Default::default() })
            .image_extent(vk::Extent3D { width, height: 1, depth: 1 });
        let layout = vk::ImageLayout::GENERAL;
        self.run(|cmd| unsafe {
            self.device.cmd_copy_image_to_buffer(cmd, image, layout, self.buffer, &[region])
        })
        .unwrap();
        self.read((width * layer_count) as usize)
    }
}
