//! Helpers for keys that are left out.

use serde::{Deserialize, Deserializer};

use crate::{
    BlendFactor, BlendOp, BorderColor, CompareOp, Filter, IndexType, SamplerAddressMode, StencilFace,
    StencilOp,
};

/// Declares the functions that `objects!` names as defaults.
macro_rules! defaults {
    ($($name:ident = $type:ident::$value:ident,)+) => {$(
        pub(super) fn $name() -> $type {
            $type::$value
        }
    )+};
}

defaults! {
    add = BlendOp::Add,
    always = CompareOp::Always,
    clamp_to_edge = SamplerAddressMode::ClampToEdge,
    front_and_back = StencilFace::FrontAndBack,
    keep = StencilOp::Keep,
    nearest = Filter::Nearest,
    transparent_black = BorderColor::FloatTransparentBlack,
    uint32 = IndexType::Uint32,
    zero = BlendFactor::Zero,
}

pub(super) fn one<T: From<u8>>() -> T {
    1.into()
}

/// Tells a key whose value is `null` from one that is left out.
pub(super) fn given<'de, D: Deserializer<'de>, T: Deserialize<'de>>(
    deserializer: D,
) -> Result<Option<T>, D::Error> {
    T::deserialize(deserializer).map(Some)
}
