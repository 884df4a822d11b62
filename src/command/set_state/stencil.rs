//! The setters for the stencil test.

use crate::command::encoder::{CommandEncoder, Level};
use crate::state::{StateCommand, StencilFace, StencilOps};

impl<L: Level> CommandEncoder<L> {
    /// Turns the stencil test on or off.
    #[doc(alias = "vkCmdSetStencilTestEnable")]
    pub fn set_stencil_test_enable(&mut self, enable: bool) {
        self.set(StateCommand::StencilTestEnable(enable));
    }

    /// Sets the stencil comparison, and what follows from each result.
    #[doc(alias = "vkCmdSetStencilOp")]
    pub fn set_stencil_op(&mut self, face: StencilFace, ops: StencilOps) {
        self.set(StateCommand::StencilOp(face, ops));
    }

    /// Sets the stencil bits that are compared.
    #[doc(alias = "vkCmdSetStencilCompareMask")]
    pub fn set_stencil_compare_mask(&mut self, face: StencilFace, mask: u32) {
        self.set(StateCommand::StencilCompareMask(face, mask));
    }

    /// Sets the stencil bits that are written.
    #[doc(alias = "vkCmdSetStencilWriteMask")]
    pub fn set_stencil_write_mask(&mut self, face: StencilFace, mask: u32) {
        self.set(StateCommand::StencilWriteMask(face, mask));
    }

    /// Sets the stencil reference, of which the low 8 bits count.
    #[doc(alias = "vkCmdSetStencilReference")]
    pub fn set_stencil_reference(&mut self, face: StencilFace, reference: u32) {
        self.set(StateCommand::StencilReference(face, reference));
    }
}
