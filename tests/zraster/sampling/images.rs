//! Each kind of image and sampler state that a shader can read, with values worked out from the specification.

use zraster::ShaderStage::Fragment;
use zraster::{
    BorderColor, CommandEncoder, CompareOp, Filter, Format, Image, ImageAspects, ImageInfo, Pixels,
    RenderingInfo, SampleCount, Sampler, SamplerAddressMode, Shader, Swizzle,
};

use crate::common::device;
use crate::shaders::canvas::{Canvas, spirv, wgsl};

pub fn image<T: bytemuck::NoUninit>(info: ImageInfo, texels: &[T]) -> Image {
    let image = device().create_image_with(&info).unwrap();
    image.write_texels(texels).unwrap();
    image
}

/// `body` sees the pixel's centre as `p`, and its column and row as `at`.
pub fn glsl(declarations: &str, body: &str) -> Shader {
    let code =
        format!("{declarations}\nvoid main() {{ vec2 p = gl_FragCoord.xy; ivec2 at = ivec2(p); {body} }}");
    spirv(Fragment, &code, &[]).unwrap().fragment().unwrap()
}

/// Binds each pair as a combined image sampler, from binding 0 on.
fn combined(cmd: &mut CommandEncoder, pairs: &[(&Image, Sampler)]) {
    for (binding, &(image, sampler)) in (0..).zip(pairs) {
        cmd.bind_texture(0, binding, image).unwrap();
        cmd.bind_sampler(0, binding, sampler).unwrap();
    }
}

fn nearest() -> Sampler {
    Sampler::new(Filter::Nearest)
}

/// 32x32, with level n filled with n / 8.
fn mip_chain(format: Format) -> Image {
    let texels: Vec<_> = (0..6).flat_map(|level| vec![level as f32 / 8.0; 1024 >> (2 * level)]).collect();
    image(ImageInfo::new(format, 32, 32).all_mip_levels(), &texels)
}

#[test]
fn depth_arrays_cubes_and_levels_are_compared_like_a_2d_image() {
    let depths = Vec::from_iter((0..12).map(|layer| (layer as f32 + 0.5) / 16.0));
    let layers = image(ImageInfo::new(Format::D32Sfloat, 1, 1).array_layers(8), &depths[..8]);
    let cube = image(ImageInfo::new(Format::D32Sfloat, 1, 1).cube(), &depths[..6]);
    let cubes = image(ImageInfo::new(Format::D32Sfloat, 1, 1).cube_array(2), &depths);
    let shader = glsl(
        "layout(binding = 0) uniform sampler2DArrayShadow layers; layout(binding = 1) uniform samplerCubeShadow cube;
        layout(binding = 2) uniform samplerCubeArrayShadow cubes; layout(binding = 3) uniform sampler2DShadow levels;",
        "vec3 direction = vec3(0.125);
        direction[at.x % 6 / 2] = 1 - 2 * (at.x % 2);
        color = vec4(
            texture(layers, vec4(0.5, 0.5, at.x - 0.25, at.y / 16.0)),
            texture(cube, vec4(direction, at.y / 16.0)),
            texture(cubes, vec4(direction, 1), (at.y + 6) / 16.0),
            texture(levels, vec3(p / 8, (at.y + 0.5) / 8)));",
    );
    let (levels, less) = (mip_chain(Format::D32Sfloat), nearest().compare_op(CompareOp::Less));
    Canvas::new(&shader, |cmd| {
        combined(cmd, &[(&layers, less), (&cube, less), (&cubes, less), (&levels, less)])
    })
    .expect(|x, y| [y <= x, y <= x % 6.0, y <= x % 6.0, y < 2.0].map(f32::from));
}

#[test]
fn depth_and_32_bit_floats_are_filtered_without_a_comparison() {
    let depth = image(ImageInfo::new(Format::D16Unorm, 2, 1), &[0_u16, 65535]);
    let floats = image(ImageInfo::new_1d(Format::R32Sfloat, 2).array_layers(2), &[0.0_f32, 0.0, 1.0, 0.5]);
    let shader = glsl(
        "layout(binding = 0) uniform sampler2D depth; layout(binding = 1) uniform sampler1DArray floats;",
        "color = vec4(texture(depth, p / 8).r, texture(floats, vec2(p.x / 8, 1)).r, textureSize(floats, 0));",
    );
    let linear = Sampler::new(Filter::Linear);
    // Not every driver can filter these formats.
    Canvas::new(&shader, |cmd| combined(cmd, &[(&depth, linear), (&floats, linear)]))
        .filtered()
        .without_native()
        .expect(|x, _| {
            let weight = ((x + 0.5) / 4.0 - 0.5).clamp(0.0, 1.0);
            [weight, 1.0 - 0.5 * weight, 2.0, 2.0]
        });
}

