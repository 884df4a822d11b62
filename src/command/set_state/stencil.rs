//! The setters for the stencil test.

use crate::state::{StencilFace, StencilOps};

setters! {
    /// Turns the stencil test on or off.
    #[doc(alias = "vkCmdSetStencilTestEnable")]
    set_stencil_test_enable, stencil_test_enable(enable: bool) => StencilTestEnable(enable);

    /// Sets the stencil comparison, and what follows from each result.
    #[doc(alias = "vkCmdSetStencilOp")]
    set_stencil_op, stencil_op(face: StencilFace, ops: StencilOps) => StencilOp(face, ops);

    /// Sets the stencil bits that are compared.
    #[doc(alias = "vkCmdSetStencilCompareMask")]
    set_stencil_compare_mask, stencil_compare_mask(face: StencilFace, mask: u32)
        => StencilCompareMask(face, mask);

    /// Sets the stencil bits that are written.
    #[doc(alias = "vkCmdSetStencilWriteMask")]
    set_stencil_write_mask, stencil_write_mask(face: StencilFace, mask: u32) => StencilWriteMask(face, mask);

    /// Sets the stencil reference, of which the low 8 bits count.
    #[doc(alias = "vkCmdSetStencilReference")]
    set_stencil_reference, stencil_reference(face: StencilFace, reference: u32)
        => StencilReference(face, reference);
}
