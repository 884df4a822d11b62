//! Blend equations and colour write masks.

use super::macros::enums;

enums! {
    /// `VkBlendFactor`. The `Src1` factors are for dual-source blending: they read the fragment shader's second
    /// output at location 0.
    #[non_exhaustive]
    pub enum BlendFactor {
        // Up to 13, an odd value is one minus the even value before it.
        Zero = 0,
        One = 1,
        SrcColor = 2,
        OneMinusSrcColor = 3,
        DstColor = 4,
        OneMinusDstColor = 5,
        SrcAlpha = 6,
        OneMinusSrcAlpha = 7,
        DstAlpha = 8,
        OneMinusDstAlpha = 9,
        ConstantColor = 10,
        OneMinusConstantColor = 11,
        ConstantAlpha = 12,
        OneMinusConstantAlpha = 13,
        SrcAlphaSaturate = 14,
        Src1Color = 15,
        OneMinusSrc1Color = 16,
        Src1Alpha = 17,
        OneMinusSrc1Alpha = 18,
    }
}

impl BlendFactor {
    /// The same factor of the first source colour. Any but a dual-source factor is returned as it is.
    pub(crate) fn of_first_source(self) -> Self {
        match self {
            Self::Src1Color => Self::SrcColor,
            Self::OneMinusSrc1Color => Self::OneMinusSrcColor,
            Self::Src1Alpha => Self::SrcAlpha,
            Self::OneMinusSrc1Alpha => Self::OneMinusSrcAlpha,
            other => other,
        }
    }

    pub(crate) fn reads_second_source(self) -> bool {
        self != self.of_first_source()
    }
}

enums! {
    /// `VkBlendOp`. `Min` and `Max` ignore the factors.
    #[non_exhaustive]
    pub enum BlendOp {
        Add = 0,
        Subtract = 1,
        ReverseSubtract = 2,
        Min = 3,
        Max = 4,
    }
}

/// `VkColorBlendEquationEXT`. The default replaces the stored colour.
///
/// The usual equations have names:
///
/// ```no_run
/// # use zraster::*;
/// # fn record(cmd: &mut CommandEncoder) -> Result<()> {
/// cmd.set_color_blend_enable(0, true)?;
/// cmd.set_color_blend_equation(0, ColorBlendEquation::ALPHA_BLENDING)?;
/// # Ok(()) }
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[allow(missing_docs, reason = "the names are Vulkan's")]
pub struct ColorBlendEquation {
    pub src_color_blend_factor: BlendFactor,
    pub dst_color_blend_factor: BlendFactor,
    pub color_blend_op: BlendOp,
    pub src_alpha_blend_factor: BlendFactor,
    pub dst_alpha_blend_factor: BlendFactor,
    pub alpha_blend_op: BlendOp,
}

impl ColorBlendEquation {
    /// The fragment's colour replaces the stored one.
    pub const REPLACE: Self = Self::new(BlendFactor::One, BlendFactor::Zero, BlendOp::Add);

    /// The fragment lies over the stored colour, and its own is not yet multiplied by its alpha.
    pub const ALPHA_BLENDING: Self =
        Self { src_color_blend_factor: BlendFactor::SrcAlpha, ..Self::PREMULTIPLIED_ALPHA_BLENDING };

    /// The fragment lies over the stored colour, and its own is already multiplied by its alpha.
    pub const PREMULTIPLIED_ALPHA_BLENDING: Self =
        Self::new(BlendFactor::One, BlendFactor::OneMinusSrcAlpha, BlendOp::Add);

    /// The two colours are added, as for lights and particles.
    pub const ADDITIVE: Self = Self::new(BlendFactor::One, BlendFactor::One, BlendOp::Add);

    /// The two colours are multiplied, as for light maps and tinted glass.
    pub const MULTIPLY: Self = Self::new(BlendFactor::DstColor, BlendFactor::Zero, BlendOp::Add);

    /// The same equation for colour and alpha.
    #[must_use]
    pub const fn new(src: BlendFactor, dst: BlendFactor, op: BlendOp) -> Self {
        Self {
            src_color_blend_factor: src,
            dst_color_blend_factor: dst,
            color_blend_op: op,
            src_alpha_blend_factor: src,
            dst_alpha_blend_factor: dst,
            alpha_blend_op: op,
        }
    }

    pub(crate) fn factors(&self) -> [BlendFactor; 4] {
        [
            self.src_color_blend_factor,
            self.dst_color_blend_factor,
            self.src_alpha_blend_factor,
            self.dst_alpha_blend_factor,
        ]
    }

    pub(crate) fn reads_second_source(&self) -> bool {
        self.factors().into_iter().any(BlendFactor::reads_second_source)
    }

    pub(crate) fn reads_constants(&self) -> bool {
        use BlendFactor::{ConstantAlpha, ConstantColor, OneMinusConstantAlpha, OneMinusConstantColor};
        self.factors().iter().any(|factor| {
            matches!(factor, ConstantColor | OneMinusConstantColor | ConstantAlpha | OneMinusConstantAlpha)
        })
    }
}

impl Default for ColorBlendEquation {
    fn default() -> Self {
        Self::REPLACE
    }
}

bitflags::bitflags! {
    /// `VkColorComponentFlags`: the channels that are written.
    #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
    pub struct ColorComponents: u32 {
        /// Red.
        const R = 1;
        /// Green.
        const G = 2;
        /// Blue.
        const B = 4;
        /// Alpha.
        const A = 8;
    }
}
