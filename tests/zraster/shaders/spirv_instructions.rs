//! What single SPIR-V instructions compute. Every expected value is worked out from the specification.

use std::convert::identity;
use std::fmt::Write;

use zraster::Shader;
use zraster::ShaderStage::Fragment;

use super::assembly::{Assembly, store_color};
use super::canvas::{Canvas, spirv};

/// Checks up to 64 instructions, one at each pixel, against the bits that they should give.
///
/// Each is an opcode, a result type and operands. An operand such as `int:-8` is that number, of that
/// type, and is not known to any compiler.
fn check(cases: &[(String, u32)], prepare: fn(Canvas) -> Canvas) {
    assert!(cases.len() <= 64);
    let (mut declarations, mut body) = (String::new(), String::new());
    body += "%row = OpIMul %uint %y %8u  %case = OpIAdd %uint %row %x  %r0 = OpCopyObject %uint %0u\n";
    for (case, (text, _)) in cases.iter().enumerate() {
        let mut words = Vec::from_iter(text.split(' ').map(str::to_owned));
        for (position, word) in words.iter_mut().enumerate() {
            let Some((ty, number)) = word.split_once(':') else { continue };
            let bits = match ty {
                "float" => number.parse::<f32>().unwrap().to_bits(),
                _ => number.parse::<i64>().unwrap() as u32,
            };
            let id = format!("%o{case}_{position}");
            let cast = if ty == "uint" { "OpCopyObject" } else { "OpBitcast" };
            writeln!(declarations, "{id}c = OpConstant %uint {bits}").unwrap();
            writeln!(body, "{id}h = OpIAdd %uint {id}c %zero  {id} = {cast} %{ty} {id}h").unwrap();
            *word = id;
        }
        let bits = match words[1].as_str() {
            "%bool" => format!("OpSelect %uint %v{case} %1u %0u"),
            "%uint" => format!("OpCopyObject %uint %v{case}"),
            _ => format!("OpBitcast %uint %v{case}"),
        };
        writeln!(declarations, "%n{case} = OpConstant %uint {case}").unwrap();
        writeln!(body, "%v{case} = {}  %b{case} = {bits}", words.join(" ")).unwrap();
        writeln!(body, "%is{case} = OpIEqual %bool %case %n{case}").unwrap();
        writeln!(body, "%r{} = OpSelect %uint %is{case} %b{case} %r{case}", case + 1).unwrap();
    }
    declarations += "%half = OpConstant %uint 65536";
    writeln!(body, "%high = OpUDiv %uint %r{0} %half  %low = OpUMod %uint %r{0} %half", cases.len()).unwrap();
    body += &store_color(["%high", "%low", "%case", "%0u"]);
    let shader = Assembly { declarations: &declarations, body: &body, ..Assembly::default() }.shader();
    prepare(Canvas::new(&shader, |_| ())).expect(|x, y| {
        let case = 8.0 * y + x;
        let bits = cases.get(case as usize).map_or(0, |&(_, bits)| bits);
        [(bits >> 16) as f32, (bits & 0xffff) as f32, case, 0.0]
    });
}

#[test]
fn the_opcode_decides_signedness_whatever_the_types() {
    let float = |number: f32| number.to_bits() as i32;
    let cases = [
        ("OpShiftRightLogical %int int:-8 int:28", 15),
        ("OpShiftRightLogical %uint int:-8 uint:28", 15),
        ("OpShiftRightArithmetic %uint uint:-8 uint:1", -4),
        ("OpShiftRightArithmetic %int uint:-8 int:1", -4),
        ("OpShiftLeftLogical %uint int:3 int:4", 48),
        ("OpSDiv %uint uint:-7 uint:2", -3),
        ("OpSDiv %int uint:7 int:-2", -3),
        ("OpUDiv %uint uint:-7 uint:2", i32::MAX - 3),
        ("OpUMod %uint uint:-7 uint:10", 9),
        ("OpSNegate %uint uint:5", -5),
        ("OpNot %int uint:5", -6),
        ("OpIMul %int uint:-3 int:4", -12),
        ("OpSLessThan %bool uint:-1 uint:1", 1),
        ("OpSGreaterThanEqual %bool uint:-1 int:1", 0),
        ("OpULessThan %bool int:-1 int:1", 0),
        ("OpUGreaterThanEqual %bool int:-1 uint:1", 1),
        ("OpIEqual %bool int:-1 uint:-1", 1),
        ("OpConvertSToF %float uint:-2", float(-2.0)),
        ("OpConvertUToF %float int:-2147483648", float(2147483648.0)),
        ("OpConvertFToS %uint float:-2.75", -2),
        ("OpConvertFToU %uint float:3221225472", -(1 << 30)),
        ("OpBitFieldSExtract %uint uint:240 int:4 int:4", -1),
        ("OpBitFieldUExtract %int int:240 uint:4 int:4", 15),
        ("OpBitFieldInsert %int int:-1 int:0 int:4 uint:4", !240),
        ("OpBitCount %int uint:-1", 32),
        ("OpBitReverse %int int:1", i32::MIN),
        ("OpExtInst %uint %glsl SAbs uint:-5", 5),
        ("OpExtInst %uint %glsl SSign uint:-5", -1),
        ("OpExtInst %uint %glsl SMin uint:-5 uint:3", -5),
        ("OpExtInst %uint %glsl SMax uint:-5 uint:3", 3),
        ("OpExtInst %int %glsl UMin int:-5 int:3", 3),
        ("OpExtInst %int %glsl UMax int:-5 int:3", -5),
        ("OpExtInst %uint %glsl SClamp uint:-5 uint:-2 uint:3", -2),
        ("OpExtInst %int %glsl UClamp int:-5 int:2 int:9", 9),
        ("OpExtInst %int %glsl FindUMsb int:-1", 31),
        ("OpExtInst %uint %glsl FindSMsb uint:-1", -1),
        ("OpExtInst %int %glsl FindSMsb uint:-16", 3),
        ("OpExtInst %int %glsl FindILsb uint:0", -1),
        ("OpExtInst %float %glsl Ldexp float:3 uint:-1", float(1.5)),
    ];
    check(&cases.map(|(text, bits)| (text.to_owned(), bits as u32)), identity);
}

