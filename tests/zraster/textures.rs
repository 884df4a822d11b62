//! Sampling from users' shaders: filters, mip levels, view types, comparisons and rendered images.

use zraster::{
    CommandEncoder, CompareOp, Filter, Format, Image, ImageInfo, Pixels, SampleCount, Sampled, Sampler,
    SamplerAddressMode, Texture,
};

use crate::common::{RAMP, RED, Target, device, draw};
use crate::shaders::canvas::{Canvas, test_and_write_depth, wgsl};

pub fn texture<T: bytemuck::NoUninit>(info: ImageInfo, texels: &[T]) -> Texture {
    device().create_texture_with(&info, texels).unwrap()
}

/// `format` is D32 or D16.
pub fn depth_image(format: Format, [width, height]: [u32; 2], depths: &[f32]) -> Image {
    let encode =
        |&depth: &f32| if format == Format::D16Unorm { (depth * 65535.0) as u32 } else { depth.to_bits() };
    let pixels =
        Pixels::from_words(format, [width, height], SampleCount::One, depths.iter().map(encode).collect());
    let image = device().create_image(format, width, height).unwrap();
    image.write(&pixels.unwrap()).unwrap();
    image
}

/// An RGBA8 texture whose texels hold `bytes`, each in all four components.
fn grey(shape: impl Fn(ImageInfo) -> ImageInfo, [width, height]: [u32; 2], bytes: &[u8]) -> Texture {
    let texels: Vec<_> = bytes.iter().map(|&byte| [byte; 4]).collect();
    texture(shape(ImageInfo::new(Format::R8G8B8A8Unorm, width, height)), &texels)
}

/// Runs `body` with the texture `t`, of type `ty`, and the sampler `s`.
fn sample(ty: &str, body: &str, texture: impl Into<Sampled>, sampler: Sampler) -> Canvas {
    let sampler_type = if body.contains("Compare") { "sampler_comparison" } else { "sampler" };
    let declarations =
        format!("@group(0) @binding(0) var t: {ty}; @group(3) @binding(9) var s: {sampler_type};");
    Canvas::new(&wgsl(&declarations, body), |cmd: &mut CommandEncoder| {
        cmd.bind_texture(0, 0, texture).unwrap();
        cmd.bind_sampler(3, 9, sampler).unwrap();
    })
}

const COLOR_2D: &str = "texture_2d<f32>";
const DEPTH_2D: &str = "texture_depth_2d";

fn nearest() -> Sampler {
    Sampler::new(Filter::Nearest)
}

/// 32x32, with level n filled with 0.2 n.
fn mip_chain() -> Texture {
    let bytes: Vec<_> = (0..6).flat_map(|level| vec![51 * level; 1024 >> (2 * level)]).collect();
    grey(|info| info.mip_levels(6), [32, 32], &bytes)
}

#[test]
fn nearest_picks_a_texel_and_linear_blends_two() {
    let (image, body) = (grey(|info| info, [2, 1], &[0, 255]), "return textureSample(t, s, uv);");
    sample(COLOR_2D, body, &image, nearest()).expect(|x, _| [f32::from(x >= 4.0); 4]);
    sample(COLOR_2D, body, &image, Sampler::new(Filter::Linear))
        .filtered()
        .expect(|x, _| [((x + 0.5) / 4.0 - 0.5).clamp(0.0, 1.0); 4]);
}

#[test]
fn the_mip_level_follows_the_longer_side_of_the_footprint() {
    // A pixel spans 4 texels in `uv`, which is level 2.
    let body = "return vec4(
        textureSample(t, s, uv / 4).x,
        textureSample(t, s, uv).x,
        textureSample(t, s, uv * vec2(0.25, 2)).x,
        textureSample(t, s, uv.yx * vec2(1, 4)).x,
    );";
    sample(COLOR_2D, body, &mip_chain(), nearest()).expect(|_, _| [0.0, 0.4, 0.6, 0.8]);
}

#[test]
fn each_quad_chooses_its_own_mip_level() {
    let body = "return textureSample(t, s, uv * exp2(floor(p.y / 2) - 1));";
    sample(COLOR_2D, body, &mip_chain(), nearest()).expect(|_, y| [0.2 * ((y / 2.0).floor() + 1.0); 4]);
}

