//! What is bound for a shader reaches the driver as zraster sees it.

use wgpu::TextureViewDimension::{Cube, D2};
use wgpu::util::{DeviceExt, TextureDataOrder};
use zraster::{Filter, Format, ImageInfo, Rect2D, Sampler};

use super::assert_unsupported;
use crate::common::{RED, Target, device, draw, flat, pass_through};
use crate::sampling::glsl;
use crate::shaders::canvas::{Canvas, wgsl};

#[test]
fn two_draws_read_one_range_of_texels_each_in_its_own_format() {
    let bytes = device().create_buffer(&[51_u8, 102, 153, 204]).unwrap();
    let shader = glsl("layout(binding = 0) uniform samplerBuffer texels;", "color = texelFetch(texels, 0);");
    let canvas = Canvas::new(&shader, |cmd| {
        cmd.set_depth_test_enable(false);
        cmd.bind_texel_buffer(0, 0, 0, &bytes, Format::R8G8B8A8Unorm).unwrap();
        cmd.draw(0..3, 0..1).unwrap();
        // The canvas's own draw follows, over the left half.
        cmd.set_scissor(Rect2D::new(4, 8)).unwrap();
        cmd.bind_texel_buffer(0, 0, 0, &bytes, Format::R8G8Unorm).unwrap();
    });
    canvas.expect(|x, _| if x < 4.0 { [0.2, 0.4, 0.0, 1.0] } else { [0.2, 0.4, 0.6, 0.8] });
}

#[test]
fn a_layered_texture_that_is_imported_as_2d_or_as_a_cube_shows_its_first_layers() {
    if device().adapter_info().backend == wgpu::Backend::Gl {
        return eprintln!("skipped: OpenGL cannot view part of a texture as another dimension");
    }
    let descriptor = wgpu::TextureDescriptor {
        label: None,
        size: wgpu::Extent3d { width: 1, height: 1, depth_or_array_layers: 12 },
        mip_level_count: 1,
        sample_count: 1,
        dimension: wgpu::TextureDimension::D2,
        format: wgpu::TextureFormat::Rgba8Unorm,
        usage: wgpu::TextureUsages::TEXTURE_BINDING | wgpu::TextureUsages::COPY_SRC,
        view_formats: &[],
        texture_binding_view_dimension: None,
    };
    // Layer n holds (n + 1) / 15 in every channel.
    let texels = Vec::from_iter((1..=12_u8).flat_map(|number| [17 * number; 4]));
    let (queue, order) = (device().wgpu_queue(), TextureDataOrder::LayerMajor);
    let layers = device().wgpu_device().create_texture_with_data(queue, &descriptor, order, &texels);

    for (dimension, ty, coordinates, count) in [(D2, "2d", "uv", 1.0_f32), (Cube, "cube", "direction", 6.0)] {
        let shader = wgsl(
            &format!("@group(0) @binding(0) var t: texture_{ty}<f32>; @group(0) @binding(1) var s: sampler;"),
            &format!(
                "let face = u32(p.x) % 6;
                var direction = vec3(0.125);
                direction[face / 2] = 1 - 2 * f32(face % 2);
                return textureSampleLevel(t, s, {coordinates}, 0.0);"
            ),
        );
        let canvas = Canvas::new(&shader, |cmd| {
            cmd.bind_texture(0, 0, &device().import_texture(&layers, dimension).unwrap()).unwrap();
            cmd.bind_sampler(0, 1, Sampler::new(Filter::Nearest)).unwrap();
        });
        canvas.expect(|x, _| [(x % count + 1.0) / 15.0; 4]);
    }
}

#[test]
fn a_texture_as_an_input_attachment_is_refused_by_name() {
    let shader = glsl(
        "layout(input_attachment_index = 0, binding = 0) uniform subpassInput before;",
        "color = subpassLoad(before);",
    );
    let texture = device().create_texture_with(&ImageInfo::new(Format::R8Unorm, 8, 8), &[0_u8; 64]).unwrap();
    let commands = Target::small().record(|cmd| {
        cmd.bind_shaders(&pass_through().0, Some(&shader)).unwrap();
        cmd.bind_texture(0, 0, &texture).unwrap();
        draw(cmd, &flat(0.5), RED);
    });
    assert_unsupported(&commands, "an Image for an input attachment");
}
