//! One descriptor under several declarations, and one image behind several descriptors or in an attachment.

use zraster::{
    ColorComponents, CompareOp, Filter, Format, Image, ImageAspects, ImageInfo, LoadOp, RenderingInfo,
    Result, Sampled, Sampler, Shader,
};

use super::images::{glsl, image};
use crate::common::{RED, assert_breaks, bind_defaults, bind_vertices, colored, device, flat, pass_through};
use crate::shaders::canvas::Canvas;

#[test]
fn only_the_declaration_that_is_read_must_fit_its_descriptor() {
    let shader = glsl(
        "layout(push_constant) uniform Choice { int kind; };
        layout(binding = 0) uniform sampler2D plane; layout(binding = 0) uniform sampler3D volume;
        layout(binding = 0) uniform samplerCube cube; layout(binding = 0) uniform usampler2D integers;
        layout(binding = 0) uniform sampler2DMS samples; layout(binding = 0) uniform sampler2DShadow shadow;",
        "switch (kind) {
            case 0: color = texture(plane, p); break;
            case 1: color = texture(volume, p.xyy); break;
            case 2: color = vec4(texture(shadow, vec3(p, 0.25))); break;
            case 3: color = texture(cube, p.xyy); break;
            case 4: color = vec4(texture(integers, p)); break;
            default: color = texelFetch(samples, at, 1);
        }",
    );
    let texture = |info| Sampled::from(&device().create_texture_with(&info, &[255_u8, 0, 255, 0]).unwrap());
    let (plane, linear) = (ImageInfo::new(Format::R8G8B8A8Unorm, 1, 1), Sampler::new(Filter::Linear));
    let depth = Sampled::from(&image(ImageInfo::new(Format::D32Sfloat, 1, 1), &[0.5_f32]));
    let cases = [
        (texture(plane), linear, [1.0, 0.0, 1.0, 0.0]),
        (texture(ImageInfo::new_3d(Format::R8G8B8A8Unorm, 1, 1, 1)), linear, [1.0, 0.0, 1.0, 0.0]),
        (depth, linear.compare_op(CompareOp::Less), [1.0; 4]),
    ];
    for (kind, (sampled, sampler, expected)) in (0_u32..).zip(cases) {
        let draw = Canvas::new(&shader, |cmd| {
            cmd.bind_texture(0, 0, sampled).unwrap();
            cmd.bind_sampler(0, 0, sampler).unwrap();
            cmd.push_constants(0, &[kind]).unwrap();
        });
        draw.without_native().expect(|_, _| expected);
    }
}

#[test]
fn storage_images_and_texel_buffers_may_be_declared_with_several_types() {
    let shader = glsl(
        "layout(constant_id = 0) const bool OTHER = false;
        layout(binding = 0, r32f) uniform image2D plane; layout(binding = 0, r32ui) uniform uimage3D volume;
        layout(binding = 1) uniform samplerBuffer floats; layout(binding = 1) uniform isamplerBuffer integers;",
        "if (OTHER) { color = vec4(imageAtomicAdd(volume, ivec3(0), 1), texelFetch(integers, 0).xyz); }
        else { color = vec4(imageLoad(plane, ivec2(0)).r, texelFetch(floats, 0).r, 0, 0); }",
    );
    let draw = Canvas::new(&shader, |cmd| {
        cmd.bind_storage_image(0, 0, 0, &image(ImageInfo::new(Format::R32Sfloat, 1, 1), &[2.0_f32])).unwrap();
        cmd.bind_texel_buffer(0, 1, 0, &device().create_buffer(&[3.0_f32]).unwrap(), Format::R32Sfloat)
            .unwrap();
    });
    draw.without_native().expect(|_, _| [2.0, 3.0, 0.0, 0.0]);
}

#[test]
fn a_descriptor_that_fits_none_of_its_declarations_is_refused() {
    let shader = glsl(
        "layout(binding = 0) uniform sampler2DArray layers; layout(binding = 0) uniform sampler3D volume;",
        "color = at.x > 9 ? texture(layers, p.xyy) : texture(volume, p.xyy);",
    );
    let info = RenderingInfo::new().color(&floats(1, 1), LoadOp::Load);
    assert_breaks(draw_reading(&shader, &info, &floats(1, 1), true), "vkCmdDraw-viewType-07752");
}

