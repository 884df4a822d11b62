//! Every way in which a float's bits reach a shader gives the same ones on every adapter, even for a NaN, a denormal or -0.

use zraster::{
    BlendFactor, BlendOp, ColorBlendEquation, CommandEncoder, Filter, Format, Image, ImageInfo, LoadOp,
    RenderingInfo, Sampler, Shader, ShaderInfo, ShaderModule, Swizzle, VertexBinding,
};

use super::reproducible_device;
use crate::common::{bind_defaults, draw, flat, pass_through, shaders};
use crate::shaders::glslang;

const NAN: u32 = 0x7fc0_0000;
const QUIET: u32 = 0x0040_0000;
const WIDTH: u32 = 4;

/// Signalling and quiet NaNs, infinities, denormals and zeros of both signs, and some numbers.
const SINGLES: [u32; 16] = [
    0x7f80_0001,
    0xffa1_2345,
    0x7fc0_0000,
    0xffc1_2345,
    0x7fff_ffff,
    0x7f80_0000,
    0xff80_0000,
    0x0000_0001,
    0x807f_ffff,
    0x0000_0000,
    0x8000_0000,
    0x0080_0000,
    0x3f80_0000,
    0xff7f_ffff,
    0x7fbf_ffff,
    0x8000_0001,
];
const HALVES: [u16; 16] = [
    0x7c01, 0xfd23, 0x7e00, 0xfe45, 0x7fff, 0x7c00, 0xfc00, 0x0001, 0x83ff, 0x0000, 0x8000, 0x0400, 0x3c00,
    0xfbff, 0x7dff, 0x8001,
];
/// Red, green and blue of B10G11R11.
const PACKED: [[u32; 3]; 4] =
    [[0x7c1, 0x7e0, 0x3e1], [0x7ff, 0x7c0, 0x3f0], [0x001, 0x03f, 0x3ff], [0x7df, 0x3c0, 0x001]];

/// The bits of the `f32` that equals a float with five bits of exponent. A NaN keeps its payload.
fn widen(code: u32, mantissa_bits: u32) -> u32 {
    let (exponent, mantissa) = (code >> mantissa_bits & 31, code & ((1 << mantissa_bits) - 1));
    let magnitude = match exponent {
        0 => (mantissa as f32 / (1 << (14 + mantissa_bits)) as f32).to_bits(),
        31 => 0xff << 23 | mantissa << (23 - mantissa_bits),
        _ => (exponent + 112) << 23 | mantissa << (23 - mantissa_bits),
    };
    magnitude | code >> (5 + mantissa_bits) << 31
}

fn is_nan(bits: u32) -> bool {
    f32::from_bits(bits).is_nan()
}

/// What the mode makes of an operand or a result.
fn computed(bits: u32) -> u32 {
    if is_nan(bits) { NAN } else { bits * u32::from(bits & 0x7f80_0000 != 0) }
}

/// A row of four texels.
struct Row {
    format: Format,
    bytes: Vec<u8>,
    /// The bits of their channels as `f32`s.
    floats: Vec<u32>,
}

fn rows() -> [Row; 3] {
    let packed = PACKED.map(|[r, g, b]| r | g << 11 | b << 22);
    [
        Row {
            format: Format::R32G32B32A32Sfloat,
            bytes: bytemuck::cast_slice(&SINGLES).into(),
            floats: SINGLES.into(),
        },
        Row {
            format: Format::R16G16B16A16Sfloat,
            bytes: bytemuck::cast_slice(&HALVES).into(),
            floats: HALVES.map(|half| widen(half.into(), 10)).into(),
        },
        Row {
            format: Format::B10G11R11Ufloat,
            bytes: bytemuck::cast_slice(&packed).into(),
            floats: PACKED.map(|[r, g, b]| [widen(r, 6), widen(g, 6), widen(b, 5), 1f32.to_bits()]).concat(),
        },
    ]
}

impl Row {
    fn image(&self) -> Image {
        let image = reproducible_device().create_image_with(&ImageInfo::new(self.format, WIDTH, 1)).unwrap();
        image.write_texels(&self.bytes).unwrap();
        image
    }

    /// Fetched from a texture, a half NaN is made quiet.
    fn fetched(&self) -> Vec<u32> {
        let is_half = self.format == Format::R16G16B16A16Sfloat;
        self.floats.iter().map(|&bits| if is_half && is_nan(bits) { bits | QUIET } else { bits }).collect()
    }

