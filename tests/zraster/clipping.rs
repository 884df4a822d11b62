//! Vertices at or behind the eye, far outside the target, or not numbers at all.

use zraster::{CompareOp, CullMode, PrimitiveTopology};

use crate::common::*;

#[test]
fn a_floor_that_passes_behind_the_eye_keeps_its_visible_part() {
    let floor = [[-8.0, 1.0, 0.25, 4.0], [8.0, 1.0, 0.25, 4.0], [0.0, 1.0, 0.25, -4.0]];
    let expected = [0.0, 0.0, 0.0, 0.0, 0.0, 0.09375, 0.15625, 0.21875].map(|depth| [depth; 8]).concat();
    for (state, scale) in combinations!(state in [ALWAYS, CLAMPED], power in [-100, 0, 100]) {
        let floor = floor.map(|corner| scaled(corner, 2_f32.powi(scale)));
        let target = Target::small().cleared_to(0.0);
        target.paint(&[(state.comparing(CompareOp::Greater), &floor, RED)]);
        assert_eq!(target.depths(), expected, "scaled by 2^{scale}");
    }
}

#[test]
fn vertices_at_infinity_span_a_quadrant() {
    let quadrant = [[0.0, 0.0, 0.5, 1.0], [1.0, 0.0, 0.0, 0.0], [0.0, 1.0, 0.0, 0.0]];
    let target = Target::small();
    target.paint(&[(ALWAYS, &quadrant, RED)]);
    assert_eq!(target.picture(), [["........"; 4], ["....RRRR"; 4]].concat());
    assert_eq!(target.depths()[32..], [[1.0; 4], [0.5; 4]].concat().repeat(4));
}

#[test]
fn nothing_behind_the_eye_is_drawn_even_without_depth_clip() {
    use PrimitiveTopology::{LineStrip, PointList, TriangleList};
    for (state, topology) in combinations!(s in [ALWAYS, CLAMPED], t in [TriangleList, LineStrip, PointList])
    {
        for corners in [flat(0.5), [at(1.5, 1.5), at(6.5, 1.5), at(1.5, 6.5)]] {
            let behind = corners.map(|corner| scaled(corner, -1.0));
            Target::small().paint(&[(State { topology, ..state }, &behind, RED)]).assert_columns([GAP; 8]);
        }
    }
}

#[test]
fn a_triangle_through_the_eye_is_seen_edge_on() {
    let [a, b, _] = flat(0.5);
    for third in [[0.0; 4], [0.0, 0.0, 0.5, 0.0], scaled(a, -1.0)] {
        Target::small().paint(&[(CLAMPED, &[a, b, third], RED)]).assert_columns([GAP; 8]);
    }
}

#[test]
fn facing_survives_a_vertex_behind_the_eye() {
    // What is seen of it runs clockwise.
    let floor = [[-8.0, 1.0, 0.25, 4.0], [8.0, 1.0, 0.25, 4.0], [0.0, 1.0, 0.25, -4.0]];
    for (cull_mode, last_row) in [(CullMode::Front, "RRRRRRRR"), (CullMode::Back, "........")] {
        let picture = Target::small().paint(&[(State { cull_mode, ..ALWAYS }, &floor, RED)]).picture();
        assert_eq!(picture[7], last_row);
    }
}

#[test]
fn a_triangle_of_any_size_covers_the_target() {
    for size in [1e3, 4095.0, 4096.0, 4097.0, 1e4, 1e7, 1e10, 1e15, 1e22, 1e30, 3e38] {
        let triangle = [[-size, -size, 0.5, 1.0], [size, -size, 0.5, 1.0], [0.0, size, 0.5, 1.0]];
        Target::small().paint_via(Via::ShaderObjects, &[(ALWAYS, &triangle, RED)]).assert_columns([0.5; 8]);
    }
}

#[test]
fn an_edge_between_distant_vertices_stays_in_place() {
    // The edge is y = 2x, which no centre lies on.
    let expected =
        ["..RRRRRR", "...RRRRR", "...RRRRR", "....RRRR", "....RRRR", ".....RRR", ".....RRR", "......RR"];
    for (size, w) in combinations!(size in [4.0, 1e4, 1e10, 1e22, 1e30], w in [1.0, 1e-30]) {
        let triangle = [[-size, -2.0 * size, 0.0, w], [size, 2.0 * size, 0.0, w], [size, -size, 0.0, w]];
        let picture = Target::small().paint_via(Via::ShaderObjects, &[(ALWAYS, &triangle, RED)]).picture();
        assert_eq!(picture, expected, "size {size}, w {w}");
    }
}

