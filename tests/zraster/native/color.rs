//! Blending, write masks, colour formats, several attachments and multisampling.

use zraster::native::Tolerance;
use zraster::{
    ClearColor, ColorBlendEquation, ColorComponents, CommandBuffer, CommandEncoder, Format, LoadOp,
    RenderingInfo, SampleCount, Viewport,
};

use super::check::{Cleared, SIDE, assert_agrees, target, vertices};
use crate::common::{
    BLEND_FACTORS, BLEND_OPS, OVER, Target, bind_defaults, bind_vertices, device, draw_vertices, flat,
    programs, with_fragment,
};

programs! {
    fn integer = with_fragment(
        "@fragment fn main(@builtin(position) at: vec4f) -> @location(0) u32 { return u32(at.x) * 0x3000001 + u32(at.y); }"
    );
    fn four_outputs = with_fragment(
        "struct Out { @location(0) a: vec4f, @location(1) b: vec4f, @location(2) c: f32, @location(3) d: u32 }
        @fragment fn main(@builtin(position) at: vec4f, @location(0) color: vec4f) -> Out {
            return Out(color, color.wzyx * 3.0, -color.g, u32(at.x) + 1);
        }"
    );
}

fn pass(info: &RenderingInfo, draws: impl FnOnce(&mut CommandEncoder)) -> CommandBuffer {
    let mut cmd = device().begin_commands();
    cmd.begin_rendering(info).unwrap();
    bind_defaults(&mut cmd);
    draws(&mut cmd);
    cmd.end_rendering().unwrap();
    cmd.end().unwrap()
}

/// In each cell of a grid, draws one gradient, and then another under the state that `set` makes.
fn layered_cells(target: &Target, count: u32, set: impl Fn(&mut CommandEncoder, usize)) -> CommandBuffer {
    let colors = vertices(1, 6);
    let both: Vec<_> = (0..6).map(|index| [flat(0.5)[index % 3], colors[index][1]]).collect();
    target.record(|cmd| {
        bind_vertices(cmd, &both);
        cmd.set_depth_compare_op(zraster::CompareOp::Always);
        cmd.set_blend_constants([0.2, 0.9, 0.5, 0.7]).unwrap();
        for cell in 0..count {
            let [x, y] = [cell % 8, cell / 8].map(|at| (at * 8) as f32);
            cmd.set_viewport(Viewport { x, y, ..Viewport::new(8, 8) }).unwrap();
            cmd.set_color_blend_enable(0, false).unwrap();
            cmd.set_color_write_mask(0, ColorComponents::all()).unwrap();
            cmd.draw(0..3, 0..1).unwrap();
            set(cmd, cell as usize);
            cmd.draw(3..6, 0..1).unwrap();
        }
    })
}

fn blend(cmd: &mut CommandEncoder, attachment: u32, equation: ColorBlendEquation) {
    cmd.set_color_blend_enable(attachment, true).unwrap();
    cmd.set_color_blend_equation(attachment, equation).unwrap();
}

#[test]
fn every_blend_factor_in_every_place_and_every_op_agree() {
    // The first 15 cells add, so each factor counts in each place. The rest go through the other ops.
    let equation = |cell: usize| {
        let [color_blend_op, alpha_blend_op] =
            [cell, cell + 2].map(|at| BLEND_OPS[if cell < 15 { 0 } else { at % 5 }]);
        let factor = |shift: usize| BLEND_FACTORS[(cell + shift + cell / 15) % 15];
        ColorBlendEquation {
            src_color_blend_factor: factor(0),
            dst_color_blend_factor: factor(4),
            color_blend_op,
            src_alpha_blend_factor: factor(7),
            dst_alpha_blend_factor: factor(13),
            alpha_blend_op,
        }
    };
    // In 8 bits, a driver may round the source, the destination and both products before it adds.
    for (format, tolerance) in [(Format::R32G32B32A32Sfloat, 1e-5), (Format::R8G8B8A8Unorm, 2.0 / 255.0)] {
        let target = Target::new(device(), [SIDE; 2], format, Format::D32Sfloat);
        let commands = layered_cells(&target, 25, |cmd, cell| blend(cmd, 0, equation(cell)));
        assert_agrees(format, &commands, &[&target.color], Tolerance::new().color(tolerance), 24 * 64);
    }
}

#[test]
fn every_write_mask_agrees() {
    let target = target();
    let commands = layered_cells(&target, 16, |cmd, cell| {
        cmd.set_color_write_mask(0, ColorComponents::from_bits(cell as u32).unwrap()).unwrap();
    });
    target.assert_native("masks", &commands, 16 * 64);
}

