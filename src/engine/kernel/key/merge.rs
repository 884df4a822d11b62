//! The key of the kernel that tests and blends shaded fragments: see wgsl/general/stages/merge.wgsl.

use super::attachments::{DepthKind, declare_depth};
use super::output::declare_outputs;
use crate::compose::Source;
use crate::state::Format;

/// It holds every blend equation, and the stencil test if the format allows one, so that neither needs a compile.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct MergeKey {
    /// The location and the format of each attachment that is written.
    pub outputs: Vec<(usize, Format)>,
    pub depth: Option<DepthKind>,
    pub logic_op: bool,
    pub query: bool,
}

impl MergeKey {
    pub(super) fn declare(&self, source: &mut Source) {
        declare_depth(source, self.depth);
        declare_outputs(source, self.outputs.iter().map(|&(location, format)| (location, format, 0)));
        source
            .flag("STENCIL_TESTED", self.depth.is_some_and(|depth| depth.format.has_stencil()))
            .flag("BLENDS", true)
            .flag("ANY_BLEND", true)
            .flag("DUAL_SOURCE", false)
            .flag("LOGIC_OP", self.logic_op)
            .flag("QUERY", self.query);
    }
}
