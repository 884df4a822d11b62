//! Vulkan's rules for static against dynamic state.
//!
//! Binding a pipeline overwrites the states that it holds statically, and makes earlier dynamic
//! values for them undefined. A draw needs each dynamic state that bears on its result to be defined.
//! The states that are [`Marks::OPTIONAL`] are the exception: unless the pipeline is strict, they need no setter
//! while they hold their default.

use std::ops::RangeInclusive;
use std::sync::Arc;

use super::pipeline::{Pipeline, Program};
use super::rendering::Targets;
use crate::error::{Result, invalid_usage, require};
use crate::limits::COLOR_ATTACHMENTS;
use crate::state::{DynamicState, GraphicsState, Marks, ROWS_TO_CHECK, StateCommand};

#[derive(Clone, Debug, Default)]
pub(super) struct StateTracker {
    pub program: Option<Program>,
    /// None while shader objects are bound.
    pub pipeline: Option<Pipeline>,
    values: Arc<GraphicsState>,
    /// The states that the bound program takes from setters.
    dynamic: DynamicState,
    defined: Parts,
    /// The static states whose setter was called after the pipeline was bound.
    overridden: DynamicState,
    /// The states whose values came from no setter in this recording.
    unrecorded: DynamicState,
}

/// For each face or attachment, the states that hold a value.
type Parts = [DynamicState; COLOR_ATTACHMENTS];

/// The states that a draw has values for.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Defined {
    parts: Parts,
    /// A bit for each colour location that is known to have no attachment.
    unused_colors: u8,
    strict: bool,
}

impl Defined {
    fn require(
        &self,
        state: DynamicState,
        mut parts: RangeInclusive<usize>,
        vuid: &'static str,
    ) -> Result<()> {
        let Some(part) = parts.find(|part| !self.parts[*part].contains(state)) else { return Ok(()) };
        let name = setter_name(state, self.strict);
        let which = if part == 0 || state == DynamicState::BLEND_CONSTANTS {
            String::new()
        } else {
            format!(" for every face or attachment (number {part} lacks it)")
        };
        let advice = if self.strict { "" } else { "; call it, or set_default_state" };
        Err(invalid_usage(
            vuid,
            format!(
                "the draw needs {name}{which}, which has not been called since the state last became \
                 undefined{advice}"
            ),
        ))
    }

    /// Checks the states whose marks `applies` accepts, for colour attachment `at`.
    fn check(
        &self,
        values: &GraphicsState,
        at: usize,
        applies: impl Fn(Marks) -> bool,
        parts: impl Fn(DynamicState) -> RangeInclusive<usize>,
    ) -> Result<()> {
        for row in ROWS_TO_CHECK.iter().filter(|row| applies(row.marks)) {
            if let Some((vuid, _)) = row.rules.iter().find(|(_, needed)| needed(values, self.strict, at)) {
                self.require(row.state, parts(row.state), vuid)?;
            }
        }
        Ok(())
    }

    /// Checks the states that are needed once for each colour attachment.
    pub fn check_attachments(&self, values: &GraphicsState, count: usize) -> Result<()> {
        let mut used = (0..count).filter(|at| self.unused_colors >> at & 1 == 0);
        used.try_for_each(|at| {
            self.check(values, at, |marks| marks.contains(Marks::BY_ATTACHMENT), |_| at..=at)
        })
    }
}

impl StateTracker {
    /// The label of the bound pipeline.
    pub fn label(&self) -> Option<&str> {
        self.pipeline.as_ref()?.label()
    }

    fn is_strict(&self) -> bool {
        self.pipeline.as_ref().is_some_and(|pipeline| pipeline.0.strict)
    }

    pub fn set(&mut self, command: &StateCommand) {
        if !self.dynamic.contains(command.state()) && !self.is_harmless(command) {
            self.overridden |= command.state();
        }
        command.apply(Arc::make_mut(&mut self.values));
        self.defined[command.parts()].iter_mut().for_each(|defined| *defined |= command.state());
    }

