//! The structures of `VK_EXT_depth_clamp_control`, which is newer than the `ash` crate.

use std::ffi::{CStr, c_void};
use std::marker::PhantomData;

use ash::vk;

pub(super) const NAME: &CStr = c"VK_EXT_depth_clamp_control";

/// `VkPhysicalDeviceDepthClampControlFeaturesEXT`.
#[derive(Clone, Copy)]
#[repr(C)]
pub(super) struct Features {
    s_type: vk::StructureType,
    pub p_next: *mut c_void,
    pub depth_clamp_control: vk::Bool32,
}

impl Default for Features {
    fn default() -> Self {
        Self {
            s_type: vk::StructureType::from_raw(1_000_582_000),
            p_next: std::ptr::null_mut(),
            depth_clamp_control: vk::FALSE,
        }
    }
}

// SAFETY: it has the layout of that structure.
unsafe impl vk::ExtendsPhysicalDeviceFeatures2 for Features {}
// SAFETY: as with ash's own structures, the pointer is followed only while its chain is borrowed.
unsafe impl Send for Features {}
// SAFETY: as above.
unsafe impl Sync for Features {}

/// `VkPipelineViewportDepthClampControlCreateInfoEXT`, in the mode of a user-defined range.
#[repr(C)]
pub(crate) struct UserRange<'a> {
    s_type: vk::StructureType,
    p_next: *const c_void,
    mode: i32,
    range: *const [f32; 2],
    borrows: PhantomData<&'a [f32; 2]>,
}

impl<'a> UserRange<'a> {
    pub fn new(range: &'a [f32; 2]) -> Self {
        let s_type = vk::StructureType::from_raw(1_000_582_001);
        Self { s_type, p_next: std::ptr::null(), mode: 1, range, borrows: PhantomData }
    }
}

// SAFETY: it has the layout of that structure.
unsafe impl vk::ExtendsPipelineViewportStateCreateInfo for UserRange<'_> {}
