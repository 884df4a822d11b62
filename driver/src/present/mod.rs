//! Presentation. A frame is read back, and goes to the surface's window, if it has one, and to a file.

mod frames;
mod window;

use std::collections::VecDeque;
use std::sync::{Arc, Mutex};

use ash::vk::{self, ImageUsageFlags as Usage};

pub use self::window::Window;
use crate::error::{Error, Result};
use crate::lock;
use crate::physical::properties::IMAGE_DIMENSION;

/// In Mesa's order, so that a program which takes the first looks as it does there.
pub fn formats() -> [vk::SurfaceFormatKHR; 4] {
    use vk::Format as F;
    [F::B8G8R8A8_SRGB, F::B8G8R8A8_UNORM, F::R8G8B8A8_SRGB, F::R8G8B8A8_UNORM]
        .map(|format| vk::SurfaceFormatKHR { format, color_space: vk::ColorSpaceKHR::SRGB_NONLINEAR })
}

/// The default is a headless one.
#[derive(Default)]
pub struct Surface {
    window: Option<Window>,
}

impl Surface {
    pub fn of(window: Window) -> Self {
        Self { window: Some(window) }
    }

    pub fn capabilities(&self) -> Result<vk::SurfaceCapabilitiesKHR> {
        let extent = self.window.as_ref().map(Window::extent).transpose()?;
        let or_square = |side: u32| extent.unwrap_or(vk::Extent2D { width: side, height: side });
        Ok(vk::SurfaceCapabilitiesKHR {
            min_image_count: 2,
            max_image_count: 8,
            // This value leaves the size to the swapchain.
            current_extent: or_square(u32::MAX),
            min_image_extent: or_square(1),
            max_image_extent: or_square(IMAGE_DIMENSION),
            max_image_array_layers: 1,
            supported_transforms: vk::SurfaceTransformFlagsKHR::IDENTITY,
            current_transform: vk::SurfaceTransformFlagsKHR::IDENTITY,
            supported_composite_alpha: vk::CompositeAlphaFlagsKHR::OPAQUE,
            supported_usage_flags: Usage::TRANSFER_SRC
                | Usage::TRANSFER_DST
                | Usage::SAMPLED
                | Usage::STORAGE
                | Usage::COLOR_ATTACHMENT
                | Usage::INPUT_ATTACHMENT,
        })
    }
}

pub struct Swapchain {
    surface: Arc<Surface>,
    /// The images that the program does not hold. They come round in order, so that every run is the same.
    free: Mutex<VecDeque<u32>>,
}

impl Swapchain {
    pub fn new(surface: Arc<Surface>, image_count: u32) -> Self {
        Self { surface, free: Mutex::new((0..image_count).collect()) }
    }

    pub fn acquire(&self) -> Option<u32> {
        lock(&self.free).pop_front()
    }

    /// Gives the status `VK_SUBOPTIMAL_KHR` once the window has another size than the image.
    pub fn present(&self, index: u32, image: &zraster::Image) -> Result {
        let mut free = lock(&self.free);
        if free.contains(&index) {
            let message = format!("image number {index} is presented, but was not acquired");
            return Err(Error::breaks("VkPresentInfoKHR-pImageIndices-01430", message));
        }
        free.push_back(index);
        let mut picture = image.read()?.to_rgba8()?;
        picture.pixels_mut().for_each(|pixel| pixel[3] = u8::MAX);
        let shown = self.surface.window.iter().try_for_each(|window| window.show(&picture));
        frames::keep(picture)?;
        shown
    }
}
