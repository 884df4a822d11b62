//! `VK_KHR_swapchain`. All work ends within its submission, so neither acquiring nor presenting waits for a semaphore.

use std::sync::Arc;

use ash::vk::{self, Handle as _};

use super::device::Device;
use super::export::commands;
use super::handle::{Handle, Out, Unused, destroy, object, optional};
use super::pointers::{enumerate, slice};
use crate::error::{Error, Result};
use crate::object::image::ImageObject;
use crate::physical::formats;
use crate::present::{self, Swapchain};
use crate::queue::{Flag, Queue};

pub struct SwapchainObject {
    chain: Swapchain,
    images: Vec<Handle<ImageObject>>,
}

impl SwapchainObject {
    pub fn image(&self, index: u32) -> Result<&Arc<ImageObject>> {
        let image = self.images.get(index as usize).map(|handle| &**handle);
        image.ok_or_else(|| Error::invalid(format_args!("the swapchain has no image number {index}")))
    }
}

unsafe fn create(
    device: &Handle<Device>,
    info: &vk::SwapchainCreateInfoKHR,
    _: Unused,
    out: Out<SwapchainObject>,
) -> Result {
    if !present::formats().iter().any(|offered| offered.format == info.image_format) {
        return Err(Error::unsupported(format_args!("a swapchain of the format {:?}", info.image_format)));
    }
    // Every surface offers storage, which an sRGB image has only through a view of another format.
    let image = vk::ImageCreateInfo::default()
        .flags(vk::ImageCreateFlags::EXTENDED_USAGE)
        .image_type(vk::ImageType::TYPE_2D)
        .format(info.image_format)
        .extent(info.image_extent.into())
        .mip_levels(1)
        .array_layers(1)
        .samples(vk::SampleCountFlags::TYPE_1)
        .usage(info.image_usage);
    formats::check_image(&image)?;
    let images = (0..info.min_image_count).map(|_| ImageObject::new(&device.raw, &image).map(Handle::new));
    let images = images.collect::<Result<_>>()?;
    out.create(SwapchainObject {
        chain: Swapchain::new(object(info.surface)?, info.min_image_count),
        images,
    });
    Ok(())
}

unsafe fn images(
    _: Unused,
    swapchain: &Handle<SwapchainObject>,
    count: *mut u32,
    out: *mut vk::Image,
) -> vk::Result {
    let handles =
        swapchain.images.iter().map(|handle| vk::Image::from_raw(std::ptr::from_ref(handle) as u64));
    enumerate(&Vec::from_iter(handles), count, out)
}

unsafe fn give_next(
    swapchain: &SwapchainObject,
    timeout: u64,
    fence: Option<Arc<Flag>>,
    out: *mut u32,
) -> vk::Result {
    let Some(index) = swapchain.chain.acquire() else {
        // Only the program can give an image back, and it may not while it waits here.
        return if timeout == 0 { vk::Result::NOT_READY } else { vk::Result::TIMEOUT };
    };
    out.write(index);
    fence.inspect(|fence| fence.set(true));
    vk::Result::SUCCESS
}

unsafe fn acquire(
    _: Unused,
    swapchain: &Handle<SwapchainObject>,
    timeout: u64,
    _semaphore: Unused,
    fence: Option<&Handle<Flag>>,
    out: *mut u32,
) -> vk::Result {
    give_next(swapchain, timeout, fence.map(Handle::share), out)
}

unsafe fn acquire2(_: Unused, info: &vk::AcquireNextImageInfoKHR, out: *mut u32) -> Result<vk::Result> {
    Ok(give_next(&*object(info.swapchain)?, info.timeout, optional(info.fence), out))
}

/// Returns the worst of the swapchains' results.
unsafe fn present(queue: &Handle<Queue>, info: &vk::PresentInfoKHR) -> Result {
    queue.check()?;
    let mut errors = Vec::new();
    let indices = slice(info.p_image_indices, info.swapchain_count);
    for (position, (swapchain, &index)) in
        slice(info.p_swapchains, info.swapchain_count).iter().zip(indices).enumerate()
    {
        let swapchain = object::<SwapchainObject, _>(*swapchain)?;
        let error = swapchain.chain.present(index, &swapchain.image(index)?.raw).err();
        if !info.p_results.is_null() {
            info.p_results
                .add(position)
                .write(error.as_ref().map_or(vk::Result::SUCCESS, |error| error.code));
        }
        errors.extend(error);
    }
    Error::worst(errors)
}

commands! {
    PFN_vkCreateSwapchainKHR/4 => create,
    PFN_vkDestroySwapchainKHR/2 => destroy::<SwapchainObject>,
    PFN_vkGetSwapchainImagesKHR/4 => images,
    PFN_vkAcquireNextImageKHR/6 => acquire,
    PFN_vkAcquireNextImage2KHR/3 => acquire2,
    PFN_vkQueuePresentKHR/2 => present,
}
