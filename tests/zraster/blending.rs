//! Blend factors and ops, write masks, and conversion to each colour format.

use zraster::BlendFactor::*;
use zraster::{BlendOp, ColorBlendEquation, ColorComponents, Format, Rect2D, RenderingInfo};

use crate::common::*;

// Sixteenths, so that every product and sum is exact in floats of either width.
const SOURCE: [f32; 4] = [0.25, 0.875, 0.0625, 0.6875];
const STORED: [f32; 4] = [0.75, 0.125, 0.5625, 0.4375];
const CONSTANT: [f32; 4] = [0.375, 0.9375, 0.625, 0.1875];

/// Vulkan's blend equation, for one channel.
fn blend(equation: ColorBlendEquation, [source, stored]: [[f32; 4]; 2], channel: usize) -> f32 {
    let weight = |factor| match factor {
        Zero => 0.0,
        One => 1.0,
        SrcColor => source[channel],
        OneMinusSrcColor => 1.0 - source[channel],
        DstColor => stored[channel],
        OneMinusDstColor => 1.0 - stored[channel],
        SrcAlpha => source[3],
        OneMinusSrcAlpha => 1.0 - source[3],
        DstAlpha => stored[3],
        OneMinusDstAlpha => 1.0 - stored[3],
        ConstantColor => CONSTANT[channel],
        OneMinusConstantColor => 1.0 - CONSTANT[channel],
        ConstantAlpha => CONSTANT[3],
        OneMinusConstantAlpha => 1.0 - CONSTANT[3],
        SrcAlphaSaturate if channel == 3 => 1.0,
        SrcAlphaSaturate => source[3].min(1.0 - stored[3]),
        other => unreachable!("{other:?} needs a second source colour"),
    };
    let (source_factor, stored_factor, op) = match channel {
        3 => (equation.src_alpha_blend_factor, equation.dst_alpha_blend_factor, equation.alpha_blend_op),
        _ => (equation.src_color_blend_factor, equation.dst_color_blend_factor, equation.color_blend_op),
    };
    let (new, old) = (source[channel] * weight(source_factor), stored[channel] * weight(stored_factor));
    match op {
        BlendOp::Add => new + old,
        BlendOp::Subtract => new - old,
        BlendOp::ReverseSubtract => old - new,
        BlendOp::Min => source[channel].min(stored[channel]),
        _ => source[channel].max(stored[channel]),
    }
}

#[test]
fn every_pair_of_factors_under_every_op() {
    let parts = combinations!(source in BLEND_FACTORS, stored in BLEND_FACTORS, op in BLEND_OPS);
    // A pixel for each. Alpha takes them in the opposite order.
    let equation =
        |(&(source, stored, op), &(src_alpha_blend_factor, dst_alpha_blend_factor, alpha_blend_op))| {
            ColorBlendEquation {
                src_alpha_blend_factor,
                dst_alpha_blend_factor,
                alpha_blend_op,
                ..ColorBlendEquation::new(source, stored, op)
            }
        };
    let equations: Vec<_> = parts.iter().zip(parts.iter().rev()).map(equation).collect();
    for format in [Format::R32G32B32A32Sfloat, Format::R16G16B16A16Sfloat, Format::R8G8B8A8Unorm] {
        let target = Target::new(device(), [45, 25], format, Format::D32Sfloat);
        let info = RenderingInfo::new().clear_color(&target.color, STORED);
        let stored = target.render_to(&info, |_| {}).float_colors()[0];
        target.render_to(&info, |cmd| {
            bind_vertices(cmd, &colored(&flat(0.5), SOURCE));
            cmd.set_color_blend_enable(0, true).unwrap();
            cmd.set_blend_constants(CONSTANT).unwrap();
            for (pixel, equation) in (0..).zip(&equations) {
                cmd.set_scissor(Rect2D { x: pixel % 45, y: pixel / 45, width: 1, height: 1 }).unwrap();
                cmd.set_color_blend_equation(0, *equation).unwrap();
                cmd.draw(0..3, 0..1).unwrap();
            }
        });
        for (color, equation) in target.float_colors().into_iter().zip(&equations) {
            for (channel, actual) in color.into_iter().enumerate() {
                let exact = f64::from(blend(*equation, [SOURCE, stored], channel));
                // Vulkan lets a unorm attachment blend at its own precision, which costs up to a code.
                let (expected, tolerance) = if format == Format::R8G8B8A8Unorm {
                    (exact.clamp(0.0, 1.0), 1.0 / 255.0)
                } else {
                    (exact, 0.0)
                };
                assert_near(actual.into(), expected, tolerance, (format, channel, equation));
            }
        }
    }
}

