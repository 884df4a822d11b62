//! A linked shader behaves as it would in a stage of its own.

use zraster::{CompareOp, Fault, ShaderInfo, ShaderModule, ShaderStage::Fragment};

use super::assembly::Assembly;
use super::canvas::{Canvas, source_and_spirv, spirv, test_and_write_depth, wgsl};
use crate::common::device;

#[test]
fn a_shader_may_use_the_names_of_the_kernels() {
    let declarations = "
        var<private> shader_in: f32;
        var<private> shader_out: f32;
        const push_words = 3.0;
        struct Vertex { quad_derivatives: f32 }
        fn shader_discard() { shader_out = 2.0; }
        fn shader_may_write() -> f32 { return 4.0; }
        fn run_shader() -> Vertex { shader_discard(); return Vertex(shader_out); }";
    let body = "shader_in = p.x; return vec4(shader_in, run_shader().quad_derivatives, push_words, shader_may_write());";
    Canvas::new(&wgsl(declarations, body), |_| ()).expect(|x, _| [x + 0.5, 2.0, 3.0, 4.0]);
}

#[test]
fn private_variables_start_afresh_at_every_pixel() {
    let declarations = "var<private> given = vec2(5.0, 7.0); var<private> zeroed: array<f32, 2>;";
    let body = "given += p; zeroed[u32(p.x) % 2] += 1; return vec4(given, zeroed[0], zeroed[1]);";
    Canvas::new(&wgsl(declarations, body), |_| ()).expect(|x, y| [x + 5.5, y + 7.5, 1.0 - x % 2.0, x % 2.0]);
}

#[test]
fn a_discard_in_a_callee_leaves_colour_and_depth_alone_and_ends_the_callers_loop() {
    let declarations = "fn keep(x: f32) -> bool { if x > 4 { discard; } return true; }";
    let canvas = Canvas::new(&wgsl(declarations, "while !keep(p.x) {} return vec4(1.0);"), |cmd| {
        test_and_write_depth(cmd, CompareOp::Always)
    });
    // Native drivers may spin: WGSL lets a discarded invocation run on.
    let canvas = canvas.without_native();
    canvas.expect(|x, _| [f32::from(x < 4.0); 4]);
    assert_eq!(canvas.target.depths()[..8], [0.5, 0.5, 0.5, 0.5, 1.0, 1.0, 1.0, 1.0]);
}

#[test]
fn in_glsl_a_discard_may_be_the_only_way_out_of_a_loop() {
    let code = "void main() {
        float slope = dFdx(gl_FragCoord.x);
        for (float t = 0.0; t != gl_FragCoord.x - 4.5; t += 1.0) { if (t > 8.0) discard; }
        color = vec4(slope);
    }";
    for module in source_and_spirv(Fragment, code) {
        Canvas::new(&module.fragment().unwrap(), |_| ()).expect(|x, _| [f32::from(x >= 4.0); 4]);
    }
}

#[test]
fn the_written_depth_is_what_is_tested_and_stored() {
    let code = "layout(depth_any) out float gl_FragDepth;
        void main() { gl_FragDepth = floor(gl_FragCoord.x) / 4.0; color = vec4(1.0); }";
    for module in source_and_spirv(Fragment, code) {
        let canvas =
            Canvas::new(&module.fragment().unwrap(), |cmd| test_and_write_depth(cmd, CompareOp::Less));
        canvas.expect(|x, _| [f32::from(x < 4.0); 4]);
        assert_eq!(canvas.target.depths()[..8], [0.0, 0.25, 0.5, 0.75, 1.0, 1.0, 1.0, 1.0]);
    }
}

#[test]
fn helper_and_discarded_pixels_write_nothing_to_storage() {
    let declarations = "
        struct Log { before: atomic<u32>, after: atomic<u32>, locked: atomic<u32>, marks: array<u32, 64> }
        @group(0) @binding(0) var<storage, read_write> log: Log;";
    let body = "
        atomicAdd(&log.before, 1u);
        if p.x > 3 { discard; }
        let turn = atomicAdd(&log.after, 1u);
        log.marks[u32(p.y) * 8 + u32(p.x)] = u32(turn < 64);
        var seen = 0u;
        loop {
            let swap = atomicCompareExchangeWeak(&log.locked, seen, seen + 2);
            if swap.exchanged { break; }
            seen = swap.old_value;
        }
        return vec4(dpdxFine(p.x));";
    let log = device().create_buffer(&[0u32; 67]).unwrap();
    // The scissor cuts through quads, which leaves helpers in column 5 and row 3.
    let canvas = Canvas::new(&wgsl(declarations, body), |cmd| {
        cmd.bind_buffer(0, 0, &log).unwrap();
        cmd.set_scissor(zraster::Rect2D::new(5, 3)).unwrap();
    });
    canvas.expect(|x, y| [f32::from(x < 3.0 && y < 3.0); 4]);
    let marks = (0..64).map(|pixel| u32::from(pixel % 8 < 3 && pixel / 8 < 3));
    assert_eq!(log.read::<u32>().unwrap(), Vec::from_iter([15, 9, 18].into_iter().chain(marks)));
}