#[test]
fn an_image_in_a_branch_that_a_constant_rules_out_need_not_fit() {
    let bodies = [
        "if (KIND == 1) { color = texture(volume, p.xyy); } else { color = vec4(2); }",
        "switch (KIND) { case 1: color = texture(volume, p.xyy); break; default: color = vec4(2); }",
        "if (KIND != 1) { color = vec4(2); return; } color = texture(volume, p.xyy);",
    ];
    for (body, kind) in bodies.into_iter().flat_map(|body| [(body, 0), (body, 1)]) {
        let declarations =
            "layout(binding = 0) uniform sampler3D volume; layout(constant_id = 0) const int KIND";
        let (shader, color) = (glsl(&format!("{declarations} = {kind};"), body), floats(1, 1));
        // The attachment itself fills the binding.
        let result = draw_reading(&shader, &RenderingInfo::new().color(&color, LoadOp::Load), &color, true);
        if kind == 1 {
            assert_breaks(result, "vkCmdDraw-viewType-07752");
        } else {
            result.unwrap();
            assert_eq!(texels(&color), [2.0]);
        }
    }
}

#[test]
fn stores_through_overlapping_views_and_texel_buffers_all_arrive() {
    let shader = glsl(
        "layout(binding = 0, r32ui) uniform uimage2DArray both; layout(binding = 1, r32ui) uniform uimage2D last;
        layout(binding = 2, r32ui) uniform uimageBuffer all; layout(binding = 3, r32ui) uniform uimageBuffer rest;",
        "imageStore(both, ivec3(0, 0, 1), uvec4(7)); imageStore(last, ivec2(1, 0), uvec4(9));
        imageAtomicAdd(both, ivec3(2, 0, 1), 1); imageAtomicAdd(last, ivec2(2, 0), 100);
        imageAtomicAdd(all, 64, 1); imageAtomicAdd(rest, 0, 100);
        color = vec4(1);",
    );
    let layers = image(ImageInfo::new(Format::R32Uint, 3, 1).array_layers(2), &[0_u32; 6]);
    let words = device().create_buffer(&[0_u32; 65]).unwrap();
    let draw = Canvas::new(&shader, |cmd| {
        cmd.bind_storage_image(0, 0, 0, &layers).unwrap();
        cmd.bind_storage_image(0, 1, 0, &layers.layer(1).unwrap()).unwrap();
        cmd.bind_texel_buffer(0, 2, 0, &words, Format::R32Uint).unwrap();
        cmd.bind_texel_buffer(0, 3, 0, words.slice(256..), Format::R32Uint).unwrap();
    });
    draw.expect(|_, _| [1.0; 4]);
    assert_eq!(
        bytemuck::pod_collect_to_vec::<u8, u32>(&layers.read_texels().unwrap()),
        [0, 0, 0, 7, 9, 6464]
    );
    assert_eq!(words.read::<u32>().unwrap()[64], 6464);
}

/// Zeros, with 1x1 in the last level.
fn floats(levels: u32, layers: u32) -> Image {
    let side = 1 << (levels - 1);
    let info = ImageInfo::new(Format::R32Sfloat, side, side).mip_levels(levels);
    device().create_image_with(&if layers > 1 { info.array_layers(layers) } else { info }).unwrap()
}

/// Draws over all of a pass, with depth writes on and `read` at binding 0.
fn draw_reading(shader: &Shader, info: &RenderingInfo, read: &Image, writes_color: bool) -> Result<()> {
    let mut cmd = device().begin_commands();
    cmd.begin_rendering(info)?;
    bind_defaults(&mut cmd);
    cmd.bind_shaders(&pass_through().0, Some(shader))?;
    cmd.bind_texture(0, 0, read)?;
    cmd.bind_sampler(0, 0, Sampler::new(Filter::Nearest))?;
    cmd.set_color_write_mask(
        0,
        if writes_color { ColorComponents::all() } else { ColorComponents::empty() },
    )?;
    crate::shaders::canvas::test_and_write_depth(&mut cmd, CompareOp::Always);
    bind_vertices(&mut cmd, &colored(&flat(0.5), RED));
    cmd.draw(0..3, 0..1)?;
    cmd.end_rendering()?;
    device().submit(&cmd.end()?)
}

