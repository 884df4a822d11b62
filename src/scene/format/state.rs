//! The arguments of the `set_…` commands.

use schemars::JsonSchema;
use serde::Deserialize;

use super::defaults::{self, one};
use super::formats::VertexFormat;
use crate::{BlendFactor, BlendOp, CompareOp, DepthBiasRepresentation, StencilFace, StencilOp};

#[derive(Clone, Copy, Debug, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub(in crate::scene) enum DepthClampRange {
    /// From the lower to the higher of the viewport's `min_depth` and `max_depth`.
    ViewportRange,
    /// `[min, max]`, for all viewports.
    UserDefinedRange([f32; 2]),
}

#[derive(Clone, Copy, Debug, Default, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub(in crate::scene) enum InputRate {
    #[default]
    Vertex,
    Instance,
}

objects! {
    struct Viewport {
        pub x: f32 = default,
        pub y: f32 = default,
        /// The target's width if left out.
        pub width: Option<f32>,
        /// The target's height if left out. A negative height mirrors y.
        pub height: Option<f32>,
        pub min_depth: f32 = default,
        pub max_depth: f32 = default("one::<f32>"),
    }

    struct Scissor {
        pub x: i32 = default,
        pub y: i32 = default,
        /// If left out, it reaches to the right edge.
        pub width: Option<u32>,
        /// If left out, it reaches to the bottom edge.
        pub height: Option<u32>,
    }

    #[derive(Default)]
    #[serde(default)]
    struct DepthBias {
        pub constant_factor: f32,
        pub clamp: f32,
        pub slope_factor: f32,
        /// The unit of `constant_factor`. `least_representable_value_format` if left out.
        #[serde(alias = "depth_bias_representation")]
        pub representation: DepthBiasRepresentation,
        /// Makes the step of an n-bit unorm format exactly 2^-n.
        #[serde(alias = "depth_bias_exact")]
        pub exact: bool,
    }

    /// What is left out is `front_and_back`, `keep` or `always`.
    struct StencilOps {
        pub face_mask: StencilFace = default("defaults::front_and_back"),
        pub fail_op: StencilOp = default("defaults::keep"),
        pub pass_op: StencilOp = default("defaults::keep"),
        pub depth_fail_op: StencilOp = default("defaults::keep"),
        pub compare_op: CompareOp = default("defaults::always"),
    }

    struct StencilValue {
        pub face_mask: StencilFace = default("defaults::front_and_back"),
        pub value: u32,
    }

    struct BlendEnable {
        pub attachment: u32,
        pub value: bool,
    }

    struct WriteMask {
        pub attachment: u32,
        pub value: String,
    }

    /// A source factor that is left out is `one`, a destination factor `zero`, and an operation `add`.
    struct ColorBlendEquation {
        /// All colour attachments if left out.
        pub attachment: Option<u32>,
        pub src_color_blend_factor: Option<BlendFactor>,
        pub dst_color_blend_factor: BlendFactor = default("defaults::zero"),
        pub color_blend_op: BlendOp = default("defaults::add"),
        pub src_alpha_blend_factor: Option<BlendFactor>,
        pub dst_alpha_blend_factor: BlendFactor = default("defaults::zero"),
        pub alpha_blend_op: BlendOp = default("defaults::add"),
    }

    /// The layout of one vertex buffer. Its place in the list is its binding number.
    struct VertexBinding {
        /// In bytes.
        pub stride: u32,
        pub input_rate: InputRate = default,
        /// With an `input_rate` of `instance`, how many instances share an element.
        pub divisor: u32 = default("one::<u32>"),
        pub attributes: Vec<VertexAttribute>,
    }

    struct VertexAttribute {
        pub location: u32,
        pub format: VertexFormat,
        /// In bytes.
        pub offset: u32 = default,
    }
}

impl From<DepthClampRange> for crate::DepthClampRange {
    fn from(range: DepthClampRange) -> Self {
        match range {
            DepthClampRange::ViewportRange => Self::Viewport,
            DepthClampRange::UserDefinedRange([min, max]) => Self::UserDefined { min, max },
        }
    }
}

impl Viewport {
    pub fn on(&self, extent: [u32; 2]) -> crate::Viewport {
        let Self { x, y, width, height, min_depth, max_depth } = *self;
        let (width, height) = (width.unwrap_or(extent[0] as f32), height.unwrap_or(extent[1] as f32));
        crate::Viewport { x, y, width, height, min_depth, max_depth }
    }
}

impl Scissor {
    /// A width or height that is left out reaches to the far edge of `outer`.
    pub fn within(&self, outer: crate::Rect2D) -> crate::Rect2D {
        let rest = |start: i32, outer_start: i32, length: u32| {
            length.saturating_add_signed(outer_start.saturating_sub(start))
        };
        self.on([rest(self.x, outer.x, outer.width), rest(self.y, outer.y, outer.height)])
    }

    pub fn on(&self, extent: [u32; 2]) -> crate::Rect2D {
        let Self { x, y, width, height } = *self;
        crate::Rect2D { x, y, width: width.unwrap_or(extent[0]), height: height.unwrap_or(extent[1]) }
    }
}

impl From<&DepthBias> for crate::DepthBias {
    fn from(&DepthBias { constant_factor, clamp, slope_factor, .. }: &DepthBias) -> Self {
        Self { constant_factor, clamp, slope_factor }
    }
}

impl From<&StencilOps> for crate::StencilOps {
    fn from(ops: &StencilOps) -> Self {
        Self {
            fail_op: ops.fail_op,
            pass_op: ops.pass_op,
            depth_fail_op: ops.depth_fail_op,
            compare_op: ops.compare_op,
        }
    }
}

impl From<&ColorBlendEquation> for crate::ColorBlendEquation {
    fn from(equation: &ColorBlendEquation) -> Self {
        Self {
            src_color_blend_factor: equation.src_color_blend_factor.unwrap_or(BlendFactor::One),
            dst_color_blend_factor: equation.dst_color_blend_factor,
            color_blend_op: equation.color_blend_op,
            src_alpha_blend_factor: equation.src_alpha_blend_factor.unwrap_or(BlendFactor::One),
            dst_alpha_blend_factor: equation.dst_alpha_blend_factor,
            alpha_blend_op: equation.alpha_blend_op,
        }
    }
}

impl From<&VertexBinding> for crate::VertexBinding {
    fn from(binding: &VertexBinding) -> Self {
        let empty = match binding.input_rate {
            InputRate::Vertex => Self::per_vertex(binding.stride),
            InputRate::Instance => Self::per_instances(binding.stride, binding.divisor),
        };
        binding.attributes.iter().fold(empty, |layout, attribute| {
            layout.attribute(attribute.location, attribute.format.into(), attribute.offset)
        })
    }
}
