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
    IndexType { Uint8, Uint16, #[default] Uint32 }
    StencilFace { Front, Back, #[default] FrontAndBack }
    StencilOp {
        #[default] Keep, Zero, Replace, IncrementAndClamp, DecrementAndClamp, Invert, IncrementAndWrap,
        DecrementAndWrap
    }
    BlendOp { #[default] Add, Subtract, ReverseSubtract, Min, Max }
    BlendFactor {
        #[default] Zero, One, SrcColor, OneMinusSrcColor, DstColor, OneMinusDstColor, SrcAlpha,
        OneMinusSrcAlpha, DstAlpha, OneMinusDstAlpha, ConstantColor, OneMinusConstantColor, ConstantAlpha,
        OneMinusConstantAlpha, SrcAlphaSaturate, Src1Color, OneMinusSrc1Color, Src1Alpha, OneMinusSrc1Alpha
    }
    LogicOp {
        Clear, And, AndReverse, #[default] Copy, AndInverted, NoOp, Xor, Or, Nor, Equivalent, Invert, OrReverse,
        CopyInverted, OrInverted, Nand, Set
    }
    ProvokingVertexMode { #[default] FirstVertex, LastVertex }
    DepthBiasRepresentation {
        #[default] LeastRepresentableValueFormat, LeastRepresentableValueForceUnorm, Float
    }
    Filter { #[default] Nearest, Linear }
    SamplerAddressMode { Repeat, MirroredRepeat, #[default] ClampToEdge, ClampToBorder, MirrorClampToEdge }
    BorderColor {
        #[default] FloatTransparentBlack, IntTransparentBlack, FloatOpaqueBlack, IntOpaqueBlack, FloatOpaqueWhite,
        IntOpaqueWhite
    }
    ImageViewType {
        D1 = "1d", #[default] D2 = "2d", D3 = "3d", Cube, D1Array = "1d_array", D2Array = "2d_array", CubeArray
    }
    Swizzle { Zero, One, #[default] R, G, B, A }
}
