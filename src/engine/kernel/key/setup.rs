//! The key of the kernel that sets up primitives. Its flags are those of wgsl/config/geometry.wgsl.

use crate::compose::Source;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct SetupKey {
    pub filled: bool,
    pub reads_outputs: bool,
    pub restarts: bool,
    pub explain: bool,
}

impl SetupKey {
    pub(super) fn file(&self) -> &'static str {
        "passes/setup"
    }

    pub(super) fn declare(&self, source: &mut Source) {
        source
            .flag("FILLED", self.filled)
            .flag("READS_OUTPUTS", self.reads_outputs)
            .flag("RESTARTS", self.restarts)
            .flag("EXPLAIN", self.explain);
    }

    /// Keys that between them use all of this kernel's code.
    #[cfg(test)]
    pub fn examples() -> Vec<Self> {
        vec![
            Self { filled: true, reads_outputs: false, restarts: false, explain: false },
            Self { filled: false, reads_outputs: true, restarts: true, explain: true },
        ]
    }
}
