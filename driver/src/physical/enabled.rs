//! What a program has enabled on its device, as far as some command's rules depend on it.

use std::ffi::CStr;

use ash::vk;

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
}

/// Whether a rule applies, the feature that it then asks for, and its id without `VUID-`.
pub type Rule = (bool, Feature, &'static str);

impl Enabled {
    pub fn has(&self, feature: Feature) -> bool {
        let absorbed = feature == Feature::ExtendedDynamicState && self.version >= vk::API_VERSION_1_3;
        absorbed || self.features.contains(&feature)
    }

    /// The error names every rule that is broken.
    pub fn require(&self, rules: &[Rule]) -> Result {
        let broken = rules.iter().filter(|(applies, feature, _)| *applies && !self.has(*feature));
        let messages = Vec::from_iter(broken.map(|(_, feature, id)| {
            let mut name = format!("{feature:?}");
            name[..1].make_ascii_lowercase();
            format!("this needs the feature {name}; enable it in vkCreateDevice (VUID-{id})")
        }));
        if messages.is_empty() { Ok(()) } else { Err(Error::invalid(messages.join(", and "))) }
    }
}
