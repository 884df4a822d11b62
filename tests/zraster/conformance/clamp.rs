//! `draw.renderpass.depth_clamp`, `draw.renderpass.inverted_depth_ranges` and `depth` (clamp zero-one).

use zraster::{CompareOp, DynamicState, Format, Viewport};

use super::{assert_every_depth, whole};
use crate::common::*;

/// The viewport's range, z, the bias constant, the user's range, and the depth that is stored.
type ClampCase = ([f32; 2], f32, f32, Option<[f32; 2]>, f64);

const UNIT: [f32; 2] = [0.0, 1.0];
const INNER: Option<[f32; 2]> = Some([0.1, 0.9]);
const ANY_FORMAT: [ClampCase; 10] = [
    (UNIT, 0.3, 0.0, None, 0.3),
    (UNIT, -1e6, 0.0, None, 0.0),
    (UNIT, 1e6, 0.0, None, 1.0),
    (UNIT, 0.3, -2e11, None, 0.0),
    (UNIT, 0.7, 2e11, None, 1.0),
    ([0.0, 0.5], 0.4, 0.0, INNER, 0.2),
    (UNIT, -1e6, 0.0, INNER, 0.1),
    (UNIT, 1e6, 0.0, INNER, 0.9),
    ([0.3, 1.0], 0.3, -2e11, INNER, 0.1),
    ([0.0, 0.7], 0.7, 2e11, INNER, 0.9),
];
const FLOAT_FORMATS: [ClampCase; 6] = [
    ([-1.5, 1.0], -1.5, 0.0, None, -1.5),
    ([0.0, 1.5], 1.5, 0.0, None, 1.5),
    ([-1.5, 1.0], -1.5, 0.0, Some([-1.4, 0.9]), -1.4),
    ([0.0, 1.5], 1.5, 0.0, Some([0.1, 1.4]), 1.4),
    (UNIT, 0.3, -2e11, Some([-1.4, 0.9]), -1.4),
    (UNIT, 0.7, 2e11, Some([0.1, 1.4]), 1.4),
];

/// Returns the number of cases that it ran: a range that is given runs static and dynamic.
fn run_clamp_case(target: &Target, case: ClampCase) -> usize {
    let (depth_range, z, constant, user, expected) = case;
    let clamp_range = user.map_or(CLAMPED.clamp_range, |[min, max]| user_range(min, max));
    let state = State {
        depth_range,
        clamp_range,
        bias: bias(constant, 0.0, 0.0).filter(|_| constant != 0.0),
        ..CLAMPED
    };
    let ways = if user.is_some() || case == ANY_FORMAT[0] { 2 } else { 1 };
    for dynamic in [DynamicState::empty(), DynamicState::DEPTH_CLAMP_RANGE].into_iter().take(ways) {
        let pipeline = target.device.create_pipeline(&state.pipeline_info([8, 8]).dynamic(dynamic)).unwrap();
        target.render(|cmd| {
            cmd.set_depth_clamp_range(clamp_range).unwrap();
            cmd.bind_pipeline(&pipeline).unwrap();
            draw(cmd, &whole(z), RED);
        });
        let tolerance = if target.depth.format() == Format::D16Unorm { 1e-5 } else { f32::EPSILON.into() };
        assert_every_depth(target, expected, tolerance, (case, dynamic));
    }
    ways
}

fn run_four_viewports(target: &Target) {
    let cases = [(0.0, 0.5, 0.7, 0.35), (0.9, 1.0, 1.0, 1.0), (0.5, 1.0, 0.9, 0.95), (0.5, 0.9, 0.4, 0.66)];
    let viewports: [_; 4] = std::array::from_fn(|index| {
        let [x, y] = [index % 2, index / 2].map(|cell| cell as f32 * 4.0);
        Viewport { x, y, ..Viewport::new(4, 4).with_depth(cases[index].0, cases[index].1) }
    });
    target.render(|cmd| {
        target.bind(cmd, &State { shaders: alpha_as_viewport, ..CLAMPED }, Via::DynamicPipeline);
        cmd.set_viewports(&viewports).unwrap();
        let quads = [0, 1, 2, 3].map(|index| colored(&whole(cases[index].2), [1.0, 0.0, 0.0, index as f32]));
        draw_vertices(cmd, &quads.concat());
    });
    for (pixel, depth) in target.exact_depths().into_iter().enumerate() {
        assert_near(depth, cases[pixel % 8 / 4 + pixel / 32 * 2].3, f32::EPSILON.into(), pixel);
    }
}