#[test]
fn a_linear_comparison_blends_the_border_and_the_edge_of_each_layer() {
    use SamplerAddressMode::{ClampToBorder, ClampToEdge};
    // Only the middle texel of the second layer's first row passes, and so does the border.
    let depths = [[0.0_f32; 6], [0.0, 1.0, 0.0, 0.0, 0.0, 0.0]];
    let layers = image(ImageInfo::new(Format::D32Sfloat, 3, 2).array_layers(2), &depths);
    let shader = glsl(
        "layout(binding = 0) uniform sampler2DArrayShadow t;",
        "color = vec4(texture(t, vec4((0.75 * vec2(at) - 1) / vec2(3, 2), 1, 0.5)));",
    );
    let sampler =
        Sampler::new(Filter::Linear).compare_op(CompareOp::Less).border_color(BorderColor::FloatOpaqueWhite);
    let sampler = sampler.address_modes([ClampToBorder, ClampToEdge, ClampToEdge]);
    Canvas::new(&shader, |cmd| combined(cmd, &[(&layers, sampler)])).filtered().expect(|x, y| {
        let [u, v] = [x, y].map(|index| 0.75 * index - 1.5);
        let (border, middle) = ((-u).max(u - 2.0).clamp(0.0, 1.0), (1.0 - (u - 1.0).abs()).max(0.0));
        [border + middle * (1.0 - v).clamp(0.0, 1.0); 4]
    });
}

#[test]
fn the_border_is_a_texel_of_the_images_format() {
    let red = image(ImageInfo::new(Format::R8Unorm, 1, 1), &[51_u8]);
    let integers = image(ImageInfo::new(Format::R8G8B8A8Sint, 1, 1), &[-5_i8; 4]);
    let depth = image(ImageInfo::new(Format::D32Sfloat, 1, 1), &[0.0_f32]);
    let shader = glsl(
        "layout(binding = 0) uniform sampler2D red; layout(binding = 1) uniform isampler2D integers;
        layout(binding = 2) uniform sampler2DShadow depth;",
        "vec2 uv = p - 3; color = vec4(texture(red, uv).rg, texture(integers, uv).a, texture(depth, vec3(uv, 0.5)));",
    );
    let border = |color| nearest().address_mode(SamplerAddressMode::ClampToBorder).border_color(color);
    let white = border(BorderColor::FloatOpaqueWhite);
    let pairs = [
        (&red, white),
        (&integers, border(BorderColor::IntOpaqueBlack)),
        (&depth, white.compare_op(CompareOp::Less)),
    ];
    Canvas::new(&shader, |cmd| combined(cmd, &pairs))
        .expect(|x, y| if [x, y] == [3.0; 2] { [0.2, 0.0, -5.0, 0.0] } else { [1.0, 0.0, 1.0, 1.0] });
}

#[test]
fn the_samplers_bias_adds_to_every_kind_of_level_and_can_be_queried() {
    // A pixel spans 4 texels, which is level 2.
    let shader = glsl(
        "layout(binding = 0) uniform sampler2D t;",
        "color = vec4(texture(t, p / 8, 1).r, textureLod(t, p / 8, 2).r, textureQueryLod(t, p) / 8);
        color.r += textureQueryLevels(t);",
    );
    let sampler = Sampler::new(Filter::Linear).mip_lod_bias(-0.5).lod_range(-1000.0, 1000.0);
    Canvas::new(&shader, |cmd| combined(cmd, &[(&mip_chain(Format::R32Sfloat), sampler)]))
        .filtered()
        .expect(|_, _| [6.0 + 2.5 / 8.0, 1.5 / 8.0, 4.5 / 8.0, 4.5 / 8.0]);
}