#[test]
fn scaling_a_vertex_changes_neither_coverage_nor_depth() {
    let scales = [-100, -20, 0, 20, 100].map(|power| 2_f32.powi(power));
    let target = Target::small();
    for (a, b, c) in combinations!(a in scales, b in scales, c in scales) {
        let ramp = [scaled(RAMP[0], a), scaled(RAMP[1], b), scaled(RAMP[2], c)];
        target.paint_via(Via::ShaderObjects, &[(ALWAYS, &ramp, RED)]);
        target.assert_columns([GAP, GAP, 0.125, 0.375, 0.625, 0.875, GAP, GAP]);
    }
}

#[test]
fn a_seam_that_several_planes_cut_has_no_pinhole() {
    let (p, q) = ([-3.0, -3.0, -1.0, 1.0], [6.0, 6.0, 4.0, 2.0]);
    let pair = [p, q, [20.0, -20.0, 2.0, 4.0], q, p, [-5.0, 5.0, 0.5, 1.0]];
    assert_eq!(Target::small().paint(&[(ADDITIVE, &pair, ONE_STEP)]).colors(), [[1; 4]; 64]);
}

#[test]
fn a_primitive_with_a_nan_or_infinite_position_is_dropped() {
    let patterns = [0x7FC0_0000, 0xFFC0_0001, 0x7F80_0001, 0x7F80_0000, 0xFF80_0000];
    let target = Target::small();
    for (bits, state) in combinations!(bits in patterns, state in [ALWAYS, CLAMPED]) {
        let mut triangles = [flat(0.25); 12];
        for (component, triangle) in triangles.iter_mut().enumerate() {
            triangle[component / 4][component % 4] = f32::from_bits(bits);
        }
        let points: Vec<_> = (0..4).map(|component| triangles[component][0]).collect();
        let lines: Vec<_> = points.iter().flat_map(|point| [*point, at(4.5, 4.5)]).collect();
        let layers = [
            (state, &flat(0.5)[..], GREEN),
            (state, triangles.as_flattened(), RED),
            (State { topology: PrimitiveTopology::LineList, ..state }, &lines, RED),
            (State { topology: PrimitiveTopology::PointList, ..state }, &points, RED),
        ];
        target.paint_via(Via::ShaderObjects, &layers).assert_rows("GGGGGGGG").assert_columns([0.5; 8]);
    }
}

/// A floor at `height` below the eye, of which one corner is `size` ahead. The near plane is at 1/8.
fn huge_floor(height: f32, size: f32) -> [Position; 3] {
    [(-4096.0, -size), (4096.0, -size), (0.0, size)].map(|(x, w)| [x, height, w - 0.125, w])
}

#[test]
fn a_huge_floor_has_the_depth_and_the_varyings_of_its_plane() {
    // The last row looks down by 15/16, and so meets the floor at w = 8/15.
    let vertices = huge_floor(0.5, 4096.0).map(|position| [position, [position[3]; 4]]);
    let target = Target::float(16, 16);
    target.render(|cmd| draw_vertices(cmd, &vertices));
    assert_eq!(target.depths()[15 * 16 + 8], 1.0 - 0.125 * 15.0 / 8.0);
    assert_near(target.float_colors()[15 * 16 + 8][0].into(), 8.0 / 15.0, 5e-4, "w");
}

#[test]
fn the_near_plane_cuts_a_huge_floor_where_it_should() {
    // A row that looks down by more than 1/2 meets the floor before the near plane.
    let picture = Target::sized(16, 16).paint(&[(ALWAYS, &huge_floor(0.0625, 512.0), RED)]).picture();
    let column: String = picture.iter().map(|row| &row[8..9]).collect();
    assert_eq!(column, "........RRRR....");
}

#[test]
fn a_road_whose_far_end_snaps_to_one_point_is_still_drawn() {
    let road = [[-1.0, 0.5, 0.0, 1e6], [1.0, 0.5, 0.0, 1e6], [0.0, 0.5, 0.0, -1e6]];
    // Under the eye it is 1 wide, and so its sides are the two diagonals.
    let picture =
        Target::small().paint(&[(CLAMPED, &road.map(|[x, y, z, w]| [x * 1.01, y, z, w]), RED)]).picture();
    assert_eq!(picture[3..], ["........", "...RR...", "..RRRR..", ".RRRRRR.", "RRRRRRRR"]);
}
