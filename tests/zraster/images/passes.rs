//! Passes over part of their attachments, with gaps, and in every kind of format.

use zraster::{
    BlendFactor, BlendOp, ClearColor, ColorBlendEquation, ColorComponents, CommandEncoder, CompareOp, Filter,
    Format, Image, ImageAspects, ImageInfo, LoadOp, Rect2D, RenderingInfo, SampleCount, StencilFace,
    StencilOp, StencilOps,
};

use super::model::{Model, SAMPLE};
use super::{blank, create, filled, run, texels};
use crate::common::*;

fn render(info: &RenderingInfo, commands: impl FnOnce(&mut CommandEncoder)) {
    Target::small().render_to(info, commands);
}

/// Whether each pixel of an image of `extent` lies in `area`.
fn inside([width, height]: [u32; 2], area: Rect2D) -> impl Iterator<Item = bool> {
    let within = move |x: u32, y: u32| {
        x.wrapping_sub(area.x as u32) < area.width && y.wrapping_sub(area.y as u32) < area.height
    };
    (0..height).flat_map(move |y| (0..width).map(move |x| within(x, y)))
}

#[test]
fn clears_draws_and_resolves_stay_within_the_render_area() {
    let area = Rect2D { x: 3, y: 2, width: 6, height: 9 };
    for samples in [SampleCount::One, SampleCount::Four] {
        let image = |format, width, height| create(ImageInfo::new(format, width, height).samples(samples));
        let (color, depth) = (image(Format::R8G8B8A8Unorm, 70, 11), image(Format::D32Sfloat, 10, 19));
        let seen = if samples == SampleCount::One { color.clone() } else { blank(color.format(), 9, 12) };
        for drawn in [false, true] {
            run(|cmd| {
                cmd.clear_color_image(&color, RED)?;
                cmd.clear_color_image(&seen, RED)?;
                cmd.clear_depth_image(&depth, 0.75)
            });
            let (info, load) = (
                RenderingInfo::new().clear_depth_stencil(&depth, 1.0, 0).render_area(area),
                LoadOp::Clear(BLUE.into()),
            );
            let info = if seen == color {
                info.color(&color, load)
            } else {
                info.resolved_color(&color, load, &seen)
            };
            render(&info, |cmd| draw(cmd, &flat(0.5)[..3 * usize::from(drawn)], GREEN));

            let (new_color, new_depth) =
                if drawn { ([0, 255, 0, 255], 0.5) } else { ([0, 0, 255, 255], 1.0) };
            let colors =
                inside(seen.extent(), area).map(|inside| if inside { new_color } else { [255, 0, 0, 255] });
            assert_eq!(texels::<[u8; 4]>(&seen), Vec::from_iter(colors));
            let depths = inside(depth.extent(), area).map(|inside| if inside { new_depth } else { 0.75 });
            assert_eq!(
                texels::<f32>(&depth),
                Vec::from_iter(depths.flat_map(|depth| vec![depth; samples as usize]))
            );
        }
    }
}

#[test]
fn a_pass_without_attachments_rasterizes_its_render_area() {
    let pool = device().create_query_pool(1).unwrap();
    for samples in [SampleCount::One, SampleCount::Four] {
        render(
            &RenderingInfo::new().render_area(Rect2D { x: 2, y: 1, width: 3, height: 5 }).samples(samples),
            |cmd| {
                cmd.begin_query(&pool, 0).unwrap();
                draw(cmd, &flat(0.5), RED);
                cmd.end_query().unwrap();
            },
        );
        assert_eq!(pool.read().unwrap(), [15 * samples as u64]);
    }
}

#[test]
fn an_output_without_an_attachment_is_dropped_and_the_others_keep_their_places() {
    let (vertex, fragment) = with_fragment(
        "struct Outputs { @location(0) a: f32, @location(1) b: f32, @location(2) c: f32, @location(3) d: f32 }
        @fragment fn main() -> Outputs { return Outputs(1, 2, 3, 4); }",
    );
    let [b, d] = [(); 2].map(|()| blank(Format::R32Sfloat, 1, 1));
    render(
        &RenderingInfo::new()
            .unused_color()
            .clear_color(&b, [10.0; 4])
            .unused_color()
            .clear_color(&d, [20.0; 4]),
        |cmd| {
            cmd.bind_shaders(&vertex, Some(&fragment)).unwrap();
            cmd.set_color_blend_enable(3, true).unwrap();
            cmd.set_color_blend_equation(3, ColorBlendEquation::ADDITIVE).unwrap();
            draw(cmd, &flat(0.5), RED);
        },
    );
    assert_eq!([&b, &d].map(texels::<f32>), [[2.0], [24.0]]);
}

/// Draws twice behind the stored depth. Each draw that passes adds one to the stencil.
fn count_in_stencil(cmd: &mut CommandEncoder) {
    let ops = StencilOps {
        fail_op: StencilOp::Keep,
        pass_op: StencilOp::IncrementAndClamp,
        depth_fail_op: StencilOp::Zero,
        compare_op: CompareOp::Always,
    };
    cmd.set_stencil_test_enable(true);
    cmd.set_stencil_op(StencilFace::FrontAndBack, ops);
    draw(cmd, &[flat(0.5), flat(0.75)].concat(), RED);
}

#[test]
fn a_stencil_attachment_alone_has_no_depth_test() {
    for (format, depth_word) in [(Format::S8Uint, 0), (Format::D16UnormS8Uint, 13107)] {
        let image = blank(format, 1, 1);
        run(|cmd| cmd.clear_depth_stencil_image(&image, 0.2, 0));
        render(&RenderingInfo::new().stencil_only(&image, LoadOp::Clear(5)), count_in_stencil);
        assert_eq!(image.read().unwrap().words(), [depth_word, 7], "{format:?}");
    }
}

