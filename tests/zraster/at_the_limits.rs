//! Each stated limit on a size holds at its value. The shapes are thin, so that this is cheap.

use zraster::{
    CommandEncoder, Device, Format, Image, ImageInfo, LoadOp, RenderingInfo, SampleCount, VertexBinding,
    VertexFormat, Viewport,
};

use crate::common::*;

/// Runs `fragment` once for each of `extent`'s pixels, and returns the `u32` that it gave there.
fn shade(
    device: &Device,
    extent: [u32; 2],
    fragment: &str,
    bind: impl FnOnce(&mut CommandEncoder),
) -> Vec<u32> {
    let target = Target::new(device, extent, Format::R32Uint, Format::D16Unorm);
    target.render_to(&RenderingInfo::new().color(&target.color, LoadOp::Load), |cmd| {
        bind(cmd);
        cover(cmd, fragment);
    });
    target.color.read().unwrap().words().to_vec()
}

fn cover(cmd: &mut CommandEncoder, fragment: &str) {
    let (vertex, fragment) = shaders(&format!(
        "@vertex fn corner(@builtin(vertex_index) index: u32) -> @builtin(position) vec4f {{
            return vec4(vec2f(vec2(index & 1, index >> 1)) * 4 - 1, 0, 1);
        }} {fragment}"
    ));
    cmd.bind_shaders(&vertex, Some(&fragment)).unwrap();
    cmd.draw(0..3, 0..1).unwrap();
}

fn run(commands: impl FnOnce(&mut CommandEncoder) -> zraster::Result<()>) {
    let mut cmd = device().begin_commands();
    commands(&mut cmd).unwrap();
    submit(device(), &cmd.end().unwrap());
}

fn words(image: &Image) -> Vec<u32> {
    bytemuck::pod_collect_to_vec(&image.read_texels().unwrap())
}

fn numbers(count: u32) -> Vec<u32> {
    (0..count).collect()
}

#[test]
fn the_longest_images_are_copied_blitted_and_read_back() {
    let format = Format::R32Uint;
    for (info, count) in [
        (ImageInfo::new(format, 8192, 1), 8192),
        (ImageInfo::new(format, 1, 8192), 8192),
        (ImageInfo::new(format, 1, 1).array_layers(2048), 2048),
        (ImageInfo::new_3d(format, 1, 1, 2048), 2048),
        (ImageInfo::new_3d(format, 2048, 1, 2), 4096),
    ] {
        let [first, second, third] = [(); 3].map(|()| device().create_image_with(&info).unwrap());
        let buffer = device().create_buffer(&numbers(count)).unwrap();
        run(|cmd| {
            cmd.copy_buffer_to_image(&buffer, &first)?;
            cmd.copy_image(&first, &second)?;
            cmd.blit_image(&second, &third, zraster::Filter::Nearest)
        });
        assert!(words(&third) == numbers(count), "{info:?}");
    }
}

#[test]
fn every_texel_of_the_longest_textures_and_images_is_read_by_a_shader() {
    let device = device_with_features();
    // WebGPU promises only 256 layers.
    let layers = device.wgpu_device().limits().max_texture_array_layers.min(2048);
    let flat = |x, y| ImageInfo::new(Format::R32Uint, x, y);
    for (info, count, kind, place) in [
        (flat(8192, 1), 8192, "2d", "vec2(at, 0)"),
        (flat(1, 8192), 8192, "2d", "vec2(0, at)"),
        (flat(1, 1).array_layers(layers), layers, "2d_array", "vec2(0), at"),
        (ImageInfo::new_3d(Format::R32Uint, 1, 1, 2048), 2048, "3d", "vec3(0, 0, at)"),
    ] {
        let fragment = format!(
            "@group(0) @binding(0) var source: texture_{kind}<u32>;
            @fragment fn main(@builtin(position) pixel: vec4f) -> @location(0) u32 {{
                let at = i32(pixel.x);
                return textureLoad(source, {place}, 0).x;
            }}"
        );
        let texture = device.create_texture_with(&info, &numbers(count)).unwrap();
        let image = device.create_image_with(&info).unwrap();
        image.write_texels(&numbers(count)).unwrap();
        for sampled in [zraster::Sampled::from(&texture), (&image).into()] {
            let read = shade(device, [count, 1], &fragment, |cmd| cmd.bind_texture(0, 0, sampled).unwrap());
            assert!(read == numbers(count), "{kind} at {place}");
        }
    }
}

