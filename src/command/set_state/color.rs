//! The setters for blending, logic ops and write masks.

use crate::error::Result;
use crate::state::{ColorBlendEquation, ColorComponents, LogicOp};

setters! {
    /// Turns blending on or off for one colour attachment.
    #[doc(alias = "vkCmdSetColorBlendEnableEXT")]
    set_color_blend_enable, color_blend_enable(attachment: u32, enable: bool) -> Result<()>
        => ColorBlendEnable(attachment, enable);

    /// Sets the blend equation of one colour attachment.
    #[doc(alias = "vkCmdSetColorBlendEquationEXT")]
    set_color_blend_equation, color_blend_equation(attachment: u32, equation: ColorBlendEquation) -> Result<()>
        => ColorBlendEquation(attachment, equation);

    /// Sets the colour that the constant blend factors read.
    #[doc(alias = "vkCmdSetBlendConstants")]
    set_blend_constants, blend_constants(constants: [f32; 4]) -> Result<()> => BlendConstants(constants);

    /// Combines colours by the logic op. While this is on, no attachment is blended.
    #[doc(alias = "vkCmdSetLogicOpEnableEXT")]
    set_logic_op_enable, logic_op_enable(enable: bool) => LogicOpEnable(enable);

    /// Sets the logic op, for all colour attachments.
    #[doc(alias = "vkCmdSetLogicOpEXT")]
    set_logic_op, logic_op(op: LogicOp) => LogicOp(op);

    /// Sets the channels of one colour attachment that are written.
    #[doc(alias = "vkCmdSetColorWriteMaskEXT")]
    set_color_write_mask, color_write_mask(attachment: u32, mask: ColorComponents) -> Result<()>
        => ColorWriteMask(attachment, mask);
}