    /// A pipeline may be dynamic in all but the optional states, which `set_default_state` sets too. So
    /// setting one of those to the value that it already has is no override.
    fn is_harmless(&self, command: &StateCommand) -> bool {
        !self.is_strict()
            && command.state().is_marked(Marks::OPTIONAL)
            && self.values.commands().contains(command)
    }

    pub fn bind_pipeline(&mut self, pipeline: &Pipeline) {
        let Pipeline(bound) = pipeline;
        let unset = bound.dynamic_if_set - DynamicState::from_iter(self.defined);
        Arc::make_mut(&mut self.values).copy_from(&bound.state, !bound.dynamic | unset);
        self.unrecorded |= unset;
        self.defined = self.defined.map(|defined| defined & bound.dynamic);
        self.bind(bound.program.clone(), bound.dynamic, Some(pipeline.clone()));
    }

    pub fn bind_shaders(&mut self, program: Program) {
        self.bind(program, DynamicState::all(), None);
    }

    fn bind(&mut self, program: Program, dynamic: DynamicState, pipeline: Option<Pipeline>) {
        self.program = Some(program);
        self.pipeline = pipeline;
        self.dynamic = dynamic;
        self.overridden = DynamicState::empty();
    }

    /// A copy for another recording.
    pub fn carried_over(&self) -> Self {
        Self { unrecorded: DynamicState::all(), ..self.clone() }
    }

    /// The setters that the recording lacks for the next draw. The native back end knows only those.
    pub fn missing_setters(&mut self) -> impl Iterator<Item = StateCommand> {
        let missing = self.unrecorded & self.dynamic;
        self.unrecorded -= missing;
        let all = if missing.is_empty() { Vec::new() } else { self.values.commands() };
        all.into_iter().filter(move |setter| missing.contains(setter.state()))
    }

    /// What a draw runs with. The states of colour attachments are left to check against the pass.
    pub fn for_draw(&self, pass: Option<&Targets>) -> Result<(Program, Arc<GraphicsState>, Defined)> {
        let Some(program) = self.program.clone() else {
            return Err(invalid_usage(
                "VUID-vkCmdDraw-None-08606",
                "nothing is bound; call bind_pipeline or bind_shaders first",
            ));
        };
        let strict = self.is_strict();
        require!(
            self.overridden.is_empty(),
            "VUID-vkCmdDraw-None-08608",
            "{} was called, but that state is static in the bound pipeline; make it dynamic, or bind again",
            setter_name(self.overridden, strict)
        );
        let if_set = self.pipeline.as_ref().map(|pipeline| pipeline.0.dynamic_if_set).unwrap_or_default();
        let used_colors = pass.map(|pass| pass.colors.iter().map(|color| 1 << color.location).sum());
        let has_value = Defined {
            parts: self.defined.map(|defined| defined | !self.dynamic | if_set),
            unused_colors: !used_colors.unwrap_or(u8::MAX),
            strict,
        };
        // Vulkan asks only that a setter was called, for whichever face.
        let faces = |state| match (strict, has_value.parts[1].contains(state)) {
            (false, _) => 0..=1,
            (true, false) => 0..=0,
            (true, true) => 1..=1,
        };
        let applies = |marks: Marks| {
            !marks.contains(Marks::BY_ATTACHMENT)
                && (marks.contains(Marks::BEFORE_DISCARD) || !self.values.rasterizer_discard_enable)
        };
        has_value.check(&self.values, 0, applies, faces)?;
        Ok((program, self.values.clone(), has_value))
    }
}

/// The setter of the first of `states`: ours, or Vulkan's.
fn setter_name(states: DynamicState, vulkan: bool) -> String {
    let Some((name, state)) = states.iter_names().next() else { return String::new() };
    if !vulkan {
        return format!("set_{}", name.to_lowercase());
    }
    let words =
        String::from_iter(name.split('_').map(|word| word[..1].to_owned() + &word[1..].to_lowercase()));
    format!("vkCmdSet{words}{}", if state.is_marked(Marks::EXT) { "EXT" } else { "" })
}
