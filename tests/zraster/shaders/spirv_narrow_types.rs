//! Types of 8 and 16 bits, and the dot products of integers.

use half::f16;
use zraster::ShaderStage::Fragment;
use zraster::{Format, Shader};

use super::assembly::Assembly;
use super::canvas::{Canvas, spirv};
use super::errors::assert_unsupported;
use crate::common::{Target, device, draw, flat, pass_through};

const EXTENSION: &str = "#extension GL_EXT_shader_explicit_arithmetic_types : require\n";

/// A shader whose `body` sees the pixel as `x` and `y`.
fn glsl(declarations: &str, body: &str) -> Shader {
    let code = format!(
        "{EXTENSION}{declarations} void main() {{ int x = int(gl_FragCoord.x), y = int(gl_FragCoord.y); {body} }}"
    );
    spirv(Fragment, &code, &[]).unwrap().fragment().unwrap()
}

/// Not every native driver has these types.
fn expect(shader: &Shader, expected: impl Fn(i32, i32) -> [f32; 4]) {
    Canvas::new(shader, |_| ()).without_native().expect(|x, y| expected(x as i32, y as i32));
}

#[test]
fn every_half_converts_exactly_and_floats_round_to_the_nearest_even_half() {
    // Around each half lie the tie above it, and the floats on either side of that tie.
    let body = "uint code = uint(y * 256 + x);
        uint bits = floatBitsToUint(float(uint16BitsToFloat16(uint16_t(code))));
        uint next = floatBitsToUint(float(uint16BitsToFloat16(uint16_t(code + 1u))));
        uint tie = (code & 0x7fffu) >= 0x7bffu ? bits + 0x1000u : floatBitsToUint((uintBitsToFloat(bits) + uintBitsToFloat(next)) / 2);
        uvec4 rounded = uvec4(float16BitsToUint16(f16vec4(uintBitsToFloat(uvec4(tie - 1u, tie, tie + 1u, bits)))));
        color = uintBitsToFloat(uvec4(bits, tie, rounded.xy | rounded.zw << 16));";
    let target = Target::new(device(), [256, 256], Format::R32G32B32A32Sfloat, Format::D32Sfloat);
    target.render(|cmd| {
        cmd.bind_shaders(&pass_through().0, Some(&glsl("", body))).unwrap();
        draw(cmd, &flat(0.5), [0.0; 4]);
    });
    let pixels = target.color.read().unwrap();
    for (code, &[bits, tie, first, second]) in (0..=u16::MAX).zip(pixels.words().as_chunks().0) {
        assert_eq!(second >> 16, u32::from(code), "{code:#x} comes back");
        if f16::from_bits(code).is_nan() {
            assert!(f32::from_bits(bits).is_nan(), "{code:#x}");
            continue;
        }
        assert_eq!(bits, f16::from_bits(code).to_f32().to_bits(), "{code:#x}");
        for (input, rounded) in [(tie - 1, first), (tie, second), (tie + 1, first >> 16)] {
            let (rounded, expected) = (f16::from_bits(rounded as u16), f16::from_f32(f32::from_bits(input)));
            assert!(
                rounded.to_bits() == expected.to_bits() || rounded.is_nan() && expected.is_nan(),
                "{input:#x}"
            );
        }
    }
}

#[test]
fn each_operation_on_halves_rounds_its_result() {
    let body = "float16_t a = float16_t(x) + 2047.0hf, b = float16_t(y) / 3.0hf, whole;
        f16mat2 scaled = f16mat2(a, b, 1.0hf, 2.0hf) * 3.0hf;
        color = vec4(a, b * b, scaled[0][0], modf(b, whole) + whole * 0.1hf);";
    expect(&glsl("", body), |x, y| {
        let half = |value: f32| f16::from_f32(value).to_f32();
        let (a, b) = (half(x as f32 + 2047.0), half(y as f32 / 3.0));
        [a, half(b * b), half(a * 3.0), half(b.fract() + half(b.trunc() * half(0.1)))]
    });
}

