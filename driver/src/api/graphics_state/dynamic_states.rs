//! `VkPipelineDynamicStateCreateInfo`, and what the device's features mean for it.

use ash::vk::{self, DynamicState as D};
use zraster::DynamicState as S;

use crate::api::pointers::slice;
use crate::error::{Error, Result};
use crate::physical::enabled::{Enabled, Feature as F};

pub unsafe fn declared<'a>(info: &vk::GraphicsPipelineCreateInfo) -> &'a [D] {
    info.p_dynamic_state.as_ref().map_or(&[], |list| slice(list.p_dynamic_states, list.dynamic_state_count))
}

/// The library's flag for a state.
pub fn flag(state: D) -> Result<S> {
    // The library takes the sample count from the pass, and no line is stippled.
    let has_no_flag = matches!(state, D::RASTERIZATION_SAMPLES_EXT | D::LINE_STIPPLE_KHR);
    let flag = S::from_raw(state.as_raw()).or(has_no_flag.then_some(S::empty()));
    flag.ok_or_else(|| Error::unsupported(format_args!("the dynamic state {state:?}")))
}

/// The features that it takes to make a depth control dynamic.
pub fn check_features(enabled: &Enabled, dynamic: &[D]) -> Result {
    enabled.require(&[
        (
            dynamic.contains(&D::DEPTH_CLAMP_ENABLE_EXT),
            F::ExtendedDynamicState3DepthClampEnable,
            "VkGraphicsPipelineCreateInfo-extendedDynamicState3DepthClampEnable-07371",
        ),
        (
            dynamic.contains(&D::DEPTH_CLIP_ENABLE_EXT),
            F::ExtendedDynamicState3DepthClipEnable,
            "VkGraphicsPipelineCreateInfo-extendedDynamicState3DepthClipEnable-07384",
        ),
        (
            dynamic.contains(&D::DEPTH_CLIP_NEGATIVE_ONE_TO_ONE_EXT),
            F::ExtendedDynamicState3DepthClipNegativeOneToOne,
            "VkGraphicsPipelineCreateInfo-extendedDynamicState3DepthClipNegativeOneToOne-07390",
        ),
        (
            dynamic.contains(&D::DEPTH_BOUNDS_TEST_ENABLE),
            F::ExtendedDynamicState,
            "VkGraphicsPipelineCreateInfo-pDynamicStates-03378",
        ),
    ])
}