#[test]
#[cfg(feature = "glslang")]
fn a_pass_draws_to_each_of_2048_layers() {
    use zraster::{ShaderModule, ShaderStage};

    let glsl = |stage, code: &str| {
        let code = format!("#version 450\n#extension GL_ARB_shader_viewport_layer_array : require\n{code}");
        ShaderModule::from_glsl("layers.glsl", stage, &code).unwrap()
    };
    let vertex = glsl(
        ShaderStage::Vertex,
        "layout(location = 0) flat out uint number;
        void main() {
            gl_Position = vec4(vec2(gl_VertexIndex & 1, gl_VertexIndex >> 1) * 4 - 1, 0, 1);
            number = gl_Layer = gl_InstanceIndex;
        }",
    );
    let fragment = glsl(
        ShaderStage::Fragment,
        "layout(location = 0) flat in uint number; layout(location = 0) out uint color; void main() { color = number; }",
    );
    let image =
        device().create_image_with(&ImageInfo::new(Format::R32Uint, 1, 1).array_layers(2048)).unwrap();
    run(|cmd| {
        cmd.begin_rendering(&RenderingInfo::new().color(&image, LoadOp::Load).layers(2048))?;
        cmd.set_default_state();
        cmd.bind_shaders(&vertex.vertex()?, Some(&fragment.fragment()?))?;
        cmd.draw(0..3, 0..2048)?;
        cmd.end_rendering()
    });
    assert!(words(&image) == numbers(2048));
}

#[test]
fn the_largest_viewport_reaches_the_last_sample_of_the_longest_targets() {
    for extent @ [width, height] in [[8192, 1], [1, 8192]] {
        let target = Target::multisampled(extent, Format::R8G8B8A8Unorm, Format::D32Sfloat);
        target.render(|cmd| {
            let (x, y) = (width as f32 - 16_384.0, height as f32 - 16_384.0);
            cmd.set_viewport(Viewport { x, y, ..Viewport::new(16_384, 16_384) }).unwrap();
            draw(cmd, &flat(0.5), RED);
        });
        assert!(target.depths() == [0.5; 4 * 8192], "{extent:?}");
    }
}

#[test]
fn a_shader_reads_each_sample_of_the_widest_multisampled_images() {
    // The narrow format is converted on its way to the shader, and the others are not.
    for (format, width) in [
        (Format::R32Uint, 8192),
        (Format::R32Uint, 2049),
        (Format::R16Uint, 4097),
        (Format::R32G32Uint, 8191),
    ] {
        let image = device().create_multisampled_image(format, width, 3, SampleCount::Four).unwrap();
        // A prime, so that a number that has wrapped cannot stand in for another panel's.
        let expected = Vec::from_iter((0..width * 12).map(|sample| sample % 65_521));
        let stored =
            expected.iter().flat_map(|number| vec![*number; format.texel_bytes().div_ceil(4) as usize]);
        let pixels = zraster::Pixels::from_words(format, [width, 3], SampleCount::Four, stored.collect());
        image.write(&pixels.unwrap()).unwrap();
        let fragment = "@group(0) @binding(0) var source: texture_multisampled_2d<u32>;
            @fragment fn main(@builtin(position) pixel: vec4f) -> @location(0) u32 {
                let at = u32(pixel.x) + u32(pixel.y) * textureDimensions(source).x;
                let row = textureDimensions(source).x * 4;
                return textureLoad(source, vec2(at % row / 4, at / row), at % 4).x;
            }";
        let read = shade(device(), [width, 12], fragment, |cmd| cmd.bind_texture(0, 0, &image).unwrap());
        assert!(read == expected, "{width} of {format:?}");
    }
}

