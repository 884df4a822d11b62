//! `rasterization.depth_bias`, `draw.renderpass.depth_bias`, and the bias cases of `dynamic_state.monolithic`.

use zraster::{CompareOp, Format, PolygonMode};

use super::whole;
use crate::common::*;

const FORMATS: [Format; 3] = [Format::D16Unorm, Format::D24UnormS8Uint, Format::D32Sfloat];

fn biased(constant: f32, slope: f32) -> State {
    State { bias: bias(constant, slope, 0.0), ..ALWAYS }
}

fn ramp() -> [Position; 6] {
    sloped_quad([-1.0; 2], [1.0; 2], [0.3, 0.5])
}

fn wide(format: Format) -> Target {
    Target::new(device(), [256, 8], Format::R8G8B8A8Unorm, format)
}

#[test]
fn large_constants() {
    let cases = [(16_384.0, [0.55, 0.75]), (4_194_304.0, [0.55, 0.75]), (4_194_304.0, [0.425, 0.75])];
    assert_eq!(cases.len(), 3);
    for (format, (constant, expected)) in FORMATS.into_iter().zip(cases) {
        for (z, expected) in [0.3, 0.5].into_iter().zip(expected) {
            let target = Target::with_depth(format);
            target.paint_via(Via::StaticPipeline, &[(biased(constant, 0.0), &whole(z), RED)]);
            super::assert_every_depth(&target, expected, 0.003, z);
        }
    }
}

/// The suite's tolerance is far above a unit of 24 or 32 bits. The `depth_bias` module checks those exactly.
#[test]
fn one_unit_shifts_a_ramp() {
    let cases = [
        (Format::D16Unorm, [1.0, 0.0], 1.0 / 65_536.0, 1e-5),
        (Format::D24UnormS8Uint, [1.0, 0.0], 1.0 / 16_777_216.0, 1e-5),
        (Format::D32Sfloat, [1.0, 0.0], 1.0 / 16_777_216.0, 1e-5),
        (Format::D16Unorm, [0.0, 1.0], 0.2 / 256.0, 2e-5),
    ];
    assert_eq!(cases.len(), 4);
    for case @ (format, [constant, slope], shift, tolerance) in cases {
        let depths =
            |state| wide(format).paint_via(Via::StaticPipeline, &[(state, &ramp(), RED)]).exact_depths();
        for sign in [1.0, -1.0] {
            for (moved, plain) in
                depths(biased(sign * constant, sign * slope)).into_iter().zip(depths(ALWAYS))
            {
                assert_near(moved - plain, shift * f64::from(sign), tolerance, (case, sign));
            }
        }
    }
}

/// The suite gives D16 two units under `Greater`. One must do here.
#[test]
fn one_unit_wins_everywhere() {
    let cases =
        combinations!(format in FORMATS, test in [(CompareOp::Less, -1.0), (CompareOp::Greater, 1.0)]);
    assert_eq!(cases.len(), 6);
    for (format, (op, constant)) in cases {
        let layers = [(ALWAYS, &ramp()[..], RED), (biased(constant, 0.0).comparing(op), &ramp(), GREEN)];
        wide(format).paint_via(Via::StaticPipeline, &layers).assert_rows(&"G".repeat(256));
    }
}

#[test]
fn polygon_modes() {
    let modes = [PolygonMode::Fill, PolygonMode::Line, PolygonMode::Point];
    assert_eq!(modes.len(), 3);
    for polygon_mode in modes {
        let [near, far] = [0.17, 0.18].map(|z| quad([-0.6; 2], [0.6; 2], z));
        let [plain, lifted] = [ALWAYS, biased(-700.0, 0.0)]
            .map(|state| State { polygon_mode, ..state.comparing(CompareOp::Less) });
        let target = Target::with_depth(Format::D16Unorm).cleared_to(0.3);
        let picture = target
            .paint_via(Via::StaticPipeline, &[(plain, &near, RED), (lifted, &far, GREEN)])
            .picture()
            .concat();
        assert!(picture.contains('G') && !picture.contains('R'), "{polygon_mode:?}: {picture}");
    }
}

#[test]
fn dynamic_bias_and_its_clamp() {
    let formats = [Format::D24UnormS8Uint, Format::D32SfloatS8Uint];
    assert_eq!(formats.len() * 2, 4);
    let with = |bias| State { bias, ..ALWAYS.comparing(CompareOp::GreaterOrEqual) };
    let plain = with(bias(0.0, 0.0, 0.0));
    let expected = [["BBBBBBBB"; 2], ["BBGGGGBB"; 2], ["BBGGGGBB"; 2], ["BBBBBBBB"; 2]].concat();
    for format in formats {
        let picture = |layers: &[Layer]| {
            Target::with_depth(format).cleared_to(0.0).paint_via(Via::DynamicPipeline, layers).picture()
        };
        let [near, far] = [0.01, 1.0].map(|z| quad([-0.5; 2], [0.5; 2], z));
        let lowered = with(bias(-1.0, 0.0, 0.0));
        assert_eq!(
            picture(&[(plain, &whole(0.5), BLUE), (plain, &far, GREEN), (lowered, &whole(0.5), RED)]),
            expected
        );
        assert_eq!(
            picture(&[(with(bias(1000.0, 0.0, 0.005)), &whole(0.0), BLUE), (plain, &near, GREEN)]),
            expected
        );
    }
}

#[test]
fn dynamic_bias_reaches_the_shader() {
    let cases = [(0.0, 0.5..=1.0), (0.125, 0.46875..=0.53125)];
    assert_eq!(cases.len(), 2);
    for (clamp, expected) in cases {
        let target = Target::new(device(), [8, 8], Format::R32G32B32A32Sfloat, Format::D16Unorm);
        let state = State { shaders: frag_coord, bias: bias(16_384.0, 0.0, clamp), ..ALWAYS };
        for position in target.paint_via(Via::DynamicPipeline, &[(state, &whole(0.375), RED)]).float_colors()
        {
            assert!(expected.contains(&position[2]), "{position:?} with bias clamp {clamp}");
        }
    }
}