#[test]
fn narrow_integers_wrap_and_keep_their_signs() {
    let declarations =
        "layout(constant_id = 0) const int GIVEN = 200; const int8_t HALVED = int8_t(GIVEN) / int8_t(2);";
    let body = "int8_t a = int8_t(x * 40);
        int16_t b = int16_t(y - 4) * 9000s;
        int chosen = 0;
        switch (x) { case 0: chosen = a < int8_t(-1) ? 1 : 2; break; default: chosen = int(abs(b)) + int(HALVED); }
        color = vec4(a / int8_t(-3), int(b >> 3s) + int(uint16_t(b) >> 12us), int(min(int16_t(a), b)) + int(uint8_t(-a)), chosen);";
    expect(&glsl(declarations, body), |x, y| {
        let (a, b) = ((x * 40) as i8, ((y - 4) * 9000) as i16);
        let chosen = if x == 0 { 2 } else { i32::from(b.abs()) - 28 };
        let shifted = i32::from(b >> 3) + i32::from(b as u16 >> 12);
        [i32::from(a / -3), shifted, i32::from(b.min(a.into())) + i32::from(-a as u8), chosen]
            .map(|n| n as f32)
    });
}

#[test]
fn a_cast_between_widths_puts_the_first_component_lowest() {
    let body = "u8vec4 bytes = unpack8(0x04030201u * uint(x + 1));
        f16vec2 halves = unpackFloat2x16(0xc0003c00u + uint(y) * 0x400u);
        color = vec4(bytes.z, pack16(bytes.yx), halves.x + halves.y, packFloat2x16(halves.yx) >> 12);";
    expect(&glsl("", body), |x, y| {
        let halves = 2f32.powi(y) - 2.0;
        [(3 * (x + 1)) as f32, (258 * (x + 1)) as f32, halves, ((0x3c00 + y * 0x400) << 4 | 0xc) as f32]
    });
}

#[test]
fn a_narrow_type_in_a_block_or_an_input_is_refused_by_its_feature() {
    for (declaration, named) in [
        ("layout(binding = 0) buffer B { float16_t value; };", "storageBuffer16BitAccess"),
        ("layout(binding = 0) buffer B { uint8_t bytes[]; };\n#define value bytes[2]\n", "BitAccess"),
        (
            "layout(binding = 0) buffer B { u8vec4 bytes[]; };\n#define value bytes[2]\n",
            "storageBuffer8BitAccess",
        ),
        (
            "layout(binding = 0) buffer B { f16vec2 pairs[]; };\n#define value (pairs[2] = f16vec2(1)).x\n",
            "storageBuffer16BitAccess",
        ),
        ("layout(location = 0) in float16_t value;", "storageInputOutput16"),
    ] {
        let code = format!("{EXTENSION}{declaration} void main() {{ color = vec4(value); }}");
        assert_unsupported(spirv(Fragment, &code, &[]).unwrap().fragment(), named);
    }
}

#[test]
fn a_narrow_output_or_runtime_array_that_is_never_touched_does_no_harm() {
    let declarations = "layout(location = 1) out f16vec4 unused;
        layout(binding = 0) readonly buffer B { float value; uint8_t more[]; };";
    let buffer = device().create_buffer(&[7f32, 0.0]).unwrap();
    Canvas::new(&glsl(declarations, "color = vec4(value);"), |cmd| cmd.bind_buffer(0, 0, &buffer).unwrap())
        .without_native()
        .expect(|_, _| [7.0; 4]);
}