#[test]
fn a_multisampled_image_with_more_samples_than_a_texture_holds_names_its_limit() {
    let image = device().create_multisampled_image(Format::R8Uint, 4097, 2731, SampleCount::Four).unwrap();
    let commands = Target::small().record(|cmd| {
        cmd.bind_texture(0, 0, &image).unwrap();
        cover(
            cmd,
            "@group(0) @binding(0) var source: texture_multisampled_2d<u32>;
            @fragment fn main() -> @location(0) vec4f { return vec4f(textureLoad(source, vec2(0), 0)); }",
        );
    });
    let message = device().submit(&commands).unwrap_err().to_string();
    assert!(
        message.contains("multisampled image") && message.contains("2731, past the limit of 2730"),
        "{message}"
    );
}

/// Its rows take 768 bytes, so no power of two of them fills a storage binding.
#[test]
fn a_storage_image_may_fill_its_binding() {
    let info = |layers| ImageInfo::new(Format::R32Uint, 192, 8192).array_layers(layers);
    let fragment = "@group(0) @binding(0) var stored: texture_storage_2d_array<r32uint, write>;
        @fragment fn main() -> @location(0) u32 { textureStore(stored, vec2(191, 8191), 20, vec4(7)); return 0; }";
    let image = device().create_image_with(&info(21)).unwrap();
    shade(device(), [1, 1], fragment, |cmd| cmd.bind_storage_image(0, 0, 0, &image).unwrap());
    assert_eq!(words(&image.layer(20).unwrap()).last(), Some(&7));

    let image = device().create_image(Format::R32Uint, 4097, 4100).unwrap();
    let fragment = fragment.replace("_array", "").replace("vec2(191, 8191), 20", "vec2(4096, 4099)");
    shade(device(), [1, 1], &fragment, |cmd| cmd.bind_storage_image(0, 0, 0, &image).unwrap());
    let last = device().create_buffer(&[0_u32]).unwrap();
    run(|cmd| cmd.copy_image_to_buffer(image.region([4096, 4099, 0], [1; 3]), &last));
    assert_eq!(last.read::<u32>().unwrap(), [7]);
}

#[test]
fn all_256_bytes_of_push_constants_arrive() {
    let fragment = "struct Pushed { a: mat4x4f, b: mat4x4f, c: mat4x4f, d: mat4x4f }
        var<immediate> pushed: Pushed;
        @fragment fn main(@builtin(position) pixel: vec4f) -> @location(0) u32 {
            let at = u32(pixel.x);
            return u32(array(pushed.a, pushed.b, pushed.c, pushed.d)[at / 16][at / 4 % 4][at % 4]);
        }";
    let pushed = Vec::from_iter((0..64_u8).map(f32::from));
    assert_eq!(
        shade(device(), [64, 1], fragment, |cmd| cmd.push_constants(0, &pushed).unwrap()),
        numbers(64)
    );
}

#[test]
fn the_last_attribute_of_the_longest_stride_is_fetched() {
    let target = Target::small();
    let vertices = flat(0.5).map(|position| [vec![[0.0; 4]; 126], vec![position, RED]].concat()).concat();
    let vec4 = VertexFormat::R32G32B32A32Sfloat;
    target.render(|cmd| {
        cmd.set_vertex_input(&[VertexBinding::per_vertex(2048)
            .attribute(0, vec4, 2016)
            .attribute(1, vec4, 2032)])
            .unwrap();
        cmd.bind_vertex_buffer(0, &device().create_buffer(&vertices).unwrap()).unwrap();
        cmd.draw(0..3, 0..1).unwrap();
    });
    target.assert_rows("RRRRRRRR");
}

#[test]
fn the_last_query_of_the_largest_pool_counts() {
    let pool = device().create_query_pool(1 << 20).unwrap();
    Target::small().render(|cmd| {
        cmd.begin_query(&pool, (1 << 20) - 1).unwrap();
        draw(cmd, &flat(0.5), RED);
        cmd.end_query().unwrap();
    });
    let counts = pool.read().unwrap();
    assert_eq!((counts.last(), counts.iter().sum::<u64>()), (Some(&64), 64));
}