#[test]
fn a_shader_with_side_effects_runs_before_the_depth_test_unless_it_asks_for_early_tests() {
    for (layout, runs) in [("", 64), ("layout(early_fragment_tests) in;", 0)] {
        let code = format!(
            "{layout} layout(binding = 0) buffer Count {{ uint count; }};
            void main() {{ atomicAdd(count, 1u); color = vec4(1.0); }}"
        );
        let count = device().create_buffer(&[0u32]).unwrap();
        let canvas = Canvas::new(&spirv(Fragment, &code, &[]).unwrap().fragment().unwrap(), |cmd| {
            cmd.bind_buffer(0, 0, &count).unwrap();
            cmd.set_depth_test_enable(true);
            cmd.set_depth_compare_op(CompareOp::Greater);
        });
        canvas.expect(|_, _| [0.0; 4]);
        assert_eq!(count.read::<u32>().unwrap(), [runs]);
    }
}

#[test]
fn early_fragment_tests_write_depth_even_where_the_shader_discards() {
    let code = "layout(early_fragment_tests) in; void main() { if (gl_FragCoord.x > 4.0) discard; color = vec4(1.0); }";
    for module in source_and_spirv(Fragment, code) {
        let canvas =
            Canvas::new(&module.fragment().unwrap(), |cmd| test_and_write_depth(cmd, CompareOp::Less));
        canvas.expect(|x, _| [f32::from(x < 4.0); 4]);
        assert_eq!(canvas.target.depths(), [0.5; 64]);
    }
}

#[test]
fn early_and_late_tests_are_early_ones_unless_the_shader_replaces_depth() {
    for (mode, depth) in [("", 0.5), ("OpExecutionMode %main DepthReplacing", 1.0)] {
        let discards = Assembly {
            extensions: "OpExtension \"SPV_AMD_shader_early_and_late_fragment_tests\"",
            decorations: &format!("OpExecutionMode %main EarlyAndLateFragmentTestsAMD {mode}"),
            body: "OpKill  %never = OpLabel",
            ..Assembly::default()
        };
        let canvas = Canvas::new(&discards.shader(), |cmd| test_and_write_depth(cmd, CompareOp::Less));
        // Few drivers have AMD's extension.
        assert_eq!(canvas.without_native().expect(|_, _| [0.0; 4]).target.depths(), [depth; 64]);
    }
}

#[test]
fn overridable_constants_are_set_by_name_or_id() {
    let source = "
        @id(7) override red: f32; @id(8) override green = 1u; override blue = false; override alpha = red * 2;
        @fragment fn other() {}
        @fragment fn main() -> @location(0) vec4f { return vec4(red, f32(green), f32(blue), alpha); }";
    let module = ShaderModule::from_wgsl("test.wgsl", source).unwrap();
    for red in [0.25, 3.0] {
        let info = ShaderInfo::fragment().entry_point("main").constant("7", red.into());
        let shader = module.shader(&info.constant("green", 9.0).constant("blue", 1.0)).unwrap();
        Canvas::new(&shader, |_| ()).expect(|_, _| [red, 9.0, 1.0, 2.0 * red]);
    }
}

#[test]
fn push_constants_are_read_at_their_offsets() {
    let declarations = "
        struct Inner { a: i32, b: vec2u }
        struct Push { first: f32, matrix: mat3x3f, inner: Inner, narrow: mat2x2f }
        var<immediate> push: Push;";
    let body = "return vec4(push.matrix[2].y, f32(push.inner.a), f32(push.inner.b.y), push.narrow[1].x);";
    let mut words: [u32; 24] = std::array::from_fn(|word| (word as f32).to_bits());
    (words[16], words[19]) = (-5i32 as u32, 77);
    Canvas::new(&wgsl(declarations, body), |cmd| cmd.push_constants(0, &words).unwrap())
        .expect(|_, _| [13.0, -5.0, 77.0, 22.0]);
}

#[test]
fn a_runaway_loop_is_an_error_and_not_a_hang() {
    let shader = wgsl("", "var x = p.x; while x > 0 { x = max(x * 0.5, 1); } return vec4(x);");
    assert!(matches!(Canvas::new(&shader, |_| ()).fault(), Fault::RunawayLoop | Fault::DriverLoopCap));
}

#[test]
fn signed_modulo_is_exact_and_modf_keeps_the_sign_in_spirv() {
    let code = "void main() {
        int x = int(gl_FragCoord.x);
        ivec2 remainders = ivec2(2000000001 + x, x - 4) % ivec2(7, 3);
        color.xy = vec2(remainders);
        color.z = modf(2.25 - float(x), color.w);
    }";
    // SPIR-V defines the modulo of a negative number, but Vulkan lets a driver do otherwise.
    Canvas::new(&spirv(Fragment, code, &[]).unwrap().fragment().unwrap(), |_| ()).without_native().expect(
        |x, _| {
            let (large, small) = ((2_000_000_001 + x as i32) % 7, (x as i32 - 4).rem_euclid(3));
            [large as f32, small as f32, (2.25 - x).fract(), (2.25 - x).trunc()]
        },
    );
}
