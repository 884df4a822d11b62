//! What the draws of a render pass have in common.

use crate::command::Targets;
use crate::engine::kernel::key::DepthKind;
use crate::resource::{Buffer, Image};

#[derive(Clone, Copy)]
pub(crate) struct Pass<'a> {
    pub targets: &'a Targets,
    pub depth: Option<DepthKind>,
    /// Present if the pass is being explained.
    pub probe: Option<&'a Probe>,
}

/// Where the kernels write their notes on the passes that draw to `image`.
pub(crate) struct Probe {
    pub image: Image,
    pub trace: Buffer,
    pub outcomes: Image,
}

impl Probe {
    pub fn watches(&self, targets: &Targets) -> bool {
        targets.images().any(|image| *image == self.image)
    }
}