#[test]
fn a_unorm_attachment_clamps_the_source_and_rounds_after_every_fragment() {
    let add = |colors: &[f32]| {
        let vertices: Vec<_> = colors.iter().flat_map(|value| colored(&flat(0.5), [*value; 4])).collect();
        let target = Target::small();
        target.render(|cmd| {
            target.bind(cmd, &ADDITIVE, Via::ShaderObjects);
            draw_vertices(cmd, &vertices);
        });
        target.colors()[0]
    };
    assert_eq!(add(&[0.2, -5.0]), [51; 4]);
    assert_eq!(add(&[0.4 / 255.0; 10]), [0; 4]);
    assert_eq!(add(&[0.6 / 255.0; 10]), [10; 4]);
}

#[test]
fn on_a_snorm_attachment_one_minus_a_negative_alpha_exceeds_one() {
    // Khronos's reference renderer clamps the colours and not the factors.
    let scale = ColorBlendEquation::new(Zero, OneMinusSrcAlpha, BlendOp::Add);
    let target = Target::new(device(), [8, 8], Format::R8G8B8A8Snorm, Format::D32Sfloat);
    let scaling = State { blend: Some(scale), ..ALWAYS };
    target.paint(&[(ALWAYS, &flat(0.5), [32.0 / 127.0; 4]), (scaling, &flat(0.5), [-3.0; 4])]);
    assert_eq!(target.color.read().unwrap().words(), [0x4040_4040; 64]);
}

#[test]
fn blending_follows_submission_order() {
    let layers = [[1.0, 0.0, 0.0, 0.5], [0.0, 1.0, 0.0, 0.5], [0.0, 0.0, 1.0, 0.5]];
    let triangle = flat(0.5);
    let layers = layers.map(|color| (State { blend: Some(OVER), ..ALWAYS }, &triangle[..], color));
    assert_eq!(Target::float(8, 8).paint(&layers).float_colors(), [[0.125, 0.25, 0.5, 0.4375]; 64]);
}

#[test]
fn srgb_attachments_blend_in_linear_light_and_leave_alpha_linear() {
    for (format, word) in [
        (Format::R8G8B8A8Srgb, 0x8000_89bc),
        (Format::B8G8R8A8Srgb, 0x80bc_8900),
        (Format::B8G8R8A8Unorm, 0x8080_4000),
    ] {
        let target = Target::new(device(), [8, 8], format, Format::D32Sfloat);
        let multiply = State { blend: Some(ColorBlendEquation::new(DstColor, Zero, BlendOp::Add)), ..ALWAYS };
        target.paint(&[(ALWAYS, &flat(0.5), [1.0; 4]), (multiply, &flat(0.5), [0.501, 0.25, 0.0, 0.501])]);
        assert_eq!(target.words()[0], [word; 64], "{format:?}");
    }
}

#[test]
fn every_srgb_code_survives_a_blend_that_keeps_it() {
    let target = Target::new(device(), [16, 16], Format::R8G8B8A8Srgb, Format::D32Sfloat);
    let words: Vec<u32> = (0..256).map(|code| code * 0x0101_0101).collect();
    let pixels =
        zraster::Pixels::from_words(Format::R8G8B8A8Srgb, [16, 16], zraster::SampleCount::One, words.clone());
    target.color.write(&pixels.unwrap()).unwrap();
    let info = RenderingInfo::new().color(&target.color, zraster::LoadOp::Load).clear_depth_stencil(
        &target.depth,
        1.0,
        0,
    );
    target.render_to(&info, |cmd| {
        target.draw_layers(cmd, Via::ShaderObjects, &[(ADDITIVE, &flat(0.5), [0.0; 4])])
    });
    assert_eq!(target.words()[0], words);
}

#[test]
fn a_masked_channel_keeps_what_an_earlier_triangle_left() {
    for (format, mask) in combinations!(format in [Format::R8G8B8A8Unorm, Format::B8G8R8A8Unorm, Format::R16G16B16A16Sfloat], mask in 0..16)
    {
        let target = Target::new(device(), [1, 1], format, Format::D32Sfloat);
        target.render(|cmd| {
            draw(cmd, &flat(0.75), [0.2; 4]);
            cmd.set_color_write_mask(0, ColorComponents::from_bits(mask).unwrap()).unwrap();
            draw(cmd, &flat(0.5), [1.0; 4]);
        });
        assert_eq!(
            target.colors()[0],
            [0, 1, 2, 3].map(|channel| if mask >> channel & 1 == 1 { 255 } else { 51 }),
            "{format:?}"
        );
    }
}