    /// Sampled, or converted for a swizzled view, a narrow NaN loses its sign and payload.
    fn sampled(&self) -> Vec<u32> {
        let is_narrow = self.format != Format::R32G32B32A32Sfloat;
        self.floats.iter().map(|&bits| if is_narrow && is_nan(bits) { NAN } else { bits }).collect()
    }
}

/// A fragment shader with an output for each of `values`, which see the pixel as `at`.
fn showing(declarations: &str, values: &[&str]) -> ShaderModule {
    let stores: String =
        values.iter().enumerate().map(|(index, value)| format!("shown[{index}] = {value};")).collect();
    let source = format!(
        "#version 450
        layout(location = 0) out vec4 shown[{}]; {declarations}
        void main() {{ ivec2 at = ivec2(gl_FragCoord); {stores} }}",
        values.len()
    );
    ShaderModule::from_spirv("bits.frag", &glslang::compile("bits.frag", &source, &[])).unwrap()
}

/// Draws into `targets`, and gives the words of each.
fn drawn(targets: &[Image], commands: impl FnOnce(&mut CommandEncoder)) -> Vec<Vec<u32>> {
    let device = reproducible_device();
    let mut cmd = device.begin_commands();
    cmd.begin_rendering(
        &targets.iter().fold(RenderingInfo::new(), |info, image| info.color(image, LoadOp::Load)),
    )
    .unwrap();
    bind_defaults(&mut cmd);
    commands(&mut cmd);
    cmd.end_rendering().unwrap();
    device.submit(&cmd.end().unwrap()).unwrap();
    targets.iter().map(|image| image.read().unwrap().words().to_vec()).collect()
}

fn targets(count: usize) -> Vec<Image> {
    Vec::from_iter(
        (0..count).map(|_| reproducible_device().create_image(Format::R32G32B32A32Sfloat, WIDTH, 1).unwrap()),
    )
}

fn cover(cmd: &mut CommandEncoder, fragment: &Shader) {
    cmd.bind_shaders(&pass_through().0, Some(fragment)).unwrap();
    draw(cmd, &flat(0.5), [0.0; 4]);
}

#[track_caller]
fn assert_shown(case: impl std::fmt::Debug, names: &[&str], shown: &[Vec<u32>], expected: &[Vec<u32>]) {
    assert_eq!([shown.len(), expected.len()], [names.len(); 2]);
    for ((name, shown), expected) in names.iter().zip(shown).zip(expected) {
        assert!(shown == expected, "{case:?}, {name}:\n{shown:08x?}, not\n{expected:08x?}");
    }
}

#[test]
fn textures_and_input_attachments_give_the_same_bits() {
    let declarations =
        "layout(binding = 0) uniform sampler2D plain; layout(binding = 1) uniform sampler2D with_levels;
        layout(input_attachment_index = 0, binding = 2) uniform subpassInput before;";
    let fetches = ["texelFetch(plain, at, 0)", "texelFetch(with_levels, at, 1)", "subpassLoad(before)"];
    let samples =
        ["textureLod(plain, gl_FragCoord.xy / 4, 0)", "textureLod(with_levels, gl_FragCoord.xy / 4, 1)"];
    let values = [&fetches[..], &samples].concat();
    for row in rows() {
        let (device, info) = (reproducible_device(), ImageInfo::new(row.format, 2 * WIDTH, 1).mip_levels(2));
        let with_levels = device
            .create_texture_with(&info, &[vec![0; 2 * row.bytes.len()], row.bytes.clone()].concat())
            .unwrap();
        let plain = device.create_texture_with(&ImageInfo::new(row.format, WIDTH, 1), &row.bytes).unwrap();
        let shown = drawn(&targets(values.len()), |cmd| {
            for (binding, texture) in [(0, &plain), (1, &with_levels)] {
                cmd.bind_texture(0, binding, texture).unwrap();
                cmd.bind_sampler(0, binding, Sampler::new(Filter::Nearest)).unwrap();
            }
            cmd.bind_input_attachment(0, 2, 0, &row.image()).unwrap();
            cover(cmd, &showing(declarations, &values).fragment().unwrap());
        });
        let expected = [vec![row.fetched(); fetches.len()], vec![row.sampled(); samples.len()]].concat();
        assert_shown(row.format, &values, &shown, &expected);
    }
}

