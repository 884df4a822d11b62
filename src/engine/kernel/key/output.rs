//! The part of a fragment kernel's key that says how its colours are used: see wgsl/config/output.wgsl.

use super::attachments::{color_format, declare_color_formats};
use crate::compose::Source;
use crate::shader::{Interface, location, words};
use crate::state::{Format, GraphicsState};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct OutputKey {
    pub logic_op: bool,
    pub dual_source: bool,
    pub alpha_to_coverage: bool,
}

impl OutputKey {
    pub fn of(state: &GraphicsState) -> Self {
        Self {
            logic_op: state.logic_op_enable,
            dual_source: state.dual_source_blend(),
            alpha_to_coverage: state.alpha_to_coverage_enable,
        }
    }

    pub(super) fn declare(self, source: &mut Source, shader: &Interface) {
        let word_of = |location| {
            shader.outputs.iter().position(|output| output.location == location).map(words::output)
        };
        let (first, second) = (word_of(0), word_of(location::SECOND_COLOR));
        source
            .flag("LOGIC_OP", self.logic_op)
            .flag("DUAL_SOURCE", self.dual_source && second.is_some())
            .count("OUT_SECOND_COLOR", second.unwrap_or(0))
            .flag("ALPHA_TO_COVERAGE", self.alpha_to_coverage && first.is_some())
            .count("OUT_ALPHA", first.map_or(0, |word| word + 3));
    }
}

/// Each of `outputs` is an attachment's location and format, and the index of the shader's output for it.
pub(super) fn declare_outputs(source: &mut Source, outputs: impl Iterator<Item = (usize, Format, usize)>) {
    let outputs = Vec::from_iter(outputs);
    let describe = |(buffer, &(attachment, format, index)): (usize, &(usize, Format, usize))| {
        format!("ColorOutput({attachment}u, {buffer}u, {}u, {})", words::output(index), color_format(format))
    };
    source.table("OUTPUTS", "OUTPUT_COUNT", &Vec::from_iter(outputs.iter().enumerate().map(describe)));
    declare_color_formats(source, outputs.iter().map(|&(_, format, _)| format));
}
