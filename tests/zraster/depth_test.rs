//! Comparing and writing depth, and rounding it to its format.

use zraster::{CompareOp, Format};

use crate::common::*;

#[test]
fn each_compare_op_holds_the_fragment_against_the_stored_depth() {
    // Column 3 is at the clear depth.
    let ramp = sloped_quad([-1.0; 2], [1.0; 2], [0.0, 1.0]);
    let rows =
        ["........", "RRR.....", "...R....", "RRRR....", "....RRRR", "RRR.RRRR", "...RRRRR", "RRRRRRRR"];
    for format in DEPTH_FORMATS {
        for (op, row) in COMPARE_OPS.into_iter().zip(rows) {
            let target = Target::with_depth(format).cleared_to(0.4375);
            target.paint(&[(ALWAYS.comparing(op), &ramp, RED)]).assert_rows(row);
        }
    }
}

#[test]
fn depth_is_written_only_with_both_the_test_and_writes_on() {
    for state in [State { compare: None, ..ALWAYS }, State { write: false, ..ALWAYS }] {
        Target::small().paint(&[(state, &flat(0.5), RED)]).assert_columns([1.0; 8]);
    }
}

#[test]
fn constant_depth_is_exact_whatever_the_weights() {
    for depth in [f32::from_bits(0x3F7F_FFFD), 0.1, 1.0 / 3.0, 1e-10, 1e-30] {
        let [a, b, c] = flat(depth);
        let plain = [a, scaled(b, 2.0), scaled(c, 4.0)];
        let skewed = [[-1.3, -1.7, depth, 1.0], [97.1, -1.1, depth, 1.0], [-2.9, 5.3, depth, 1.0]];
        let past_the_guard_band = [[-1e6, -1e6, depth, 1.0], [1e6, -1e6, depth, 1.0], [0.0, 1e6, depth, 1.0]];
        let behind_the_eye =
            [[-8.0, -8.0, depth, 1.0], [8.0, -8.0, depth, 1.0], [0.0, 1.0, -depth / 1024.0, -1.0 / 1024.0]];
        for triangle in [plain, skewed, past_the_guard_band, behind_the_eye] {
            let layers =
                [(ALWAYS, &[a, b, c][..], RED), (ALWAYS.comparing(CompareOp::Equal), &triangle, GREEN)];
            Target::small()
                .paint_via(Via::ShaderObjects, &layers)
                .assert_rows("GGGGGGGG")
                .assert_columns([depth; 8]);
        }
    }
}

#[test]
fn d24_scales_by_its_largest_code() {
    let target = Target::with_depth(Format::X8D24Unorm);
    for (z, code) in [(1.0, 16_777_215), (0.75, 12_582_911), (0.5, 8_388_608), (0.0, 0)] {
        target.paint(&[(ALWAYS, &flat(z), RED)]);
        assert_eq!(target.depth.read().unwrap().raw_depth().unwrap(), [code; 64], "z = {z}");
    }
}

#[test]
fn unorm_depth_rounds_exactly_on_both_sides_of_each_halfway_point() {
    for format in [Format::D16Unorm, Format::X8D24Unorm, Format::D24UnormS8Uint] {
        let max = unorm_max(format).unwrap();
        // Cubed, so that small depths with fine steps are there too.
        let halfway = |step: u32| (((f64::from(step) / 1024.0).powi(3) * max).floor() + 0.5) / max;
        let depths: Vec<f32> = (0..1024)
            .map(|step| halfway(step) as f32)
            .flat_map(|z| [z.next_down(), z, z.next_up(), 1.0 - z])
            .collect();
        let corner =
            |index: usize, pixels: usize| [index % 64, index / 64].map(|n| (n + pixels) as f32 / 32.0 - 1.0);
        let quads: Vec<_> = depths
            .iter()
            .enumerate()
            .flat_map(|(index, z)| quad(corner(index, 0), corner(index, 1), *z))
            .collect();
        let target = Target::new(device(), [64, 64], Format::R8G8B8A8Unorm, format);
        let stored = target.paint_via(Via::ShaderObjects, &[(ALWAYS, &quads, RED)]).exact_depths();
        for (z, stored) in depths.into_iter().zip(stored) {
            assert_eq!(stored, quantized(format, z), "z = {z:e} in {format:?}");
        }
    }
}

