//! Descriptors and constants as GLSL and SPIR-V have them.

use zraster::ShaderStage::{Fragment, Vertex};
use zraster::{CompareOp, Filter, Format, ImageInfo, Sampler, ShaderInfo, ShaderModule};

use super::canvas::{Canvas, glsl, source_and_spirv, spirv};
use super::glslang;
use crate::common::device;
use crate::textures::{depth_image, texture};

#[test]
fn glslang_output_draws_the_right_way_up_with_or_without_debug_information() {
    let vertex = "const vec2 corners[3] = vec2[3](vec2(-1.0, -1.0), vec2(3.0, -1.0), vec2(-1.0, 0.0));
        void main() { gl_Position = vec4(corners[gl_VertexIndex], 0.5, 1.0); }";
    let fragment =
        "layout(binding = 0) uniform sampler2D image; void main() { color = texture(image, vec2(0.5)); }";
    let image = texture(ImageInfo::new(Format::R8G8B8A8Unorm, 1, 1), &[[64u8, 128, 192, 255]]);
    let compiled =
        glslang::OPTIONS.map(|options| (spirv(Vertex, vertex, options), spirv(Fragment, fragment, options)));
    for (vertex, fragment) in compiled.into_iter().chain([(glsl(Vertex, vertex), glsl(Fragment, fragment))]) {
        let (vertex, fragment) = (vertex.unwrap().vertex().unwrap(), fragment.unwrap().fragment().unwrap());
        let canvas = Canvas::with_vertex(&vertex, &fragment, |cmd| {
            cmd.bind_texture(0, 0, &image).unwrap();
            cmd.bind_sampler(0, 0, Sampler::new(Filter::Nearest)).unwrap();
        });
        // The long edge runs from (16, 0) to (0, 4).
        let is_covered = |x: f32, y: f32| (x + 0.5) / 16.0 + (y + 0.5) / 4.0 < 1.0;
        canvas.expect(|x, y| {
            [64.0, 128.0, 192.0, 255.0].map(|byte| byte / 255.0 * f32::from(is_covered(x, y)))
        });
    }
}

#[test]
fn combined_samplers_can_be_passed_to_functions_and_shadowed_by_variables() {
    let code = "layout(set = 1, binding = 2) uniform sampler2D dark;
        layout(set = 0, binding = 2) uniform sampler2D light;
        layout(set = 0, binding = 5) uniform sampler2DShadow shadow;
        float red(sampler2D image) { return texture(image, vec2(0.5)).r; }
        float difference(sampler2D a, float scale, sampler2D b) { return (red(a) - red(b)) * scale; }
        float lit(sampler2DShadow map, float depth) { return texture(map, vec3(0.5, 0.5, depth)); }
        float deeper(sampler2DShadow map) { return lit(map, gl_FragCoord.x / 8.0); }
        void main() {
            float dark = difference(light, 2.0, dark);
            color = vec4(dark, deeper(shadow), textureProj(shadow, vec4(1.0, 1.0, gl_FragCoord.y, 16.0)), textureSize(shadow, 0).x);
        }";
    let single = |value: f32| texture(ImageInfo::new(Format::R32Sfloat, 1, 1), &[value]);
    let (dark, light, shadow) =
        (single(1.0), single(4.0), depth_image(Format::D32Sfloat, [2, 1], &[0.25; 2]));
    for module in source_and_spirv(Fragment, code) {
        let canvas = Canvas::new(&module.fragment().unwrap(), |cmd| {
            let nearest = Sampler::new(Filter::Nearest);
            for (set, image) in [(1, &dark), (0, &light)] {
                cmd.bind_texture(set, 2, image).unwrap();
                cmd.bind_sampler(set, 2, nearest).unwrap();
            }
            cmd.bind_texture(0, 5, &shadow).unwrap();
            cmd.bind_sampler(0, 5, nearest.compare_op(CompareOp::Less)).unwrap();
        });
        canvas.expect(|x, y| [6.0, f32::from(x < 2.0), f32::from(y < 4.0), 2.0]);
    }
}

#[test]
fn an_array_layer_is_rounded_and_clamped_and_counted_in_the_size() {
    let code = "layout(binding = 0) uniform sampler2DArray layers;
        layout(binding = 1) uniform usampler2D only_fetched;
        void main() {
            float layer = texture(layers, vec3(0.5, 0.5, gl_FragCoord.x * 0.5 - 1.0)).r;
            color = vec4(layer, textureSize(layers, 0).xz, texelFetch(only_fetched, ivec2(0), 0).r);
        }";
    let layers = texture(ImageInfo::new(Format::R32Sfloat, 1, 1).array_layers(3), &[0.0f32, 1.0, 2.0]);
    let integer = texture(ImageInfo::new(Format::R32Uint, 1, 1), &[9u32]);
    let draw = |module: ShaderModule| {
        Canvas::new(&module.fragment().unwrap(), |cmd| {
            for (binding, image) in [(0, &layers), (1, &integer)] {
                cmd.bind_texture(0, binding, image).unwrap();
                cmd.bind_sampler(0, binding, Sampler::new(Filter::Nearest)).unwrap();
            }
        })
    };
    let expected = |x: f32, _| [((x + 0.5) * 0.5 - 1.0).round().clamp(0.0, 2.0), 1.0, 3.0, 9.0];
    draw(spirv(Fragment, code, &[]).unwrap()).expect(expected);
    // Without glslang, GLSL source reaches the driver through naga, which truncates the layer.
    draw(glsl(Fragment, code).unwrap()).without_native().expect(expected);
}

