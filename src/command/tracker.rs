//! Vulkan's rules for static against dynamic state.
//!
//! Binding a pipeline overwrites the states that it holds statically, and makes earlier dynamic
//! values for them undefined. A draw needs each dynamic state that bears on its result to be defined.
//! The states of [`optional_states`] are the exception: they need no setter while they hold their default.

use std::sync::Arc;

use super::pipeline::{Pipeline, Program};
use crate::error::{Result, invalid_usage, require};
use crate::state::{
    DynamicState, GraphicsState, PolygonMode, ProvokingVertexMode, StateCommand, StencilFace,
};

#[derive(Debug, Default)]
pub(super) struct StateTracker {
    program: Option<Program>,
    /// The label of the bound pipeline.
    pub label: Option<Arc<str>>,
    values: Arc<GraphicsState>,
    /// The states that the bound program takes from setters.
    dynamic: DynamicState,
    defined: Defined,
    /// The static states whose setter was called after the pipeline was bound.
    overridden: DynamicState,
}

/// For each face or attachment, the states that hold a value from a setter.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Defined([DynamicState; u8::BITS as usize]);

impl Defined {
    fn require(&self, state: DynamicState, parts: u8, vuid: &'static str) -> Result<()> {
        let missing = (0..self.0.len()).find(|part| parts >> part & 1 == 1 && !self.0[*part].contains(state));
        let Some(part) = missing else { return Ok(()) };
        let name = setter_name(state);
        let which = if part == 0 {
            String::new()
        } else {
            format!(" for every face or attachment (number {part} lacks it)")
        };
        Err(invalid_usage(
            vuid,
            format!(
                "the draw needs {name}{which}, which has not been called since the state last became \
                 undefined; call it, or set_default_state"
            ),
        ))
    }

    /// Checks the states that are needed once for each colour attachment.
    pub fn check_attachments(&self, state: &GraphicsState, count: usize) -> Result<()> {
        for index in 0..count {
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
    pub fn set(&mut self, command: &StateCommand) {
        let is_static = !self.dynamic.contains(command.state());
        // A pipeline may be dynamic in all but the optional states, which `set_default_state` sets too. So
        // setting one of those to the value that it already has is no override.
        let harmless = is_static
            && optional_states(&self.values).iter().any(|(state, ..)| *state == command.state())
            && self.values.commands().contains(command);
        if is_static && !harmless {
            self.overridden |= command.state();
        }
        command.apply(Arc::make_mut(&mut self.values));
        for (part, defined) in self.defined.0.iter_mut().enumerate() {
            if command.parts() >> part & 1 == 1 {
                *defined |= command.state();
            }
        }
    }

    pub fn bind_pipeline(&mut self, Pipeline(pipeline): &Pipeline) {
        Arc::make_mut(&mut self.values).copy_from(&pipeline.state, !pipeline.dynamic);
        self.defined.0 = self.defined.0.map(|defined| defined & pipeline.dynamic);
        self.bind(pipeline.program.clone(), pipeline.dynamic, pipeline.label.clone());
    }

    pub fn bind_shaders(&mut self, program: Program) {
        self.bind(program, DynamicState::all(), None);
    }

    fn bind(&mut self, program: Program, dynamic: DynamicState, label: Option<Arc<str>>) {
        self.program = Some(program);
        self.label = label;
        self.dynamic = dynamic;
        self.overridden = DynamicState::empty();
    }

    /// What a draw runs with. The states of colour attachments are left to check against the pass.
    pub fn for_draw(&self) -> Result<(Program, Arc<GraphicsState>, Defined)> {
        let Some(program) = self.program.clone() else {
            return Err(invalid_usage(
                "VUID-vkCmdDraw-None-08606",
                "nothing is bound; call bind_pipeline or bind_shaders first",
            ));
        };
        require!(
            self.overridden.is_empty(),
            "VUID-vkCmdDraw-None-08608",
            "{} was called, but that state is static in the bound pipeline; make it dynamic, or bind again",
            setter_name(self.overridden)
        );
        let has_value = Defined(self.defined.0.map(|defined| defined | !self.dynamic));
        let both_faces = StencilFace::FrontAndBack as u8;
        let unused = if self.values.rasterizer_discard_enable {
            !BEFORE_RASTERIZER_DISCARD
        } else {
            DynamicState::empty()
        };
        for (state, applies, vuid) in
            optional_states(&self.values).into_iter().chain(needed_states(&self.values))
        {
            if applies && !unused.contains(state) {
                has_value.require(state, both_faces, vuid)?;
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

/// As [`needed_states`], for the states that most programs never set. Such a state is needed only if an
/// earlier pipeline or setter has left a value that would change the draw.
fn optional_states(values: &GraphicsState) -> [(DynamicState, bool, &'static str); 9] {
    use DynamicState as S;
    // Sample shading is not dynamic in Vulkan, so it goes by the rule for all dynamic state.
    const ANY_STATE: &str = "VUID-vkCmdDraw-None-02859";
    let lines = match values.primitive_topology.corners() {
        3 => values.polygon_mode == PolygonMode::Line,
        corners => corners == 2,
    };
    let last_provokes = values.provoking_vertex_mode != ProvokingVertexMode::FirstVertex;
    [
        (S::RASTERIZER_DISCARD_ENABLE, values.rasterizer_discard_enable, "VUID-vkCmdDraw-None-04876"),
        (S::LINE_WIDTH, lines && values.line_width != 1.0, "VUID-vkCmdDraw-None-07833"),
        (S::PROVOKING_VERTEX_MODE, last_provokes, "VUID-vkCmdDraw-None-07636"),
        (S::SAMPLE_MASK, values.sample_mask != u32::MAX, "VUID-vkCmdDraw-None-07623"),
        (S::ALPHA_TO_COVERAGE_ENABLE, values.alpha_to_coverage_enable, "VUID-vkCmdDraw-None-07624"),
        (S::SAMPLE_SHADING_ENABLE, values.sample_shading_enable, ANY_STATE),
        (S::MIN_SAMPLE_SHADING, values.sample_shading_enable && values.min_sample_shading != 1.0, ANY_STATE),
        (S::LOGIC_OP_ENABLE, values.logic_op_enable, "VUID-vkCmdDraw-None-07626"),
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

/// The setter of the first of `states`.
fn setter_name(states: DynamicState) -> String {
    states.iter_names().take(1).map(|(name, _)| format!("set_{}", name.to_lowercase())).collect()
}