#[test]
fn a_remainder_has_the_dividends_sign_and_a_modulus_the_divisors() {
    let cases = [
        ("OpSRem %uint uint:-7 uint:3", -1),
        ("OpSRem %int int:7 int:-3", 1),
        ("OpSMod %uint uint:-7 uint:3", 2),
        ("OpSMod %int int:7 int:-3", -2),
        ("OpSMod %int int:-7 int:-3", -1),
        ("OpSMod %int int:-6 int:3", 0),
        ("OpSMod %int int:2147483647 int:10", 7),
    ];
    // Vulkan lets a driver give anything for a negative operand, and lavapipe does.
    check(&cases.map(|(text, number): (_, i32)| (text.to_owned(), number as u32)), Canvas::without_native);
}

#[test]
fn a_comparison_with_nan_is_true_only_if_it_is_unordered() {
    type Compare = fn(&f32, &f32) -> bool;
    let comparisons: [(&str, Compare); 6] = [
        ("Equal", f32::eq),
        ("NotEqual", f32::ne),
        ("LessThan", f32::lt),
        ("LessThanEqual", f32::le),
        ("GreaterThan", f32::gt),
        ("GreaterThanEqual", f32::ge),
    ];
    let mut cases = Vec::new();
    for (name, compare) in comparisons {
        for order in ["Ord", "Unord"] {
            for a in [0.0, 1.0, 2.0, f32::NAN] {
                let expected = if a.is_nan() { order == "Unord" } else { compare(&a, &1.0) };
                cases.push((format!("OpF{order}{name} %bool float:{a} float:1"), expected.into()));
            }
        }
    }
    let others = [
        ("OpExtInst %float %glsl NMin float:NaN float:2", 2.0),
        ("OpExtInst %float %glsl NMin float:2 float:NaN", 2.0),
        ("OpExtInst %float %glsl NMax float:NaN float:-2", -2.0),
        ("OpExtInst %float %glsl NMax float:-2 float:NaN", -2.0),
        ("OpExtInst %float %glsl NClamp float:NaN float:1 float:3", 1.0),
        ("OpFMod %float float:-7 float:4", 1.0),
        ("OpFMod %float float:7 float:-4", -1.0),
        ("OpFRem %float float:-7 float:4", -3.0),
        ("OpFRem %float float:7 float:-4", 3.0),
        ("OpQuantizeToF16 %float float:1.0001", 1.0f32),
    ];
    cases.extend(others.map(|(text, number)| (text.to_owned(), number.to_bits())));
    let tests = [("OpIsNan", "NaN", 1), ("OpIsNan", "inf", 0), ("OpIsInf", "-inf", 1), ("OpIsInf", "NaN", 0)];
    cases.extend(tests.map(|(op, operand, answer)| (format!("{op} %bool float:{operand}"), answer)));
    check(&cases, identity);
}