#[test]
fn depth_clamp() {
    let mut count = 0;
    for format in DEPTH_FORMATS {
        let target = Target::with_depth(format).cleared_to(0.5);
        count += ANY_FORMAT.map(|case| run_clamp_case(&target, case)).iter().sum::<usize>();
        if unorm_max(format).is_none() {
            run_four_viewports(&target);
            let target = target.unrestricted();
            count += 1 + FLOAT_FORMATS.map(|case| run_clamp_case(&target, case)).iter().sum::<usize>();
        }
    }
    assert_eq!(count, 102);
}

#[test]
fn inverted_depth_ranges() {
    let ranges = [
        ([0.5, 0.5], None, 0.0),
        ([0.65, 0.35], None, 0.0),
        ([1.0, 0.0], None, 0.0),
        ([1.0, 0.0], bias(0.0, 1.0, -0.003), -1.4 / 205.0),
        ([0.65, 0.35], bias(0.0, 1.0, 0.003), -0.003),
        ([1.85, -0.85], None, 0.0),
    ];
    let cases = combinations!(clamp in [true, false], range in ranges);
    assert_eq!(cases.len(), 12);
    let triangle = [[-0.8, -0.8, -0.2, 1.0], [-0.8, 0.80125, 0.0, 1.0], [0.80125, -0.8, 1.2, 1.0]];
    let target = Target::new(device(), [256, 256], Format::R8G8B8A8Unorm, Format::D16Unorm).unrestricted();
    for case @ (clamp, (depth_range, bias, shift)) in cases {
        target.paint_via(
            Via::StaticPipeline,
            &[(State { clamp, depth_range, bias, ..ALWAYS }, &triangle, RED)],
        );
        let [near, far] = depth_range.map(f64::from);
        for (pixel, depth) in target.exact_depths().into_iter().enumerate() {
            let [u, v] = [pixel % 256, pixel / 256].map(|n| ((n as f64 + 0.5) / 128.0 - 0.2) / 1.60125);
            let z = -0.2 + 1.4 * u + 0.2 * v;
            if !clamp && (z.abs() < 0.00025 || (z - 1.0).abs() < 0.00025) {
                continue;
            }
            let drawn = u > 0.0 && v > 0.0 && u + v < 1.0 && (clamp || (0.0..=1.0).contains(&z));
            let expected = if drawn { near + (far - near) * (z + shift).clamp(0.0, 1.0) } else { 1.0 };
            assert_near(depth, expected.clamp(0.0, 1.0), 0.0064, (pixel, case));
        }
    }
}

#[test]
fn depth_clamp_zero_one() {
    let base = State { shaders: frag_coord, depth_range: [0.1, 0.9], ..ALWAYS };
    let clamped = State { clamp: true, ..base };
    let far_bias = State { bias: bias(16_777_216.0, 0.0, 0.0), ..base };
    let writes_two = State { shaders: alpha_as_depth, ..base };
    // The state, z, whether the range is unrestricted, the stored depth, and FragCoord.z.
    let cases = [
        (clamped, 2.0, false, 0.9, Some(1.7)),
        (State { shaders: early_frag_coord, ..clamped }, 2.0, false, 0.9, Some(1.7)),
        (State { bias: bias(1.0, 0.0, 0.0), ..clamped }, 2.0, false, 0.9, Some(1.7)),
        (
            State { depth_range: [0.1, 0.5], bias: bias(2_097_152.0, 0.0, 0.0), ..base },
            1.0,
            false,
            0.625,
            Some(0.625),
        ),
        (far_bias, 1.0, false, 1.0, Some(1.9)),
        (far_bias, 1.0, true, 1.9, Some(1.9)),
        (writes_two.comparing(CompareOp::Equal), 0.0, false, 1.0, None),
        (writes_two.comparing(CompareOp::NotEqual), 0.0, true, 2.0, None),
    ];
    assert_eq!(cases.len(), 8);
    for case @ (state, z, unrestricted, stored, seen) in cases {
        let target = if unrestricted { Target::float(60, 60).unrestricted() } else { Target::float(60, 60) };
        target.paint_via(Via::StaticPipeline, &[(state, &whole(z), [1.0, 0.0, 0.0, 2.0])]);
        assert_every_depth(&target, stored, 1e-6, case);
        for color in target.float_colors() {
            assert_ne!(color, [0.0; 4], "a fragment failed in {case:?}");
            assert_near(color[2].into(), seen.unwrap_or(0.0), 1e-6, case);
        }
    }
}
