//! Depth bias: its units, its clamp, and its place between clipping and depth clamp.

use zraster::{Format, PolygonMode, PrimitiveTopology};

use crate::common::*;

#[test]
fn the_float_unit_follows_the_exponent_of_the_largest_depth() {
    let state = State { bias: bias(4.0, 0.0, 0.0), ..ALWAYS };
    for (z, bits) in [(0.25, 0x3E80_0004), (0.5, 0x3F00_0004), (0.75, 0x3F40_0004), (0.0625, 0x3D80_0004)] {
        Target::small().paint(&[(state, &flat(z), RED)]).assert_columns([f32::from_bits(bits); 8]);
    }
    // The largest depth is 0.5, so the unit is 2^-24 even where the triangle is lower.
    let ramp = sloped_quad([-1.0; 2], [1.0; 2], [0.0, 0.5]);
    Target::small()
        .paint(&[(State { bias: bias(4_194_304.0, 0.0, 0.0), ..ALWAYS }, &ramp, RED)])
        .assert_columns(std::array::from_fn(|x| (x as f32 + 0.5) / 16.0 + 0.25));
}

#[test]
fn the_unorm_unit_is_one_code() {
    let formats = [Format::D16Unorm, Format::X8D24Unorm];
    for (format, z, steps) in combinations!(f in formats, z in [0.0625, 0.25, 0.75], n in [-3, -1, 1, 100]) {
        let target = Target::with_depth(format);
        let code = |bias| {
            target.paint_via(Via::ShaderObjects, &[(State { bias, ..ALWAYS }, &flat(z), RED)]);
            target.depth.read().unwrap().raw_depth().unwrap()[0] as i32
        };
        assert_eq!(code(bias(steps as f32, 0.0, 0.0)) - code(None), steps, "{format:?} at {z}");
    }
}

#[test]
fn the_slope_is_the_larger_of_the_two_and_has_no_sign() {
    // Depth falls by 1/32 a column and rises by 1/64 a row.
    let plane = [[-1.0, -1.0, 0.5, 1.0], [3.0, -1.0, 0.0, 1.0], [-1.0, 3.0, 0.75, 1.0]];
    let transposed = plane.map(|[x, y, z, w]| [y, x, z, w]);
    for (triangle, depth_range) in combinations!(t in [plane, transposed], r in [[0.0, 1.0], [1.0, 0.0]]) {
        let depths =
            |bias| Target::small().paint(&[(State { bias, depth_range, ..ALWAYS }, &triangle, RED)]).depths();
        let raised: Vec<_> = depths(None).iter().map(|depth| depth + 0.0625).collect();
        assert_eq!(depths(bias(0.0, 2.0, 0.0)), raised);
    }
}

#[test]
fn bias_comes_after_clipping_and_before_depth_clamp() {
    let state = State { clip: Some(true), bias: bias(0.0, 1.0, 0.0), ..CLAMPED };
    Target::small()
        .paint(&[(state, &RAMP, RED)])
        .assert_columns([GAP, GAP, 0.375, 0.625, 0.875, 1.0, GAP, GAP]);
    Target::small()
        .paint(&[(State { clamp_range: user_range(0.5, 0.75), ..state }, &RAMP, RED)])
        .assert_columns([GAP, GAP, 0.5, 0.625, 0.75, 0.75, GAP, GAP]);
}

#[test]
fn bias_clamp_limits_only_offsets_of_its_own_sign() {
    // The slope is 0.25.
    let cases = [
        (1.0, 0.125, 0.125),
        (-1.0, -0.125, -0.125),
        (1.0, -0.125, 0.25),
        (-1.0, 0.125, -0.25),
        (1.0, 0.5, 0.25),
        (1.0, f32::NAN, 0.25),
        (1.0, -0.0, 0.25),
        (1.0, f32::INFINITY, 0.25),
    ];
    for (slope_factor, clamp, offset) in cases {
        let state = State { clip: Some(true), bias: bias(0.0, slope_factor, clamp), ..CLAMPED };
        let columns = [GAP, GAP, 0.125, 0.375, 0.625, 0.875, GAP, GAP];
        Target::small()
            .paint(&[(state, &RAMP, RED)])
            .assert_columns(columns.map(|z| (z + offset).clamp(0.0, 1.0)));
    }
}

#[test]
fn a_shader_that_writes_depth_loses_the_bias() {
    let state = State { shaders: alpha_as_depth, bias: bias(1e6, 1.0, 0.0), ..CLAMPED };
    Target::small().paint(&[(state, &RAMP, [1.0, 0.0, 0.0, 0.25])]).assert_columns([0.25; 8]);
}

