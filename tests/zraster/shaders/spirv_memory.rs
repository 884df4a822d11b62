//! Buffer layouts, atomics, and resources as compilers other than glslang declare them.

use zraster::ShaderStage::{Fragment, Vertex};
use zraster::{Filter, Format, ImageInfo, Sampler, SamplerAddressMode};

use super::assembly::Assembly;
use super::canvas::{Canvas, spirv, wgsl};
use super::spirv_instructions::check_glsl;
use crate::common::device;
use crate::textures::texture;

/// A buffer in which each float is its own index.
fn counting() -> zraster::Buffer {
    device().create_buffer(&std::array::from_fn::<f32, 64, _>(|word| word as f32)).unwrap()
}

#[test]
fn matrices_are_read_at_their_strides_by_row_or_by_column() {
    let declarations = "struct Holder { float first; mat2x3 m; };
        layout(binding = 0) uniform Padded { mat2 one_matrix; mat2 list[2]; } padded;
        layout(binding = 1, row_major) uniform Rows { mat3x2 wide; Holder holders[2]; } rows;
        layout(binding = 2, row_major, std430) readonly buffer Tight { mat2x3 tall[]; } tight;
        layout(push_constant, row_major) uniform Push { layout(offset = 8) mat2 m; } push;";
    let cases = [
        ("color = vec4(padded.one_matrix)", [0.0, 1.0, 4.0, 5.0]),
        ("color = vec4(padded.list[int(one)][int(one)], padded.list[0][1])", [20.0, 21.0, 12.0, 13.0]),
        ("color = vec4(rows.wide[2], rows.wide[int(one)])", [2.0, 6.0, 1.0, 5.0]),
        ("color.xy = rows.wide * vec3(one, 0, 10); color.z = rows.wide[1][int(one)]", [20.0, 64.0, 5.0, 0.0]),
        ("Holder h = rows.holders[int(one)]; color = vec4(h.first, h.m[1])", [24.0, 29.0, 33.0, 37.0]),
        ("color = vec4(tight.tall[2][int(one)], tight.tall.length())", [13.0, 15.0, 17.0, 10.0]),
        ("color = vec4(push.m[0], push.m[int(one)])", [2.0, 4.0, 3.0, 5.0]),
    ];
    let buffer = counting();
    check_glsl(declarations, &cases, |shader| {
        Canvas::new(shader, |cmd| {
            (0..3).for_each(|binding| cmd.bind_buffer(0, binding, &buffer).unwrap());
            cmd.push_constants(0, &[0f32, 1.0, 2.0, 3.0, 4.0, 5.0]).unwrap();
        })
    });
}

#[test]
fn scalar_layout_packs_members_without_padding() {
    let code = "#extension GL_EXT_scalar_block_layout : require
        layout(binding = 0, scalar) uniform U { float first; vec3 relaxed; vec3 list[8]; mat3 m; };
        layout(binding = 1, scalar) readonly buffer B { float head; vec3 tail[]; };
        void main() {
            int x = int(gl_FragCoord.x);
            color = vec4(relaxed.z + 100.0 * tail.length(), list[x].y, m[x % 3].z, tail[x].x);
        }";
    let buffer = counting();
    let shader = spirv(Fragment, code, &[]).unwrap().fragment().unwrap();
    Canvas::new(&shader, |cmd| (0..2).for_each(|binding| cmd.bind_buffer(0, binding, &buffer).unwrap()))
        .without_native()
        .expect(|x, _| [2103.0, 5.0 + 3.0 * x, 30.0 + 3.0 * (x % 3.0), 1.0 + 3.0 * x]);
}

#[test]
fn a_store_to_a_row_major_matrix_touches_only_its_own_words() {
    let code = "struct Pair { mat3x2 m; };
        layout(binding = 0, row_major) buffer B { mat2x3 column; Pair whole; };
        void main() {
            column[int(gl_FragCoord.w)] = vec3(-1, -2, -3);
            whole = Pair(mat3x2(-4, -5, -6, -7, -8, -9));
            color = vec4(1.0);
        }";
    let buffer = counting();
    let shader = spirv(Fragment, code, &[]).unwrap().fragment().unwrap();
    Canvas::new(&shader, |cmd| cmd.bind_buffer(0, 0, &buffer).unwrap()).expect(|_, _| [1.0; 4]);
    let expected = [0, -1, 2, -2, 4, -3, 6, 7, -4, -6, -8, 11, -5, -7, -9, 15].map(|n| n as f32);
    assert_eq!(buffer.read::<f32>().unwrap()[..16], expected);
}

