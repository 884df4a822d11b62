//! Storage images and texel buffers.

use zraster::{Format, ImageInfo};

use super::images::{glsl, image};
use crate::common::device;
use crate::shaders::canvas::{Canvas, wgsl};

#[test]
fn a_storage_image_converts_its_format_and_ignores_what_lies_outside() {
    let source = image(ImageInfo::new_3d(Format::R16G16Sint, 2, 1, 2), &[1_i16, -1, 2, -2, 3, -3, 4, -4]);
    let layers = image(ImageInfo::new(Format::R8G8B8A8Unorm, 3, 2).array_layers(2), &[9_u8; 48]);
    let shader = wgsl(
        "@group(0) @binding(0) var source: texture_storage_3d<rg16sint, read>;
        @group(0) @binding(1) var layers: texture_storage_2d_array<rgba8unorm, write>;",
        "let at = vec2i(p);
        textureStore(layers, at - 1, 1, vec4(floor(p) * 0.2, -1, 2));
        let size = textureDimensions(layers).x + 10 * textureDimensions(source).z;
        return vec4(vec3f(textureLoad(source, vec3(at.x % 2, 0, at.y % 2)).rgb), f32(size));",
    );
    let draw = Canvas::new(&shader, |cmd| {
        cmd.bind_storage_image(0, 0, 0, &source).unwrap();
        cmd.bind_storage_image(0, 1, 0, &layers).unwrap();
    });
    draw.expect(|x, y| [1.0 + x % 2.0 + 2.0 * (y % 2.0), -1.0 - x % 2.0 - 2.0 * (y % 2.0), 0.0, 23.0]);
    let written = (0..6).flat_map(|n| [51 * (n % 3 + 1), 51 * (n / 3 + 1), 0, 255]);
    assert_eq!(layers.read_texels().unwrap(), Vec::from_iter([9; 24].into_iter().chain(written)));
}

#[test]
fn atomics_on_an_image_count_every_pixel_once() {
    let counts = image(ImageInfo::new(Format::R32Sint, 4, 1), &[0_i32, 0, 0, 5]);
    let shader = glsl(
        "layout(binding = 0, r32i) uniform iimage2D counts;",
        "imageAtomicAdd(counts, ivec2(0, 0), 1);
        imageAtomicMin(counts, ivec2(1, 0), at.x - 3);
        imageAtomicMax(counts, ivec2(2, 0), at.y - 3);
        imageAtomicCompSwap(counts, ivec2(3, 0), 5, 6);
        color = vec4(1);",
    );
    Canvas::new(&shader, |cmd| cmd.bind_storage_image(0, 0, 0, &counts).unwrap()).expect(|_, _| [1.0; 4]);
    assert_eq!(bytemuck::pod_collect_to_vec::<u8, i32>(&counts.read_texels().unwrap()), [64, -3, 4, 6]);
}

#[test]
fn a_texel_buffer_is_a_tightly_packed_row() {
    let bytes = device().create_buffer(&Vec::from_iter(0..=255_u8).repeat(2)).unwrap();
    let written = device().create_buffer(&[0_u16; 128]).unwrap();
    let shader = glsl(
        "layout(binding = 0) uniform samplerBuffer bytes; layout(binding = 1, rg16ui) uniform uimageBuffer written;",
        "int n = at.x + 8 * at.y;
        imageStore(written, n, uvec4(at, 0, 0));
        color = vec4(texelFetch(bytes, n).rga, textureSize(bytes));",
    );
    for skipped in [0, 2] {
        let draw = Canvas::new(&shader, |cmd| {
            cmd.bind_texel_buffer(0, 0, 0, bytes.slice(256 + skipped..384 + skipped), Format::R8G8Unorm)
                .unwrap();
            cmd.bind_texel_buffer(0, 1, 0, &written, Format::R16G16Uint).unwrap();
        });
        // A driver may ask for an offset of whole 256 bytes.
        (if skipped == 0 { draw } else { draw.without_native() }).expect(|x, y| {
            let first = skipped as f32 + 2.0 * (x + 8.0 * y);
            [first / 255.0, (first + 1.0) / 255.0, 1.0, 64.0]
        });
    }
    assert_eq!(written.read::<[u16; 2]>().unwrap(), Vec::from_iter((0..64).map(|n| [n % 8, n / 8])));
}
