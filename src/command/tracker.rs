//! Vulkan's rules for static against dynamic state.
//!
//! Binding a pipeline overwrites the states that it holds statically, and makes earlier dynamic
//! values for them undefined. A draw needs each dynamic state that bears on its result to be defined.
//! The states of [`optional_states`] are the exception: unless the pipeline is strict, they need no setter
//! while they hold their default.

use std::sync::Arc;

use super::pipeline::{Pipeline, Program};
use super::recording::Command;
use super::rendering::Targets;
use crate::error::{Result, invalid_usage, require};
use crate::state::{
    DynamicState, GraphicsState, PolygonMode, ProvokingVertexMode, StateCommand, StencilFace,
};

#[derive(Clone, Debug, Default)]
pub(super) struct StateTracker {
    program: Option<Program>,
    /// None while shader objects are bound.
    pipeline: Option<Pipeline>,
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
type Parts = [DynamicState; u8::BITS as usize];

/// The states that a draw has values for.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Defined {
    parts: Parts,
    /// A bit for each colour location that is known to have no attachment.
    unused_colors: u8,
    strict: bool,
}

impl Defined {
    fn require(&self, state: DynamicState, parts: u8, vuid: &'static str) -> Result<()> {
        let lacks = |part: &usize| parts >> part & 1 == 1 && !self.parts[*part].contains(state);
        let Some(part) = (0..self.parts.len()).find(lacks) else { return Ok(()) };
        let name = setter_name(state, self.strict);
        let which = if part == 0 {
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

    /// Checks the states that are needed once for each colour attachment.
    pub fn check_attachments(&self, state: &GraphicsState, count: usize) -> Result<()> {
        for index in (0..count).filter(|index| self.unused_colors >> index & 1 == 0) {
            let part = 1 << index;
            self.require(DynamicState::COLOR_BLEND_ENABLE, part, "VUID-vkCmdDraw-None-07627")?;
            self.require(DynamicState::COLOR_WRITE_MASK, part, "VUID-vkCmdDraw-None-07629")?;
            if state.color_blend_enable[index] {
                self.require(DynamicState::COLOR_BLEND_EQUATION, part, "VUID-vkCmdDraw-None-10862")?;
                if state.color_blend_equation[index].reads_constants() {
                    self.require(DynamicState::BLEND_CONSTANTS, 1, "VUID-vkCmdDraw-None-07835")?;
                }
            }
        }
        Ok(())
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
        for (part, defined) in self.defined.iter_mut().enumerate() {
            if command.parts() >> part & 1 == 1 {
                *defined |= command.state();
            }
        }
    }

    /// A pipeline may be dynamic in all but the optional states, which `set_default_state` sets too. So
    /// setting one of those to the value that it already has is no override.
    fn is_harmless(&self, command: &StateCommand) -> bool {
        !self.is_strict()
            && optional_states(&self.values, false).iter().any(|(state, ..)| *state == command.state())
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

    /// A copy for another recording, and the command that binds its program there.
    pub fn carried_over(&self) -> (Self, Option<Command>) {
        let pipeline = self.pipeline.clone().map(Command::BindPipeline);
        let bind = pipeline.or_else(|| self.program.clone().map(Command::BindShaders));
        (Self { unrecorded: DynamicState::all(), ..self.clone() }, bind)
    }

    /// The setters that the recording lacks for the next draw. The native back end knows only those.
    pub fn missing_setters(&mut self) -> impl Iterator<Item = Command> {
        let missing = self.unrecorded & self.dynamic;
        self.unrecorded -= missing;
        let all = if missing.is_empty() { Vec::new() } else { self.values.commands() };
        all.into_iter().filter(move |setter| missing.contains(setter.state())).map(Command::SetState)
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
            (false, _) => StencilFace::FrontAndBack,
            (true, false) => StencilFace::Front,
            (true, true) => StencilFace::Back,
        };
        let unused = if self.values.rasterizer_discard_enable {
            !BEFORE_RASTERIZER_DISCARD
        } else {
            DynamicState::empty()
        };
        for (state, applies, vuid) in
            optional_states(&self.values, strict).into_iter().chain(needed_states(&self.values))
        {
            if applies && !unused.contains(state) {
                has_value.require(state, faces(state) as u8, vuid)?;
            }
        }
        Ok((program, self.values.clone(), has_value))
    }
}

/// The states that a draw needs even if the rasterizer discards its primitives.
const BEFORE_RASTERIZER_DISCARD: DynamicState = DynamicState::VIEWPORT
    .union(DynamicState::SCISSOR)
    .union(DynamicState::VERTEX_INPUT)
    .union(DynamicState::PRIMITIVE_TOPOLOGY)
    .union(DynamicState::PRIMITIVE_RESTART_ENABLE)
    .union(DynamicState::DEPTH_CLIP_ENABLE)
    .union(DynamicState::DEPTH_CLIP_NEGATIVE_ONE_TO_ONE)
    .union(DynamicState::DEPTH_CLAMP_RANGE)
    .union(DynamicState::RASTERIZER_DISCARD_ENABLE);

/// As [`needed_states`], for the states that most programs never set. Unless the pipeline is `strict`, such a
/// state is needed only if an earlier pipeline or setter has left a value that would change the draw.
fn optional_states(values: &GraphicsState, strict: bool) -> [(DynamicState, bool, &'static str); 10] {
    use DynamicState as S;
    // Sample shading is not dynamic in Vulkan, so it goes by the rule for all dynamic state.
    const ANY_STATE: &str = "VUID-vkCmdDraw-None-02859";
    let lines = match values.primitive_topology.corners() {
        3 => values.polygon_mode == PolygonMode::Line,
        corners => corners == 2,
    };
    let last_provokes = values.provoking_vertex_mode != ProvokingVertexMode::FirstVertex;
    let (discards, shades) = (values.rasterizer_discard_enable, values.sample_shading_enable);
    [
        (S::RASTERIZER_DISCARD_ENABLE, strict || discards, "VUID-vkCmdDraw-None-04876"),
        (S::LINE_WIDTH, lines && strict, "VUID-vkCmdDraw-None-08617"),
        (S::LINE_WIDTH, lines && values.line_width != 1.0, "VUID-vkCmdDraw-None-07833"),
        (S::PROVOKING_VERTEX_MODE, strict || last_provokes, "VUID-vkCmdDraw-None-07636"),
        (S::SAMPLE_MASK, strict || values.sample_mask != u32::MAX, "VUID-vkCmdDraw-None-07623"),
        (S::ALPHA_TO_COVERAGE_ENABLE, strict || values.alpha_to_coverage_enable, "VUID-vkCmdDraw-None-07624"),
        (S::SAMPLE_SHADING_ENABLE, strict || shades, ANY_STATE),
        (S::MIN_SAMPLE_SHADING, shades && (strict || values.min_sample_shading != 1.0), ANY_STATE),
        (S::LOGIC_OP_ENABLE, strict || values.logic_op_enable, "VUID-vkCmdDraw-None-07626"),
        (S::LOGIC_OP, values.logic_op_enable, "VUID-vkCmdDraw-logicOp-04878"),
    ]
}

/// Each state, whether a draw needs it, and the rule that says so. A switch comes before the states
/// that it turns on, so that an undefined switch is what gets reported.
fn needed_states(values: &GraphicsState) -> [(DynamicState, bool, &'static str); 24] {
    use DynamicState as S;
    let (depth, stencil) = (values.depth_test_enable, values.stencil_test_enable);
    [
        (S::VIEWPORT, true, "VUID-vkCmdDraw-None-07831"),
        (S::SCISSOR, true, "VUID-vkCmdDraw-None-07832"),
        (S::VERTEX_INPUT, true, "VUID-vkCmdDraw-None-04914"),
        (S::PRIMITIVE_TOPOLOGY, true, "VUID-vkCmdDraw-None-07842"),
        (S::PRIMITIVE_RESTART_ENABLE, true, "VUID-vkCmdDraw-None-04879"),
        (S::POLYGON_MODE, true, "VUID-vkCmdDraw-None-07621"),
        (S::CULL_MODE, true, "VUID-vkCmdDraw-None-07840"),
        (S::FRONT_FACE, true, "VUID-vkCmdDraw-None-07841"),
        (S::DEPTH_CLAMP_ENABLE, true, "VUID-vkCmdDraw-None-07620"),
        (S::DEPTH_CLIP_ENABLE, true, "VUID-vkCmdDraw-None-07633"),
        (S::DEPTH_CLIP_NEGATIVE_ONE_TO_ONE, true, "VUID-vkCmdDraw-None-07639"),
        (S::DEPTH_CLAMP_RANGE, values.depth_clamp_enable, "VUID-vkCmdDraw-None-09650"),
        (S::DEPTH_BIAS_ENABLE, true, "VUID-vkCmdDraw-None-04877"),
        (S::DEPTH_BIAS, values.depth_bias_enable, "VUID-vkCmdDraw-None-07834"),
        (S::DEPTH_BOUNDS_TEST_ENABLE, true, "VUID-vkCmdDraw-None-07846"),
        (S::DEPTH_BOUNDS, values.depth_bounds_test_enable, "VUID-vkCmdDraw-None-07836"),
        (S::DEPTH_TEST_ENABLE, true, "VUID-vkCmdDraw-None-07843"),
        (S::DEPTH_WRITE_ENABLE, depth, "VUID-vkCmdDraw-None-07844"),
        (S::DEPTH_COMPARE_OP, depth, "VUID-vkCmdDraw-None-07845"),
        (S::STENCIL_TEST_ENABLE, true, "VUID-vkCmdDraw-None-07847"),
        (S::STENCIL_OP, stencil, "VUID-vkCmdDraw-None-07848"),
        (S::STENCIL_COMPARE_MASK, stencil, "VUID-vkCmdDraw-None-07837"),
        (S::STENCIL_WRITE_MASK, stencil, "VUID-vkCmdDraw-None-07838"),
        (S::STENCIL_REFERENCE, stencil, "VUID-vkCmdDraw-None-07839"),
    ]
}

/// The setter of the first of `states`: ours, or Vulkan's.
fn setter_name(states: DynamicState, vulkan: bool) -> String {
    let Some((name, state)) = states.iter_names().next() else { return String::new() };
    if !vulkan {
        return format!("set_{}", name.to_lowercase());
    }
    let words =
        String::from_iter(name.split('_').map(|word| word[..1].to_owned() + &word[1..].to_lowercase()));
    format!("vkCmdSet{words}{}", if OF_EXTENSIONS.contains(state) { "EXT" } else { "" })
}

/// The states whose setters are not in Vulkan's core.
const OF_EXTENSIONS: DynamicState = DynamicState::VERTEX_INPUT
    .union(DynamicState::POLYGON_MODE)
    .union(DynamicState::PROVOKING_VERTEX_MODE)
    .union(DynamicState::DEPTH_CLAMP_ENABLE)
    .union(DynamicState::DEPTH_CLAMP_RANGE)
    .union(DynamicState::DEPTH_CLIP_ENABLE)
    .union(DynamicState::DEPTH_CLIP_NEGATIVE_ONE_TO_ONE)
    .union(DynamicState::SAMPLE_MASK)
    .union(DynamicState::ALPHA_TO_COVERAGE_ENABLE)
    .union(DynamicState::LOGIC_OP_ENABLE)
    .union(DynamicState::LOGIC_OP)
    .union(DynamicState::COLOR_BLEND_ENABLE)
    .union(DynamicState::COLOR_BLEND_EQUATION)
    .union(DynamicState::COLOR_WRITE_MASK);
