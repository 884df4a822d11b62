//! Our own sampler, compared with the specification's formulas, and required to give one result on all adapters.
//!
//! The digests are our own output. They show that adapters agree; the model shows that the values are right.

use fastrand::Rng;
use glam::{DVec3, DVec4};
use zraster::Filter::{Linear, Nearest};
use zraster::SamplerAddressMode::{ClampToBorder, ClampToEdge, MirrorClampToEdge, MirroredRepeat, Repeat};
use zraster::{CommandEncoder, Device, Format, ImageInfo, Sampler, Shader};

use super::model::{Lookup, Shape, State, Texture};
use crate::common::{RED, Target, device, draw, flat, reproducible_device, shaders};

const SIDE: u32 = 32;

/// Runs `body` for each of 32x32 pixels, whose number it sees as `n`.
fn render(
    device: &Device,
    declarations: &str,
    body: &str,
    bind: impl FnOnce(&mut CommandEncoder),
) -> Vec<[f32; 4]> {
    let (vertex, fragment): (Shader, Shader) = shaders(&format!(
        "{declarations}
        @vertex fn vertex(@location(0) position: vec4f) -> @builtin(position) vec4f {{ return position; }}
        @fragment fn fragment(@builtin(position) p: vec4f) -> @location(0) vec4f {{
            let n = u32(p.x) + {SIDE} * u32(p.y);
            {body}
        }}"
    ));
    let target = Target::new(device, [SIDE; 2], Format::R32G32B32A32Sfloat, Format::D32Sfloat);
    target.render(|cmd| {
        cmd.bind_shaders(&vertex, Some(&fragment)).unwrap();
        bind(cmd);
        draw(cmd, &flat(0.5), RED);
    });
    target.color.read().unwrap().to_rgba32f().unwrap().pixels().map(|pixel| pixel.0).collect()
}

fn digest(pixels: &[[f32; 4]]) -> u64 {
    crate::common::digest(bytemuck::cast_slice::<f32, u32>(pixels.as_flattened()))
}

/// Samples a random texture at random places, with each of `states` in turn. `arguments` are those of
/// `textureSampleGrad` after the sampler. Returns the digest of the results.
fn compare_with_model(
    shape: Shape,
    size: [i32; 3],
    arguments: &str,
    offset: [i32; 3],
    states: &[State],
) -> u64 {
    let mut rng = Rng::with_seed(size[0] as u64);
    let mut model = Texture { shape, size, levels: Vec::new() };
    let [width, height, slices] = size.map(|side| side as u32);
    let (info, ty) = match shape {
        Shape::Layers => {
            (ImageInfo::new(Format::R8G8B8A8Unorm, width, height).array_layers(slices), "2d_array")
        }
        Shape::Volume => (ImageInfo::new_3d(Format::R8G8B8A8Unorm, width, height, slices), "3d"),
        Shape::Cubes => {
            (ImageInfo::new(Format::R8G8B8A8Unorm, width, height).cube_array(slices / 6), "cube_array")
        }
    };
    let image = device().create_image_with(&info.all_mip_levels()).unwrap();
    let mut bytes: Vec<[u8; 4]> = Vec::new();
    for level in 0..image.level_count() as usize {
        let texels: Vec<_> =
            (0..model.level_size(level).iter().product()).map(|_: i32| rng.u32(..).to_le_bytes()).collect();
        model.levels.push(texels.iter().map(|texel| DVec4::from(texel.map(f64::from)) / 255.0).collect());
        bytes.extend(texels);
    }
    image.write_texels(&bytes).unwrap();

    // Each lookup is a position with a layer, and two gradients.
    let mut vector = |scale: f32| [(); 4].map(|()| (2.0 * rng.f32() - 1.0) * scale);
    let scales =
        (0..SIDE * SIDE).map(|n| [3.0, 2.0 / (1 << (n / 7 % 6)) as f32, 2.0 / (1 << (n / 11 % 6)) as f32]);
    let lookups: Vec<_> = scales.map(|scales| scales.map(&mut vector)).collect();
    let mut declarations = format!(
        "@group(0) @binding(0) var<storage> lookups: array<mat3x4f>; @group(0) @binding(1) var t: texture_{ty}<f32>;"
    );
    let mut body = "let at = lookups[n][0]; let ddx = lookups[n][1]; let ddy = lookups[n][2];".to_owned();
    for index in 0..states.len() {
        declarations += &format!("@group(1) @binding({index}) var s{index}: sampler;");
        body += &format!(
            "if n % {} == {index} {{ return textureSampleGrad(t, s{index}, {arguments}); }}",
            states.len()
        );
    }
    let pixels = render(&reproducible_device(), &declarations, &(body + "return vec4f();"), |cmd| {
        cmd.bind_buffer(0, 0, &device().create_buffer(&lookups).unwrap()).unwrap();
        cmd.bind_texture(0, 1, &image).unwrap();
        (0..).zip(states).for_each(|(index, state)| cmd.bind_sampler(1, index, state.sampler()).unwrap());
    });
    for ((pixel, lookup), state) in pixels.iter().zip(&lookups).zip(states.iter().cycle()) {
        let [position, ddx, ddy] = lookup.map(|[x, y, z, _]| DVec3::new(x.into(), y.into(), z.into()));
        let lookup = Lookup { position, layer: lookup[0][3] as i32, offset, gradients: [ddx, ddy] };
        let (actual, expected) = (DVec4::from(pixel.map(f64::from)), model.sample(state, &lookup));
        // The level of detail is good to 1.5e-4, and the anisotropy's logarithm adds as much.
        assert!(
            actual.abs_diff_eq(expected, 3e-4),
            "{actual} is not {expected}, for {lookup:?} and {state:?}"
        );
    }
    digest(&pixels)
}

