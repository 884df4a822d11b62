//! Load and clear, several passes, resubmission and secondary buffers.

use zraster::{ClearColor, CompareOp, Format, LoadOp, RenderingInfo};

use crate::common::*;

fn left(z: f32) -> [Position; 6] {
    quad([-1.0; 2], [0.0, 1.0], z)
}

fn loading(target: &Target) -> RenderingInfo {
    RenderingInfo::new().color(&target.color, LoadOp::Load).depth_stencil(
        &target.depth,
        LoadOp::Load,
        LoadOp::Load,
    )
}

#[test]
fn a_pass_without_draws_clears_the_usual_colour_formats() {
    let rgba = ClearColor::Float([1.0, 0.5, 0.25, 0.0]);
    let cases: [(_, _, &[u32]); 8] = [
        (Format::R8G8B8A8Unorm, rgba, &[0x0040_80ff]),
        (Format::B8G8R8A8Unorm, rgba, &[0x00ff_8040]),
        (Format::R8G8B8A8Srgb, rgba, &[0x0089_bcff]),
        (Format::B8G8R8A8Srgb, rgba, &[0x00ff_bc89]),
        (Format::R16G16B16A16Sfloat, rgba, &[0x3800_3c00, 0x0000_3400]),
        (Format::R32Sfloat, rgba, &[0x3f80_0000]),
        (Format::R32G32B32A32Sfloat, rgba, &[0x3f80_0000, 0x3f00_0000, 0x3e80_0000, 0]),
        (Format::R32Uint, ClearColor::Uint([0xdead_beef, 1, 2, 3]), &[0xdead_beef]),
    ];
    for (format, clear, words) in cases {
        let target = Target::new(device(), [67, 3], format, Format::D32Sfloat);
        target.render_to(&RenderingInfo::new().color(&target.color, LoadOp::Clear(clear)), |_| {});
        assert_eq!(target.words()[0], words.repeat(67 * 3), "{format:?}");
    }
}

#[test]
fn each_attachment_is_loaded_or_cleared_on_its_own() {
    let target = Target::small();
    let cases = [
        (LoadOp::Load, LoadOp::Load, "RRRRGGGG"),
        (LoadOp::Clear(BLUE.into()), LoadOp::Load, "BBBBGGGG"),
        (LoadOp::Load, LoadOp::Clear(0.75), "GGGGGGGG"),
        (LoadOp::Load, LoadOp::Clear(0.0), "RRRR...."),
    ];
    for (color, depth, row) in cases {
        target.render(|cmd| draw(cmd, &left(0.25), RED));
        let info = RenderingInfo::new().color(&target.color, color).depth_only(&target.depth, depth);
        target.render_to(&info, |cmd| draw(cmd, &flat(0.5), GREEN)).assert_rows(row);
    }
}

#[test]
fn depth_and_stencil_are_loaded_or_cleared_apart() {
    let target = Target::with_depth(Format::D32SfloatS8Uint).cleared_to(0.25);
    let steps = [
        (RenderingInfo::new().clear_depth_stencil(&target.depth, 0.25, 7), 0.25, 7),
        (RenderingInfo::new().depth_stencil(&target.depth, LoadOp::Load, LoadOp::Clear(9)), 0.25, 9),
        (RenderingInfo::new().depth_stencil(&target.depth, LoadOp::Clear(0.5), LoadOp::Load), 0.5, 9),
        (loading(&target), 0.5, 9),
        (target.depth_only(), 0.25, 0),
    ];
    for (info, depth, stencil) in steps {
        target.render_to(&info, |_| {});
        assert_eq!((target.depths(), target.stencils()), (vec![depth; 64], vec![stencil; 64]));
    }
}

