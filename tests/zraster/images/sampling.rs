//! What shaders see of images: formats, views, and contents that have changed.

use zraster::{
    ClearColor, CommandBuffer, Filter, Format, Image, ImageAspects, ImageInfo, ImageViewType, RenderingInfo,
    Sampled, Sampler, Shader, Swizzle,
};

use super::model::{Model, SAMPLE};
use super::{blank, create, filled, random_bytes, run, texels};
use crate::common::*;

/// A shader that writes the bits of `expression` for the pixel in column `x`, from the texture `t`.
fn reader(texture: &str, expression: &str) -> (Shader, Shader) {
    with_fragment(&format!(
        "@group(0) @binding(0) var t: {texture}; @group(0) @binding(1) var s: sampler;
        @fragment fn main(@builtin(position) position: vec4f) -> @location(0) vec4u {{
            let x = i32(position.x);
            return bitcast<vec4u>({expression});
        }}"
    ))
}

programs! {
    fn floats = reader("texture_2d<f32>", "textureLoad(t, vec2(x, 0), 0)");
    fn uints = reader("texture_2d<u32>", "textureLoad(t, vec2(x, 0), 0)");
    fn sints = reader("texture_2d<i32>", "textureLoad(t, vec2(x, 0), 0)");
    /// Columns go through three layers, and then through the levels.
    fn slices = reader("texture_2d_array<f32>", "textureLoad(t, vec2(0), x % 3, x / 3)");
}

fn add_read(
    cmd: &mut zraster::CommandEncoder,
    shaders: &(Shader, Shader),
    source: Sampled,
    width: u32,
) -> Image {
    let seen = blank(Format::R32G32B32A32Uint, width, 1);
    cmd.begin_rendering(&RenderingInfo::new().color(&seen, zraster::LoadOp::Load)).unwrap();
    bind_defaults(cmd);
    cmd.bind_shaders(&shaders.0, Some(&shaders.1)).unwrap();
    cmd.bind_texture(0, 0, source).unwrap();
    cmd.bind_sampler(0, 1, Sampler::new(Filter::Nearest)).unwrap();
    draw(cmd, &flat(0.5), RED);
    cmd.end_rendering().unwrap();
    seen
}

fn recorded_read(
    shaders: &(Shader, Shader),
    source: impl Into<Sampled>,
    width: u32,
) -> (CommandBuffer, Image) {
    let mut cmd = device().begin_commands();
    let seen = add_read(&mut cmd, shaders, source.into(), width);
    (cmd.end().unwrap(), seen)
}

fn read<T: bytemuck::Pod>(shaders: &(Shader, Shader), source: impl Into<Sampled>, width: u32) -> Vec<[T; 4]> {
    let (commands, seen) = recorded_read(shaders, source, width);
    device().submit(&commands).unwrap();
    texels(&seen)
}

fn reds(seen: &Image) -> Vec<f32> {
    texels::<[f32; 4]>(seen).iter().map(|texel| texel[0]).collect()
}

#[test]
fn shaders_read_images_and_textures_as_their_formats_say() {
    for model in SAMPLE.into_iter().chain([Format::E5B9G9R9Ufloat]).map(Model::of) {
        let shaders = match model.numeric.as_str() {
            "Uint" => uints(),
            "Sint" => sints(),
            _ => floats(),
        };
        // Finite and normal values, as an adapter's own sampler may flush the others.
        let bytes: Vec<u8> = match model.numeric.as_str() {
            "Sfloat" | "Ufloat" => {
                random_bytes(64 * model.bytes, 1).iter().map(|byte| byte & 0x9a | 0x21).collect()
            }
            _ => random_bytes(64 * model.bytes, 1),
        };
        let texture = device().create_texture_with(&ImageInfo::new(model.format, 64, 1), &bytes).unwrap();
        let image = filled(ImageInfo::new(model.format, 64, 1), &bytes);
        // The adapter decodes sRGB, and need only be near.
        let tolerance = if model.numeric == "Srgb" { 0.04 } else { 2e-5 };
        for source in [Sampled::from(&texture), Sampled::from(&image)] {
            for (texel, bits) in bytes.chunks(model.bytes).zip(read(shaders, source, 64)) {
                model.assert_reads(texel, bits, tolerance);
            }
        }
    }
}

#[test]
fn a_view_chooses_the_aspect_the_swizzle_and_the_format() {
    let both = blank(Format::D16UnormS8Uint, 1, 1);
    run(|cmd| cmd.clear_depth_stencil_image(&both, 0.2, 200));
    assert_eq!(read::<f32>(floats(), &both, 1), [[0.2, 0.0, 0.0, 1.0]]);
    assert_eq!(read::<u32>(uints(), &both.aspect(ImageAspects::STENCIL).unwrap(), 1), [[200, 0, 0, 1]]);
    let pair = filled(ImageInfo::new(Format::R16G16Sint, 1, 1), &[-5_i16, 6]);
    let swizzled = pair.swizzle([Swizzle::One, Swizzle::G, Swizzle::R, Swizzle::Zero]).unwrap();
    assert_eq!(read::<i32>(sints(), &swizzled, 1), [[1, 6, -5, 0]]);
    assert_eq!(read::<u32>(uints(), &pair.reinterpret(Format::R32Uint).unwrap(), 1), [[0x6_fffb, 0, 0, 1]]);
}