#[test]
fn filters_address_modes_and_levels_follow_the_specification() {
    let states = [
        State { modes: [Repeat, MirroredRepeat, Repeat], ..State::new(Linear, Repeat) },
        State { modes: [MirroredRepeat, Repeat, Repeat], bias: -0.75, ..State::new(Nearest, Repeat) },
        State {
            modes: [ClampToBorder, MirrorClampToEdge, Repeat],
            filters: [Nearest, Linear, Nearest],
            ..State::new(Linear, Repeat)
        },
        State {
            filters: [Linear, Nearest, Linear],
            bias: 0.5,
            lod_range: [-1.0, 1.5],
            ..State::new(Linear, ClampToEdge)
        },
        State { anisotropy: 6.5, ..State::new(Linear, Repeat) },
    ];
    let digest =
        compare_with_model(Shape::Layers, [13, 6, 2], "at.xy, i32(at.w), ddx.xy, ddy.xy", [0; 3], &states);
    assert_eq!(digest, 0x8497_8515_5244_dc81, "{digest:#x}");
}

#[test]
fn a_volume_is_filtered_along_three_axes_after_its_offset() {
    let states = [State { modes: [Repeat, ClampToBorder, MirroredRepeat], ..State::new(Linear, Repeat) }];
    let arguments = "at.xyz, ddx.xyz, ddy.xyz, vec3(-8, 1, 7)";
    let digest = compare_with_model(Shape::Volume, [5, 3, 6], arguments, [-8, 1, 7], &states);
    assert_eq!(digest, 0xb286_b6a4_6f21_74ff, "{digest:#x}");
}

#[test]
fn a_cube_is_filtered_across_its_edges_and_corners() {
    let states = [State::new(Linear, ClampToBorder), State::new(Nearest, Repeat)];
    let digest =
        compare_with_model(Shape::Cubes, [6, 6, 12], "at.xyz, i32(at.w), ddx.xyz, ddy.xyz", [0; 3], &states);
    assert_eq!(digest, 0xf730_58d1_0ad3_f0fb, "{digest:#x}");
}

