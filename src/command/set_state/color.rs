//! The setters for blending, logic ops and write masks.

use crate::command::encoder::{CommandEncoder, Level};
use crate::error::Result;
use crate::state::{ColorBlendEquation, ColorComponents, LogicOp, StateCommand};

impl<L: Level> CommandEncoder<L> {
    /// Turns blending on or off for one colour attachment.
    #[doc(alias = "vkCmdSetColorBlendEnableEXT")]
    pub fn set_color_blend_enable(&mut self, attachment: u32, enable: bool) -> Result<()> {
        self.try_set(StateCommand::ColorBlendEnable(attachment, enable))
    }

    /// Sets the blend equation of one colour attachment.
    #[doc(alias = "vkCmdSetColorBlendEquationEXT")]
    pub fn set_color_blend_equation(&mut self, attachment: u32, equation: ColorBlendEquation) -> Result<()> {
        self.try_set(StateCommand::ColorBlendEquation(attachment, equation))
    }

    /// Sets the colour that the constant blend factors read.
    #[doc(alias = "vkCmdSetBlendConstants")]
    pub fn set_blend_constants(&mut self, constants: [f32; 4]) -> Result<()> {
        self.try_set(StateCommand::BlendConstants(constants))
    }

    /// Combines colours by the logic op. While this is on, no attachment is blended.
    #[doc(alias = "vkCmdSetLogicOpEnableEXT")]
    pub fn set_logic_op_enable(&mut self, enable: bool) {
        self.set(StateCommand::LogicOpEnable(enable));
    }

    /// Sets the logic op, for all colour attachments.
    #[doc(alias = "vkCmdSetLogicOpEXT")]
    pub fn set_logic_op(&mut self, op: LogicOp) {
        self.set(StateCommand::LogicOp(op));
    }

    /// Sets the channels of one colour attachment that are written.
    #[doc(alias = "vkCmdSetColorWriteMaskEXT")]
    pub fn set_color_write_mask(&mut self, attachment: u32, mask: ColorComponents) -> Result<()> {
        self.try_set(StateCommand::ColorWriteMask(attachment, mask))
    }
}