#[test]
fn a_depth_attachment_alone_leaves_the_stencil_of_its_image() {
    let image = blank(Format::D16UnormS8Uint, 1, 1);
    run(|cmd| cmd.clear_stencil_image(&image, 5));
    render(&RenderingInfo::new().clear_depth_only(&image, 1.0), count_in_stencil);
    assert_eq!(image.read().unwrap().words(), [32768, 5]);
}

#[test]
fn a_resolve_takes_only_the_aspects_of_its_view() {
    let samples = create(ImageInfo::new(Format::D16UnormS8Uint, 1, 1).samples(SampleCount::Four));
    let resolved = blank(samples.format(), 1, 1);
    let info = RenderingInfo::new().depth_stencil(&samples, LoadOp::Clear(1.0), LoadOp::Clear(3));
    render(&info.resolve_depth(&resolved.aspect(ImageAspects::STENCIL).unwrap()), |_| {});
    assert_eq!(resolved.read().unwrap().words(), [0, 3]);
}

/// Draws each texel of `colors` to a pixel of each image.
fn draw_colors(images: &[Image], colors: &Image, state: impl Fn(&mut CommandEncoder, u32)) {
    let kind = match colors.format() {
        Format::R32G32B32A32Uint => "u32",
        Format::R32G32B32A32Sint => "i32",
        _ => "f32",
    };
    let (vertex, fragment) = with_fragment(&format!(
        "@group(0) @binding(0) var t: texture_2d<{kind}>;
        alias V = vec4<{kind}>;
        struct Outputs {{ @location(0) a: V, @location(1) b: V, @location(2) c: V, @location(3) d: V }}
        @fragment fn main(@builtin(position) position: vec4f) -> Outputs {{
            let color = textureLoad(t, vec2i(position.xy), 0);
            return Outputs(color, color, color, color);
        }}"
    ));
    render(&images.iter().fold(RenderingInfo::new(), |info, image| info.color(image, LoadOp::Load)), |cmd| {
        cmd.bind_shaders(&vertex, Some(&fragment)).unwrap();
        cmd.bind_texture(0, 0, colors).unwrap();
        (0..images.len() as u32).for_each(|location| state(cmd, location));
        draw(cmd, &flat(0.5), RED);
    });
}

#[test]
fn a_draw_stores_the_nearest_code_of_each_format() {
    let models = SAMPLE.map(Model::of);
    for together in models.chunk_by(|a, b| a.widest() == b.widest()).flat_map(|kind| kind.chunks(4)) {
        let colors = together[0].colors(256);
        let images: Vec<_> = together.iter().map(|model| blank(model.format, 256, 1)).collect();
        draw_colors(&images, &filled(ImageInfo::new(together[0].widest(), 256, 1), &colors), |_, _| {});
        for (model, image) in together.iter().zip(&images) {
            for (texel, bits) in texels::<u8>(image).chunks(model.bytes).zip(&colors) {
                model.assert_nearest(texel, model.numbers(*bits));
            }
        }
    }
}

#[test]
fn blending_clamps_to_the_format_reads_a_missing_alpha_as_one_and_heeds_the_write_mask() {
    use Format::*;
    let images =
        [R5G6B5Unorm, R8G8Snorm, B10G11R11Ufloat, A2B10G10R10Unorm].map(|format| blank(format, 1, 1));
    run(|cmd| images.iter().try_for_each(|image| cmd.clear_color_image(image, ClearColor::Float([1.0; 4]))));
    let source = filled(ImageInfo::new(R32G32B32A32Sfloat, 1, 1), &[-3.0_f32, 0.0, 0.75, 2.0]);
    draw_colors(&images, &source, |cmd, location| {
        let equation =
            ColorBlendEquation::new(BlendFactor::DstAlpha, BlendFactor::One, BlendOp::ReverseSubtract);
        cmd.set_color_blend_enable(location, true).unwrap();
        cmd.set_color_blend_equation(location, equation).unwrap();
        cmd.set_color_write_mask(location, ColorComponents::all() - ColorComponents::A).unwrap();
    });
    let seen = images.each_ref().map(|image| {
        let wide = blank(R32G32B32A32Sfloat, 1, 1);
        run(|cmd| cmd.blit_image(image, &wide, Filter::Nearest));
        texels::<[f32; 4]>(&wide)[0]
    });
    assert_eq!(
        seen,
        [
            [1.0, 1.0, 8.0 / 31.0, 1.0],
            [1.0, 1.0, 0.0, 1.0],
            [4.0, 1.0, 0.25, 1.0],
            [1.0, 1.0, 256.0 / 1023.0, 1.0]
        ]
    );
}

#[test]
fn a_layered_pass_clears_and_resolves_each_of_its_layers_and_draws_to_the_first() {
    let info = ImageInfo::new(Format::R8G8B8A8Unorm, 1, 1).array_layers(4);
    let (samples, resolved) = (create(info.clone().samples(SampleCount::Four)), create(info));
    let pass = RenderingInfo::new().resolved_color(&samples, LoadOp::Clear(BLUE.into()), &resolved).layers(3);
    render(&pass, |cmd| {
        draw(cmd, &flat(0.5), RED);
        let last = zraster::ClearRect::new(Rect2D::new(1, 1)).layers(2..3);
        cmd.clear_attachments(&[zraster::ClearAttachment::Color(0, GREEN.into())], &[last]).unwrap();
    });
    assert_eq!(texels::<[u8; 4]>(&resolved), [[255, 0, 0, 255], [0, 0, 255, 255], [0, 255, 0, 255], [0; 4]]);
}
