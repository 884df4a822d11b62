//! `VkPipelineDynamicStateCreateInfo`, and what the device's features mean for it.

use ash::vk::DynamicState as D;
use ash::{ext, vk};
use zraster::DynamicState as S;

use crate::api::pointers::slice;
use crate::clamp_control;
use crate::error::{Error, Result};
use crate::physical::enabled::{Enabled, Feature as F};

pub unsafe fn declared<'a>(info: &vk::GraphicsPipelineCreateInfo) -> &'a [D] {
    info.p_dynamic_state.as_ref().map_or(&[], |list| slice(list.p_dynamic_states, list.dynamic_state_count))
}

/// The library's flag for a state.
pub fn flag(state: D) -> Result<S> {
    macro_rules! table {
        ($($same:ident)+; $($($theirs:pat_param)|+ => $ours:expr,)+) => {
            match state {
                $(D::$same => S::$same,)+
                $($($theirs)|+ => $ours,)+
                _ => return Err(Error::unsupported(format_args!("the dynamic state {state:?}"))),
            }
        };
    }
    Ok(table! {
        PRIMITIVE_TOPOLOGY PRIMITIVE_RESTART_ENABLE RASTERIZER_DISCARD_ENABLE CULL_MODE FRONT_FACE LINE_WIDTH
        DEPTH_BIAS_ENABLE DEPTH_BIAS DEPTH_BOUNDS_TEST_ENABLE DEPTH_BOUNDS DEPTH_TEST_ENABLE DEPTH_WRITE_ENABLE
        DEPTH_COMPARE_OP STENCIL_TEST_ENABLE STENCIL_OP STENCIL_COMPARE_MASK STENCIL_WRITE_MASK
        STENCIL_REFERENCE BLEND_CONSTANTS;
        D::VIEWPORT | D::VIEWPORT_WITH_COUNT => S::VIEWPORT,
        D::SCISSOR | D::SCISSOR_WITH_COUNT => S::SCISSOR,
        D::VERTEX_INPUT_EXT | D::VERTEX_INPUT_BINDING_STRIDE => S::VERTEX_INPUT,
        D::PROVOKING_VERTEX_MODE_EXT => S::PROVOKING_VERTEX_MODE,
        D::POLYGON_MODE_EXT => S::POLYGON_MODE,
        D::DEPTH_CLAMP_ENABLE_EXT => S::DEPTH_CLAMP_ENABLE,
        D::DEPTH_CLIP_ENABLE_EXT => S::DEPTH_CLIP_ENABLE,
        D::DEPTH_CLIP_NEGATIVE_ONE_TO_ONE_EXT => S::DEPTH_CLIP_NEGATIVE_ONE_TO_ONE,
        clamp_control::DYNAMIC_RANGE => S::DEPTH_CLAMP_RANGE,
        D::RASTERIZATION_SAMPLES_EXT => S::empty(),
        D::SAMPLE_MASK_EXT => S::SAMPLE_MASK,
        D::ALPHA_TO_COVERAGE_ENABLE_EXT => S::ALPHA_TO_COVERAGE_ENABLE,
        D::LOGIC_OP_ENABLE_EXT => S::LOGIC_OP_ENABLE,
        D::LOGIC_OP_EXT => S::LOGIC_OP,
        D::COLOR_BLEND_ENABLE_EXT => S::COLOR_BLEND_ENABLE,
        D::COLOR_BLEND_EQUATION_EXT => S::COLOR_BLEND_EQUATION,
        D::COLOR_WRITE_MASK_EXT => S::COLOR_WRITE_MASK,
    })
}

/// The states that a draw does not need, because their feature is off.
pub fn without_feature(enabled: &Enabled) -> S {
    let states = [
        (S::DEPTH_CLAMP_ENABLE, enabled.has(F::DepthClamp)),
        (S::DEPTH_CLIP_ENABLE, enabled.has(F::DepthClipEnable)),
        (S::DEPTH_CLIP_NEGATIVE_ONE_TO_ONE, enabled.has(F::DepthClipControl)),
        (S::DEPTH_CLAMP_RANGE, enabled.has(F::DepthClampControl)),
        (S::DEPTH_BOUNDS_TEST_ENABLE, enabled.has(F::DepthBounds)),
        (S::LOGIC_OP_ENABLE, enabled.has(F::LogicOp)),
        (S::PROVOKING_VERTEX_MODE, enabled.extensions.contains(&ext::provoking_vertex::NAME)),
    ];
    states.into_iter().filter(|(_, is_on)| !is_on).map(|(state, _)| state).collect()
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
