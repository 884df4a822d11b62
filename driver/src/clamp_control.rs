//! `VK_EXT_depth_clamp_control`, which is newer than ash 0.38.
#![allow(unsafe_code, reason = "ash's trait for chained structures is unsafe")]

use std::ffi::{CStr, c_void};

use ash::vk;
use zraster::DepthClampRange;

use crate::error::{Error, Result};

pub const NAME: &CStr = c"VK_EXT_depth_clamp_control";
pub const SPEC_VERSION: u32 = 1;

/// `VkDepthClampModeEXT`.
pub type Mode = i32;
const VIEWPORT_RANGE: Mode = 0;
const USER_DEFINED_RANGE: Mode = 1;

#[allow(non_camel_case_types, reason = "ash's name for it")]
pub type PFN_vkCmdSetDepthClampRangeEXT = unsafe extern "system" fn(vk::CommandBuffer, Mode, *const [f32; 2]);

/// `VkPhysicalDeviceDepthClampControlFeaturesEXT`.
#[repr(C)]
pub struct Features {
    s_type: vk::StructureType,
    p_next: *mut c_void,
    pub depth_clamp_control: vk::Bool32,
}

// SAFETY: the structure has the layout that the extension gives to this type.
unsafe impl vk::TaggedStructure for Features {
    const STRUCTURE_TYPE: vk::StructureType = vk::StructureType::from_raw(1_000_582_000);
}

/// `VkPipelineViewportDepthClampControlCreateInfoEXT`.
#[repr(C)]
pub struct CreateInfo {
    s_type: vk::StructureType,
    p_next: *const c_void,
    pub mode: Mode,
    pub range: *const [f32; 2],
}

// SAFETY: as above.
unsafe impl vk::TaggedStructure for CreateInfo {
    const STRUCTURE_TYPE: vk::StructureType = vk::StructureType::from_raw(1_000_582_001);
}

/// `page` is the command or structure that has the two values, and `number` that of its rule for the pointer.
///
/// # Safety
/// If the mode is the user-defined one, `range` gives null or a pointer to a `VkDepthClampRangeEXT`.
pub unsafe fn range(
    mode: Mode,
    range: impl FnOnce() -> *const [f32; 2],
    (page, number): (&str, &str),
) -> Result<DepthClampRange> {
    match mode {
        VIEWPORT_RANGE => Ok(DepthClampRange::Viewport),
        // SAFETY: the caller vouches for the pointer in this mode.
        USER_DEFINED_RANGE => match unsafe { range().as_ref() } {
            Some(&[min, max]) => Ok(DepthClampRange::UserDefined { min, max }),
            None => Err(Error::breaks(
                format_args!("{page}-pDepthClampRange-{number}"),
                "the depth clamp mode is the user-defined one, but pDepthClampRange is null",
            )),
        },
        _ => Err(Error::breaks(
            format_args!("{page}-depthClampMode-parameter"),
            format_args!("the depth clamp mode is {mode}, which is no VkDepthClampModeEXT"),
        )),
    }
}
