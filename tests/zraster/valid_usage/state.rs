//! Static against dynamic state: what a draw needs to be defined, and what makes it undefined.

use zraster::{
    BlendFactor, BlendOp, ColorBlendEquation, CommandEncoder, CompareOp, DynamicState as S, PipelineInfo,
    PolygonMode, ProvokingVertexMode, Result, Shader, StencilFace, StencilOp,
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

/// Gives a state a value other than its default.
type Change = fn(PipelineInfo) -> PipelineInfo;

/// The states that need no setter while they hold their default, each with its rule.
const OPTIONAL: [(S, &str, Change); 9] = [
    (S::RASTERIZER_DISCARD_ENABLE, "vkCmdDraw-None-04876", |info| info.rasterizer_discard_enable(true)),
    (S::LINE_WIDTH, "vkCmdDraw-None-07833", |info| info.polygon_mode(PolygonMode::Line).line_width(2.0)),
    (S::PROVOKING_VERTEX_MODE, "vkCmdDraw-None-07636", |info| {
        info.provoking_vertex_mode(ProvokingVertexMode::LastVertex)
    }),
    (S::SAMPLE_MASK, "vkCmdDraw-None-07623", |info| info.sample_mask(1)),
    (S::ALPHA_TO_COVERAGE_ENABLE, "vkCmdDraw-None-07624", |info| info.alpha_to_coverage_enable(true)),
    (S::SAMPLE_SHADING_ENABLE, "vkCmdDraw-None-02859", |info| info.sample_shading_enable(true)),
    (S::MIN_SAMPLE_SHADING, "vkCmdDraw-None-02859", |info| {
        info.sample_shading_enable(true).min_sample_shading(0.5)
    }),
    (S::LOGIC_OP_ENABLE, "vkCmdDraw-None-07626", |info| info.logic_op_enable(true)),
    (S::LOGIC_OP, "vkCmdDraw-logicOp-04878", |info| info.logic_op_enable(true)),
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
    let optional = OPTIONAL.iter().map(|rule| rule.0);
    assert_eq!(RULES.iter().map(|rule| rule.0).chain(optional).collect::<S>(), S::all());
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

#[test]
fn an_optional_state_needs_its_setter_only_after_another_value() {
    for (dynamic, id, change) in OPTIONAL {
        after_a_static_pipeline(ALL_ON, dynamic).expect(id);
        let changed = change(ALWAYS.pipeline_info([8, 8]));
        let result = in_pass(|cmd| {
            cmd.bind_pipeline(&device().create_pipeline(&changed)?)?;
            cmd.bind_pipeline(&device().create_pipeline(&changed.clone().dynamic(dynamic))?)?;
            triangle(cmd)
        });
        assert_breaks(result, id);
    }
}

#[test]
fn the_default_state_may_be_set_over_a_pipeline_that_leaves_only_optional_states_static() {
    let result = in_pass(|cmd| {
        bind(cmd, ALWAYS, RULES.iter().map(|rule| rule.0).collect())?;
        cmd.set_default_state();
        cmd.set_vertex_input(&vertex_input())?;
        triangle(cmd)
    });
    result.unwrap();
}

#[test]
fn rasterizer_discard_needs_no_state_of_later_stages() {
    let discarding = ALL_ON.pipeline_info([8, 8]).rasterizer_discard_enable(true);
    let result = in_pass(|cmd| {
        bind(cmd, ALL_ON, S::empty())?;
        let later = S::CULL_MODE | S::DEPTH_BIAS | S::STENCIL_OP | S::COLOR_WRITE_MASK;
        cmd.bind_pipeline(&device().create_pipeline(&discarding.dynamic(later))?)?;
        triangle(cmd)
    });
    result.unwrap();
}

#[test]
fn errors_name_the_pipeline_by_its_label() {
    let info = ALL_ON.pipeline_info([8, 8]).label("decals");
    let pipeline = device().create_pipeline(&info.clone().dynamic(S::DEPTH_BIAS)).unwrap();
    assert_eq!(pipeline.label(), Some("decals"));
    let at_draw = in_pass(|cmd| {
        bind(cmd, ALL_ON, S::empty())?;
        cmd.bind_pipeline(&pipeline)?;
        triangle(cmd)
    });
    for error in [at_draw.unwrap_err(), device().create_pipeline(&info.line_width(f32::NAN)).unwrap_err()] {
        assert!(error.to_string().starts_with("in the pipeline `decals`, "), "{error}");
    }
}

#[test]
fn alpha_to_coverage_needs_an_alpha() {
    let (vertex, fragment) = with_fragment("@fragment fn main() -> @location(0) vec3f { return vec3f(); }");
    let result = in_pass(|cmd| {
        cmd.bind_shaders(&vertex, Some(&fragment))?;
        cmd.set_alpha_to_coverage_enable(true);
        triangle(cmd)
    });
    assert_breaks(result, "vkCmdDraw-alphaToCoverageEnable-08919");
}

#[test]
fn dual_source_blending_allows_no_other_attachment_and_needs_no_second_color() {
    let blend_with = |(vertex, fragment): &(Shader, Shader)| {
        in_pass(|cmd| {
            cmd.bind_shaders(vertex, Some(fragment))?;
            cmd.set_color_blend_enable(0, true)?;
            cmd.set_color_blend_equation(
                0,
                ColorBlendEquation::new(BlendFactor::One, BlendFactor::Src1Color, BlendOp::Add),
            )?;
            triangle(cmd)
        })
    };
    let two_locations = with_fragment(
        "struct Out { @location(0) a: vec4f, @location(1) b: vec4f } @fragment fn main() -> Out { return Out(); }",
    );
    assert_breaks(blend_with(&two_locations), "vkCmdDraw-maxFragmentDualSrcAttachments-09239");
    blend_with(pass_through()).unwrap();
}

#[test]
fn a_strict_pipeline_needs_the_optional_states_too() {
    for (dynamic, id, change) in OPTIONAL {
        let id = if dynamic == S::LINE_WIDTH { "vkCmdDraw-None-08617" } else { id };
        let strict = change(ALWAYS.pipeline_info([8, 8])).dynamic(dynamic).strict();
        let result = in_pass(|cmd| {
            bind(cmd, ALWAYS, S::empty())?;
            cmd.bind_pipeline(&device().create_pipeline(&strict)?)?;
            triangle(cmd)
        });
        assert!(result.as_ref().unwrap_err().to_string().contains("needs vkCmdSet"));
        assert_breaks(result, id);
    }
}

#[test]
fn a_strict_pipeline_needs_stencil_state_for_either_face() {
    let info = ALL_ON.pipeline_info([8, 8]).dynamic(S::STENCIL_REFERENCE).strict();
    let set_for = |face: Option<StencilFace>| {
        in_pass(|cmd| {
            bind(cmd, ALL_ON, S::empty())?;
            cmd.bind_pipeline(&device().create_pipeline(&info)?)?;
            face.inspect(|face| cmd.set_stencil_reference(*face, 1));
            triangle(cmd)
        })
    };
    set_for(Some(StencilFace::Front)).unwrap();
    set_for(Some(StencilFace::Back)).unwrap();
    assert_breaks(set_for(None), "vkCmdDraw-None-07839");
}

#[test]
fn a_state_that_is_dynamic_if_set_has_its_static_value_until_then() {
    // Blending needs its equation, which the first pipeline makes undefined. So a refusal shows that it is on.
    let blends = |is_static: bool, set: Option<bool>| {
        let info =
            ALWAYS.pipeline_info([8, 8]).color_blend_enable(0, is_static).dynamic(S::COLOR_BLEND_EQUATION);
        let result = in_pass(|cmd| {
            bind(cmd, ALL_ON, S::empty())?;
            set.map_or(Ok(()), |on| cmd.set_color_blend_enable(0, on))?;
            cmd.bind_pipeline(&device().create_pipeline(&info.dynamic_if_set(S::COLOR_BLEND_ENABLE))?)?;
            triangle(cmd)
        });
        result.inspect_err(|error| assert_eq!(error.vuid(), Some("VUID-vkCmdDraw-None-10862"))).is_err()
    };
    let cases = [(false, None), (true, None), (false, Some(true)), (true, Some(false))];
    assert_eq!(cases.map(|(is_static, set)| blends(is_static, set)), [false, true, true, false]);
}

#[test]
fn copied_state_replaces_what_was_defined_and_what_was_not() {
    let draw_after =
        |other: &CommandEncoder| in_pass(|cmd| cmd.copy_state_from(other).and_then(|()| triangle(cmd)));
    let mut other = device().begin_commands();
    assert_breaks(draw_after(&other), "vkCmdDraw-None-08606");
    bind(&mut other, ALL_ON, S::DEPTH_BOUNDS).unwrap();
    assert_breaks(draw_after(&other), "vkCmdDraw-None-07836");
    other.set_depth_bounds(0.0, 1.0).unwrap();
    draw_after(&other).unwrap();
}

#[test]
fn an_undefined_switch_is_reported_ahead_of_the_states_that_it_turns_on() {
    let (vertex, fragment) = pass_through();
    let plain = || PipelineInfo::new(vertex, Some(fragment)).vertex_input(&vertex_input());
    let by_constant = ColorBlendEquation::new(BlendFactor::ConstantColor, BlendFactor::Zero, BlendOp::Add);
    let earlier = plain().color_blend_enable(0, true).color_blend_equation(0, by_constant);
    for (later, id) in [
        (earlier.clone().dynamic(S::COLOR_BLEND_ENABLE | S::BLEND_CONSTANTS), "vkCmdDraw-None-07627"),
        (plain().strict().dynamic(S::RASTERIZER_DISCARD_ENABLE | S::CULL_MODE), "vkCmdDraw-None-04876"),
    ] {
        let drawn = in_pass(|cmd| {
            [&earlier, &later]
                .into_iter()
                .try_for_each(|info| cmd.bind_pipeline(&device().create_pipeline(info)?))?;
            triangle(cmd)
        });
        assert_breaks(drawn, id);
    }
}