#[test]
fn a_clear_reaches_the_tiles_that_no_primitive_does() {
    let target = Target::sized(200, 150);
    target.render(|cmd| draw(cmd, &flat(0.5), RED));
    target.render(|cmd| draw(cmd, &quad([-1.0; 2], [-0.9, -0.8], 0.25), GREEN));
    let count = |letter| target.picture().concat().matches(letter).count();
    assert_eq!([count('G'), count('.')], [10 * 15, 200 * 150 - 10 * 15]);
    assert_eq!(target.depths().iter().filter(|depth| **depth == 1.0).count(), count('.'));
}

#[test]
fn a_depth_only_pass_feeds_a_later_pass_of_the_same_buffer() {
    let target = Target::small();
    let mut cmd = device().begin_commands();
    bind_defaults(&mut cmd);
    cmd.begin_rendering(&target.depth_only()).unwrap();
    cmd.bind_shaders(&pass_through().0, None).unwrap();
    draw(&mut cmd, &[&left(0.25)[..], &flat(0.5)].concat(), RED);
    cmd.end_rendering().unwrap();
    cmd.begin_rendering(&target.color_only().depth_stencil(&target.depth, LoadOp::Load, LoadOp::Load))
        .unwrap();
    target.draw_layers(
        &mut cmd,
        Via::ShaderObjects,
        &[(ALWAYS.comparing(CompareOp::Equal), &flat(0.5), GREEN)],
    );
    cmd.end_rendering().unwrap();
    device().submit(&cmd.end().unwrap()).unwrap();
    target.assert_rows("....GGGG");
}

#[test]
fn without_a_fragment_shader_colour_is_left_alone() {
    let target = Target::small();
    target.render(|cmd| {
        draw(cmd, &flat(0.75), GREEN);
        cmd.bind_shaders(&pass_through().0, None).unwrap();
        draw(cmd, &flat(0.5), RED);
    });
    target.assert_rows("GGGGGGGG").assert_columns([0.5; 8]);
}

#[test]
fn without_a_depth_attachment_clipping_stays_and_the_last_triangle_wins() {
    let target = Target::small();
    target.render_to(&target.color_only(), |cmd| {
        cmd.set_depth_compare_op(CompareOp::Never);
        draw(cmd, &flat(0.0), RED);
        draw(cmd, &RAMP, GREEN);
    });
    target.assert_rows("RRGGGGRR");
}

#[test]
fn each_submission_draws_again_with_the_buffers_as_they_are_then() {
    let target = Target::small();
    let vertices = device().create_buffer(&colored(&flat(0.5), ONE_STEP)).unwrap();
    let mut cmd = device().begin_commands();
    cmd.begin_rendering(&loading(&target)).unwrap();
    target.bind(&mut cmd, &ADDITIVE, Via::StaticPipeline);
    cmd.bind_vertex_buffer(0, &vertices).unwrap();
    cmd.draw(0..3, 0..1).unwrap();
    cmd.end_rendering().unwrap();
    let commands = cmd.end().unwrap();
    for (count, z) in [(1, 0.125), (2, 0.75), (3, 0.25)] {
        vertices.write(0, &colored(&flat(z), ONE_STEP)).unwrap();
        device().submit(&commands).unwrap();
        assert_eq!(target.assert_columns([z; 8]).colors(), [[count; 4]; 64]);
    }
}

#[test]
fn a_secondary_buffer_draws_in_its_place_with_its_own_state() {
    let mut secondary = device().begin_secondary_commands();
    bind_defaults(&mut secondary);
    secondary.set_depth_compare_op(CompareOp::Always);
    draw(&mut secondary, &RAMP, GREEN);
    let secondary = secondary.end().unwrap();
    // One secondary buffer serves passes of any format.
    for format in [Format::D32Sfloat, Format::D16Unorm] {
        let target = Target::with_depth(format);
        target.render(|cmd| {
            cmd.set_depth_clamp_enable(true);
            draw(cmd, &flat(0.0), RED);
            cmd.execute_commands(&secondary).unwrap();
            bind_defaults(cmd);
            draw(cmd, &flat(0.5), BLUE);
        });
        target.assert_rows("RRGGBBRR");
    }
}
