//! A refused shader is told where, what, and the way round.

use zraster::ShaderStage::{Fragment, Vertex};
use zraster::{Shader, ShaderError, ShaderInfo, ShaderModule};

use super::canvas::{glsl, spirv};
use super::glslang;

fn wgsl(source: &str, info: &ShaderInfo) -> Result<Shader, ShaderError> {
    ShaderModule::from_wgsl("mine.wgsl", source)?.shader(info)
}

#[track_caller]
pub fn assert_unsupported<T: std::fmt::Debug>(result: Result<T, ShaderError>, named: &str) {
    match result {
        Err(ShaderError::Unsupported { construct, advice, .. }) if construct.contains(named) => {
            assert!(!advice.is_empty());
        }
        other => panic!("expected a refusal of {named}, not {other:?}"),
    }
}

#[track_caller]
fn assert_says<T: std::fmt::Debug>(result: Result<T, ShaderError>, words: &str) {
    let message = result.unwrap_err().to_string();
    assert!(message.contains(words), "`{message}` does not say `{words}`");
}

#[test]
fn an_error_gives_the_users_own_file_and_line() {
    let fragment = ShaderInfo::fragment();
    assert_says(
        wgsl("\u{feff}// é\n@fragment fn main() {\n let x = missing;\n}", &fragment),
        "mine.wgsl:3: ",
    );
    assert_says(wgsl("@vertex\nfn main() -> @location(0) f32 { return 1; }", &fragment), "mine.wgsl");
    // Lines are the user's even after a combined sampler has been split, and a macro expanded.
    let code = "#define ONE 1.0\nlayout(binding = 0) uniform sampler2D image;\nvoid main() {\ncolor = ONE * missing;\n}";
    assert_says(glsl(Fragment, code), "test.frag:6: Unknown variable: missing");
    let code = "layout(binding = 0) uniform sampler2D image;\nvoid main() {\ncolor.xy = textureQueryLod(image, vec2(0.0));\n}";
    for options in ["-g", "-gVS"] {
        assert_says(spirv(Fragment, code, &[options]), "test.frag:5: textureQueryLod is not supported");
    }
}

#[test]
fn an_entry_point_must_exist_and_be_unambiguous() {
    let source = "@fragment fn first() {} @fragment fn second() {}";
    assert_says(wgsl(source, &ShaderInfo::vertex()), "there is no vertex entry point");
    assert_says(wgsl(source, &ShaderInfo::fragment()), "several fragment entry points (`first`, `second`)");
    assert_says(
        wgsl(source, &ShaderInfo::fragment().entry_point("third")),
        "`third`, only `first`, `second`",
    );
}

#[test]
fn a_constant_must_exist_have_a_value_and_hold_it() {
    let source = "@id(1) override count: u32; override gain = 1.0; override flag = true;
        @fragment fn main() -> @location(0) f32 { return f32(count) * gain * f32(flag); }";
    assert_says(wgsl(source, &ShaderInfo::fragment()), "constant `1` has no default");
    for (name, value, words) in [
        ("other", 1.0, "does not exist; the module has count, gain, flag"),
        ("1", -1.0, "cannot hold -1"),
        ("1", 0.5, "cannot hold 0.5"),
        ("gain", f64::NAN, "cannot hold NaN"),
        ("flag", 2.0, "cannot hold 2"),
        ("count", 2.0, "is set twice"),
    ] {
        assert_says(wgsl(source, &ShaderInfo::fragment().constant("1", 1.0).constant(name, value)), words);
    }
}

#[test]
fn the_viewport_index_must_be_an_integer_output() {
    let source = "struct Out { @builtin(position) p: vec4f, @location(0) a: f32, @location(1) @interpolate(flat) b: i32 }
        @vertex fn main() -> Out { return Out(); }";
    let with_location = |location| wgsl(source, &ShaderInfo::vertex().viewport_index_location(location));
    assert_eq!(with_location(1).unwrap().stage(), Vertex);
    assert_says(with_location(0), "needs a u32 or i32 vertex output at location 0");
    assert_says(with_location(2), "at location 2");
}

#[test]
fn wgsl_that_compute_cannot_run_is_refused_by_name() {
    let using = |ty: &str| {
        format!("@group(0) @binding(0) var t: {ty}; @fragment fn main() {{ _ = textureDimensions(t); }}")
    };
    let taking = |argument: &str| format!("@fragment fn main({argument}) {{}}");
    for (source, named) in [
        (using("texture_storage_2d<r32float, write>"), "storage texture"),
        (using("texture_multisampled_2d<f32>"), "multisampled texture"),
        (using("texture_1d<f32>"), "1D texture"),
        (using("texture_cube_array<f32>"), "cube array"),
        (using("texture_depth_2d_array"), "array depth texture"),
        (taking("@builtin(sample_index) i: u32"), "sample-rate shading"),
        (taking("@location(0) @interpolate(perspective, sample) v: f32"), "sample-rate shading"),
        (taking("@location(16) v: f32"), "location 16"),
        ("enable f16; @fragment fn main() { var h = 1h; h += h; }".into(), "f16"),
        ("@fragment fn main() -> @location(0) u32 { return subgroupAdd(1u); }".into(), "subgroup"),
        (
            "struct P { a: mat4x4f, b: mat4x4f, c: f32 } var<immediate> p: P; @fragment fn main() { _ = p.c; }".into(),
            "push constant block of 132 bytes",
        ),
        (
            "enable dual_source_blending;
            struct Out { @location(0) @blend_src(0) a: vec4f, @location(0) @blend_src(1) b: vec4f }
            @fragment fn main() -> Out { return Out(); }"
                .into(),
            "dual-source",
        ),
    ] {
        assert_unsupported(wgsl(&source, &ShaderInfo::fragment()), named);
    }
}

