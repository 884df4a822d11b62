//! Static against dynamic state: what a draw needs to be defined, and what makes it undefined.

use zraster::{
    BlendFactor, BlendOp, ColorBlendEquation, CommandEncoder, CompareOp, DynamicState as S, Result,
    StencilFace, StencilOp,
};

use super::{in_pass, triangle};
use crate::common::*;

/// Needs every state.
const ALL_ON: State = State {
    bias: bias(1.0, 0.0, 0.0),
    bounds: Some([0.0, 1.0]),
    stencil: Some(Stencil::new(CompareOp::Always, 0, [StencilOp::Keep; 3])),
    blend: Some(ColorBlendEquation::new(BlendFactor::ConstantAlpha, BlendFactor::One, BlendOp::Add)),
    ..CLAMPED
};
const ALL_OFF: State = State { compare: None, ..ALWAYS };

/// Each state, its rule, and whether a draw needs it even with every feature off.
const RULES: [(S, &str, bool); 28] = [
    (S::VIEWPORT, "vkCmdDraw-None-07831", true),
    (S::SCISSOR, "vkCmdDraw-None-07832", true),
    (S::VERTEX_INPUT, "vkCmdDraw-None-04914", true),
    (S::PRIMITIVE_TOPOLOGY, "vkCmdDraw-None-07842", true),
    (S::PRIMITIVE_RESTART_ENABLE, "vkCmdDraw-None-04879", true),
    (S::POLYGON_MODE, "vkCmdDraw-None-07621", true),
    (S::CULL_MODE, "vkCmdDraw-None-07840", true),
    (S::FRONT_FACE, "vkCmdDraw-None-07841", true),
    (S::DEPTH_CLAMP_ENABLE, "vkCmdDraw-None-07620", true),
    (S::DEPTH_CLIP_ENABLE, "vkCmdDraw-None-07633", true),
    (S::DEPTH_CLIP_NEGATIVE_ONE_TO_ONE, "vkCmdDraw-None-07639", true),
    (S::DEPTH_CLAMP_RANGE, "vkCmdDraw-None-09650", false),
    (S::DEPTH_BIAS_ENABLE, "vkCmdDraw-None-04877", true),
    (S::DEPTH_BIAS, "vkCmdDraw-None-07834", false),
    (S::DEPTH_BOUNDS_TEST_ENABLE, "vkCmdDraw-None-07846", true),
    (S::DEPTH_BOUNDS, "vkCmdDraw-None-07836", false),
    (S::DEPTH_TEST_ENABLE, "vkCmdDraw-None-07843", true),
    (S::DEPTH_WRITE_ENABLE, "vkCmdDraw-None-07844", false),
    (S::DEPTH_COMPARE_OP, "vkCmdDraw-None-07845", false),
    (S::STENCIL_TEST_ENABLE, "vkCmdDraw-None-07847", true),
    (S::STENCIL_OP, "vkCmdDraw-None-07848", false),
    (S::STENCIL_COMPARE_MASK, "vkCmdDraw-None-07837", false),
    (S::STENCIL_WRITE_MASK, "vkCmdDraw-None-07838", false),
    (S::STENCIL_REFERENCE, "vkCmdDraw-None-07839", false),
    (S::COLOR_BLEND_ENABLE, "vkCmdDraw-None-07627", true),
    (S::COLOR_BLEND_EQUATION, "vkCmdDraw-None-10862", false),
    (S::COLOR_WRITE_MASK, "vkCmdDraw-None-07629", true),
    (S::BLEND_CONSTANTS, "vkCmdDraw-None-07835", false),
];

fn bind(cmd: &mut CommandEncoder, state: State, dynamic: S) -> Result<()> {
    cmd.bind_pipeline(&device().create_pipeline(&state.pipeline_info([8, 8]).dynamic(dynamic))?)
}

/// Every state is set as the pass opens, so this is: set, bind static, bind dynamic, draw.
fn after_a_static_pipeline(state: State, dynamic: S) -> Result<()> {
    in_pass(|cmd| {
        bind(cmd, state, S::empty())?;
        bind(cmd, state, dynamic)?;
        triangle(cmd)
    })
}

#[test]
fn a_static_pipeline_makes_earlier_dynamic_values_undefined() {
    assert_eq!(RULES.iter().map(|rule| rule.0).collect::<S>(), S::all());
    for (dynamic, id, _) in RULES {
        assert_breaks(after_a_static_pipeline(ALL_ON, dynamic), id);
    }
}

#[test]
fn a_state_with_no_effect_may_stay_undefined() {
    for (dynamic, id, always_needed) in RULES {
        assert_eq!(after_a_static_pipeline(ALL_OFF, dynamic).is_err(), always_needed, "{id}");
    }
}

#[test]
fn a_dynamic_value_outlives_pipelines_that_leave_it_dynamic() {
    for (dynamic, id, _) in RULES {
        let result = in_pass(|cmd| {
            bind(cmd, ALL_OFF, dynamic)?;
            bind(cmd, ALL_ON, dynamic)?;
            triangle(cmd)
        });
        result.expect(id);
    }
}

#[test]
fn a_setter_for_static_state_spoils_draws_until_the_next_bind() {
    let set_then_draw = |bind_again: bool| {
        in_pass(|cmd| {
            bind(cmd, ALWAYS, S::empty())?;
            cmd.set_depth_clamp_enable(false);
            if bind_again {
                bind(cmd, ALWAYS, S::empty())?;
            }
            triangle(cmd)
        })
    };
    assert!(set_then_draw(false).unwrap_err().to_string().contains("set_depth_clamp_enable"));
    assert_breaks(set_then_draw(false), "vkCmdDraw-None-08608");
    set_then_draw(true).unwrap();
}

#[test]
fn shader_objects_inherit_no_static_state() {
    let result = in_pass(|cmd| {
        bind(cmd, ALWAYS, S::all() - S::DEPTH_CLIP_ENABLE)?;
        cmd.bind_shaders(&pass_through().0, None)?;
        triangle(cmd)
    });
    assert_breaks(result, "vkCmdDraw-None-07633");
}

#[test]
fn stencil_state_is_needed_for_both_faces() {
    let result = in_pass(|cmd| {
        bind(cmd, ALL_ON, S::empty())?;
        bind(cmd, ALL_ON, S::STENCIL_REFERENCE)?;
        cmd.set_stencil_reference(StencilFace::Front, 1);
        triangle(cmd)
    });
    assert_breaks(result, "vkCmdDraw-None-07839");
}

#[test]
fn a_secondary_buffer_inherits_no_state_and_leaves_none() {
    assert_breaks(device().begin_secondary_commands().draw(0..3, 0..1), "vkCmdDraw-None-08606");
    let mut secondary = device().begin_secondary_commands();
    bind_defaults(&mut secondary);
    let secondary = secondary.end().unwrap();
    assert_breaks(
        in_pass(|cmd| cmd.execute_commands(&secondary).and_then(|()| triangle(cmd))),
        "vkCmdDraw-None-08606",
    );
    let result = in_pass(|cmd| {
        cmd.execute_commands(&secondary)?;
        cmd.bind_shaders(&pass_through().0, None)?;
        triangle(cmd)
    });
    assert_breaks(result, "vkCmdDraw-None-07831");
}