/// Runs `body`, whose four `results` are each `%int` or `%uint`, and compares their bits.
fn expect_dot_products(body: &str, results: &str, expected: impl Fn(u32, u32) -> [u32; 4]) {
    let assembly = Assembly {
        extensions: "OpCapability Int16  OpCapability DotProduct  OpCapability DotProductInputAll
            OpCapability DotProductInput4x8BitPacked  OpExtension \"SPV_KHR_integer_dot_product\"",
        declarations: "%short = OpTypeInt 16 0  %short2 = OpTypeVector %short 2  %uvec3 = OpTypeVector %uint 3
            %a_step = OpConstant %uint 0x23f1478d  %b_step = OpConstant %uint 0xd5196b27  %minus_2 = OpConstant %uint 0xfffffffe
            %top = OpConstant %uint 0x7fffe000  %bottom = OpConstant %uint 0x80002000  %most = OpConstant %uint 0xffff8000",
        body: &format!(
            "%a = OpIMul %uint %x %a_step  %b = OpIMul %uint %y %b_step
            {body}
            %bits = OpCompositeConstruct %uvec4 {results}  %floats = OpBitcast %vec4 %bits  OpStore %color %floats"
        ),
        ..Assembly::default()
    };
    let target = Target::new(device(), [8, 8], Format::R32G32B32A32Sfloat, Format::D32Sfloat);
    target.render(|cmd| {
        cmd.bind_shaders(&pass_through().0, Some(&assembly.shader())).unwrap();
        draw(cmd, &flat(0.5), [0.0; 4]);
    });
    let expected = Vec::from_iter((0..64).flat_map(|at| expected(at % 8, at / 8)));
    assert_eq!(target.color.read().unwrap().words(), expected);
}

/// The signed, unsigned and mixed dot products of the bytes of `%a` and `%b`.
fn packed_products(x: u32, y: u32) -> [i32; 3] {
    let [a, b] = [x.wrapping_mul(0x23f1_478d), y.wrapping_mul(0xd519_6b27)].map(u32::to_le_bytes);
    let read = |byte: u8, is_signed| if is_signed { i32::from(byte as i8) } else { i32::from(byte) };
    [(true, true), (false, false), (true, false)]
        .map(|(first, second)| (0..4).map(|k| read(a[k], first) * read(b[k], second)).sum())
}

#[test]
fn a_dot_product_reads_its_factors_as_its_opcode_says() {
    let body = "%signed = OpSDot %uint %a %b PackedVectorFormat4x8Bit
        %unsigned = OpUDot %uint %a %b PackedVectorFormat4x8Bit
        %mixed = OpSUDot %uint %a %b PackedVectorFormat4x8Bit
        %u = OpCompositeConstruct %uvec3 %x %y %minus_2  %v = OpCompositeConstruct %uvec3 %1u %10u %100u
        %wide = OpSDot %uint %u %v
        %p = OpBitcast %short2 %a  %q = OpBitcast %short2 %b  %shorts = OpSUDot %uint %p %q
        %both = OpIAdd %uint %wide %shorts";
    expect_dot_products(body, "%signed %unsigned %mixed %both", |x, y| {
        let [signed, unsigned, mixed] = packed_products(x, y);
        let (a, b) = (x.wrapping_mul(0x23f1_478d), y.wrapping_mul(0xd519_6b27));
        let shorts: i64 =
            [0, 16].map(|at| i64::from((a >> at) as i16) * i64::from((b >> at) as u16)).iter().sum();
        [signed, unsigned, mixed, (shorts + i64::from(x + 10 * y) - 200) as i32].map(|n| n as u32)
    });
}

#[test]
fn an_accumulating_dot_product_saturates_at_the_ends_of_its_type() {
    let body = "%high = OpSDotAccSat %uint %a %b %top PackedVectorFormat4x8Bit
        %low = OpSUDotAccSat %uint %a %b %bottom PackedVectorFormat4x8Bit
        %unsigned = OpUDotAccSat %uint %a %b %most PackedVectorFormat4x8Bit
        %start_short = OpUConvert %short %most
        %narrow = OpSDotAccSat %short %a %b %start_short PackedVectorFormat4x8Bit  %widened = OpUConvert %uint %narrow";
    expect_dot_products(body, "%high %low %unsigned %widened", |x, y| {
        let [signed, unsigned, mixed] = packed_products(x, y);
        [
            signed.saturating_add(0x7fff_e000) as u32,
            mixed.saturating_add(i32::MIN + 0x2000) as u32,
            (unsigned as u32).saturating_add(0xffff_8000),
            (signed - 0x8000).clamp(-0x8000, 0x7fff) as u16 as u32,
        ]
    });
}