#[test]
fn the_usual_colour_formats_clear_store_and_blend_alike() {
    use Format::*;
    let eight_bit =
        [R8G8B8A8Unorm, R8G8B8A8Srgb, B8G8R8A8Unorm, B8G8R8A8Srgb].map(|format| (format, 2.0 / 255.0));
    // A half float has 11 bits, and may be rounded either way, once in each layer.
    let floats = [(R16G16B16A16Sfloat, 2.0 / 2048.0), (R32Sfloat, 1e-4), (R32G32B32A32Sfloat, 1e-4)];
    for (format, tolerance) in eight_bit.into_iter().chain(floats) {
        let image = device().create_image(format, SIDE, SIDE).unwrap();
        let color = ClearColor::Float([0.1, 0.3, 0.6, 0.8]);
        let commands = pass(&RenderingInfo::new().color(&image, LoadOp::Clear(color)), |cmd| {
            draw_vertices(cmd, &vertices(2, 24));
            blend(cmd, 0, OVER);
            draw_vertices(cmd, &vertices(3, 6));
        });
        let (cleared, tolerance) = (Cleared { color, ..Cleared::USUAL }, Tolerance::new().color(tolerance));
        cleared.assert_agrees(format, &commands, &[&image], tolerance, 1500);
    }
}

#[test]
fn an_integer_attachment_holds_the_same_bits() {
    let image = device().create_image(Format::R32Uint, SIDE, SIDE).unwrap();
    let color = ClearColor::Uint([0xdead_beef; 4]);
    let commands = pass(&RenderingInfo::new().color(&image, LoadOp::Clear(color)), |cmd| {
        cmd.bind_shaders(&integer().0, Some(&integer().1)).unwrap();
        draw_vertices(cmd, &vertices(4, 24));
    });
    Cleared { color, ..Cleared::USUAL }.assert_agrees(
        "integer",
        &commands,
        &[&image],
        Tolerance::new(),
        1500,
    );
}

#[test]
fn four_attachments_each_follow_their_own_state() {
    let formats = [Format::B8G8R8A8Unorm, Format::R16G16B16A16Sfloat, Format::R32Sfloat, Format::R32Uint];
    let [a, b, c, d] = formats.map(|format| device().create_image(format, SIDE, SIDE).unwrap());
    let info =
        RenderingInfo::new().clear_color(&a, [0.0; 4]).clear_color(&b, [0.0; 4]).clear_color(&c, [0.0; 4]);
    let commands = pass(&info.color(&d, LoadOp::Clear(ClearColor::Uint([0; 4]))), |cmd| {
        cmd.bind_shaders(&four_outputs().0, Some(&four_outputs().1)).unwrap();
        cmd.set_color_write_mask(1, ColorComponents::R | ColorComponents::A).unwrap();
        blend(cmd, 2, crate::common::ADD);
        draw_vertices(cmd, &vertices(5, 30));
        // This shader has no output for the last three, which stay as they are.
        bind_defaults(cmd);
        draw_vertices(cmd, &vertices(6, 6));
    });
    assert_agrees("four", &commands, &[&a, &b, &c, &d], Tolerance::new(), 1000);
}

#[test]
fn four_samples_and_their_resolves_agree() {
    let formats = [Format::R8G8B8A8Unorm, Format::D32SfloatS8Uint];
    let [color, depth] = formats
        .map(|format| device().create_multisampled_image(format, SIDE, SIDE, SampleCount::Four).unwrap());
    let resolved = target();
    // Depth slopes along y only, because SwiftShader's is wrong at a sample's offset in x.
    let mut geometry = vertices(7, 30);
    for (index, [[_, y, z, w], _]) in geometry.iter_mut().enumerate() {
        *z = 0.5 * *w + (0.083 * (index / 3) as f32 - 0.37) * *y + 0.0113 * (index / 3 % 4) as f32 * *w;
    }
    let info = RenderingInfo::new()
        .resolved_color(&color, LoadOp::Clear([0.0; 4].into()), &resolved.color)
        .clear_depth_stencil(&depth, 1.0, 0)
        .resolve_depth(&resolved.depth);
    let commands = pass(&info, |cmd| {
        let count =
            zraster::StencilOps { pass_op: zraster::StencilOp::IncrementAndWrap, ..Default::default() };
        cmd.set_stencil_test_enable(true);
        cmd.set_stencil_op(zraster::StencilFace::FrontAndBack, count);
        draw_vertices(cmd, &geometry);
    });
    assert_agrees("samples", &commands, &[&color, &depth], Tolerance::new(), 4000);
    assert_agrees("resolves", &commands, &[&resolved.color, &resolved.depth], Tolerance::new(), 1000);
}