#[test]
fn every_srgb_unorm_and_snorm_code_is_decoded_exactly() {
    let formats =
        [Format::R8G8B8A8Srgb, Format::R8G8B8A8Unorm, Format::R8G8B8A8Snorm, Format::A2B10G10R10Unorm];
    let declarations = (0..4).map(|k| format!("@group(0) @binding({k}) var t{k}: texture_2d<f32>;"));
    let body = "let at = vec2(n, 0);
        return vec4(textureLoad(t0, at, 0).r, textureLoad(t1, at, 0).r, textureLoad(t2, at, 0).r, textureLoad(t3, at, 0).r);";
    let pixels = render(&reproducible_device(), &declarations.collect::<String>(), body, |cmd| {
        for (binding, format) in (0..).zip(formats) {
            let texture =
                device().create_texture_with(&ImageInfo::new(format, 1024, 1), &Vec::from_iter(0..1024_u32));
            cmd.bind_texture(0, binding, &texture.unwrap()).unwrap();
        }
    });
    for (code, pixel) in (0_u32..).zip(pixels) {
        let encoded = f64::from(code % 256) / 255.0;
        let linear = if encoded <= 0.04045 { encoded / 12.92 } else { ((encoded + 0.055) / 1.055).powf(2.4) };
        let scaled = |code: f32, one: f32| (code * (1.0 / one)).max(-1.0);
        let codes = [
            scaled((code as u8).into(), 255.0),
            scaled((code as i8).into(), 127.0),
            scaled(code as f32, 1023.0),
        ];
        assert_eq!((pixel[0], &pixel[1..]), (linear as f32, &codes[..]), "code {code}");
    }
}

#[test]
fn anisotropy_keeps_the_stripes_that_a_round_footprint_blurs() {
    // Columns alternate between 0 and 1, and a pixel is one texel wide and eight high.
    let texels = [[0_u8, 255].repeat(128), vec![128; 64 + 16 + 4 + 1]].concat();
    let stripes = device()
        .create_texture_with(&ImageInfo::new(Format::R8Unorm, 16, 16).mip_levels(5), &texels)
        .unwrap();
    let declarations = "@group(0) @binding(0) var t: texture_2d<f32>;
        @group(0) @binding(1) var plain: sampler; @group(0) @binding(2) var sharp: sampler;";
    let body = "let uv = p.xy * vec2(1, 8) / 16; return vec4(textureSample(t, plain, uv).r, textureSample(t, sharp, uv).r, 0, 0);";
    let pixels = render(device(), declarations, body, |cmd| {
        let plain = Sampler::new(Linear).address_mode(Repeat);
        cmd.bind_texture(0, 0, &stripes).unwrap();
        cmd.bind_sampler(0, 1, plain).unwrap();
        cmd.bind_sampler(0, 2, plain.max_anisotropy(8.0)).unwrap();
    });
    for (n, [plain, sharp, ..]) in pixels.into_iter().enumerate() {
        assert!(
            (plain - 128.0 / 255.0).abs() < 1.0 / 255.0 && sharp == (n % 2) as f32,
            "{plain} and {sharp} at {n}"
        );
    }
}

#[test]
fn a_shadow_map_gives_the_same_bits_in_both_modes() {
    let mut rng = Rng::with_seed(2);
    let depths: Vec<f32> = (0..35).map(|_| rng.f32()).collect();
    let map = super::images::image(ImageInfo::new(Format::D32Sfloat, 7, 5), &depths);
    let declarations =
        "@group(0) @binding(0) var t: texture_depth_2d; @group(0) @binding(1) var s: sampler_comparison;";
    let [ordinary, reproduced] = [device().clone(), reproducible_device()].map(|device| {
        render(
            &device,
            declarations,
            "return vec4(textureSampleCompare(t, s, p.xy / 16 - 0.5, 0.5));",
            |cmd| {
                cmd.bind_texture(0, 0, &map).unwrap();
                cmd.bind_sampler(0, 1, Sampler::new(Linear).compare_op(zraster::CompareOp::Less)).unwrap();
            },
        )
    });
    assert!(ordinary.iter().any(|pixel| pixel[0].fract() != 0.0));
    assert_eq!(ordinary, reproduced);
}

