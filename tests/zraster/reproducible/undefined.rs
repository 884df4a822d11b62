//! One answer where the languages give none, and exact ones where people rely on them.

use zraster::ShaderStage::Fragment;

use super::{evaluate, pixel, reproducible_device};
use crate::shaders::canvas::spirv;

const NAN: u32 = 0x7fc0_0000;

/// Each expression sees `a` = 0, `b` = 1 and `c` = a NaN with a payload.
#[track_caller]
fn assert_bits(declarations: &str, rows: &[(&str, u32)]) {
    let expressions: Vec<&str> = rows.iter().map(|row| row.0).collect();
    let inputs = [[0.0, 1.0, f32::from_bits(0xffc1_2345)]];
    let results = evaluate(&reproducible_device(), declarations, &expressions, &inputs);
    let actual: Vec<_> = expressions.iter().zip(&results).map(|(&name, bits)| (name, bits[0])).collect();
    let wrong: Vec<_> = actual.iter().zip(rows).filter(|(actual, expected)| actual != expected).collect();
    assert!(wrong.is_empty(), "(actual, expected): {wrong:#x?}");
}

#[test]
fn what_is_undefined_has_the_answer_that_the_manual_gives() {
    let float = f32::to_bits;
    assert_bits(
        "var<private> list = array(10u, 11u, 12u);",
        &[
            ("pow(-2.0 * b, 3.0)", float(-8.0)),
            ("pow(-2.0 * b, 2.0)", float(4.0)),
            ("pow(-2.0 * b, 0.5)", NAN),
            ("pow(a, a)", float(1.0)),
            ("pow(a, 2.0)", 0),
            ("atan2(a, a)", 0),
            ("normalize(vec2(a)).x", NAN),
            ("sin(1e30 * b)", 0),
            ("sin(b / a)", NAN),
            ("b / -a", float(f32::INFINITY)),
            ("a * -b", 0),
            ("-a", float(-0.0)),
            ("c + b", NAN),
            ("select(b, c, b > a)", 0xffc1_2345),
            ("bitcast<f32>(bits.x + 5)", 5),
            ("7 / bits.x + 7 % bits.x", 7),
            ("-7 / i32(bits.x) + -7 % i32(bits.x)", -7i32 as u32),
            ("-7 % (i32(bits.x) + 4)", -3i32 as u32),
            ("i32(bits.x + 0x80000000) / (i32(bits.x) - 1)", 0x8000_0000),
            ("3u << (bits.x + 33)", 6),
            ("-8i >> (bits.x + 65)", -4i32 as u32),
            ("extractBits(0xabcd0000u, bits.x + 24, bits.y)", 0xab),
            ("extractBits(-1i, bits.x + 40, 8)", 0),
            ("insertBits(1u, 0xffu, bits.x + 28, bits.y)", 0xf000_0001),
            ("clamp(5, i32(bits.x) + 9, i32(bits.x))", 0),
            ("abs(i32(bits.x + 0x80000000))", 0x8000_0000),
            ("countLeadingZeros(i32(bits.x) - 1) + countTrailingZeros(i32(bits.x))", 32),
            ("firstLeadingBit(i32(bits.x) - 1)", u32::MAX),
            ("list[bits.y]", 12),
            ("list[i32(bits.x) - 1]", 12),
            ("v.zxy[bits.y]", float(1.0)),
            ("inputs[bits.y].y", float(1.0)),
            ("inputs[9].y", float(1.0)),
            // Shaders compare these with whole numbers, or take their floor.
            ("cos(a)", float(1.0)),
            ("sin(a)", 0),
            ("exp(a)", float(1.0)),
            ("exp2(-3.0 * b)", float(0.125)),
            ("log2(8.0 * b)", float(3.0)),
            ("pow(b, 2.2)", float(1.0)),
            ("inverseSqrt(4.0 * b)", float(0.5)),
            ("normalize(vec3(a, a, b)).z", float(1.0)),
        ],
    );
}

#[test]
fn functions_that_wgsl_lacks_are_covered_too() {
    let code = "void main() {
        float one = gl_FragCoord.w;
        mat3 m = mat3(2, 0, 0, 4, 4, 0, 0, 8, one);
        color.x = inverse(m)[2][0] + inverse(mat2(m))[1][0] + inverse(mat4(m))[2][1];
        color.y = outerProduct(m[1], vec2(one, 3))[1][1];
        color.z = float(isnan(0.0 / (one - 1.0))) + 2.0 * float(isinf(1.0 / (one - 1.0))) + 4.0 * float(isnan(one));
        color.w = mod(-one, 4.0);
    }";
    assert_eq!(
        pixel(&spirv(Fragment, code, &[]).unwrap().fragment().unwrap()).unwrap(),
        [1.5, 12.0, 3.0, 3.0]
    );
}
