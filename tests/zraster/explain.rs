//! Explaining a pixel. RAMP's z by column is -0.375, -0.125, … 1.375.

use zraster::{
    ClampSource, CommandEncoder, CompareOp, CullMode, DepthBias, DepthClampRange, Error, Explanation, Format,
    Outcome, Rect2D, StencilFace, StencilOps, Viewport,
};

use crate::common::{GREEN, RAMP, RED, Target, device, draw, flat, shaders};

fn target() -> Target {
    Target::new(device(), [8, 8], Format::R8G8B8A8Unorm, Format::D32SfloatS8Uint)
}

fn explain(pixel: [u32; 2], commands: impl FnOnce(&mut CommandEncoder)) -> Explanation {
    let target = target();
    device().explain(&target.record(commands), &target.color, pixel).unwrap()
}

#[test]
fn each_stage_is_named_when_it_decides() {
    let (vertex, fragment) = shaders(
        "@vertex fn vertex(@location(0) position: vec4f) -> @builtin(position) vec4f { return position; }
        @fragment fn fragment() -> @location(0) vec4f { discard; return vec4(1.0); }",
    );
    let explanation = explain([3, 2], |cmd| {
        draw(cmd, &flat(0.5), RED);
        draw(cmd, &flat(0.75), RED);
        draw(cmd, &flat(1.5), RED);
        cmd.set_stencil_test_enable(true);
        cmd.set_stencil_op(
            StencilFace::FrontAndBack,
            StencilOps { compare_op: CompareOp::Never, ..Default::default() },
        );
        draw(cmd, &flat(0.25), RED);
        cmd.set_depth_bounds_test_enable(true);
        cmd.set_depth_bounds(0.0, 0.375).unwrap();
        draw(cmd, &flat(0.25), RED);
        cmd.bind_shaders(&vertex, Some(&fragment)).unwrap();
        draw(cmd, &flat(0.25), RED);
        cmd.set_scissor(Rect2D::new(3, 8)).unwrap();
        draw(cmd, &flat(0.25), RED);
        cmd.set_cull_mode(CullMode::FrontAndBack);
        draw(cmd, &flat(0.25), RED);
    });
    use Outcome::{Culled, DepthBounds, DepthClip, DepthTest, Discard, Passed, Scissor, StencilTest};
    let found: Vec<_> =
        explanation.fragments.iter().map(|fragment| (fragment.draw, fragment.outcome)).collect();
    let expected = [Passed, DepthTest, DepthClip, StencilTest, DepthBounds, Discard, Scissor, Culled];
    assert_eq!(found, (0..).zip(expected).collect::<Vec<_>>());
    let stored: Vec<_> =
        explanation.fragments.iter().map(|fragment| fragment.stored_depth.unwrap()).collect();
    assert_eq!(stored, [1.0, 0.5, 0.5, 0.5, 0.5, 0.5, 0.5, 0.5]);
    let clipped = &explanation.fragments[2];
    assert_eq!((clipped.clip_z, clipped.clip_w, clipped.viewport_depth), (1.5, 1.0, None));
}

#[test]
fn a_depth_is_followed_through_viewport_bias_and_clamp() {
    let explanation = explain([6, 0], |cmd| {
        cmd.set_viewport(Viewport::new(8, 8).with_depth(0.0, 0.5)).unwrap();
        cmd.set_depth_bias_enable(true);
        cmd.set_depth_bias(DepthBias { slope_factor: 1.0, ..Default::default() }).unwrap();
        cmd.set_depth_clamp_enable(true);
        cmd.set_depth_clamp_range(DepthClampRange::UserDefined { min: 0.125, max: 0.625 }).unwrap();
        draw(cmd, &RAMP.map(|position| position.map(|value| 2.0 * value)), RED);
    });
    let [fragment] = &explanation.fragments[..] else { panic!("{explanation:?}") };
    assert!((fragment.clip_z - 2.25).abs() < 1e-6 && fragment.clip_w == 2.0);
    assert_eq!((fragment.viewport_depth, fragment.biased_depth), (Some(0.5625), Some(0.6875)));
    let depth = fragment.depth.unwrap();
    assert_eq!(
        (depth.after_clamp, depth.range, depth.range_source),
        (0.625, [0.125, 0.625], ClampSource::UserDefined)
    );
    assert_eq!(fragment.undefined, None);
    let clamped: Vec<_> = (0..8).map(|x| explanation.is_clamped_at([x, 5])).collect();
    assert_eq!(clamped, [true, true, false, false, false, false, true, true]);
}

#[test]
fn a_depth_outside_the_viewports_range_with_clamp_off_is_flagged_as_undefined() {
    let explanation = explain([0, 0], |cmd| {
        cmd.set_viewport(Viewport::new(8, 8).with_depth(0.5, 1.0)).unwrap();
        cmd.set_depth_clip_enable(false);
        draw(cmd, &[flat(0.5), flat(-0.5)].concat(), RED);
    });
    let found: Vec<_> =
        explanation.fragments.iter().map(|one| (one.primitive, one.undefined.is_some())).collect();
    assert_eq!(found, [(0, false), (1, true)]);
}

#[test]
fn explaining_draws_the_same_bytes_and_maps_the_whole_frame() {
    let target = target();
    let commands = target.record(|cmd| {
        draw(cmd, &RAMP, RED);
        cmd.set_scissor(Rect2D::new(7, 8)).unwrap();
        draw(cmd, &[[-0.9, -0.8, 0.1, 1.0], [1.3, -0.2, 0.9, 2.0], [-0.3, 0.4, 0.3, 0.7]], GREEN);
    });
    device().submit(&commands).unwrap();
    let drawn = (target.colors(), target.depths());
    let explanation = device().explain(&commands, &target.depth, [0, 7]).unwrap();
    assert_eq!((target.colors(), target.depths()), drawn);
    let row: Vec<_> = (0..8).map(|x| explanation.outcome_at([x, 7]).unwrap()).collect();
    assert_eq!(
        row,
        [[Outcome::DepthClip; 2], [Outcome::Passed; 2], [Outcome::Passed; 2], [Outcome::DepthClip; 2]]
            .concat()
    );
    assert_eq!(explanation.outcome_at([8, 0]), None);
}

#[test]
fn a_pixel_or_image_that_is_not_drawn_to_is_refused() {
    let (target, other) = (target(), target());
    let commands = target.record(|_| {});
    for (image, pixel) in [(&target.color, [8, 0]), (&other.color, [0, 0])] {
        assert!(matches!(device().explain(&commands, image, pixel), Err(Error::InvalidArgument(_))));
    }
}

#[test]
fn a_pass_with_stencil_alone_has_no_depth_to_report() {
    let target = target();
    let info = target.color_only().stencil_only(&target.depth, zraster::LoadOp::Clear(7));
    let mut cmd = device().begin_commands();
    cmd.begin_rendering(&info).unwrap();
    crate::common::bind_defaults(&mut cmd);
    draw(&mut cmd, &flat(0.5), RED);
    cmd.end_rendering().unwrap();
    let explanation = device().explain(&cmd.end().unwrap(), &target.color, [3, 2]).unwrap();
    let fragment = &explanation.fragments[0];
    assert_eq!((fragment.stored_depth, fragment.stored_stencil), (None, Some(7)));
    assert!(fragment.depth.is_none());
}