#[test]
fn unnormalized_coordinates_count_texels_and_a_swizzle_picks_channels() {
    let ramp = image(ImageInfo::new(Format::R8G8Unorm, 4, 1), &[[0_u8, 9], [51, 9], [102, 9], [153, 9]]);
    let swizzled = ramp.swizzle([Swizzle::One, Swizzle::R, Swizzle::B, Swizzle::A]).unwrap();
    let shader = glsl("layout(binding = 0) uniform sampler2D t;", "color = textureLod(t, vec2(at) / 2, 0);");
    Canvas::new(&shader, |cmd| {
        combined(cmd, &[(&swizzled, Sampler::new(Filter::Linear).unnormalized_coordinates())])
    })
    .filtered()
    .expect(|x, _| [1.0, 0.2 * (x / 2.0 - 0.5).max(0.0), 0.0, 1.0]);
}

#[test]
fn stencil_and_each_sample_of_a_pixel_can_be_fetched() {
    let both = device().create_image(Format::D32SfloatS8Uint, 2, 1).unwrap();
    let stencil = both.aspect(ImageAspects::STENCIL).unwrap();
    stencil.write_texels(&[7_u8, 200]).unwrap();
    let samples = device().create_multisampled_image(Format::R32Uint, 2, 2, SampleCount::Four).unwrap();
    samples
        .write(&Pixels::from_words(Format::R32Uint, [2, 2], SampleCount::Four, (0..16).collect()).unwrap())
        .unwrap();
    let shader = wgsl(
        "@group(0) @binding(0) var stencil: texture_2d<u32>; @group(0) @binding(1) var samples: texture_multisampled_2d<u32>;",
        "let at = vec2u(p);
        return vec4f(vec4(
            textureLoad(stencil, vec2(at.x % 2, 0), 0).r,
            textureLoad(samples, at / 4, at.x % 4).r,
            textureNumSamples(samples),
            textureDimensions(samples).x,
        ));",
    );
    let draw = Canvas::new(&shader, |cmd| {
        cmd.bind_texture(0, 0, &stencil).unwrap();
        cmd.bind_texture(0, 1, &samples).unwrap();
    });
    // The native back end cannot upload to a multisampled image.
    draw.without_native()
        .expect(|x, y| [[7.0, 200.0][x as usize % 2], x + 8.0 * (y / 4.0).floor(), 4.0, 2.0]);
}

#[test]
fn each_element_of_a_descriptor_array_is_bound_by_itself() {
    let shader = glsl(
        "layout(binding = 0) uniform sampler2D t[3]; layout(binding = 1) uniform Block { float gain; } blocks[2];
        layout(push_constant) uniform Push { int chosen; };",
        "color = vec4(texture(t[chosen], p).r, texture(t[0], p).r, blocks[chosen - 1].gain, 1);",
    );
    let draw = Canvas::new(&shader, |cmd| {
        for element in 0..3 {
            let texel = image(ImageInfo::new(Format::R8Unorm, 1, 1), &[51 * (element as u8 + 1)]);
            cmd.bind_texture_element(0, 0, element, &texel).unwrap();
            cmd.bind_sampler_element(0, 0, element, nearest()).unwrap();
        }
        for (element, gain) in (0..).zip([3.0_f32, 5.0]) {
            cmd.bind_buffer_element(0, 1, element, &device().create_buffer(&[gain]).unwrap()).unwrap();
        }
        cmd.push_constants(0, &[2_u32]).unwrap();
    });
    draw.expect(|_, _| [0.6, 0.2, 5.0, 1.0]);
}

#[test]
fn a_loop_may_sample_a_mipmapped_texture_any_number_of_times() {
    // Round i has a footprint of 2^(i % 6) texels, and so reads that level.
    let shader = glsl(
        "layout(binding = 0) uniform sampler2D t;",
        "color = vec4(0); for (int i = 0; i < 60; i++) { color.r += texture(t, p * (1 << i % 6) / 32).r; }",
    );
    Canvas::new(&shader, |cmd| combined(cmd, &[(&mip_chain(Format::R32Sfloat), nearest())]))
        .expect(|_, _| [10.0 * 15.0 / 8.0, 0.0, 0.0, 0.0]);
}

