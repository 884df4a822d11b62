//! The depth bounds test.

use zraster::{CompareOp, Format, StencilOp};

use crate::common::*;

/// Stores 0, 0, 0.125, 0.375, 0.625, 0.875, 1, 1.
const BACKDROP: Layer = (CLAMPED, &RAMP, RED);

fn within(min: f32, max: f32) -> State {
    State { bounds: Some([min, max]), ..ALWAYS }
}

#[test]
fn bounds_test_reads_stored_depth_not_the_fragments() {
    Target::small()
        .paint(&[BACKDROP, (within(0.25, 0.75), &flat(0.9), GREEN)])
        .assert_rows("RRRGGRRR")
        .assert_columns([0.0, 0.0, 0.125, 0.9, 0.9, 0.875, 1.0, 1.0]);
    Target::small().paint(&[(within(0.25, 0.75), &flat(0.5), GREEN)]).assert_columns([GAP; 8]);
}

#[test]
fn bounds_test_runs_while_the_depth_test_is_off() {
    Target::small()
        .paint(&[BACKDROP, (State { compare: None, ..within(0.375, 0.625) }, &flat(0.9), GREEN)])
        .assert_rows("RRRGGRRR")
        .assert_columns([0.0, 0.0, 0.125, 0.375, 0.625, 0.875, 1.0, 1.0]);
}

#[test]
fn both_bounds_are_inclusive_and_no_wider() {
    let cases = [
        (0.375, 0.625, "RRRGGRRR"),
        (0.375_f32.next_up(), 0.625, "RRRRGRRR"),
        (0.375, 0.625_f32.next_down(), "RRRGRRRR"),
        (0.0, 0.0, "GGRRRRRR"),
        (-0.0, -0.0, "GGRRRRRR"),
        (1.0, 1.0, "RRRRRRGG"),
    ];
    for (min, max, row) in cases {
        Target::small().paint(&[BACKDROP, (within(min, max), &flat(0.5), GREEN)]).assert_rows(row);
    }
}

#[test]
fn bounds_are_not_rounded_to_d16() {
    // The stored value lies strictly between two floats.
    let stored = quantized(Format::D16Unorm, 0.3);
    let nearest = stored as f32;
    let below = if f64::from(nearest) < stored { nearest } else { nearest.next_down() };
    let above = below.next_up();
    for (min, max, row) in [(below, above, "GGGGGGGG"), (0.0, below, "........"), (above, 1.0, "........")] {
        let target = Target::with_depth(Format::D16Unorm).cleared_to(0.3);
        target.paint(&[(within(min, max), &flat(0.5), GREEN)]).assert_rows(row);
    }
}

#[test]
fn a_d24_depth_passes_a_bound_that_rounds_to_its_code() {
    const CODE: f32 = 1.0 / (1 << 24) as f32;
    for (format, depth) in
        combinations!(f in [Format::X8D24Unorm, Format::D24UnormS8Uint], d in [0.25, 0.5, 0.75])
    {
        let cases = [
            (depth, depth, "GGGGGGGG"),
            (0.0, depth - CODE, "........"),
            (depth + 2.0 * CODE, 1.0, "........"),
        ];
        for (min, max, row) in cases {
            let target = Target::with_depth(format).cleared_to(depth);
            target.paint(&[(within(min, max), &flat(0.5), GREEN)]).assert_rows(row);
        }
    }
}

#[test]
fn explain_says_that_drivers_differ_where_the_rounding_of_a_bound_decides() {
    let cases = [
        (Format::D16Unorm, 0.5, 0.5, true),
        (Format::D16Unorm, 0.5, 0.4999, false),
        (Format::D16Unorm, 0.5, 0.5001, false),
        (Format::X8D24Unorm, 0.5, 0.5, false),
        // 0.3 is 5,033,164.7 codes. It is stored as the nearest, and as a bound it is rounded twice, and down.
        (Format::X8D24Unorm, 0.3, 0.3, true),
        (Format::D32Sfloat, 0.3, 0.3, false),
    ];
    for (format, depth, max, differ) in cases {
        let target = Target::with_depth(format).cleared_to(depth);
        let layer: Layer = (State { compare: None, ..within(0.0, max) }, &flat(0.5), GREEN);
        let commands = target.record(|cmd| target.draw_layers(cmd, Via::ShaderObjects, &[layer]));
        let why = target.device.explain(&commands, &target.color, [1, 1]).unwrap().fragments[0].undefined;
        assert_eq!(why.is_some_and(|why| why.contains("drivers differ")), differ, "{format:?}, {max}");
    }
}

#[test]
fn a_triangle_sees_the_depth_that_the_one_before_it_wrote() {
    // The second leaves the bounds, and so shuts out the third.
    let triangles = [flat(0.6), flat(0.1), flat(0.7)].concat();
    Target::small().paint(&[(within(0.5, 1.0), &triangles, RED)]).assert_columns([0.1; 8]);
    let nearer = [flat(0.6), flat(0.4), flat(0.2)].concat();
    let state = within(0.5, 1.0).comparing(CompareOp::Less);
    Target::small().paint(&[(state, &nearer, RED)]).assert_columns([0.4; 8]);
}

#[test]
fn a_sample_out_of_bounds_runs_no_stencil_op() {
    for compare_op in [CompareOp::Never, CompareOp::Always] {
        let stencil = Some(Stencil::new(compare_op, 7, [StencilOp::Replace; 3]));
        let target = Target::with_depth(Format::D32SfloatS8Uint);
        target.paint(&[BACKDROP, (State { stencil, ..within(0.375, 0.625) }, &flat(0.5), GREEN)]);
        assert_eq!(target.stencils(), [0, 0, 0, 7, 7, 0, 0, 0].repeat(8));
    }
}

#[test]
fn bounds_ignore_the_depth_that_a_shader_writes() {
    let state = State { shaders: alpha_as_depth, ..within(0.375, 0.625) };
    Target::small()
        .paint(&[BACKDROP, (state, &flat(0.5), [0.0, 1.0, 0.0, 0.0625])])
        .assert_columns([0.0, 0.0, 0.125, 0.0625, 0.0625, 0.875, 1.0, 1.0]);
}

#[test]
fn unrestricted_bounds_order_negative_depths() {
    let backdrop = (State { clip: Some(false), ..ALWAYS }, &RAMP[..], RED);
    for (min, max, row) in [(-0.25, 0.125, "RGGRRRRR"), (-9.0, -0.25, "GRRRRRRR"), (1.125, 9.0, "RRRRRRGG")] {
        Target::small()
            .unrestricted()
            .paint(&[backdrop, (within(min, max), &flat(0.5), GREEN)])
            .assert_rows(row);
    }
}
