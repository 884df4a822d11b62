//! What `from_glsl` accepts and computes, through glslang and through naga.

use zraster::ShaderStage::Fragment;
use zraster::{ShaderError, ShaderInfo, ShaderModule};

use super::with_naga;
use crate::shaders::canvas::{Canvas, glsl};
use crate::textures::texture;

const HEADER: &str = "#version 450\nlayout(location = 0) out vec4 color;\n";

/// Both routes must give `expected`. In `code`, `one` is a 1 that no compiler can see through.
#[track_caller]
fn assert_computes(code: &str, expected: impl Fn(f32) -> [f32; 4]) {
    let code = format!("#define one int(gl_FragCoord.w)\n#define column int(gl_FragCoord.x)\n{code}");
    let usual = glsl(Fragment, &code).unwrap().fragment().unwrap();
    Canvas::new(&usual, |_| ()).expect(|x, _| expected(x));
    let through_naga = with_naga(&format!("{HEADER}{code}")).unwrap();
    Canvas::new(&through_naga, |_| ()).without_native().expect(|x, _| expected(x));
}

#[test]
fn the_tests_can_choose_which_compiler_reads_a_shader() {
    let code = "#ifdef GL_core_profile\n#error glslang\n#endif\nvoid main() { color = vec4(1.0); }";
    assert_eq!(with_naga(&format!("{HEADER}{code}")).unwrap().stage(), Fragment);
    let code = "#ifndef GL_core_profile\n#error naga\n#endif\nvoid main() { color = vec4(1.0); }";
    assert_eq!(glsl(Fragment, code).is_ok(), cfg!(feature = "glslang"));
}

#[test]
fn an_operand_that_is_skipped_has_no_effect() {
    let code = "int calls = 0;
        bool touch() { calls++; return true; }
        void main() {
            bool a = column > 3 && touch(), b = column > 5 || touch();
            int steps = 0;
            if (a) column == 4 && (steps += 10) > 0 || b && ++steps > 0;
            color = vec4(calls, a, steps, column < 2 ? (touch() ? calls : -1) : calls);
        }";
    assert_computes(code, |x| {
        let calls = f32::from(x > 3.0) + f32::from(x <= 5.0);
        let steps = if x == 4.0 { 10.0 } else { f32::from(x > 4.0) };
        [calls, f32::from(x > 3.0), steps, calls + f32::from(x < 2.0)]
    });
}

#[test]
fn continue_in_a_do_loop_goes_to_the_condition() {
    let code = "void main() {
        ivec4 n = ivec4(0);
        do { n.x++; if (n.x == 2) continue; } while (n.x < 2 * one);
        do { n.y++; continue; } while (n.y < column);
        if (one == 1) do switch (n.z++) { case 2: continue; default: break; } while (n.z < 3); else n.z = 9;
        int outer = 0;
        do do if (++n.w > 0) continue; while (n.w % 2 == 1); while (++outer < 3);
        color = vec4(n);
    }";
    assert_computes(code, |x| [2.0, x.max(1.0), 3.0, 6.0]);
}

#[test]
fn an_out_argument_may_be_any_part_of_a_variable_and_is_copied_back_at_the_end() {
    let code = "void put(out float q) { q = 9.0; }
        void swap(inout vec2 v) { v = v.yx; }
        float first(inout float a, inout float b) { a += 1.0; float seen = b; b = a; return seen; }
        void main() {
            vec4 v = vec4(1, 2, 3, 4) * float(one);
            mat2 m = mat2(0.0);
            float list[2] = float[2](0.0, 0.0);
            put(v.w); swap(v.zx); put(m[one][0]); put(list[one]); put(v[one]);
            float same = 5.0, seen = first(same, same);
            color = vec4(v.x + 10.0 * v.y + 100.0 * v.z + 1000.0 * v.w, m[1][0] + list[1], seen, same);
        }";
    assert_computes(code, |_| [9193.0, 18.0, 5.0, 6.0]);
}

