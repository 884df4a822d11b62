//! Memory, buffers, images, their views, and samplers.

use ash::vk;
use zraster::Sampler;

use super::device::Device;
use super::export::{commands, nothing};
use super::handle::{Handle, Out, Unused, destroy, object};
use super::pointers::{chained, chained_mut, slice};
use super::properties::get_none;
use super::swapchain::SwapchainObject;
use crate::error::{Error, Result};
use crate::object::buffer::{Buffer, BufferView};
use crate::object::image::{self, Image, ImageObject, ImageView};
use crate::object::memory::Memory;
use crate::physical::formats;
use crate::physical::properties::ALIGNMENT;
use crate::values;

unsafe fn allocate_memory(_: Unused, info: &vk::MemoryAllocateInfo, _: Unused, out: Out<Memory>) -> Result {
    Memory::new(info.allocation_size).map(|memory| out.create(memory))
}

unsafe fn map_memory(
    _: Unused,
    memory: &Handle<Memory>,
    offset: u64,
    _size: u64,
    _flags: Unused,
    out: *mut *mut u8,
) {
    out.write(memory.address(offset as usize, 0));
}

unsafe fn create_buffer(
    device: &Handle<Device>,
    info: &vk::BufferCreateInfo,
    _: Unused,
    out: Out<Buffer>,
) -> Result {
    if !info.flags.is_empty() {
        return Err(Error::unsupported(format_args!("a buffer with the flags {:?}", info.flags)));
    }
    Buffer::new(&device.raw, info.size).map(|buffer| out.create(buffer))
}

unsafe fn create_buffer_view(
    _: Unused,
    info: &vk::BufferViewCreateInfo,
    _: Unused,
    out: Out<BufferView>,
) -> Result {
    let range = object::<Buffer, _>(info.buffer)?.range(info.offset, info.range);
    values::format(info.format).map(|format| out.create(BufferView { range, format }))
}

unsafe fn create_image(
    device: &Handle<Device>,
    info: &vk::ImageCreateInfo,
    _: Unused,
    out: Out<ImageObject>,
) -> Result {
    formats::check_image(info)?;
    ImageObject::new(&device.raw, info).map(|image| out.create(image))
}

unsafe fn create_image_view(
    _: Unused,
    info: &vk::ImageViewCreateInfo,
    _: Unused,
    out: Out<ImageView>,
) -> Result {
    object::<ImageObject, _>(info.image)?.view(info).map(|view| out.create(view))
}

unsafe fn create_sampler(_: Unused, info: &vk::SamplerCreateInfo, _: Unused, out: Out<Sampler>) -> Result {
    let custom = chained::<vk::SamplerCustomBorderColorCreateInfoEXT>(info.p_next);
    values::sampler(info, custom.map(|custom| custom.custom_border_color.uint32))
        .map(|sampler| out.create(sampler))
}

fn requirements(size: u64) -> vk::MemoryRequirements {
    vk::MemoryRequirements { size, alignment: ALIGNMENT, memory_type_bits: 1 }
}

unsafe fn write_requirements2(size: u64, out: *mut vk::MemoryRequirements2) {
    (*out).memory_requirements = requirements(size);
    if let Some(dedicated) = chained_mut::<vk::MemoryDedicatedRequirements>((*out).p_next) {
        (dedicated.prefers_dedicated_allocation, dedicated.requires_dedicated_allocation) =
            (vk::FALSE, vk::FALSE);
    }
}

unsafe fn buffer_requirements(_: Unused, buffer: &Handle<Buffer>, out: *mut vk::MemoryRequirements) {
    out.write(requirements(buffer.size));
}

unsafe fn buffer_requirements2(
    _: Unused,
    info: &vk::BufferMemoryRequirementsInfo2,
    out: *mut vk::MemoryRequirements2,
) -> Result {
    object::<Buffer, _>(info.buffer).map(|buffer| write_requirements2(buffer.size, out))
}

unsafe fn future_buffer_requirements(
    _: Unused,
    info: &vk::DeviceBufferMemoryRequirements,
    out: *mut vk::MemoryRequirements2,
) {
    write_requirements2((*info.p_create_info).size, out);
}

unsafe fn image_requirements(_: Unused, image: &Handle<ImageObject>, out: *mut vk::MemoryRequirements) {
    out.write(requirements(image.size));
}

