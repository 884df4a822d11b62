//! What a program has enabled on its device, as far as some command's rules depend on it.

use std::ffi::CStr;

use ash::vk;
use zraster::DynamicState as S;

use super::extensions;
use crate::error::{Error, Result};

pub struct Enabled {
    /// The version of Vulkan that the program asked for.
    pub version: u32,
    pub extensions: Vec<&'static CStr>,
    pub features: Vec<Feature>,
}

/// Each is Vulkan's name for it, with a capital.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Feature {
    DepthBiasClamp,
    DepthBounds,
    DepthClamp,
    DepthClampControl,
    DepthClipControl,
    DepthClipEnable,
    ExtendedDynamicState,
    ExtendedDynamicState3DepthClampEnable,
    ExtendedDynamicState3DepthClipEnable,
    ExtendedDynamicState3DepthClipNegativeOneToOne,
    LogicOp,
    RobustImageAccess,
    ShaderObject,
}

/// Whether a rule applies, the feature that it then asks for, and its id without `VUID-`.
pub type Rule = (bool, Feature, &'static str);

impl Enabled {
    pub fn has(&self, feature: Feature) -> bool {
        let absorbed = feature == Feature::ExtendedDynamicState && self.version >= vk::API_VERSION_1_3;
        absorbed || self.features.contains(&feature)
    }

    /// The states that a draw does not need, because their feature or extension is off.
    pub fn states_without_feature(&self) -> S {
        let states = [
            (S::DEPTH_CLAMP_ENABLE, self.has(Feature::DepthClamp)),
            (S::DEPTH_CLIP_ENABLE, self.has(Feature::DepthClipEnable)),
            (S::DEPTH_CLIP_NEGATIVE_ONE_TO_ONE, self.has(Feature::DepthClipControl)),
            (S::DEPTH_CLAMP_RANGE, self.has(Feature::DepthClampControl)),
            (S::DEPTH_BOUNDS_TEST_ENABLE, self.has(Feature::DepthBounds)),
            (S::LOGIC_OP_ENABLE, self.has(Feature::LogicOp)),
        ];
        let of_extensions =
            extensions::STATES.iter().map(|(state, name)| (*state, self.extensions.contains(name)));
        states.into_iter().chain(of_extensions).filter(|(_, is_on)| !is_on).map(|(state, _)| state).collect()
    }

    /// As [`Self::require`]. Shader objects bring every setter, so with them none needs extended dynamic state.
    pub fn require_for_setter(&self, rules: &[Rule]) -> Result {
        use Feature::*;
        let is_waived = |feature: Feature| {
            self.has(ShaderObject)
                && matches!(
                    feature,
                    ExtendedDynamicState
                        | ExtendedDynamicState3DepthClampEnable
                        | ExtendedDynamicState3DepthClipEnable
                        | ExtendedDynamicState3DepthClipNegativeOneToOne
                )
        };
        self.require(rules.iter().filter(|(_, feature, _)| !is_waived(*feature)))
    }

    /// The error names every rule that is broken.
    pub fn require<'a>(&self, rules: impl IntoIterator<Item = &'a Rule>) -> Result {
        let broken = rules.into_iter().filter(|(applies, feature, _)| *applies && !self.has(*feature));
        let messages = Vec::from_iter(broken.map(|(_, feature, id)| {
            let mut name = format!("{feature:?}");
            name[..1].make_ascii_lowercase();
            format!("this needs the feature {name}; enable it in vkCreateDevice (VUID-{id})")
        }));
        if messages.is_empty() { Ok(()) } else { Err(Error::invalid(messages.join(", and "))) }
    }
}
