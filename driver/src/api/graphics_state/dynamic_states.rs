//! `VkPipelineDynamicStateCreateInfo`, and what the device's features mean for it.

use ash::vk::{self, DynamicState as D};
use zraster::DynamicState as S;

use crate::api::pointers::slice;
use crate::error::{Error, Result};
use crate::physical::enabled::{Enabled, Feature as F};
use crate::physical::extensions;

pub unsafe fn declared<'a>(info: &vk::GraphicsPipelineCreateInfo) -> &'a [D] {
    info.p_dynamic_state.as_ref().map_or(&[], |list| slice(list.p_dynamic_states, list.dynamic_state_count))
}

/// The library's flag for a state.
pub fn flag(state: D) -> Result<S> {
    // The library takes the sample count from the pass.
    let flag = S::from_raw(state.as_raw()).or((state == D::RASTERIZATION_SAMPLES_EXT).then_some(S::empty()));
    flag.ok_or_else(|| Error::unsupported(format_args!("the dynamic state {state:?}")))
}

/// The states that a draw does not need, because their feature or extension is off.
pub fn without_feature(enabled: &Enabled) -> S {
    let states = [
        (S::DEPTH_CLAMP_ENABLE, enabled.has(F::DepthClamp)),
        (S::DEPTH_CLIP_ENABLE, enabled.has(F::DepthClipEnable)),
        (S::DEPTH_CLIP_NEGATIVE_ONE_TO_ONE, enabled.has(F::DepthClipControl)),
        (S::DEPTH_CLAMP_RANGE, enabled.has(F::DepthClampControl)),
        (S::DEPTH_BOUNDS_TEST_ENABLE, enabled.has(F::DepthBounds)),
        (S::LOGIC_OP_ENABLE, enabled.has(F::LogicOp)),
    ];
    let of_extensions =
        extensions::STATES.iter().map(|(state, name)| (*state, enabled.extensions.contains(name)));
    states.into_iter().chain(of_extensions).filter(|(_, is_on)| !is_on).map(|(state, _)| state).collect()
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
