//! Depth clamp, its range, and what becomes of depths outside the viewport's range.

use zraster::{CompareOp, Format, Viewport};

use crate::common::*;

#[test]
fn clamp_acts_on_fragments_not_vertices() {
    for format in DEPTH_FORMATS {
        Target::with_depth(format)
            .paint(&[(CLAMPED, &RAMP, RED)])
            .assert_columns([0.0, 0.0, 0.125, 0.375, 0.625, 0.875, 1.0, 1.0]);
    }
}

#[test]
fn default_range_is_the_viewports() {
    Target::small()
        .paint(&[(State { depth_range: [0.0, 0.5], ..CLAMPED }, &RAMP, RED)])
        .assert_columns([0.0, 0.0, 0.0625, 0.1875, 0.3125, 0.4375, 0.5, 0.5]);
}

#[test]
fn user_range_replaces_the_limits_and_leaves_the_viewport_transform() {
    let state = State { depth_range: [0.0, 0.5], clamp_range: user_range(0.125, 0.625), ..CLAMPED };
    Target::small()
        .paint(&[(state, &RAMP, RED)])
        .assert_columns([0.125, 0.125, 0.125, 0.1875, 0.3125, 0.4375, 0.5625, 0.625]);
}

#[test]
fn user_range_does_nothing_while_clamp_is_off() {
    let state = State { clamp_range: user_range(0.5, 0.5), clip: Some(false), ..ALWAYS };
    Target::small()
        .paint(&[(state, &RAMP, RED)])
        .assert_columns([0.0, 0.0, 0.125, 0.375, 0.625, 0.875, 1.0, 1.0]);
}

#[test]
fn limits_of_a_reversed_viewport_are_sorted() {
    Target::small()
        .paint(&[(State { depth_range: [0.75, 0.25], ..CLAMPED }, &RAMP, RED)])
        .assert_columns([0.75, 0.75, 0.6875, 0.5625, 0.4375, 0.3125, 0.25, 0.25]);
}

#[test]
fn empty_range_gives_one_depth() {
    let states = [
        State { depth_range: [0.3, 0.3], ..CLAMPED },
        State { clamp_range: user_range(0.3, 0.3), ..CLAMPED },
    ];
    for state in states {
        Target::small().paint(&[(state, &RAMP, RED)]).assert_columns([0.3; 8]);
    }
}

#[test]
fn clamp_comes_before_the_depth_test() {
    let state = State { depth_range: [0.0, 0.5], ..CLAMPED }.comparing(CompareOp::Equal);
    Target::small().cleared_to(0.5).paint(&[(state, &RAMP, RED)]).assert_rows("......RR");
}

#[test]
fn shader_depth_is_clamped_whether_or_not_geometry_is_clipped() {
    let state = State { shaders: alpha_as_depth, depth_range: [0.25, 0.75], ..CLAMPED };
    let paint = |clip| (State { clip: Some(clip), ..state }, &RAMP[..], [1.0, 0.0, 0.0, 0.875]);
    Target::small().paint(&[paint(true)]).assert_columns([GAP, GAP, 0.75, 0.75, 0.75, 0.75, GAP, GAP]);
    Target::small().paint(&[paint(false)]).assert_columns([0.75; 8]);
}

#[test]
fn without_clip_or_clamp_depth_is_kept_and_then_limited_to_zero_and_one() {
    let state = State { clip: Some(false), depth_range: [0.5, 1.0], ..ALWAYS };
    for (z, depth) in [(-0.5, 0.25), (-2.0, 0.0), (3.0, 1.0)] {
        Target::small().paint(&[(state, &flat(z), RED)]).assert_columns([depth; 8]);
    }
}

#[test]
fn only_a_float_format_stores_unrestricted_depth() {
    let layers = [(State { clip: Some(false), ..ALWAYS }, &RAMP[..], RED)];
    Target::small()
        .unrestricted()
        .paint(&layers)
        .assert_columns([-0.375, -0.125, 0.125, 0.375, 0.625, 0.875, 1.125, 1.375]);
    Target::with_depth(Format::D16Unorm)
        .unrestricted()
        .paint(&layers)
        .assert_columns([0.0, 0.0, 0.125, 0.375, 0.625, 0.875, 1.0, 1.0]);
}

#[test]
fn enormous_depths_clamp_to_the_nearer_limit() {
    let state = State { depth_range: [0.25, 0.75], ..CLAMPED };
    for z in [1e6, 1e20, 1e38] {
        let steep = sloped_quad([-1.0; 2], [1.0; 2], [-z, z]);
        Target::small()
            .paint(&[(state, &steep, RED)])
            .assert_columns([0.25, 0.25, 0.25, 0.25, 0.75, 0.75, 0.75, 0.75]);
    }
}

#[test]
fn each_viewport_clamps_to_its_own_range_unless_one_user_range_serves_all() {
    let ranges = [(0.0, 0.25), (0.25, 0.5), (0.75, 0.5), (0.75, 1.0)];
    let viewports: [_; 4] = std::array::from_fn(|index| Viewport {
        x: 2.0 * index as f32,
        ..Viewport::new(2, 8).with_depth(ranges[index].0, ranges[index].1)
    });
    // The two columns of a viewport lie at z = -0.5 and 1.5.
    let ramp = sloped_quad([-1.0; 2], [1.0; 2], [-1.5, 2.5]);
    let cases = [
        (CLAMPED.clamp_range, [0.0, 0.25, 0.25, 0.5, 0.75, 0.5, 0.75, 1.0]),
        (user_range(0.0625, 0.8125), [0.0625, 0.375, 0.125, 0.625, 0.8125, 0.375, 0.625, 0.8125]),
    ];
    let target = Target::small();
    for (clamp_range, expected) in cases {
        target.render(|cmd| {
            target.bind(
                cmd,
                &State { shaders: alpha_as_viewport, clamp_range, ..CLAMPED },
                Via::ShaderObjects,
            );
            cmd.set_viewports(&viewports).unwrap();
            (0..4).for_each(|index| draw(cmd, &ramp, [1.0, 0.0, 0.0, index as f32]));
        });
        target.assert_columns(expected);
    }
}