#[test]
fn a_case_falls_into_the_next_one_after_a_case_with_several_labels() {
    let code = "void main() {
        color = vec4(0.0);
        switch (column) { case 1: case 2: case 3: color.x = 1.0; case 4: color.y = 1.0; break; default: color.z = 1.0; case 0: color.w = 1.0; }
    }";
    assert_computes(code, |x| {
        [(1.0..4.0).contains(&x), (1.0..5.0).contains(&x), x > 4.0, x > 4.0 || x == 0.0].map(f32::from)
    });
}

#[test]
fn a_vector_made_from_a_boolean_has_all_its_components() {
    let code = "void main() { bool right = column > 3; color = vec4(vec3(right).zy, length(ivec4(column < 2)), 1); }";
    assert_computes(code, |x| [f32::from(x > 3.0), f32::from(x > 3.0), 2.0 * f32::from(x < 2.0), 1.0]);
}

#[test]
fn a_name_declared_in_a_switch_ends_with_it() {
    let code = "float x = 3.0;
        void main() { switch (one) { case 1: float x = 7.0; color.y = x; } color.xzw = vec3(x); }";
    assert_computes(code, |_| [3.0, 7.0, 3.0, 3.0]);
}

/// naga would give a wrong result for each, so without glslang they are refused.
#[test]
fn effects_that_naga_would_lose_or_repeat_are_computed_or_refused_by_name() {
    for (code, named) in [
        ("float g = 1.0 + gl_FragCoord.w; void main() { color = vec4(g); }", "initializer is not constant"),
        (
            "void main() { int i = 1; vec4 v = vec4(0.0); v[i++] += 1.0; color = vec4(i); }",
            "target of a compound assignment",
        ),
        (
            "int i = 1; int next() { return i++; } void put(out float q) { q = 9.0; }
            void main() { float list[4]; put(list[next()]); color = vec4(i); }",
            "within an out argument",
        ),
    ] {
        let shader = glsl(Fragment, code).and_then(|module| module.fragment());
        if cfg!(feature = "glslang") {
            Canvas::new(&shader.unwrap(), |_| ()).expect(|_, _| [2.0; 4]);
        } else {
            assert!(shader.unwrap_err().to_string().contains(named));
        }
        assert!(with_naga(&format!("{HEADER}{code}")).is_err(), "naga accepted {code}");
    }
    let harmless = "int second() { return 1; } void main() { color = vec4(0.0); color[second()] += 1.0; }";
    assert_eq!(with_naga(&format!("{HEADER}{harmless}")).unwrap().stage(), Fragment);
}

#[test]
fn what_only_naga_forgives_is_still_accepted_with_glslangs_error() {
    for source in [
        "#version 450\nout vec4 color; void main() { color = vec4(1.0); }",
        "#version 450\nlayout(binding = 0) uniform vec4 tint; layout(location = 0) out vec4 color;
        void main() { color = tint; }",
    ] {
        let shader = ShaderModule::from_glsl("old.frag", Fragment, source).unwrap().fragment().unwrap();
        let named = shader.glslang_error().map(|error| error.to_string().starts_with("old.frag:2: "));
        assert_eq!(named, cfg!(feature = "glslang").then_some(true), "{:?}", shader.glslang_error());
    }
    let valid = glsl(Fragment, "void main() { color = vec4(1.0); }").unwrap().fragment().unwrap();
    assert_eq!(valid.glslang_error(), None);
}

#[test]
fn a_constant_is_set_by_name_or_by_id_whether_or_not_it_is_used() {
    let code = "layout(constant_id = 3) const float gain = 1.0; layout(constant_id = 4) const int count = 1;
        layout(constant_id = 5) const bool unused = false;
        void main() { color = vec4(gain, count, 0, 1); }";
    let info = ShaderInfo::fragment().constant("gain", 0.5).constant("4", 7.0).constant("unused", 1.0);
    let shader = glsl(Fragment, code).unwrap().shader(&info).unwrap();
    Canvas::new(&shader, |_| ()).expect(|_, _| [0.5, 7.0, 0.0, 1.0]);
}

