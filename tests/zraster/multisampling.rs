//! Four samples a pixel: their positions, their own depth, bounds and stencil, and resolve.

use zraster::{CompareOp, Format, LoadOp, RenderingInfo, StencilOp};

use crate::common::*;

fn one_pixel() -> Target {
    Target::multisampled([1, 1], Format::R8G8B8A8Unorm, Format::D32SfloatS8Uint)
}

/// Its depth is the sample's x within the pixel.
fn ramp() -> [Position; 6] {
    sloped_quad([-1.0; 2], [1.0; 2], [0.0, 1.0])
}

#[test]
fn samples_lie_at_the_standard_positions() {
    assert_eq!(one_pixel().paint(&[(ALWAYS, &ramp(), RED)]).depths(), [0.375, 0.875, 0.125, 0.625]);
    let downward = ramp().map(|[x, y, z, w]| [y, x, z, w]);
    assert_eq!(one_pixel().paint(&[(ALWAYS, &downward, RED)]).depths(), [0.125, 0.375, 0.625, 0.875]);
}

#[test]
fn clip_clamp_bounds_and_stencil_act_on_each_sample() {
    let steep = sloped_quad([-1.0; 2], [1.0; 2], [-0.5, 1.5]);
    assert_eq!(one_pixel().paint(&[(ALWAYS, &steep, RED)]).depths(), [0.25, 1.0, 1.0, 0.75]);
    let narrow = State { clamp_range: user_range(0.25, 0.75), ..CLAMPED };
    assert_eq!(one_pixel().paint(&[(narrow, &ramp(), RED)]).depths(), [0.375, 0.75, 0.25, 0.625]);
    let stencil =
        Some(Stencil::new(CompareOp::Always, 9, [StencilOp::Keep, StencilOp::Invert, StencilOp::Replace]));
    let bounded = State { bounds: Some([0.25, 0.75]), stencil, ..ALWAYS.comparing(CompareOp::Less) };
    assert_eq!(
        one_pixel().paint(&[(ALWAYS, &ramp(), RED), (bounded, &flat(0.5), GREEN)]).stencils(),
        [255, 0, 0, 9]
    );
}

#[test]
fn resolve_averages_colour_and_takes_sample_zero_of_depth() {
    let samples = one_pixel();
    let resolved = Target::new(device(), [1, 1], samples.color.format(), samples.depth.format());
    let info = RenderingInfo::new()
        .resolved_color(&samples.color, LoadOp::Clear([0.0, 0.0, 0.8, 1.0].into()), &resolved.color)
        .clear_depth_stencil(&samples.depth, 0.75, 0)
        .resolve_depth(&resolved.depth);
    // Three samples pass.
    resolved.render_to(&info, |cmd| draw(cmd, &ramp(), [0.8, 0.0, 0.0, 1.0]));
    assert_eq!((resolved.colors(), resolved.depths()), (vec![[153, 0, 51, 255]], vec![0.375]));
}

#[test]
fn a_pixel_is_shaded_once_at_its_centre() {
    let target = one_pixel();
    let vertices = ramp().map(|position| [position, [position[2] * 0.4; 4]]);
    assert_eq!(target.render(|cmd| draw_vertices(cmd, &vertices)).words()[0], [0x3333_3333; 4]);
}

#[test]
fn the_viewport_cuts_between_the_samples_of_a_pixel() {
    let cases = [
        ([0.25, 0.0, 0.5, 1.0], [0.5, 1.0, 1.0, 0.5]),
        ([-1.0, -1.0, 2.0, 1.25], [0.5, 1.0, 1.0, 1.0]),
        ([0.0, 2.0, 1.0, -1.75], [1.0, 0.5, 0.5, 0.5]),
    ];
    for (area, depths) in cases {
        let layer = (State { area: Some(area), ..ALWAYS }, &quad([-9.0; 2], [9.0; 2], 0.5)[..], RED);
        assert_eq!(one_pixel().paint(&[layer]).depths(), depths, "{area:?}");
    }
}

#[test]
fn depth_and_stencil_resolve_to_their_least_or_greatest_sample() {
    use zraster::ResolveMode::{Max, Min, SampleZero};
    let target = Target::multisampled([2, 2], Format::R8G8B8A8Unorm, Format::D32SfloatS8Uint).unrestricted();
    let resolved = device().create_image(Format::D32SfloatS8Uint, 2, 2).unwrap();
    for (modes, depth, stencil) in [([Min, Max], -3.0, 9), ([Max, Min], 0.75, 2), ([SampleZero, Max], 0.5, 9)]
    {
        let info = target.depth_only().resolve_depth(&resolved).resolve_modes(modes[0], modes[1]);
        target.render_to(&info, |cmd| {
            cmd.set_depth_compare_op(zraster::CompareOp::Always);
            cmd.set_stencil_test_enable(true);
            let ops = zraster::StencilOps { pass_op: zraster::StencilOp::Replace, ..Default::default() };
            cmd.set_stencil_op(zraster::StencilFace::FrontAndBack, ops);
            for (sample, (z, reference)) in
                [(0.5, 4), (-3.0, 5), (-1.0, 9), (0.75, 2)].into_iter().enumerate()
            {
                cmd.set_viewport(zraster::Viewport {
                    min_depth: z,
                    max_depth: z,
                    ..zraster::Viewport::new(2, 2)
                })
                .unwrap();
                cmd.set_sample_mask(1 << sample);
                cmd.set_stencil_reference(zraster::StencilFace::FrontAndBack, reference);
                draw(cmd, &flat(0.5), RED);
            }
        });
        let pixels = resolved.read().unwrap();
        assert_eq!(
            (pixels.depth().unwrap(), pixels.stencil().unwrap()),
            (vec![depth; 4], vec![stencil; 4]),
            "{modes:?}"
        );
    }
}