#[test]
fn an_input_attachment_shows_what_was_drawn_before_the_barrier() {
    let shader = glsl(
        "layout(input_attachment_index = 0, binding = 0) uniform subpassInput before;",
        "color = 2 * subpassLoad(before) + vec4(at, 0, 1);",
    );
    let target = device().create_image(Format::R32G32B32A32Sfloat, 2, 2).unwrap();
    let mut cmd = device().begin_commands();
    cmd.begin_rendering(&RenderingInfo::new().clear_color(&target, [1.0; 4])).unwrap();
    crate::common::bind_defaults(&mut cmd);
    cmd.bind_shaders(&crate::common::pass_through().0, Some(&shader)).unwrap();
    cmd.bind_input_attachment(0, 0, 0, &target).unwrap();
    for _ in 0..2 {
        cmd.pipeline_barrier();
        crate::common::draw(&mut cmd, &crate::common::flat(0.5), crate::common::RED);
    }
    cmd.end_rendering().unwrap();
    device().submit(&cmd.end().unwrap()).unwrap();
    for (x, y, pixel) in target.read().unwrap().to_rgba32f().unwrap().enumerate_pixels() {
        assert_eq!(pixel.0, [x as f32, y as f32, 0.0, 1.0].map(|added| 4.0 + 3.0 * added));
    }
}

#[test]
fn an_input_attachment_is_read_at_the_fragments_layer() -> zraster::Result<()> {
    let vertex = "#extension GL_ARB_shader_viewport_layer_array : require
        void main() {
            gl_Position = vec4(gl_VertexIndex % 2 * 4 - 1, gl_VertexIndex / 2 * 4 - 1, 0, 1);
            gl_Layer = gl_InstanceIndex;
        }";
    let vertex = spirv(zraster::ShaderStage::Vertex, vertex, &[])?.vertex()?;
    let shader = glsl(
        "layout(input_attachment_index = 0, binding = 0) uniform subpassInput own;
        layout(input_attachment_index = 1, binding = 1) uniform subpassInputMS depths;",
        "color = subpassLoad(own) + subpassLoad(depths, 3);",
    );
    let layers = |format, count| ImageInfo::new(format, 1, 1).array_layers(count);
    let target = image(layers(Format::R32Sfloat, 3), &[1.0_f32, 2.0, 3.0]);
    let depths = Vec::from_iter((0..16).map(|sample| sample as f32 / 16.0));
    let depths = image(layers(Format::D32Sfloat, 4).samples(SampleCount::Four), &depths);
    let mut cmd = device().begin_commands();
    cmd.begin_rendering(&RenderingInfo::new().color(&target, zraster::LoadOp::Load).layers(3))?;
    cmd.set_default_state();
    cmd.bind_shaders(&vertex, Some(&shader))?;
    cmd.bind_input_attachment(0, 0, 0, &target)?;
    cmd.bind_input_attachment(0, 1, 0, &depths.layers(1..)?)?;
    cmd.draw(0..3, 0..3)?;
    cmd.end_rendering()?;
    device().submit(&cmd.end()?)?;
    let drawn: Vec<f32> = bytemuck::pod_collect_to_vec(&target.read_texels()?);
    assert_eq!(drawn, [1.0 + 7.0 / 16.0, 2.0 + 11.0 / 16.0, 3.0 + 15.0 / 16.0]);
    Ok(())
}

#[test]
fn inputs_can_be_interpolated_at_an_offset_and_at_a_sample() {
    let shader = glsl(
        "layout(location = 0) in vec2 uv;",
        "color = 8 * vec4(interpolateAtOffset(uv, vec2(0.25, -0.5)), interpolateAtSample(uv, 0).x, interpolateAtCentroid(uv).y);",
    );
    Canvas::new(&shader, |_| ()).expect(|x, y| [x + 0.75, y, x + 0.5, y + 0.5]);
}

#[test]
fn a_gather_refuses_a_comparing_sampler_even_beside_a_query() {
    let shader = glsl(
        "layout(binding = 0) uniform sampler2D t;",
        "color = textureGather(t, p) + textureQueryLod(t, p).x;",
    );
    let mut cmd = crate::common::Target::small().begin();
    cmd.bind_shaders(&crate::common::pass_through().0, Some(&shader)).unwrap();
    combined(&mut cmd, &[(&mip_chain(Format::R32Sfloat), nearest().compare_op(CompareOp::Less))]);
    crate::common::bind_vertices(&mut cmd, &[[[0.0; 4]; 2]; 3]);
    let message = cmd.draw(0..3, 0..1).unwrap_err().to_string();
    assert!(message.contains("must have no compare_op"), "{message}");
}