#[test]
fn push_constants_may_hold_arrays() {
    let code = "layout(push_constant) uniform Push { float first; vec2 pairs[3]; float list[8]; } push;
        void main() { color = vec4(push.first, push.pairs[2], push.list[int(gl_FragCoord.x)]); }";
    let words: [f32; 16] = std::array::from_fn(|word| word as f32 + 1.0);
    for module in source_and_spirv(Fragment, code) {
        Canvas::new(&module.fragment().unwrap(), |cmd| cmd.push_constants(0, &words).unwrap())
            .expect(|x, _| [1.0, 7.0, 8.0, 9.0 + x]);
    }
}

#[test]
fn specialization_constants_take_their_defaults_or_the_values_given() {
    let code = "layout(constant_id = 3) const int MODE = 1;
        layout(constant_id = 4) const float GAIN = 0.5;
        layout(constant_id = 9) const bool FLAG = false;
        void main() { color = vec4(MODE == 1 ? 10.0 : 20.0, GAIN, !FLAG ? 1.0 : 2.0, float(MODE * 3 - 1)); }";
    let info = ShaderInfo::fragment().constant("3", -2.0).constant("GAIN", 4.0).constant("9", 1.0);
    for module in source_and_spirv(Fragment, code) {
        Canvas::new(&module.fragment().unwrap(), |_| ()).expect(|_, _| [10.0, 0.5, 1.0, 2.0]);
        Canvas::new(&module.shader(&info).unwrap(), |_| ()).expect(|_, _| [20.0, 4.0, 2.0, -7.0]);
    }
}

#[test]
fn a_specialization_constant_may_size_an_array() {
    let code = "layout(constant_id = 0) const uint TAPS = 1u;
        const ivec2 PAIR = ivec2(TAPS >> 1, 7);
        void main() {
            float taps[TAPS + 1u];
            for (uint i = 0u; i <= TAPS; i++) taps[i] = float(i);
            color = vec4(taps[TAPS], taps.length(), PAIR.x, TAPS % 4u);
        }";
    let shader =
        spirv(Fragment, code, &[]).unwrap().shader(&ShaderInfo::fragment().constant("0", 6.0)).unwrap();
    Canvas::new(&shader, |_| ()).expect(|_, _| [6.0, 7.0, 3.0, 2.0]);
}

#[test]
fn buffers_keep_their_layouts_and_structs_can_be_copied_out_of_them() {
    let code = "struct Item { float weight; float list[2]; };
        layout(binding = 0) uniform Uniforms { Item padded; layout(row_major) mat4 rows; };
        layout(binding = 1) readonly buffer Items { Item tight[]; };
        layout(binding = 2) writeonly buffer Result { float result; };
        void main() {
            Item a = padded, b = tight[1];
            result = 3.0;
            if (gl_FragCoord.y > 4.0) discard;
            color = vec4(a.list[1], b.list[1], tight.length(), (rows * vec4(0.0, 1.0, 0.0, 0.0)).x);
        }";
    let words: [f32; 30] = std::array::from_fn(|word| word as f32);
    for options in [glslang::OPTIONS[0], glslang::OPTIONS[3]] {
        let (given, result) =
            (device().create_buffer(&words).unwrap(), device().create_buffer(&[0f32]).unwrap());
        let canvas = Canvas::new(&spirv(Fragment, code, options).unwrap().fragment().unwrap(), |cmd| {
            for (binding, buffer) in (0..).zip([&given, &given, &result]) {
                cmd.bind_buffer(0, binding, buffer).unwrap();
            }
        });
        canvas.expect(|_, y| if y < 4.0 { [8.0, 5.0, 10.0, 13.0] } else { [0.0; 4] });
        assert_eq!(result.read::<f32>().unwrap(), [3.0]);
    }
}

#[test]
fn a_byte_order_mark_and_big_endian_words_are_read() {
    let source = "#version 450\nlayout(location = 0) out vec4 color; void main() { color = vec4(0.25); }";
    let mut swapped = glslang::compile("test.frag", source, &[]);
    swapped.chunks_mut(4).for_each(<[u8]>::reverse);
    for module in [
        ShaderModule::from_spirv("test.spv", &swapped),
        ShaderModule::from_glsl("test.frag", Fragment, &format!("\u{feff}{source}")),
        ShaderModule::from_wgsl(
            "test.wgsl",
            "\u{feff}@fragment fn f() -> @location(0) vec4f { return vec4(0.25); }",
        ),
    ] {
        Canvas::new(&module.unwrap().fragment().unwrap(), |_| ()).expect(|_, _| [0.25; 4]);
    }
}