/// Checks up to 64 GLSL statements, one at each pixel. Each sets `color`, and may use `one`, which is 1.
pub fn check_glsl(declarations: &str, cases: &[(&str, [f32; 4])], draw: impl FnOnce(&Shader) -> Canvas) {
    let arms: String =
        (0..).zip(cases).map(|(case, (code, _))| format!("case {case}: {{ {code}; }} break;\n")).collect();
    let code = format!(
        "{declarations}
        void main() {{
            float one = gl_FragCoord.w;
            color = vec4(0.0);
            switch (int(gl_FragCoord.y) * 8 + int(gl_FragCoord.x)) {{ {arms} }}
        }}"
    );
    let canvas = draw(&spirv(Fragment, &code, &[]).unwrap().fragment().unwrap());
    canvas.expect(|x, y| cases.get((8.0 * y + x) as usize).map_or([0.0; 4], |&(_, expected)| expected));
}

#[test]
fn functions_that_wgsl_lacks_are_written_out() {
    let cases = [
        (
            "ivec2 e; color.xy = frexp(vec2(12.0, -0.375) * one, e); color.zw = vec2(e)",
            [0.75, -0.75, 4.0, -1.0],
        ),
        (
            "int e; color.x = frexp(one - 1.0, e); color.y = float(e); color.z = ldexp(one, -2)",
            [0.0, 0.0, 0.25, 0.0],
        ),
        ("vec2 w; color.xy = modf(vec2(2.5, -1.25) * one, w); color.zw = w", [0.5, -0.25, 2.0, -1.0]),
        ("uint c; color.x = uaddCarry(~0u, uint(one) + 2u, c); color.y = c", [2.0, 1.0, 0.0, 0.0]),
        ("uint b; color.x = ~usubBorrow(uint(one), 4u, b); color.y = b", [2.0, 1.0, 0.0, 0.0]),
        ("uint h, l; umulExtended(~0u, ~uint(one), h, l); color.xy = vec2(~h, l)", [2.0, 2.0, 0.0, 0.0]),
        (
            "ivec2 h, l; imulExtended(ivec2(-3, -65536), ivec2(5, -196608) * int(one), h, l); color = vec4(h, l)",
            [-1.0, 3.0, -15.0, 0.0],
        ),
        (
            "mat3x2 m = outerProduct(vec2(one, 2), vec3(3, 4, 5)); color = vec4(m[0], m[2])",
            [3.0, 6.0, 5.0, 10.0],
        ),
        ("color = vec4(inverse(mat2(one, 2, 3, 4)))", [-2.0, 1.0, 1.5, -0.5]),
        (
            "mat3 m = mat3(one, 2, 0, 0, 1, 3, 2, 0, 1); color.xyz = inverse(m) * (m * vec3(1, 2, 3))",
            [1.0, 2.0, 3.0, 0.0],
        ),
        (
            "mat4 m = mat4(one, 2, 0, 1, 0, 1, 3, 0, 2, 0, 1, 1, 0, 1, 0, 4); color = inverse(m) * (m * vec4(1, 2, 3, 4))",
            [1.0, 2.0, 3.0, 4.0],
        ),
        (
            "color = vec4(normalize(-3.0 * one), reflect(2.0, one), faceforward(one, 1.0, 1.0), refract(-one, 1.0, 0.5))",
            [-1.0, -2.0, -1.0, -1.0],
        ),
        (
            "const vec2 big = vec2(1.0, -1.0) / 0.0; color = vec4(min(big.x, one), max(big.y, one), isinf(big * one))",
            [1.0; 4],
        ),
        (
            "const float list[2] = float[](0.0 / 0.0, 2.0); color.xy = vec2(isnan(list[int(one) - 1]), list[int(one)])",
            [1.0, 2.0, 0.0, 0.0],
        ),
        ("int n = int(one); if (n == 0) n = n / 0 + (n << 40); color.x = n", [1.0, 0.0, 0.0, 0.0]),
        ("precise float p = one * 3.0 + 2.0; color.x = p", [5.0, 0.0, 0.0, 0.0]),
    ];
    check_glsl("", &cases, |shader| Canvas::new(shader, |_| ()));
}

#[test]
fn operations_on_specialization_constants_take_vectors_and_composites() {
    let assembly = Assembly {
        decorations: "OpDecorate %n SpecId 0",
        declarations: "%n = OpSpecConstant %uint 3  %nothing = OpConstantNull %uvec4
            %a = OpSpecConstantComposite %uvec4 %n %1u %2u %10u
            %b = OpSpecConstantOp %uvec4 IMul %a %a
            %c = OpSpecConstantOp %uvec4 CompositeInsert %7u %nothing 2
            %d = OpSpecConstantOp %uvec4 VectorShuffle %b %c 3 0 6 4",
        body: "%floats = OpConvertUToF %vec4 %d  OpStore %color %floats",
        ..Assembly::default()
    };
    Canvas::new(&assembly.shader(), |_| ()).expect(|_, _| [100.0, 9.0, 7.0, 0.0]);
}
