//! How state and constants reach a draw: pipelines against setters, secondary buffers, several passes.

use fastrand::Rng;
use zraster::{
    CommandEncoder, CompareOp, CullMode, DynamicState as S, FrontFace, LoadOp, PipelineInfo, RenderingInfo,
    Viewport,
};

use super::check::{SIDE, pick, target, vertices};
use crate::common::{
    ALWAYS, GREEN, RED, bind_defaults, device, draw, draw_vertices, flat, pass_through, programs, quad,
    shaders, sloped_quad, vertex_input,
};

programs! {
    fn pushed = shaders(
        "struct Constants { shift: vec4f, a: mat4x4f, b: mat2x4f, tint: vec4f }
        var<immediate> constants: Constants;
        @vertex fn vertex(@location(0) at: vec4f) -> @builtin(position) vec4f { return at + constants.shift; }
        @fragment fn fragment() -> @location(0) vec4f { return constants.tint; }"
    );
}

#[test]
fn push_constants_reach_both_stages_and_outlast_a_bind() {
    let target = target();
    let commands = target.record(|cmd| {
        let small = quad([-1.0; 2], [-0.5; 2], 0.5);
        cmd.push_constants(0, &[0.0_f32; 32]).unwrap();
        for step in 0..6_u8 {
            let amount = f32::from(step) / 4.0;
            cmd.push_constants(0, &[amount, amount, -amount / 8.0]).unwrap();
            if step % 2 == 0 {
                cmd.push_constants(112, &[amount, 1.0, 0.2, 1.0]).unwrap();
            }
            bind_defaults(cmd);
            draw(cmd, &small, RED);
            cmd.bind_shaders(&pushed().0, Some(&pushed().1)).unwrap();
            draw(cmd, &small, RED);
        }
    });
    target.assert_native("push constants", &commands, 1200);
}

#[test]
fn a_secondary_buffer_inherits_no_state_and_leaves_none() {
    let mut secondary = device().begin_secondary_commands();
    bind_defaults(&mut secondary);
    secondary.set_depth_clamp_enable(true);
    draw(&mut secondary, &sloped_quad([-0.75; 2], [0.75; 2], [-0.5, 1.5]), GREEN);
    let secondary = secondary.end().unwrap();
    let target = target();
    let commands = target.record(|cmd| {
        for seed in [50, 51] {
            cmd.set_cull_mode(CullMode::Back);
            cmd.set_viewport(Viewport::new(SIDE, SIDE).with_depth(0.5, 0.0)).unwrap();
            draw_vertices(cmd, &vertices(seed, 12));
            cmd.execute_commands(&secondary).unwrap();
            bind_defaults(cmd);
        }
        draw(cmd, &sloped_quad([-1.0, 0.5], [1.0; 2], [1.5, -0.5]), RED);
    });
    target.assert_native("secondary", &commands, 2000);
}

#[test]
fn state_outlasts_a_pass_and_the_default_viewport_follows_the_target() {
    let (large, small) = (target(), crate::common::Target::sized(16, 32).cleared_to(0.75));
    let mut cmd = large.begin();
    cmd.set_depth_compare_op(CompareOp::LessOrEqual);
    draw_vertices(&mut cmd, &vertices(52, 12));
    for info in [
        RenderingInfo::new().clear_color(&small.color, [0.0; 4]).clear_depth_stencil(&small.depth, 0.75, 0),
        RenderingInfo::new().color(&large.color, LoadOp::Load).depth_stencil(
            &large.depth,
            LoadOp::Load,
            LoadOp::Load,
        ),
    ] {
        cmd.end_rendering().unwrap();
        cmd.begin_rendering(&info).unwrap();
        draw(&mut cmd, &quad([-0.5; 2], [1.0; 2], 0.5), GREEN);
    }
    cmd.end_rendering().unwrap();
    let commands = cmd.end().unwrap();
    large.assert_native("large", &commands, 2304);
    small.assert_native("small", &commands, 288);
}

#[test]
fn a_sample_mask_that_a_pipeline_has_overwritten_does_not_come_back() {
    let target = target();
    let commands = target.record(|cmd| {
        cmd.set_sample_mask(0);
        for dynamic in [S::empty(), S::SAMPLE_MASK] {
            let info = ALWAYS.pipeline_info([SIDE; 2]).dynamic(dynamic);
            cmd.bind_pipeline(&device().create_pipeline(&info).unwrap()).unwrap();
        }
        draw(cmd, &flat(0.5), RED);
    });
    target.assert_native("overwritten", &commands, 4096);
    target.assert_rows(&"R".repeat(64));
}

#[test]
fn a_sample_mask_reaches_neither_into_a_secondary_buffer_nor_out_of_it() {
    let info = ALWAYS.pipeline_info([SIDE; 2]).dynamic(S::SAMPLE_MASK);
    let pipeline = device().create_pipeline(&info).unwrap();
    let mut secondary = device().begin_secondary_commands();
    secondary.bind_pipeline(&pipeline).unwrap();
    draw(&mut secondary, &quad([-1.0; 2], [0.0, 1.0], 0.5), GREEN);
    secondary.set_sample_mask(0);
    let secondary = secondary.end().unwrap();

    let target = target();
    let commands = target.record(|cmd| {
        cmd.set_sample_mask(0);
        cmd.execute_commands(&secondary).unwrap();
        cmd.bind_pipeline(&pipeline).unwrap();
        draw(cmd, &quad([0.0, -1.0], [1.0; 2], 0.5), RED);
    });
    target.assert_native("secondary", &commands, 4096);
    target.assert_rows(&["G", "R"].map(|letter| letter.repeat(32)).concat());
}

