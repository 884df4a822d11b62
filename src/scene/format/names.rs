//! The library's enums, under the names that scene files give them.
//!
//! They are mirrored here so that the library itself needs no serde.

use schemars::JsonSchema;
use serde::Deserialize;

macro_rules! mirror {
    ($($name:ident { $($(#[$attribute:meta])* $variant:ident $(= $text:literal)?),+ })+) => {$(
        #[derive(Clone, Copy, Debug, Default, Deserialize, JsonSchema)]
        #[serde(rename_all = "snake_case")]
        pub(in crate::scene) enum $name {
            $($(#[$attribute])* $(#[serde(rename = $text)])? $variant),+
        }

        impl From<$name> for crate::$name {
            fn from(name: $name) -> Self {
                match name {
                    $($name::$variant => Self::$variant),+
                }
            }
        }
    )+};
}

mirror! {
    CompareOp { Never, Less, Equal, LessOrEqual, Greater, NotEqual, GreaterOrEqual, #[default] Always }
    CullMode { #[default] None, Front, Back, FrontAndBack }
    FrontFace { #[default] CounterClockwise, Clockwise }
    PolygonMode { #[default] Fill, Line, Point }
    PrimitiveTopology { PointList, LineList, LineStrip, #[default] TriangleList, TriangleStrip, TriangleFan }
    IndexType { Uint16, #[default] Uint32 }
    StencilFace { Front, Back, #[default] FrontAndBack }
    StencilOp {
        #[default] Keep, Zero, Replace, IncrementAndClamp, DecrementAndClamp, Invert, IncrementAndWrap,
        DecrementAndWrap
    }
    BlendOp { #[default] Add, Subtract, ReverseSubtract, Min, Max }
    BlendFactor {
        #[default] Zero, One, SrcColor, OneMinusSrcColor, DstColor, OneMinusDstColor, SrcAlpha,
        OneMinusSrcAlpha, DstAlpha, OneMinusDstAlpha, ConstantColor, OneMinusConstantColor, ConstantAlpha,
        OneMinusConstantAlpha, SrcAlphaSaturate
    }
    Filter { #[default] Nearest, Linear }
    SamplerAddressMode { Repeat, MirroredRepeat, #[default] ClampToEdge }
    Format {
        #[default] R8G8B8A8Unorm = "r8g8b8a8_unorm", R8G8B8A8Srgb = "r8g8b8a8_srgb",
        B8G8R8A8Unorm = "b8g8r8a8_unorm", B8G8R8A8Srgb = "b8g8r8a8_srgb",
        R16G16B16A16Sfloat = "r16g16b16a16_sfloat", R32G32B32A32Sfloat = "r32g32b32a32_sfloat",
        R32Uint, R32Sfloat, D16Unorm, X8D24Unorm, D32Sfloat, D24UnormS8Uint, D32SfloatS8Uint
    }
    VertexFormat {
        R8Unorm, R8Snorm, R8Uint, R8Sint, R8G8Unorm = "r8g8_unorm", R8G8Snorm = "r8g8_snorm",
        R8G8Uint = "r8g8_uint", R8G8Sint = "r8g8_sint", R8G8B8A8Unorm = "r8g8b8a8_unorm",
        R8G8B8A8Snorm = "r8g8b8a8_snorm", R8G8B8A8Uint = "r8g8b8a8_uint", R8G8B8A8Sint = "r8g8b8a8_sint",
        B8G8R8A8Unorm = "b8g8r8a8_unorm", A2B10G10R10Unorm = "a2b10g10r10_unorm", R16Unorm, R16Snorm,
        R16Uint, R16Sint, R16Sfloat, R16G16Unorm = "r16g16_unorm", R16G16Snorm = "r16g16_snorm",
        R16G16Uint = "r16g16_uint", R16G16Sint = "r16g16_sint", R16G16Sfloat = "r16g16_sfloat",
        R16G16B16A16Unorm = "r16g16b16a16_unorm", R16G16B16A16Snorm = "r16g16b16a16_snorm",
        R16G16B16A16Uint = "r16g16b16a16_uint", R16G16B16A16Sint = "r16g16b16a16_sint",
        R16G16B16A16Sfloat = "r16g16b16a16_sfloat", R32Uint, R32Sint, R32Sfloat, R32G32Uint = "r32g32_uint",
        R32G32Sint = "r32g32_sint", R32G32Sfloat = "r32g32_sfloat", R32G32B32Uint = "r32g32b32_uint",
        R32G32B32Sint = "r32g32b32_sint", R32G32B32Sfloat = "r32g32b32_sfloat",
        R32G32B32A32Uint = "r32g32b32a32_uint", R32G32B32A32Sint = "r32g32b32a32_sint",
        #[default] R32G32B32A32Sfloat = "r32g32b32a32_sfloat"
    }
}