unsafe fn image_requirements2(
    _: Unused,
    info: &vk::ImageMemoryRequirementsInfo2,
    out: *mut vk::MemoryRequirements2,
) -> Result {
    object::<ImageObject, _>(info.image).map(|image| write_requirements2(image.size, out))
}

unsafe fn future_image_requirements(
    _: Unused,
    info: &vk::DeviceImageMemoryRequirements,
    out: *mut vk::MemoryRequirements2,
) -> Result {
    image::size(&*info.p_create_info).map(|size| write_requirements2(size, out))
}

/// Only a linear image has a layout, and it has one level and one layer.
unsafe fn subresource_layout(
    _: Unused,
    image: &Handle<ImageObject>,
    _: Unused,
    out: *mut vk::SubresourceLayout,
) {
    let (size, row_pitch) = (image.size, image.size / u64::from(image.raw.extent()[1]));
    out.write(vk::SubresourceLayout { offset: 0, size, row_pitch, array_pitch: size, depth_pitch: size });
}

fn bind_buffer(_: Unused, buffer: &Handle<Buffer>, memory: &Handle<Memory>, offset: u64) -> Result {
    buffer.mirror.bind(memory, offset)
}

unsafe fn bind_buffers(_: Unused, count: u32, infos: *const vk::BindBufferMemoryInfo) -> Result {
    slice(infos, count).iter().try_for_each(|info| {
        object::<Buffer, _>(info.buffer)?.mirror.bind(&object(info.memory)?, info.memory_offset)
    })
}

fn bind_image(_: Unused, image: &Handle<ImageObject>, memory: &Handle<Memory>, offset: u64) -> Result {
    image.bind(memory, offset)
}

unsafe fn bind_images(_: Unused, count: u32, infos: *const vk::BindImageMemoryInfo) -> Result {
    for info in slice(infos, count) {
        let image = object::<ImageObject, _>(info.image)?;
        match chained::<vk::BindImageMemorySwapchainInfoKHR>(info.p_next) {
            Some(shared) => {
                let swapchain = object::<SwapchainObject, _>(shared.swapchain)?;
                image.become_alias_of(Image::clone(swapchain.image(shared.image_index)?));
            }
            None => image.bind(&object(info.memory)?, info.memory_offset)?,
        }
    }
    Ok(())
}

commands! {
    PFN_vkAllocateMemory/4 => allocate_memory,
    PFN_vkFreeMemory/2 => destroy::<Memory>,
    PFN_vkMapMemory/6 => map_memory,
    PFN_vkUnmapMemory/1 => nothing,
    PFN_vkFlushMappedMemoryRanges/1 => nothing,
    PFN_vkInvalidateMappedMemoryRanges/1 => nothing,
    PFN_vkGetDeviceMemoryCommitment/1 => super::export::unsupported,
    PFN_vkCreateBuffer/4 => create_buffer,
    PFN_vkDestroyBuffer/2 => destroy::<Buffer>,
    PFN_vkCreateBufferView/4 => create_buffer_view,
    PFN_vkDestroyBufferView/2 => destroy::<BufferView>,
    PFN_vkCreateImage/4 => create_image,
    PFN_vkDestroyImage/2 => destroy::<ImageObject>,
    PFN_vkCreateImageView/4 => create_image_view,
    PFN_vkDestroyImageView/2 => destroy::<ImageView>,
    PFN_vkCreateSampler/4 => create_sampler,
    PFN_vkDestroySampler/2 => destroy::<Sampler>,
    PFN_vkGetBufferMemoryRequirements/3 => buffer_requirements,
    PFN_vkGetBufferMemoryRequirements2/3 => buffer_requirements2,
    PFN_vkGetDeviceBufferMemoryRequirements/3 => future_buffer_requirements,
    PFN_vkGetImageMemoryRequirements/3 => image_requirements,
    PFN_vkGetImageMemoryRequirements2/3 => image_requirements2,
    PFN_vkGetDeviceImageMemoryRequirements/3 => future_image_requirements,
    PFN_vkGetImageSparseMemoryRequirements/3 => get_none,
    PFN_vkGetImageSparseMemoryRequirements2/3 => get_none,
    PFN_vkGetDeviceImageSparseMemoryRequirements/3 => get_none,
    PFN_vkGetImageSubresourceLayout/4 => subresource_layout,
    PFN_vkBindBufferMemory/4 => bind_buffer,
    PFN_vkBindBufferMemory2/3 => bind_buffers,
    PFN_vkBindImageMemory/4 => bind_image,
    PFN_vkBindImageMemory2/3 => bind_images,
}
