//! `VK_EXT_depth_clamp_control`, which is newer than ash 0.38.
#![allow(unsafe_code, reason = "ash's trait for chained structures is unsafe")]

use std::ffi::{CStr, c_void};

use ash::vk;
use zraster::DepthClampRange;

pub const NAME: &CStr = c"VK_EXT_depth_clamp_control";
pub const SPEC_VERSION: u32 = 1;
/// The type of `VkPhysicalDeviceDepthClampControlFeaturesEXT`, which holds one feature.
pub const FEATURES: vk::StructureType = vk::StructureType::from_raw(1_000_582_000);
pub const DYNAMIC_RANGE: vk::DynamicState = vk::DynamicState::from_raw(1_000_582_000);

/// `VkDepthClampModeEXT`.
pub type Mode = i32;
const USER_DEFINED_RANGE: Mode = 1;

/// `VkPipelineViewportDepthClampControlCreateInfoEXT`.
#[repr(C)]
pub struct CreateInfo {
    s_type: vk::StructureType,
    p_next: *const c_void,
    pub mode: Mode,
    pub range: *const [f32; 2],
}

// SAFETY: the structure has the layout that the extension gives to this type.
unsafe impl vk::TaggedStructure for CreateInfo {
    const STRUCTURE_TYPE: vk::StructureType = vk::StructureType::from_raw(1_000_582_001);
}

/// # Safety
/// If the mode is the user-defined one, `range` is null or points to a `VkDepthClampRangeEXT`.
pub unsafe fn range(mode: Mode, range: *const [f32; 2]) -> DepthClampRange {
    if mode != USER_DEFINED_RANGE || range.is_null() {
        return DepthClampRange::Viewport;
    }
    // SAFETY: the caller vouches for the pointer in this mode.
    let [min, max] = unsafe { *range };
    DepthClampRange::UserDefined { min, max }
}