#[test]
fn atomics_of_both_signs_share_a_buffer_with_plain_members() {
    let code =
        "layout(binding = 0) buffer B { float plain; int least, most; uint highest, claimed, claims; };
        void main() {
            int x = int(gl_FragCoord.x) - 3;
            atomicMin(least, x); atomicMax(most, x); atomicMax(highest, uint(x));
            memoryBarrierBuffer();
            if (atomicCompSwap(claimed, 0u, 9u) == 0u) atomicAdd(claims, 1u);
            color = vec4(plain);
        }";
    let buffer = device().create_buffer(&[2f32.to_bits() as i32, 0, 0, 0, 0, 0]).unwrap();
    let shader = spirv(Fragment, code, &[]).unwrap().fragment().unwrap();
    Canvas::new(&shader, |cmd| cmd.bind_buffer(0, 0, &buffer).unwrap()).expect(|_, _| [2.0; 4]);
    assert_eq!(buffer.read::<i32>().unwrap()[1..], [-3, 4, -1, 9, 1]);
}

#[test]
fn a_vertex_shader_needs_no_position() {
    let code = "layout(binding = 0) buffer B { int seen[]; }; void main() { seen[gl_VertexIndex] = 7; }";
    let buffer = device().create_buffer(&[0; 4]).unwrap();
    let vertex = spirv(Vertex, code, &[]).unwrap().vertex().unwrap();
    let white = spirv(Fragment, "void main() { color = vec4(1.0); }", &[]).unwrap().fragment().unwrap();
    // Where a driver draws such a triangle is undefined.
    Canvas::with_vertex(&vertex, &white, |cmd| cmd.bind_buffer(0, 0, &buffer).unwrap())
        .without_native()
        .expect(|_, _| [0.0; 4]);
    assert_eq!(buffer.read::<i32>().unwrap(), [7, 7, 7, 0]);
}

#[test]
fn variables_share_a_location_by_component() {
    let shared = |way| {
        format!(
            "layout(location = 0, component = 2) {way} vec2 back;
            layout(location = 0, component = 0) {way} float front;
            layout(location = 1, component = 3) {way} float list[2];"
        )
    };
    let vertex = shared("out")
        + "void main() {
            gl_Position = vec4(vec2(gl_VertexIndex & 1, gl_VertexIndex >> 1) * 4.0 - 1.0, 0.5, 1.0);
            front = 1.0; back = vec2(2.0, 3.0); list[0] = 4.0; list[1] = 5.0;
        }";
    let vertex = spirv(Vertex, &vertex, &[]).unwrap().vertex().unwrap();
    let fragment = shared("in") + "void main() { color = vec4(front, back, list[1] / list[0]); }";
    let fragment = spirv(Fragment, &fragment, &[]).unwrap().fragment().unwrap();
    Canvas::with_vertex(&vertex, &fragment, |_| ()).expect(|_, _| [1.0, 2.0, 3.0, 1.25]);
    // WGSL sees the one vector, and Vulkan would want the same types on both sides.
    Canvas::with_vertex(&vertex, &wgsl("", "return uv.xxxx;"), |_| ())
        .without_native()
        .expect(|_, _| [1.0; 4]);
}

#[test]
fn a_texture_and_a_sampler_may_share_a_binding_under_early_and_late_tests() {
    let assembly = Assembly {
        extensions: "OpExtension \"SPV_AMD_shader_early_and_late_fragment_tests\"",
        decorations: "OpExecutionMode %main EarlyAndLateFragmentTestsAMD
            OpDecorate %t1 DescriptorSet 0  OpDecorate %t1 Binding 1
            OpDecorate %s1 DescriptorSet 0  OpDecorate %s1 Binding 1",
        declarations: "%image = OpTypeImage %float 2D 2 0 0 1 Unknown  %sampler = OpTypeSampler
            %both = OpTypeSampledImage %image  %origin = OpConstantNull %vec2
            %to_image = OpTypePointer UniformConstant %image  %t1 = OpVariable %to_image UniformConstant
            %to_sampler = OpTypePointer UniformConstant %sampler  %s1 = OpVariable %to_sampler UniformConstant",
        body: "%t = OpLoad %image %t1  %s = OpLoad %sampler %s1  %ts = OpSampledImage %both %t %s
            %texel = OpImageSampleImplicitLod %vec4 %ts %origin  OpStore %color %texel",
        ..Assembly::default()
    };
    let image = texture(ImageInfo::new(Format::R32Sfloat, 1, 1), &[5f32]);
    let canvas = Canvas::new(&assembly.shader(), |cmd| {
        cmd.bind_texture(0, 1, &image).unwrap();
        cmd.bind_sampler(0, 1, Sampler::new(Filter::Nearest)).unwrap();
    });
    // Few drivers have AMD's extension.
    canvas.without_native().expect(|_, _| [5.0, 0.0, 0.0, 1.0]);
}