#[test]
fn unorm_depth_is_rounded_before_the_comparison() {
    for (op, row) in [(CompareOp::Equal, "GGGGGGGG"), (CompareOp::Less, "RRRRRRRR")] {
        Target::with_depth(Format::D16Unorm)
            .paint(&[(ALWAYS, &flat(0.25), RED), (ALWAYS.comparing(op), &flat(0.249_999), GREEN)])
            .assert_rows(row);
    }
}

#[test]
fn negative_zero_equals_zero() {
    let state = State { shaders: alpha_as_depth, ..ALWAYS }.comparing(CompareOp::Equal);
    let target = Target::small().unrestricted().cleared_to(0.0);
    target.paint(&[(state, &flat(0.5), [1.0, 0.0, 0.0, -0.0])]).assert_rows("RRRRRRRR");
}

/// Clip, clamp, the clip-space convention and the clamp mode, each way, with bounds off and on.
#[test]
fn every_combination_of_the_depth_controls_on_three_formats() {
    let switch = [false, true];
    let cases = combinations!(
        format in [Format::D16Unorm, Format::X8D24Unorm, Format::D32Sfloat],
        clip in switch, clamp in switch, negative_one_to_one in switch, user in switch, bounded in switch,
    );
    assert_eq!(cases.len(), 3 * 16 * 2);
    // Rows are drawn at (y + 0.5) / 8 first, so the bounds keep rows 2 to 5.
    let backdrop = sloped_quad([-1.0; 2], [1.0; 2], [0.0, 1.0]).map(|[x, y, z, w]| [y, x, z, w]);
    let ramp = sloped_quad([-1.0; 2], [1.0; 2], [-2.0, 2.0]);
    for case @ (format, clip, clamp, negative_one_to_one, user, bounded) in cases {
        let state = State {
            depth_range: [0.25, 0.75],
            clip: Some(clip),
            clamp,
            negative_one_to_one,
            clamp_range: if user { user_range(0.40625, 0.8125) } else { ALWAYS.clamp_range },
            bounds: bounded.then_some([0.25, 0.75]),
            ..ALWAYS
        };
        let expected = |x: usize, y: usize| {
            let z = x as f32 / 2.0 - 1.75;
            let t = if negative_one_to_one { (z + 1.0) / 2.0 } else { z };
            if (clip && !(0.0..=1.0).contains(&t)) || (bounded && !(2..=5).contains(&y)) {
                return ([255, 0, 0, 255], quantized(format, (y as f32 + 0.5) / 8.0));
            }
            let (min, max) = match (clamp, user) {
                (false, _) => (0.0, 1.0),
                (true, false) => (0.25, 0.75),
                (true, true) => (0.40625, 0.8125),
            };
            ([0, 255, 0, 255], quantized(format, (0.25 + 0.5 * t).clamp(min, max)))
        };
        let target = Target::with_depth(format);
        target.paint(&[(ALWAYS, &backdrop, RED), (state, &ramp, GREEN)]);
        for (index, actual) in target.colors().into_iter().zip(target.exact_depths()).enumerate() {
            assert_eq!(actual, expected(index % 8, index / 8), "pixel {index} of {case:?}");
        }
    }
}

#[test]
fn a_blended_draw_is_tested_against_the_depth_that_the_one_before_it_wrote() {
    let writing = ADDITIVE.comparing(CompareOp::Less);
    let reading = State { write: false, ..writing };
    let target = Target::small();
    target.paint(&[(writing, &flat(0.5), RED), (reading, &flat(0.75), GREEN)]);
    assert_eq!(target.colors(), [[255, 0, 0, 255]; 64]);
}
