//! The fast ways of shading must give the bytes of the general one, whatever the shader and format.

use zraster::{CompareOp, Filter, Format, ImageInfo, Options, RenderPath, Sampler};

use crate::common::*;

programs! {
    fn sampling = with_fragment("
        @group(0) @binding(0) var image: texture_2d<f32>;
        @group(0) @binding(1) var nearest: sampler;
        @fragment fn main(@location(0) color: vec4f) -> @location(0) vec4f {
            return vec4f(textureSample(image, nearest, color.xy).xy, dpdyFine(color.z), color.a);
        }");
}

/// Triangles from under a pixel to half the target wide, in perspective. Every third has one colour.
fn triangles() -> Vec<Vertex> {
    let mut rng = fastrand::Rng::with_seed(1);
    let mut vertices = Vec::new();
    for index in 0..90 {
        let mut four = || [(); 4].map(|()| rng.f32());
        let ([x, y, size, _], constant) = (four(), four());
        for _ in 0..3 {
            let [dx, dy, z, w] = four();
            let [x, y] = [(x, dx), (y, dy)].map(|(at, offset)| 2.0 * at - 1.0 + (offset - 0.5) * size);
            let color = if index % 3 == 0 { constant } else { four() };
            vertices.push([[x, y, z, 1.0].map(|value| value * (0.5 + w)), color]);
        }
    }
    vertices
}

fn assert_paths_agree(state: State, format: Format) {
    let texels: Vec<_> = (0..21_u8).map(|texel| [texel * 12, 255 - texel * 7, 0, 0]).collect();
    let info = ImageInfo::new(Format::R8G8B8A8Unorm, 4, 4).mip_levels(3);
    let texture = device().create_texture_with(&info, &texels).unwrap();
    let render = |options| {
        let target = Target::new(&device().with_options(options), [45, 37], format, Format::D32Sfloat);
        target.render(|cmd| {
            target.bind(cmd, &state.comparing(CompareOp::Less), Via::ShaderObjects);
            cmd.bind_texture(0, 0, &texture).unwrap();
            cmd.bind_sampler(0, 1, Sampler::new(Filter::Nearest)).unwrap();
            draw_vertices(cmd, &triangles());
        });
        assert!(target.depths().iter().filter(|depth| **depth < 1.0).count() > 400, "too little is drawn");
        target.words()
    };
    let general = render(Options::new().fast_paths(false));
    // Only this shape shades four pixels as one piece of code.
    assert!(render(Options::new().render_path(RenderPath::Cpu)) == general, "{state:?} in {format:?}");
}

#[test]
fn four_pixels_shaded_together_get_the_general_paths_bytes_in_each_kind_of_format() {
    for format in [Format::B8G8R8A8Srgb, Format::R16G16B16A16Sfloat, Format::R32G32B32A32Sfloat] {
        assert_paths_agree(ALWAYS, format);
    }
}

#[test]
fn a_pixel_that_fills_up_a_group_of_four_is_blended_once() {
    for format in [Format::R8G8B8A8Unorm, Format::R16G16B16A16Sfloat] {
        assert_paths_agree(State { blend: Some(OVER), ..ALWAYS }, format);
    }
}

#[test]
fn the_position_is_interpolated_though_no_input_varies() {
    assert_paths_agree(State { shaders: frag_coord, ..ALWAYS }, Format::R32G32B32A32Sfloat);
}

#[test]
fn derivatives_are_the_same_for_pixels_shaded_together() {
    assert_paths_agree(State { shaders: sampling, ..ALWAYS }, Format::R32G32B32A32Sfloat);
}
