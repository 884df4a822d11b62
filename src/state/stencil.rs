//! The stencil test's operations.

use super::CompareOp;
use super::macros::enums;

enums! {
    /// `VkStencilFaceFlags`: the faces that a stencil command applies to. Points and lines face front.
    pub enum StencilFace {
        Front = 1,
        Back = 2,
        FrontAndBack = 3,
    }

    /// `VkStencilOp`: what becomes of the stored stencil value.
    pub enum StencilOp {
        Keep = 0,
        Zero = 1,
        Replace = 2,
        IncrementAndClamp = 3,
        DecrementAndClamp = 4,
        Invert = 5,
        IncrementAndWrap = 6,
        DecrementAndWrap = 7,
    }
}

/// The arguments of `vkCmdSetStencilOp`. By default, every sample passes and keeps its value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct StencilOps {
    /// Runs on a sample that fails the stencil test.
    pub fail_op: StencilOp,
    /// Runs on a sample that passes the stencil and depth tests.
    pub pass_op: StencilOp,
    /// Runs on a sample that passes the stencil test and fails the depth test.
    pub depth_fail_op: StencilOp,
    /// Compares the reference with the stored value, both under the compare mask.
    pub compare_op: CompareOp,
}

impl Default for StencilOps {
    fn default() -> Self {
        let keep = StencilOp::Keep;
        Self { fail_op: keep, pass_op: keep, depth_fail_op: keep, compare_op: CompareOp::Always }
    }
}