#[test]
fn texel_offsets_move_samples_fetches_and_gathers() {
    let cases = [
        ("color = textureLodOffset(image, vec2(0.375), 0.0, ivec2(1, -1)).xxxx", [2.0; 4]),
        ("color = texelFetchOffset(image, ivec2(one), 0, ivec2(-1, 2)).xxxx", [12.0; 4]),
        ("color = textureProjLod(image, vec3(1.25, 0.75, 2.0 * one), 0.0).xxxx", [6.0; 4]),
        ("color = textureGatherOffset(image, vec2(0.25), ivec2(1, 0))", [5.0, 6.0, 2.0, 1.0]),
        ("color = textureGatherOffset(image, vec2(0.25), ivec2(one, 2.0 * one))", [13.0, 14.0, 10.0, 9.0]),
        (
            "color = textureGatherOffsets(image, vec2(0.25), ivec2[](ivec2(0), ivec2(3, 0), ivec2(0, 2), ivec2(1)))",
            [0.0, 3.0, 8.0, 5.0],
        ),
    ];
    let texels: [f32; 16] = std::array::from_fn(|texel| texel as f32);
    let image = texture(ImageInfo::new(Format::R32Sfloat, 4, 4), &texels);
    check_glsl("layout(binding = 0) uniform sampler2D image;", &cases, |shader| {
        let canvas = Canvas::new(shader, |cmd| {
            cmd.bind_texture(0, 0, &image).unwrap();
            cmd.bind_sampler(0, 0, Sampler::new(Filter::Nearest)).unwrap();
        });
        // Not every driver has shaderImageGatherExtended.
        canvas.without_native()
    });
}

#[test]
fn an_element_of_a_descriptor_array_is_chosen_at_run_time_and_passed_to_a_function() {
    let code = "layout(binding = 0) uniform texture2D images[3];
        layout(binding = 1) uniform sampler samplers[2];
        layout(binding = 2) uniform U { vec4 v; } blocks[2];
        layout(binding = 3) buffer B { float f; } results[2];
        float edge(texture2D image, sampler how) { return texture(sampler2D(image, how), vec2(1.25, 0.5)).r; }
        void main() {
            color = vec4(0.0);
            for (int i = 0; i < 3; i++) color[i] = edge(images[2 - i], samplers[i & 1]);
            for (int i = 0; i < 2; i++) results[i].f = blocks[1 - i].v.y;
        }";
    let images = [1f32, 2.0, 3.0].map(|n| texture(ImageInfo::new(Format::R32Sfloat, 2, 1), &[n, 10.0 * n]));
    let blocks = [5f32, 6.0].map(|n| device().create_buffer(&[n; 4]).unwrap());
    let results = [(); 2].map(|()| device().create_buffer(&[0f32]).unwrap());
    let canvas = Canvas::new(&spirv(Fragment, code, &[]).unwrap().fragment().unwrap(), |cmd| {
        (0..).zip(&images).for_each(|(i, image)| cmd.bind_texture_element(0, 0, i, image).unwrap());
        for (i, mode) in (0..).zip([SamplerAddressMode::Repeat, SamplerAddressMode::ClampToEdge]) {
            cmd.bind_sampler_element(0, 1, i, Sampler::new(Filter::Nearest).address_mode(mode)).unwrap();
            cmd.bind_buffer_element(0, 2, i, &blocks[i as usize]).unwrap();
            cmd.bind_buffer_element(0, 3, i, &results[i as usize]).unwrap();
        }
    });
    canvas.without_native().expect(|_, _| [3.0, 20.0, 1.0, 0.0]);
    assert_eq!(results.map(|result| result.read::<f32>().unwrap()[0]), [6.0, 5.0]);
}