/// A state with two values: its flag, its static form and its setter.
type Switch = (S, fn(PipelineInfo, bool) -> PipelineInfo, fn(&mut CommandEncoder, bool));

fn compare_op(on: bool) -> CompareOp {
    if on { CompareOp::Greater } else { CompareOp::Less }
}

fn front_face(on: bool) -> FrontFace {
    if on { FrontFace::Clockwise } else { FrontFace::CounterClockwise }
}

fn viewport(on: bool) -> Viewport {
    Viewport::new(SIDE, SIDE).with_depth(if on { 0.25 } else { 0.0 }, 1.0)
}

const SWITCHES: [Switch; 7] = [
    (S::DEPTH_CLAMP_ENABLE, PipelineInfo::depth_clamp_enable, CommandEncoder::set_depth_clamp_enable),
    (S::DEPTH_CLIP_ENABLE, PipelineInfo::depth_clip_enable, CommandEncoder::set_depth_clip_enable),
    (
        S::DEPTH_CLIP_NEGATIVE_ONE_TO_ONE,
        PipelineInfo::depth_clip_negative_one_to_one,
        CommandEncoder::set_depth_clip_negative_one_to_one,
    ),
    (S::DEPTH_WRITE_ENABLE, PipelineInfo::depth_write_enable, CommandEncoder::set_depth_write_enable),
    (
        S::DEPTH_COMPARE_OP,
        |info, on| info.depth_compare_op(compare_op(on)),
        |cmd, on| cmd.set_depth_compare_op(compare_op(on)),
    ),
    (S::FRONT_FACE, |info, on| info.front_face(front_face(on)), |cmd, on| cmd.set_front_face(front_face(on))),
    (S::VIEWPORT, |info, on| info.viewport(viewport(on)), |cmd, on| cmd.set_viewport(viewport(on)).unwrap()),
];

/// Each row of pixels is one draw. A setter may come before the bind, after it, or not at all where an
/// earlier value still holds, and one that the pipeline overrides may come before it.
#[test]
fn static_and_dynamic_state_resolve_as_in_the_driver_in_any_order() {
    let rng = &mut Rng::with_seed(53);
    let (vertex, fragment) = pass_through();
    let pipelines: Vec<_> = (0..6)
        .map(|_| {
            let dynamic: S = SWITCHES.iter().filter(|_| rng.bool()).map(|switch| switch.0).collect();
            let info = PipelineInfo::new(vertex, Some(fragment))
                .vertex_input(&vertex_input())
                .cull_mode(CullMode::Back);
            let info = SWITCHES.iter().fold(info, |info, (_, fix, _)| fix(info, rng.bool()));
            (device().create_pipeline(&info.dynamic(dynamic)).unwrap(), dynamic)
        })
        .collect();
    let target = target();
    let commands = target.record(|cmd| {
        draw(cmd, &flat(0.6), GREEN);
        let mut defined = S::all();
        for row in 0..SIDE {
            let (pipeline, dynamic) = &pipelines[rng.usize(..pipelines.len())];
            for (state, _, set) in SWITCHES {
                if pick(rng, &[true, false, false]) {
                    set(cmd, rng.bool());
                    defined |= state;
                }
            }
            cmd.bind_pipeline(pipeline).unwrap();
            defined &= *dynamic;
            for (state, _, set) in SWITCHES.into_iter().filter(|switch| dynamic.contains(switch.0)) {
                if !defined.contains(state) || pick(rng, &[true, false, false]) {
                    set(cmd, rng.bool());
                }
            }
            defined = *dynamic;
            let [top, bottom] = [row, row + 1].map(|y| y as f32 * 2.0 / SIDE as f32 - 1.0);
            // One of each winding.
            draw(cmd, &sloped_quad([-1.0, top], [1.0, bottom], [-2.0, 2.0]), RED);
            draw(cmd, &sloped_quad([1.0, top], [-1.0, bottom], [-2.0, 2.0]), [0.0, 0.0, 1.0, 1.0]);
        }
    });
    // A depth that is clamped to 1 does not count as drawn.
    target.assert_native("orderings", &commands, 3800);
}

#[test]
fn copied_state_and_values_that_stand_in_for_a_setter_reach_the_driver() {
    let (vertex, fragment) = pass_through();
    let info = PipelineInfo::new(vertex, Some(fragment))
        .vertex_input(&vertex_input())
        .cull_mode(CullMode::Back)
        .dynamic_if_set(S::CULL_MODE)
        .dynamic(S::VIEWPORT);
    let mut other = device().begin_commands();
    other.bind_pipeline(&device().create_pipeline(&info).unwrap()).unwrap();
    other.set_viewport(Viewport::new(SIDE, SIDE).with_depth(0.5, 0.0)).unwrap();
    let target = target();
    let commands = target.record(|cmd| {
        cmd.copy_state_from(&other).unwrap();
        draw_vertices(cmd, &vertices(50, 36));
    });
    target.assert_native("copied state", &commands, 200);
}