#[test]
fn what_only_another_entry_point_uses_is_not_refused() {
    let source = "@group(0) @binding(0) var t: texture_storage_2d<r32float, write>;
        @compute @workgroup_size(1) fn other() { textureStore(t, vec2(0), vec4(0.0)); }
        @fragment fn main() {}";
    assert_eq!(wgsl(source, &ShaderInfo::fragment()).unwrap().name(), "mine.wgsl");
}

#[test]
fn spirv_that_cannot_run_or_would_be_misread_is_refused_by_name() {
    for (declaration, value, named) in [
        ("", "gl_PointCoord.xyxy", "gl_PointCoord"),
        ("", "gl_SamplePosition.xyxy", "sample-rate shading"),
        ("", "vec4(gl_HelperInvocation)", "HelperInvocation"),
        ("layout(location = 0) flat in double d;", "vec4(d)", "64-bit"),
        ("layout(location = 0, component = 1) in float f;", "vec4(f)", "Component"),
        ("layout(location = 0) in vec4 v;", "interpolateAtCentroid(v)", "InterpolateAtCentroid"),
        ("layout(location = 0, index = 1) out vec4 second;", "second = vec4(1.0)", "dual-source"),
        ("layout(binding = 0) uniform U { mat2 m; };", "m[1].xyxy", "mat2 in std140"),
        ("layout(binding = 0) uniform U { mat2 m[2]; };", "m[1][1].xyxy", "mat2 in std140"),
        ("layout(binding = 0, row_major) uniform U { mat3x4 m; };", "m[1]", "not square"),
        (
            "layout(binding = 0, row_major) buffer B { mat4 m[]; };",
            "m[0][1] = vec4(1.0)",
            "writing to a row-major",
        ),
        (
            "struct S { mat4 m; } t; layout(binding = 0, row_major) uniform U { S s; };",
            "(t = s).m[0]",
            "copying",
        ),
        ("", "vec4(1.0 / 0.0)", "infinite"),
        ("int exponent;", "vec4(frexp(gl_FragCoord.x, exponent))", "frexp"),
        ("layout(binding = 0) uniform sampler2D t[2];", "texture(t[1], vec2(0.0))", "binding array"),
        ("layout(binding = 0) uniform usampler2D t;", "vec4(texture(t, vec2(0.0)))", "integer texture"),
        ("layout(binding = 0) uniform sampler2D t;", "texelFetchOffset(t, ivec2(0), 0, ivec2(1))", "offset"),
        (
            "layout(binding = 0) uniform samplerCubeShadow t;",
            "vec4(texture(t, vec4(1.0)))",
            "cube or array depth",
        ),
        ("layout(binding = 0) uniform samplerBuffer t;", "texelFetch(t, 0)", "texel buffer"),
        ("layout(binding = 0, r32f) uniform image2D t;", "imageLoad(t, ivec2(0))", "storage texture"),
        (
            "layout(binding = 0, input_attachment_index = 0) uniform subpassInput t;",
            "subpassLoad(t)",
            "input attachment",
        ),
    ] {
        let code = format!("{declaration} void main() {{ color = {value}; }}");
        assert_unsupported(spirv(Fragment, &code, &[]).and_then(|module| module.fragment()), named);
    }
    for (output, named) in [("gl_CullDistance[0]", "cull distance"), ("gl_ViewportIndex", "gl_ViewportIndex")]
    {
        let code = format!(
            "#extension GL_ARB_shader_viewport_layer_array : require
            void main() {{ gl_Position = vec4(1.0); {output} = 1; }}"
        );
        for module in [spirv(Vertex, &code, &[]), glsl(Vertex, &code)] {
            assert_unsupported(module.and_then(|module| module.vertex()), named);
        }
    }
}

#[test]
fn glsl_that_only_glslang_reads_is_sent_there() {
    for code in [
        "layout(location = 0) flat in float list[2]; void main() { color = vec4(list[1]); }",
        "layout(push_constant) uniform P { layout(offset = 16) vec4 v; }; void main() { color = v; }",
        "layout(binding = 0, row_major) uniform U { mat4 m; }; void main() { color = m[1]; }",
        "void main() { color = vec4(gl_SampleMaskIn[0]); }",
    ] {
        assert_says(glsl(Fragment, code), "compile the shader with glslang");
        spirv(Fragment, code, &[]).unwrap().fragment().unwrap();
    }
}

#[test]
fn a_binary_that_is_not_whole_spirv_is_refused() {
    let binary = glslang::compile("test.frag", "#version 450\nvoid main() {}", &[]);
    assert_says(ShaderModule::from_spirv("a.spv", b""), "a.spv: this is not a SPIR-V binary");
    assert_says(ShaderModule::from_spirv("a.spv", b"#version 450"), "not a SPIR-V binary");
    assert_says(ShaderModule::from_spirv("a.spv", &binary[..binary.len() - 1]), "cut short");
    for length in (0..binary.len()).step_by(4) {
        let shader =
            ShaderModule::from_spirv("a.spv", &binary[..length]).and_then(|module| module.fragment());
        assert!(shader.is_err(), "the first {length} bytes were accepted");
    }
}