#[test]
fn a_bias_shifts_the_level_and_explicit_levels_ignore_the_footprint() {
    let body = "return vec4(
        textureSampleBias(t, s, uv, -1).x,
        textureSampleBias(t, s, uv, 2).x,
        textureSampleLevel(t, s, uv, 3.5).x,
        textureSampleGrad(t, s, uv, vec2(1, 0), vec2(0, 1)).x,
    );";
    sample(COLOR_2D, body, &mip_chain(), Sampler::new(Filter::Linear))
        .filtered()
        .expect(|_, _| [0.2, 0.8, 0.7, 1.0]);
}

#[test]
fn a_coordinate_that_was_read_from_a_texture_has_derivatives() {
    // The first read gives 0.4, so the second has a footprint of 16 texels.
    let body = "return textureSample(t, s, uv * 10 * textureSample(t, s, uv).x);";
    sample(COLOR_2D, body, &mip_chain(), nearest()).expect(|_, _| [0.8; 4]);
}

#[test]
fn a_texture_has_every_shape_that_an_image_has_but_one_sample() {
    use crate::shaders::canvas::spirv;
    let row = ImageInfo::new_1d(Format::R32Sfloat, 4);
    let faces = ImageInfo::new(Format::R32Sfloat, 1, 1);
    let numbers = |count: u8| Vec::from_iter((0..count).map(f32::from));
    for (info, count, ty, at, expected) in [
        (row.clone(), 4, "1D", "0.625", 2.0),
        (row.array_layers(2), 8, "1DArray", "vec2(0.625, 1.0)", 6.0),
        // The face +y of the second cube.
        (faces.clone().cube_array(2), 12, "CubeArray", "vec4(0.0, 1.0, 0.0, 1.0)", 8.0),
    ] {
        let texture = texture(info.label(format!("the {ty} one")), &numbers(count));
        assert_eq!(texture.label(), Some(&*format!("the {ty} one")));
        let code = format!(
            "layout(binding = 0) uniform sampler{ty} t; void main() {{ color = texture(t, {at}).rrrr; }}"
        );
        let shader = spirv(zraster::ShaderStage::Fragment, &code, &[]).unwrap().fragment().unwrap();
        let canvas = Canvas::new(&shader, |cmd| {
            cmd.bind_texture(0, 0, &texture).unwrap();
            cmd.bind_sampler(0, 0, nearest()).unwrap();
        });
        let on_opengl = device().adapter_info().backend == wgpu::Backend::Gl;
        (if on_opengl { canvas.without_native() } else { canvas }).expect(|_, _| [expected; 4]);
    }
    let error = device().create_texture_with(&faces.samples(SampleCount::Four), &numbers(4)).unwrap_err();
    assert!(error.to_string().contains("one sample a texel"), "{error}");
}

#[test]
fn arrays_volumes_and_cubes_are_sampled_in_their_own_way() {
    let bytes = [0, 51, 102, 153, 204, 255];
    let array = grey(|info| info.array_layers(6), [1, 1], &bytes);
    sample("texture_2d_array<f32>", "return textureSample(t, s, uv, u32(p.x) % 6);", &array, nearest())
        .expect(|x, _| [0.2 * (x % 6.0); 4]);
    let volume = grey(|_| ImageInfo::new_3d(Format::R8G8B8A8Unorm, 1, 1, 4), [1, 1], &bytes[..4]);
    sample("texture_3d<f32>", "return textureSample(t, s, uv.xxy);", &volume, nearest())
        .expect(|_, y| [0.2 * (y / 2.0).floor(); 4]);
    let body = "let face = u32(p.x) % 6;
        var direction = vec3(0.125);
        direction[face / 2] = 1 - 2 * f32(face % 2);
        return textureSample(t, s, direction);";
    let cube = sample("texture_cube<f32>", body, &grey(ImageInfo::cube, [1, 1], &bytes), nearest());
    // wgpu's OpenGL back end cannot read a cube back for the driver.
    let on_opengl = crate::common::device().adapter_info().backend == wgpu::Backend::Gl;
    (if on_opengl { cube.without_native() } else { cube }).expect(|x, _| [0.2 * (x % 6.0); 4]);
}