#[test]
fn the_adapters_own_filter_would_be_noticed() {
    let mut rng = Rng::with_seed(1);
    let texels: Vec<_> = (0..64).map(|_| rng.u32(..).to_le_bytes()).collect();
    let image = device().create_image_with(&ImageInfo::new(Format::R8G8B8A8Unorm, 8, 8)).unwrap();
    image.write_texels(&texels).unwrap();
    let [ours, adapters] = [&reproducible_device(), device()].map(|device| {
        render(
            device,
            "@group(0) @binding(0) var t: texture_2d<f32>; @group(0) @binding(1) var s: sampler;",
            "return textureSampleLevel(t, s, p.xy * 0.0371, 0.0);",
            |cmd| {
                cmd.bind_texture(0, 0, &image).unwrap();
                cmd.bind_sampler(0, 1, State::new(Linear, Repeat).sampler()).unwrap();
            },
        )
    });
    // It is the same picture, so only a comparison of bits tells the two apart.
    let mut pairs = ours.as_flattened().iter().zip(adapters.as_flattened());
    assert!(pairs.all(|(ours, adapters)| (ours - adapters).abs() < 4.0 / 255.0));
    assert_ne!(digest(&ours), digest(&adapters));
}

#[test]
fn an_infinite_texel_stays_infinite_wherever_it_has_weight() {
    const INFINITY: f32 = f32::INFINITY;
    let image = device().create_image(Format::R32Sfloat, 4, 1).unwrap();
    image.write_texels(&[1.0, INFINITY, INFINITY, 3.0]).unwrap();
    // Even pixels sample the centre of a texel, and odd ones halfway to the next.
    let pixels = render(
        &reproducible_device(),
        "@group(0) @binding(0) var t: texture_2d<f32>; @group(0) @binding(1) var s: sampler;",
        "return textureSampleLevel(t, s, vec2(f32(n + 1) / 8, 0.5), 0);",
        |cmd| {
            cmd.bind_texture(0, 0, &image).unwrap();
            cmd.bind_sampler(0, 1, Sampler::new(Linear).address_mode(ClampToEdge)).unwrap();
        },
    );
    let reds: Vec<f32> = pixels[..7].iter().map(|pixel| pixel[0]).collect();
    assert_eq!(reds, [1.0, INFINITY, INFINITY, INFINITY, INFINITY, INFINITY, 3.0]);
}

/// The general path makes one loop of the samples that need no other, and moves the code between them.
#[test]
fn samples_that_share_the_samplers_code_keep_their_own_arguments_and_their_order() {
    // Texel `i` of the first texture holds `i + 1`, and of the second `100 + i`.
    let [first, second] = [1.0, 100.0].map(|start| {
        let texels = Vec::from_iter((0..64).map(|index| start + index as f32));
        device().create_texture_with(&ImageInfo::new(Format::R32Sfloat, 64, 1), &texels).unwrap()
    });
    let declarations = "
        @group(0) @binding(0) var t: texture_2d<f32>; @group(0) @binding(1) var u: texture_2d<f32>;
        @group(0) @binding(2) var s: sampler;
        fn at(index: f32) -> vec2f { return vec2f((index + 0.5) / 64.0, 0.5); }";
    let [t, u, u_first, t_ahead] = [("t", "index"), ("u", "index"), ("u", "0.0"), ("t", "index + 5.0")]
        .map(|(texture, index)| format!("textureSample({texture}, s, at({index})).x"));
    let body = format!(
        "var index = f32(n % 8); var list = vec4f();
        var sum = {t}; index += 2.0;
        list[n % 2] = {u}; let before = list.x; list.x = 7.0;
        sum = 2.0 * sum + {t}; index += 1.0;
        let last = {t} + {u_first};
        index = {t};
        return vec4f(sum, before + list.x, last, {t} + {t_ahead});"
    );
    let device = reproducible_device();
    let device = device.with_options(device.options().render_path(zraster::RenderPath::General));
    let pixels = render(&device, declarations, &body, |cmd| {
        cmd.bind_texture(0, 0, &first).unwrap();
        cmd.bind_texture(0, 1, &second).unwrap();
        cmd.bind_sampler(0, 2, Sampler::new(Nearest)).unwrap();
    });
    for (n, pixel) in pixels.iter().enumerate() {
        let i = (n % 8) as f32;
        let before = if n % 2 == 0 { 102.0 + i } else { 0.0 };
        assert_eq!(*pixel, [3.0 * i + 5.0, before + 7.0, i + 104.0, 2.0 * i + 15.0], "pixel {n}");
    }
}