#[test]
fn gathers_and_swizzled_views_give_the_same_bits() {
    let declarations =
        "layout(binding = 0) uniform sampler2D plain; layout(binding = 1) uniform sampler2D swizzled;
        float gathered(vec4 texels) { return texels.w; }";
    let gather = |channel| format!("gathered(textureGather(plain, (gl_FragCoord.xy + 0.25) / 4, {channel}))");
    let gathers = format!("vec4({})", [0, 1, 2, 3].map(gather).join(", "));
    let values = [&gathers, "texelFetch(swizzled, at, 0).grba"];
    for row in rows() {
        let image = row.image();
        let swizzled = image.swizzle([Swizzle::G, Swizzle::R, Swizzle::B, Swizzle::A]).unwrap();
        let shown = drawn(&targets(values.len()), |cmd| {
            for (binding, view) in [(0, &image), (1, &swizzled)] {
                cmd.bind_texture(0, binding, view).unwrap();
                cmd.bind_sampler(0, binding, Sampler::new(Filter::Nearest)).unwrap();
            }
            cover(cmd, &showing(declarations, &values).fragment().unwrap());
        });
        assert_shown(row.format, &values, &shown, &[row.sampled(), row.sampled()]);
    }
}

#[test]
fn texel_buffers_and_storage_images_keep_every_bit() {
    let declarations = "layout(binding = 0) uniform samplerBuffer row; layout(binding = 1, rgba32f) uniform readonly image2D image;";
    let values = ["texelFetch(row, at.x)", "imageLoad(image, at)"];
    for row in rows() {
        let shown = drawn(&targets(2), |cmd| {
            cmd.bind_texel_buffer(
                0,
                0,
                0,
                &reproducible_device().create_buffer(&row.bytes).unwrap(),
                row.format,
            )
            .unwrap();
            cmd.bind_storage_image(0, 1, 0, &row.image()).unwrap();
            cover(cmd, &showing(declarations, &values).fragment().unwrap());
        });
        assert_shown(row.format, &values, &shown, &vec![row.floats; 2]);
    }
}

#[test]
fn blocks_constants_and_casts_keep_every_bit() {
    let constants = SINGLES.map(|bits| format!("{bits}u")).join(", ");
    let declarations = format!(
        "layout(binding = 0) uniform Uniforms {{ vec4 uniforms[4]; }};
        layout(binding = 1) readonly buffer Stored {{ vec4 stored[]; }};
        layout(push_constant) uniform Pushed {{ vec4 pushed[4]; }};
        layout(constant_id = 0) const float TINY = 1;
        const uint WORDS[] = {{ {constants} }};
        float word(int index) {{ return uintBitsToFloat(WORDS[index]); }}"
    );
    let values = [
        "uniforms[at.x]",
        "stored[at.x]",
        "pushed[at.x]",
        "vec4(word(4 * at.x), word(4 * at.x + 1), word(4 * at.x + 2), word(4 * at.x + 3))",
        "vec4(TINY, uintBitsToFloat(0x80000000u), uintBitsToFloat(0xff800000u), uintBitsToFloat(0x7fc00000u))",
    ];
    let tiny = f32::from_bits(0x8000_0123);
    let shader =
        showing(&declarations, &values).shader(&ShaderInfo::fragment().constant("0", tiny.into())).unwrap();
    let shown = drawn(&targets(values.len()), |cmd| {
        let singles = reproducible_device().create_buffer(&SINGLES).unwrap();
        cmd.bind_buffer(0, 0, &singles).unwrap();
        cmd.bind_buffer(0, 1, &singles).unwrap();
        cmd.push_constants(0, &SINGLES).unwrap();
        cover(cmd, &shader);
    });
    let mut expected = vec![SINGLES.to_vec(); 4];
    expected.push([tiny.to_bits(), 0x8000_0000, 0xff80_0000, NAN].repeat(4));
    assert_shown("SPIR-V", &values, &shown, &expected);
}

#[test]
fn an_unpacked_half_is_a_result_and_a_half_that_is_cast_keeps_every_bit() {
    let declarations = "\n#extension GL_EXT_shader_explicit_arithmetic_types : require
        layout(push_constant) uniform Pushed { uvec2 halves[4]; };";
    let values = [
        "vec4(unpackHalf2x16(halves[at.x].x), unpackHalf2x16(halves[at.x].y))",
        "vec4(unpackFloat2x16(halves[at.x].x), unpackFloat2x16(halves[at.x].y))",
    ];
    let shown = drawn(&targets(2), |cmd| {
        cmd.push_constants(0, &HALVES).unwrap();
        cover(cmd, &showing(declarations, &values).fragment().unwrap());
    });
    let widened = HALVES.map(|half| widen(half.into(), 10));
    assert_shown("halves", &values, &shown, &[widened.map(computed).into(), widened.into()]);
}