#[test]
fn a_comparison_holds_the_reference_against_the_texel() {
    let image = depth_image(Format::D32Sfloat, [1, 1], &[0.5]);
    let body = "return vec4(textureSampleCompare(t, s, uv, floor(p.x) / 8));";
    type Rule = fn(&f32, &f32) -> bool;
    let rules: [(_, Rule); 8] = [
        (CompareOp::Never, |_, _| false),
        (CompareOp::Less, f32::lt),
        (CompareOp::Equal, f32::eq),
        (CompareOp::LessOrEqual, f32::le),
        (CompareOp::Greater, f32::gt),
        (CompareOp::NotEqual, f32::ne),
        (CompareOp::GreaterOrEqual, f32::ge),
        (CompareOp::Always, |_, _| true),
    ];
    for (op, passes) in rules {
        sample(DEPTH_2D, body, &image, nearest().compare_op(op))
            .expect(|x, _| [passes(&(x / 8.0), &0.5).into(); 4]);
    }
}

#[test]
fn a_linear_comparison_blends_the_results_and_not_the_depths() {
    let image = depth_image(Format::D32Sfloat, [2, 2], &[0.0, 0.625, 0.0, 0.0]);
    let sampler = Sampler::new(Filter::Linear).compare_op(CompareOp::Less);
    let weight = |index: f32| ((index + 0.5) / 4.0 - 0.5).clamp(0.0, 1.0);
    sample(DEPTH_2D, "return vec4(textureSampleCompareLevel(t, s, uv, 0.5));", &image, sampler)
        .filtered()
        .expect(|x, y| [weight(x) * (1.0 - weight(y)); 4]);
}

#[test]
fn a_comparison_wraps_by_the_address_mode_of_each_axis_after_the_offset() {
    use SamplerAddressMode::{ClampToEdge, MirroredRepeat, Repeat};
    // Only texel (0, 0) of 3x3 passes. The pixels read texels -4 to 3.
    let image = depth_image(Format::D32Sfloat, [3, 3], &[1.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0]);
    let body = "return vec4(textureSampleCompare(t, s, (p - 3) / 3, 0.5, vec2(-1, -1)));";
    let hits = |mode, index: f32| match mode {
        Repeat => [-3.0, 0.0, 3.0].contains(&(index - 4.0)),
        MirroredRepeat => [-1.0, 0.0].contains(&(index - 4.0)),
        _ => index <= 4.0,
    };
    for (u, v) in [(Repeat, MirroredRepeat), (MirroredRepeat, ClampToEdge), (ClampToEdge, Repeat)] {
        sample(DEPTH_2D, body, &image, nearest().address_modes([u, v, Repeat]).compare_op(CompareOp::Less))
            .expect(|x, y| [f32::from(hits(u, x) && hits(v, y)); 4]);
    }
}

#[test]
fn the_reference_is_clamped_for_a_unorm_format_only() {
    for (format, passed) in [(Format::D16Unorm, 1.0), (Format::D32Sfloat, 0.0)] {
        let sampler = nearest().compare_op(CompareOp::LessOrEqual);
        sample(
            DEPTH_2D,
            "return vec4(textureSampleCompare(t, s, uv, 1.5));",
            &depth_image(format, [1, 1], &[1.0]),
            sampler,
        )
        .expect(|_, _| [passed; 4]);
    }
}

#[test]
fn a_gather_goes_anticlockwise_from_the_lower_left_texel() {
    let image = depth_image(Format::D32Sfloat, [2, 2], &[0.125, 0.375, 0.625, 0.875]);
    let order = [0.625, 0.875, 0.375, 0.125];
    sample(DEPTH_2D, "return textureGather(t, s, vec2(0.5));", &image, nearest()).expect(|_, _| order);
    sample(
        DEPTH_2D,
        "return textureGatherCompare(t, s, vec2(0.5), uv.x);",
        &image,
        nearest().compare_op(CompareOp::Less),
    )
    .expect(|x, _| order.map(|depth| f32::from((x + 0.5) / 8.0 < depth)));
}

#[test]
fn what_one_pass_drew_the_next_can_sample() {
    let first = Target::small();
    first.render(|cmd| {
        test_and_write_depth(cmd, CompareOp::Always);
        draw(cmd, &RAMP, RED);
    });
    // The ramp is clipped to columns 2 to 5. Both images are read transposed.
    let is_drawn = |column: f32| (2.0..6.0).contains(&column);
    sample(COLOR_2D, "return textureSample(t, s, uv.yx);", &first.color, nearest())
        .expect(|_, y| if is_drawn(y) { RED } else { [0.0; 4] });
    let body = "return vec2(textureSample(t, s, uv.yx), textureLoad(t, vec2u(p.yx), 0)).xyxy;";
    sample(DEPTH_2D, body, &first.depth, nearest())
        .expect(|_, y| [if is_drawn(y) { y / 4.0 - 0.375 } else { 1.0 }; 4]);
}