#[test]
fn triangles_are_biased_in_every_polygon_mode_and_true_lines_and_points_never() {
    let corners = [at(1.5, 1.5), at(6.5, 1.5), at(1.5, 6.5)];
    let biased = State { bias: bias(4_194_304.0, 0.0, 0.0), ..ALWAYS };
    let cases = [
        (State { polygon_mode: PolygonMode::Line, ..biased }, 0.75),
        (State { polygon_mode: PolygonMode::Point, ..biased }, 0.75),
        (State { topology: PrimitiveTopology::LineStrip, ..biased }, 0.5),
        (State { topology: PrimitiveTopology::PointList, ..biased }, 0.5),
    ];
    for (state, expected) in cases {
        let mut depths = Target::small().paint(&[(state, &corners, RED)]).depths();
        depths.retain(|depth| *depth != 1.0);
        assert!(
            depths.len() >= 3 && depths.iter().all(|depth| *depth == expected),
            "{depths:?} in {state:?}"
        );
    }
}

/// A triangle around the centre of each pixel of a 256x256 target, at the depth that `z` gives its number.
fn one_triangle_a_pixel(z: impl Fn(u32) -> f32) -> Vec<Position> {
    let corners = |pixel: u32| {
        let [x, y] = [pixel % 256, pixel / 256].map(|n| n as f32 / 128.0 - 1.0);
        [[0.0, 0.0], [0.01, 0.0], [0.0, 0.01]].map(|[right, down]| [x + right, y + down, z(pixel), 1.0])
    };
    (0..1 << 16).flat_map(corners).collect()
}

/// The stored depths with a bias of -1, 0 and 1 unit.
fn depths_around(format: Format, positions: &[Position]) -> Vec<[u32; 3]> {
    let target = Target::new(device(), [256, 256], Format::R8G8B8A8Unorm, format);
    let [lower, plain, higher] = [bias(-1.0, 0.0, 0.0), None, bias(1.0, 0.0, 0.0)].map(|bias| {
        target.render_to(&target.depth_only(), |cmd| {
            target.draw_layers(cmd, Via::ShaderObjects, &[(State { bias, ..ALWAYS }, positions, RED)]);
        });
        target.depth.read().unwrap().raw_depth().unwrap()
    });
    (0..plain.len()).map(|pixel| [lower[pixel], plain[pixel], higher[pixel]]).collect()
}

#[track_caller]
fn assert_one_code_apart(format: Format, positions: &[Position]) {
    let most = unorm_max(format).unwrap() as u32;
    for (pixel, [lower, code, higher]) in depths_around(format, positions).into_iter().enumerate() {
        assert_eq!(
            [lower, higher],
            [code.saturating_sub(1), (code + 1).min(most)],
            "{format:?}, pixel {pixel}"
        );
    }
}

/// The floats within 1,024 steps of each power of two from 1 down, where sums round differently.
fn around_powers_of_two(index: u32) -> f32 {
    f32::from_bits(((127 - index / 2048) << 23) + index % 2048 - 1024).min(1.0)
}

/// Spread over the floats from 2^-40 to 1.
fn scattered(index: u32) -> f32 {
    f32::from_bits(1_f32.to_bits() - index.wrapping_mul(0x9e37_79b9) % (40 << 23))
}

#[test]
fn one_unit_moves_every_d16_code_by_one() {
    // Each code's own depth, and the floats on each side of its boundary with the next.
    let boundary = |code: u32| ((f64::from(code) + 0.5) / 65_535.0) as f32;
    let depths: [&dyn Fn(u32) -> f32; 4] =
        [&|code| code as f32 / 65_535.0, &boundary, &|code| boundary(code).next_down(), &|code| {
            boundary(code).next_up()
        }];
    for z in depths {
        assert_one_code_apart(Format::D16Unorm, &one_triangle_a_pixel(|code| z(code).min(1.0)));
    }
}

#[test]
fn one_unit_moves_a_d24_depth_by_one_code() {
    for z in [around_powers_of_two, scattered] {
        assert_one_code_apart(Format::X8D24Unorm, &one_triangle_a_pixel(z));
    }
}

#[test]
fn one_unit_moves_each_pixel_of_a_slope_by_one_code() {
    for (format, size) in combinations!(f in [Format::D16Unorm, Format::X8D24Unorm], s in [0.25, 1e-3, 4e-6])
    {
        let slope = flat(0.0).map(|[x, y, _, w]| [x, y, 0.5 + (x + y / 256.0) * size / 2.0, w]);
        assert_one_code_apart(format, &slope);
    }
}

#[test]
fn one_unit_moves_a_float_depth_by_a_step_of_its_exponent() {
    for z in [around_powers_of_two, scattered] {
        for (pixel, bits) in
            depths_around(Format::D32Sfloat, &one_triangle_a_pixel(z)).into_iter().enumerate()
        {
            let z = z(pixel as u32);
            let step = z.next_up() - z;
            assert_eq!(bits.map(f32::from_bits), [z - step, z, (z + step).min(1.0)]);
        }
    }
    // Zero has no exponent, and must still move.
    assert!(depths_around(Format::D32Sfloat, &flat(0.0)).iter().all(|[_, plain, higher]| higher > plain));
}