#[test]
fn wgsl_blocks_and_constants_keep_every_bit() {
    let source = "@group(0) @binding(0) var<uniform> uniforms: array<vec4f, 4>;
        @group(0) @binding(1) var<storage> stored: mat4x4f;
        override TINY = 1.0;
        const TABLE = array(0x1p-149f, -0x1p-127f, -0f, 1f);
        struct Shown { @location(0) a: vec4f, @location(1) b: vec4f, @location(2) c: vec4f }
        @fragment fn main(@builtin(position) position: vec4f) -> Shown {
            let x = u32(position.x);
            return Shown(uniforms[x], stored[x], vec4(TINY, -0f, 0x1p-149f, TABLE[x]));
        }";
    let tiny = f32::from_bits(0x8000_0123);
    let module = ShaderModule::from_wgsl("bits.wgsl", source).unwrap();
    let shown = drawn(&targets(3), |cmd| {
        let singles = reproducible_device().create_buffer(&SINGLES).unwrap();
        cmd.bind_buffer(0, 0, &singles).unwrap();
        cmd.bind_buffer(0, 1, &singles).unwrap();
        cover(cmd, &module.shader(&ShaderInfo::fragment().constant("TINY", tiny.into())).unwrap());
    });
    let constants =
        [1, 0x8040_0000, 1 << 31, 0x3f80_0000].map(|last| [tiny.to_bits(), 1 << 31, 1, last]).concat();
    assert_shown(
        "WGSL",
        &["uniform", "storage", "constants"],
        &shown,
        &[SINGLES.into(), SINGLES.into(), constants],
    );
}

#[test]
fn attributes_keep_every_bit_in_a_flat_input_and_are_operands_of_an_interpolated_one() {
    let (vertex, fragment) = shaders(
        "struct Vertex { @builtin(position) at: vec4f, @location(0) @interpolate(flat) same: vec4f, @location(1) mixed: vec4f }
        @vertex fn vertex(@builtin(vertex_index) corner: u32, @builtin(instance_index) pixel: u32, @location(0) value: vec4f) -> Vertex {
            let offset = vec2(f32(corner & 1), f32(corner >> 1));
            return Vertex(vec4(f32(pixel) / 2 - 1 + offset.x / 2, offset.y * 8 - 1, 0.5, 1), value, value);
        }
        struct Shown { @location(0) same: vec4f, @location(1) mixed: vec4f }
        @fragment fn fragment(in: Vertex) -> Shown { return Shown(in.same, in.mixed); }",
    );
    for row in rows() {
        let shown = drawn(&targets(2), |cmd| {
            let binding = VertexBinding::per_instance(row.bytes.len() as u32 / WIDTH);
            cmd.bind_shaders(&vertex, Some(&fragment)).unwrap();
            cmd.set_vertex_input(&[binding.attribute(0, row.format.vertex_format().unwrap(), 0)]).unwrap();
            cmd.bind_vertex_buffer(0, &reproducible_device().create_buffer(&row.bytes).unwrap()).unwrap();
            cmd.draw(0..3, 0..WIDTH).unwrap();
        });
        // The difference between two infinite corners is NaN.
        let mixed = row
            .floats
            .iter()
            .map(|&bits| if f32::from_bits(bits).is_infinite() { NAN } else { computed(bits) });
        assert_shown(row.format, &["flat", "smooth"], &shown, &[row.floats.clone(), mixed.collect()]);
    }
}

#[test]
fn blending_takes_the_attachment_as_an_operand() {
    let keep = ColorBlendEquation::new(BlendFactor::Zero, BlendFactor::One, BlendOp::Add);
    // The least normal float is flushed as a product.
    let singles = SINGLES.map(|bits| if bits == f32::MIN_POSITIVE.to_bits() { 0 } else { computed(bits) });
    let halves =
        HALVES.map(|half| if half & 0x7fff > 0x7c00 { 0x7e00 } else { half * u16::from(half != 0x8000) });
    let [wide, narrow, _] = rows();
    let shown = drawn(&[wide.image(), narrow.image()], |cmd| {
        for attachment in 0..2 {
            cmd.set_color_blend_enable(attachment, true).unwrap();
            cmd.set_color_blend_equation(attachment, keep).unwrap();
        }
        cover(cmd, &showing("", &["vec4(1)", "vec4(1)"]).fragment().unwrap());
    });
    let halves = halves.chunks(2).map(|pair| u32::from(pair[0]) | u32::from(pair[1]) << 16);
    assert_shown("blending", &["singles", "halves"], &shown, &[singles.into(), halves.collect()]);
}
