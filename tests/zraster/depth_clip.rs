//! The near and far planes, in both conventions.

use zraster::{CompareOp, DynamicState};

use crate::common::*;

const OPEN_GL: State = State { negative_one_to_one: true, ..ALWAYS };

#[test]
fn clip_is_the_inverse_of_clamp_unless_it_is_given() {
    for (clamp, clip) in combinations!(clamp in [false, true], clip in [None, Some(false), Some(true)]) {
        let row = if clip.unwrap_or(!clamp) { "..RRRR.." } else { "RRRRRRRR" };
        Target::small().paint(&[(State { clamp, clip, ..ALWAYS }, &RAMP, RED)]).assert_rows(row);
    }
}

#[test]
fn dynamic_clamp_moves_clip_only_if_the_pipeline_gives_none() {
    let target = Target::small();
    for (clamp, clip) in combinations!(clamp in [false, true], clip in [None, Some(false), Some(true)]) {
        let info = State { clamp: !clamp, clip, ..ALWAYS }.pipeline_info([8, 8]);
        let pipeline = device().create_pipeline(&info.dynamic(DynamicState::DEPTH_CLAMP_ENABLE)).unwrap();
        target.render(|cmd| {
            cmd.bind_pipeline(&pipeline).unwrap();
            cmd.set_depth_clamp_enable(clamp);
            draw(cmd, &RAMP, RED);
        });
        target.assert_rows(if clip.unwrap_or(!clamp) { "..RRRR.." } else { "RRRRRRRR" });
    }
}

#[test]
fn clip_ignores_the_viewports_depth_range() {
    Target::small()
        .paint(&[(State { depth_range: [0.75, 0.25], ..ALWAYS }, &RAMP, RED)])
        .assert_columns([GAP, GAP, 0.6875, 0.5625, 0.4375, 0.3125, GAP, GAP]);
}

#[test]
fn both_planes_are_inside_and_the_next_float_is_not() {
    let cases = [
        (ALWAYS, 0.0, 0.0),
        (ALWAYS, -0.0, 0.0),
        (ALWAYS, -f32::MIN_POSITIVE, GAP),
        (ALWAYS, 1.0, 1.0),
        (ALWAYS, 1_f32.next_up(), GAP),
        (OPEN_GL, -1.0, 0.0),
        (OPEN_GL, (-1_f32).next_down(), GAP),
        (OPEN_GL, 1.0, 1.0),
        (OPEN_GL, 1_f32.next_up(), GAP),
    ];
    for (state, z, depth) in cases {
        Target::small().paint(&[(state, &flat(z), RED)]).assert_columns([depth; 8]);
    }
}

#[test]
fn a_sample_that_a_plane_passes_through_is_inside() {
    let ramp = sloped_quad([-1.0; 2], [1.0; 2], [-0.375, 1.625]);
    Target::small().paint(&[(ALWAYS, &ramp, RED)]).assert_columns([GAP, 0.0, 0.25, 0.5, 0.75, 1.0, GAP, GAP]);
}

#[test]
fn negative_one_to_one_moves_the_near_plane_and_remaps_depth() {
    Target::small()
        .paint(&[(OPEN_GL, &RAMP, RED)])
        .assert_columns([0.3125, 0.4375, 0.5625, 0.6875, 0.8125, 0.9375, GAP, GAP]);
}

#[test]
fn the_shader_sees_the_remapped_depth() {
    let target = Target::float(8, 8);
    target.paint(&[(State { shaders: frag_coord, ..OPEN_GL }, &flat(-0.5), RED)]);
    assert!(target.float_colors().iter().all(|position| position[2] == 0.25));
}

/// In `f32`, 41 * (1 / 41) is below 1.
#[test]
fn z_equal_to_w_is_exactly_the_far_plane() {
    let mut weights = vec![[41.0, 47.0, 55.0], [1e-30, 1.0, 1e30], [1e30; 3], [1e-30; 3]];
    weights.extend((1..40).map(|step| [0.37, 83.0, 1.1e4].map(|w| w * step as f32)));
    let target = Target::small();
    for (w, state) in combinations!(w in weights.iter().copied(), state in [ALWAYS, OPEN_GL]) {
        let sky: [_; 3] = std::array::from_fn(|corner| scaled(flat(1.0)[corner], w[corner]));
        let layers = [
            (state.comparing(CompareOp::LessOrEqual), &sky[..], GREEN),
            (state.comparing(CompareOp::Less), &sky[..], RED),
        ];
        target.paint_via(Via::ShaderObjects, &layers).assert_rows("GGGGGGGG").assert_columns([1.0; 8]);
    }
}

#[test]
fn the_planes_map_exactly_to_the_ends_of_any_viewport_range() {
    let ranges = [[0.1, 0.9], [0.9, 0.1], [0.3, 1.0], [1e-3, 0.7], [0.7, 1e-3]];
    for (depth_range, state) in combinations!(range in ranges, state in [ALWAYS, OPEN_GL]) {
        let near = if state.negative_one_to_one { -1.0 } else { 0.0 };
        for (z, depth) in [near, 1.0].into_iter().zip(depth_range) {
            let plane = flat(z).map(|corner| scaled(corner, 41.0));
            let layers = [(State { depth_range, ..state }, &plane[..], RED)];
            Target::small().paint_via(Via::ShaderObjects, &layers).assert_columns([depth; 8]);
        }
    }
}