#[test]
fn each_of_four_attachments_has_its_own_format_and_state() {
    let (vertex, fragment) = with_fragment(
        "struct Output { @location(0) a: vec4f, @location(1) b: f32, @location(2) c: u32, @location(3) d: vec4f }
        @fragment fn main(@location(0) color: vec4f) -> Output { return Output(color, 1.5, 0xfffffffeu, color); }",
    );
    let formats = [Format::R8G8B8A8Unorm, Format::R32Sfloat, Format::R32Uint, Format::R16G16B16A16Sfloat];
    let images = formats.map(|format| device().create_image(format, 8, 8).unwrap());
    let info =
        images.iter().fold(RenderingInfo::new(), |info, image| info.color(image, zraster::LoadOp::Load));
    Target::small().render_to(&info, |cmd| {
        cmd.bind_shaders(&vertex, Some(&fragment)).unwrap();
        cmd.set_color_blend_enable(1, true).unwrap();
        cmd.set_color_blend_equation(1, ADD).unwrap();
        cmd.set_color_write_mask(3, ColorComponents::A).unwrap();
        draw(cmd, &flat(0.5).repeat(2), GREEN);
    });
    let expected: [&[u32]; 4] = [&[0xff00_ff00], &[3_f32.to_bits()], &[0xffff_fffe], &[0, 0x3c00_0000]];
    for (image, words) in images.iter().zip(expected) {
        assert_eq!(image.read().unwrap().words(), words.repeat(64), "{:?}", image.format());
    }
}

/// Blends one colour over another in an attachment of floats, and returns the stored bits.
fn blended_bits(equation: ColorBlendEquation, source: [f32; 4], stored: [f32; 4]) -> Vec<u32> {
    let target = Target::float(1, 1);
    target.render_to(&RenderingInfo::new().clear_color(&target.color, stored), |cmd| {
        target.bind(cmd, &State { shaders: flat_color, blend: Some(equation), ..ALWAYS }, Via::ShaderObjects);
        draw(cmd, &flat(0.5), source);
    });
    target.color.read().unwrap().words().to_vec()
}

const QUIET_NAN: u32 = 0x7fc0_0000;

#[test]
fn min_and_max_prefer_a_number_to_nan_and_order_signed_zeros_and_denormals() {
    let (tiny, nan) = (f32::from_bits(1), f32::from_bits(0xffc0_1234));
    let rising = [f32::NEG_INFINITY, -2.0, -tiny, -0.0, 0.0, tiny, 0.5, f32::INFINITY];
    for (low, high) in combinations!(low in 0..rising.len(), high in low..rising.len()) {
        let (low, high) = (rising[low], rising[high]);
        for (op, winner) in [(BlendOp::Min, low), (BlendOp::Max, high)] {
            let bits = blended_bits(
                ColorBlendEquation::new(One, One, op),
                [low, high, nan, high],
                [high, low, low, nan],
            );
            assert_eq!(bits, [winner, winner, low, high].map(f32::to_bits), "{op:?} of {low:e} and {high:e}");
        }
    }
    assert_eq!(
        blended_bits(ColorBlendEquation::new(One, One, BlendOp::Min), [nan; 4], [f32::NAN; 4]),
        [QUIET_NAN; 4]
    );
}

#[test]
fn every_nan_that_blending_makes_has_the_same_bits() {
    let (nan, infinity) = (f32::from_bits(0xffc0_1234), f32::INFINITY);
    for op in [BlendOp::Add, BlendOp::Subtract] {
        let other = if op == BlendOp::Add { -infinity } else { infinity };
        let equation = ColorBlendEquation::new(One, One, op);
        assert_eq!(
            blended_bits(equation, [nan, 1.0, nan, infinity], [1.0, nan, f32::NAN, other]),
            [QUIET_NAN; 4]
        );
    }
}

#[test]
fn the_channels_that_an_output_lacks_are_zero() {
    let (vertex, fragment) =
        with_fragment("@fragment fn main() -> @location(0) vec2f { return vec2(0.0, 1.0); }");
    let target = Target::small();
    target.render_to(&RenderingInfo::new().clear_color(&target.color, [1.0; 4]), |cmd| {
        cmd.bind_shaders(&vertex, Some(&fragment)).unwrap();
        draw(cmd, &flat(0.5), RED);
    });
    assert_eq!(target.colors(), [[0, 255, 0, 0]; 64]);
}

#[test]
fn the_presets_blend_as_their_names_say() {
    let (source, stored) = ([0.5, 0.25, 0.0, 0.5], [0.5, 1.0, 0.25, 0.5]);
    let presets = [
        (ColorBlendEquation::REPLACE, source),
        (ColorBlendEquation::ALPHA_BLENDING, [0.5, 0.625, 0.125, 0.75]),
        (ColorBlendEquation::PREMULTIPLIED_ALPHA_BLENDING, [0.75, 0.75, 0.125, 0.75]),
        (ColorBlendEquation::ADDITIVE, [1.0, 1.25, 0.25, 1.0]),
        (ColorBlendEquation::MULTIPLY, [0.25, 0.25, 0.0, 0.25]),
    ];
    for (equation, expected) in presets {
        assert_eq!(blended_bits(equation, source, stored), expected.map(f32::to_bits), "{equation:?}");
    }
}