fn texels(image: &Image) -> Vec<f32> {
    bytemuck::pod_collect_to_vec(&image.read_texels().unwrap())
}

#[test]
fn a_view_may_include_the_attachment_if_it_has_other_levels_or_layers() -> Result<()> {
    let onto = |image: &Image| RenderingInfo::new().color(image, LoadOp::Load);
    let (chain, layers) = (floats(2, 1), floats(1, 2));
    chain.write_texels(&[1.0_f32, 2.0, 3.0, 4.0, 0.0])?;
    let from_level =
        glsl("layout(binding = 0) uniform sampler2D t;", "color = texelFetch(t, ivec2(1), 0) + 1;");
    draw_reading(&from_level, &onto(&chain.level(1)?), &chain, true)?;
    assert_eq!(texels(&chain), [1.0, 2.0, 3.0, 4.0, 5.0]);

    layers.write_texels(&[0.0_f32, 6.0])?;
    let from_layer = glsl(
        "layout(binding = 0) uniform sampler2DArray t;",
        "color = texelFetch(t, ivec3(0, 0, textureSize(t, 0).z - 1), 0) + 1;",
    );
    draw_reading(&from_layer, &onto(&layers.layer(0)?), &layers, true)?;
    assert_eq!(texels(&layers), [7.0, 6.0]);
    // A pass of one layer leaves the second layer of its attachment alone.
    layers.layer(1)?.write_texels(&[8.0_f32])?;
    draw_reading(&from_layer, &onto(&layers), &layers.layers(1..)?, true)?;
    assert_eq!(texels(&layers), [9.0, 8.0]);
    assert_breaks(draw_reading(&from_layer, &onto(&layers).layers(2), &layers, true), "vkCmdDraw-None-12338");
    Ok(())
}

#[test]
fn what_a_draw_cannot_write_of_its_attachments_may_be_sampled() -> Result<()> {
    let shader = glsl(
        "layout(binding = 0) uniform sampler2D t;",
        "color = texelFetch(t, at, 0); gl_FragDepth = color.r / 2;",
    );
    let (color, both) = (floats(1, 1), device().create_image(Format::D32SfloatS8Uint, 1, 1)?);
    let (info, depth) = (RenderingInfo::new().color(&color, LoadOp::Load), both.aspect(ImageAspects::DEPTH)?);
    color.write_texels(&[0.5_f32])?;
    draw_reading(&shader, &info.clone().depth_stencil(&both, LoadOp::Load, LoadOp::Load), &color, false)?;
    assert_eq!(texels(&depth), [0.25]);
    draw_reading(&shader, &info.stencil_only(&both, LoadOp::Load), &both, true)?;
    assert_eq!(texels(&color), [0.25]);
    Ok(())
}

#[test]
fn an_output_of_another_type_gives_its_bits_and_leaves_the_other_attachments_right() -> Result<()> {
    let shader = glsl(
        "layout(location = 1) out int id; layout(location = 2) out float half_;",
        "color = vec4(3); id = -2; half_ = 0.5;",
    );
    let (color, id, half) = (floats(1, 1), image(ImageInfo::new(Format::R32Uint, 1, 1), &[0]), floats(1, 1));
    let attachments = [&color, &id, &half.reinterpret(Format::R32Sint)?];
    let info = attachments.iter().fold(RenderingInfo::new(), |info, image| info.color(image, LoadOp::Load));
    draw_reading(&shader, &info, &floats(1, 1), true)?;
    assert_eq!([texels(&color), texels(&half)], [[3.0], [0.5]]);
    assert_eq!(id.read_texels()?, (-2_i32).to_le_bytes());
    Ok(())
}
