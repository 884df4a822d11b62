//! The key of a kernel that sets up primitives. Its flags are those of wgsl/config/geometry.wgsl.

use crate::compose::Source;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct SetupKey {
    /// Whether it is the second of the two, which takes what the first has queued.
    pub general: bool,
    pub filled: bool,
    pub reads_outputs: bool,
    pub restarts: bool,
    pub explain: bool,
}

impl SetupKey {
    pub(super) fn file(&self) -> &'static str {
        if self.general { "passes/general_setup" } else { "passes/setup" }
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
        let example = |(general, filled): (bool, bool)| Self {
            general,
            filled,
            reads_outputs: !filled,
            restarts: !filled,
            explain: !filled,
        };
        Vec::from([(false, false), (false, true), (true, false), (true, true)].map(example))
    }
}
