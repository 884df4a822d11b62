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
    assert_says(glsl(Fragment, code), "test.frag:6: ");
    let code =
        "#extension GL_ARB_shader_clock : require\nvoid main() {\ncolor = vec4(clock2x32ARB(), 0, 0);\n}";
    for options in ["-g", "-gVS"] {
        let shader = spirv(Fragment, code, &[options]).and_then(|module| module.fragment());
        assert_says(shader, "test.frag:5: the instruction OpReadClockKHR");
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
        (using("texture_external"), "external texture"),
        (taking("@location(32) v: f32"), "location 32"),
        ("enable f16; @fragment fn main() { var h = 1h; h += h; }".into(), "f16"),
        ("@fragment fn main() -> @location(0) u32 { return subgroupAdd(1u); }".into(), "subgroup"),
        (
            "struct P { a: mat4x4f, b: mat4x4f, c: mat4x4f, d: mat4x4f, e: f32 } var<immediate> p: P;
            @fragment fn main() { _ = p.e; }"
                .into(),
            "push constant block of 260 bytes",
        ),
    ] {
        assert_unsupported(wgsl(&source, &ShaderInfo::fragment()), named);
    }
}

#[test]
fn what_only_another_entry_point_uses_is_not_refused() {
    let source = "var<workgroup> count: u32;
        @compute @workgroup_size(1) fn other() { count = subgroupAdd(1u); }
        @fragment fn main() {}";
    assert_eq!(wgsl(source, &ShaderInfo::fragment()).unwrap().name(), "mine.wgsl");
}

#[test]
fn spirv_that_cannot_run_is_refused_with_the_name_of_its_extension() {
    let texture = "layout(binding = 0) uniform sampler2D t;";
    for (extension, declaration, value, named) in [
        ("ARB_gpu_shader_int64", "layout(location = 0) flat in double d;", "vec4(d)", "shaderFloat64"),
        (
            "EXT_fragment_shader_barycentric",
            "",
            "gl_BaryCoordEXT.xyzz",
            "SPV_KHR_fragment_shader_barycentric",
        ),
        ("EXT_fragment_shading_rate", "", "vec4(gl_ShadingRateEXT)", "SPV_KHR_fragment_shading_rate"),
        ("ARB_shader_stencil_export", "", "vec4(gl_FragStencilRefARB = 1)", "SPV_EXT_shader_stencil_export"),
        ("KHR_shader_subgroup_arithmetic", "", "subgroupAdd(gl_FragCoord)", "subgroup operations"),
        ("ARB_sparse_texture2", texture, "vec4(sparseTextureARB(t, vec2(0.0), color))", "sparse residency"),
        ("ARB_sparse_texture_clamp", texture, "textureClampARB(t, vec2(0.0), 1.0)", "shaderResourceMinLod"),
        (
            "EXT_nonuniform_qualifier",
            "layout(binding = 0) uniform sampler2D t[];",
            "texture(t[int(gl_FragCoord.x)], vec2(0.0))",
            "SPV_EXT_descriptor_indexing",
        ),
        (
            "EXT_buffer_reference",
            "layout(buffer_reference) buffer B { vec4 v; }; layout(push_constant) uniform P { B b; };",
            "b.v",
            "SPV_KHR_physical_storage_buffer",
        ),
        (
            "EXT_shader_atomic_float",
            "layout(binding = 0) buffer B { float f; };",
            "vec4(atomicAdd(f, 1.0))",
            "SPV_EXT_shader_atomic_float_add",
        ),
    ] {
        let code =
            format!("#extension GL_{extension} : require\n{declaration} void main() {{ color = {value}; }}");
        let module = spirv(Fragment, &code, &["--target-env", "vulkan1.2"]).unwrap();
        assert_unsupported(module.fragment(), named);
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