#[test]
fn an_error_gives_the_file_and_the_line() {
    for (code, words) in [
        ("/* é \0\n*/ void main() {\ncolor = missing;\n}", "missing"),
        ("\nvoid main() {\ncolor = vec4(1.0) 2;\n}", ""),
        ("\nvoid main() {\né;\n}", ""),
        ("\n\n#error stop\nvoid main() {}", ""),
    ] {
        let error = glsl(Fragment, code).unwrap_err();
        assert!(matches!(error, ShaderError::Invalid { line: Some(5), .. }), "{error}");
        assert!(
            error.to_string().starts_with("test.frag:5: ") && error.to_string().contains(words),
            "{error}"
        );
    }
}

#[cfg(feature = "glslang")]
#[test]
fn a_fetch_adds_its_offset_to_the_texel_and_not_to_the_layer() {
    let info = zraster::ImageInfo::new(zraster::Format::R32Sfloat, 4, 4);
    let numbers = Vec::from_iter((0..32_u8).map(f32::from));
    let (flat, layers) = (texture(info.clone(), &numbers[..16]), texture(info.array_layers(2), &numbers));
    let code = "layout(binding = 0) uniform sampler2D a; layout(binding = 1) uniform sampler2DArray b;
        void main() {
            int x = int(gl_FragCoord.x) % 3;
            float first = texelFetchOffset(a, ivec2(x, 3), 0, ivec2(1, -2)).r;
            float nested = texelFetchOffset(a, ivec2(texelFetchOffset(a, ivec2(x, 0), 0, ivec2(1, 0)).r, 0), 0, ivec2(0, 3)).r;
            color = vec4(first, nested, texelFetchOffset(b, ivec3(x, 0, 1), 0, ivec2(1, 1)).r, 0.0);
        }";
    for shader in [glsl(Fragment, code).unwrap().fragment(), with_naga(&format!("{HEADER}{code}"))] {
        let canvas = Canvas::new(&shader.unwrap(), |cmd| {
            for (binding, texture) in (0..).zip([&flat, &layers]) {
                cmd.bind_texture(0, binding, texture).unwrap();
                cmd.bind_sampler(0, binding, zraster::Sampler::new(zraster::Filter::Nearest)).unwrap();
            }
        });
        canvas.expect(|x, _| [5.0 + x % 3.0, 13.0 + x % 3.0, 21.0 + x % 3.0, 0.0]);
    }
}

#[test]
fn an_include_is_refused_and_no_file_is_read() {
    let code = "#extension GL_GOOGLE_include_directive : require\n#include \"Cargo.toml\"\nvoid main() {}";
    let message = glsl(Fragment, code).unwrap_err().to_string();
    assert!(message.starts_with("test.frag:4: #include is not supported"), "{message}");
}

#[cfg(feature = "glslang")]
#[test]
fn glslang_reads_the_whole_language() {
    let source = "#version 320 es
        precision highp float;
        layout(location = 0) out vec4 color;
        layout(push_constant) uniform P { layout(offset = 16) vec4 tint; };
        void main() {
            const float weights[] = float[](5.0, 6.0, 7.0);
            color = tint * weights[int(gl_FragCoord.w)];
        }";
    let shader = ShaderModule::from_glsl("es.frag", Fragment, source).unwrap().fragment().unwrap();
    let values = [0.0f32, 0.0, 0.0, 0.0, 1.0, 2.0, 3.0, 4.0];
    Canvas::new(&shader, |cmd| cmd.push_constants(0, &values).unwrap())
        .expect(|_, _| [6.0, 12.0, 18.0, 24.0]);
}