#[test]
fn a_texture_of_depth_is_made_from_its_codes() {
    let info = |format| ImageInfo::new(format, 1, 1).array_layers(3);
    let d16 = device().create_texture_with(&info(Format::D16Unorm), &[0_u16, 13107, 65535]).unwrap();
    let d24 = device()
        .create_texture_with(&info(Format::D24UnormS8Uint), &[0xff00_0000_u32, 0x33_3333, !0])
        .unwrap();
    for texture in [d16, d24] {
        assert_eq!(read::<f32>(slices(), &texture, 3), [0.0, 0.2, 1.0].map(|depth| [depth, 0.0, 0.0, 1.0]));
    }
}

#[test]
fn passes_draw_to_each_level_and_layer_and_a_shader_samples_the_whole() {
    let info = |format| ImageInfo::new(format, 20, 12).array_layers(4).mip_levels(3);
    let (colors, depths) = (create(info(Format::R32Sfloat)), create(info(Format::D32Sfloat)));
    let value = |level: u32, layer: u32| (4 * level + layer) as f32 / 16.0;
    let mut cmd = device().begin_commands();
    for (level, layer) in combinations!(level in 0..3, layer in 0..4) {
        let [color, depth] =
            [&colors, &depths].map(|image| image.level(level).unwrap().layer(layer).unwrap());
        cmd.begin_rendering(
            &RenderingInfo::new().clear_color(&color, [9.0; 4]).clear_depth_stencil(&depth, 1.0, 0),
        )
        .unwrap();
        bind_defaults(&mut cmd);
        draw(&mut cmd, &flat(value(level, layer)), [value(level, layer); 4]);
        cmd.end_rendering().unwrap();
    }
    let seen = [&colors, &depths].map(|image| {
        add_read(&mut cmd, slices(), (&image.levels(1..).unwrap().layers(1..).unwrap()).into(), 6)
    });
    device().submit(&cmd.end().unwrap()).unwrap();
    let expected: Vec<_> = (0..6).map(|x| value(1 + x / 3, 1 + x % 3)).collect();
    assert_eq!(seen.each_ref().map(reds), [expected.clone(), expected]);
    let all =
        (0..3).flat_map(|level| (0..4).flat_map(move |layer| vec![value(level, layer); 240 >> (2 * level)]));
    assert_eq!(texels::<f32>(&colors), all.collect::<Vec<_>>());
}

#[test]
fn layers_are_sampled_as_a_cube_and_depths_as_a_volume() {
    let layers = filled(
        ImageInfo::new(Format::R32Sfloat, 1, 1).array_layers(7),
        &[9.0_f32, 0.0, 1.0, 2.0, 3.0, 4.0, 5.0],
    );
    let cube = layers.layers(1..).unwrap().view_as(ImageViewType::Cube).unwrap();
    let direction = "vec3f(vec3(x / 2) == vec3(0, 1, 2)) * f32(1 - x % 2 * 2)";
    let faces = reader("texture_cube<f32>", &format!("textureSampleLevel(t, s, {direction}, 0.0)"));
    assert_eq!(
        Vec::from_iter(read::<f32>(&faces, &cube, 6).iter().map(|texel| texel[0] as u8)),
        [0, 1, 2, 3, 4, 5]
    );

    let volume = create(ImageInfo::new_3d(Format::R32Uint, 2, 2, 6).mip_levels(2));
    run(|cmd| cmd.clear_color_image(&volume.level(1)?.layer(2)?, ClearColor::Uint([8; 4])));
    let depths = reader("texture_3d<u32>", "textureLoad(t, vec3(0, 0, x), 1)");
    assert_eq!(Vec::from_iter(read::<u32>(&depths, &volume, 3).iter().map(|texel| texel[0])), [0, 0, 8]);
}

#[test]
fn a_command_buffer_sees_each_change_between_its_submissions() {
    let image = create(ImageInfo::new(Format::R32Sfloat, 1, 1).array_layers(3));
    let (commands, seen) = recorded_read(slices(), &image, 3);
    let sees = |expected: [f32; 3]| {
        device().submit(&commands).unwrap();
        assert_eq!(reds(&seen), expected);
    };
    let clear = |layer, value| {
        let mut cmd = device().begin_commands();
        cmd.clear_color_image(&image.layer(layer).unwrap(), [value; 4]).unwrap();
        cmd.end().unwrap()
    };
    sees([0.0; 3]);
    image.layer(0).unwrap().write_texels(&[1.0_f32]).unwrap();
    sees([1.0, 0.0, 0.0]);
    device().submit(&clear(1, 2.0)).unwrap();
    sees([1.0, 2.0, 0.0]);

    // The caller submits this encoder only after another frame.
    let mut encoder = device().wgpu_device().create_command_encoder(&Default::default());
    device().encode(&clear(2, 3.0), &mut encoder).unwrap();
    sees([1.0, 2.0, 0.0]);
    device().wgpu_queue().submit([encoder.finish()]);
    sees([1.0, 2.0, 3.0]);
}

#[test]
fn each_read_within_a_command_buffer_sees_the_writes_before_it() {
    let image = filled(ImageInfo::new(Format::R32Sfloat, 1, 1).array_layers(3), &[1.0_f32, 2.0, 3.0]);
    let mut cmd = device().begin_commands();
    let before = add_read(&mut cmd, slices(), (&image).into(), 3);
    cmd.copy_image(&image.layer(1).unwrap(), &image.layer(0).unwrap()).unwrap();
    cmd.copy_image(&image.layer(2).unwrap(), &image.layer(1).unwrap()).unwrap();
    let after = add_read(&mut cmd, slices(), (&image).into(), 3);
    let commands = cmd.end().unwrap();
    for expected in [[[1.0, 2.0, 3.0], [2.0, 3.0, 3.0]], [[2.0, 3.0, 3.0], [3.0; 3]]] {
        device().submit(&commands).unwrap();
        assert_eq!([&before, &after].map(reds), expected);
    }
}
