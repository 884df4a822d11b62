//! Which pixels a primitive covers: fill rule, snapping, facing, viewport and scissor.

use zraster::{CullMode, FrontFace, PolygonMode, PrimitiveTopology, Rect2D};

use crate::common::*;

fn picture(state: State, positions: &[Position]) -> Vec<String> {
    Target::small().paint(&[(state, positions, RED)]).picture()
}

fn pixel_quad(left: f32, top: f32, right: f32, bottom: f32) -> [Position; 6] {
    let ([left, top, ..], [right, bottom, ..]) = (at(left, top), at(right, bottom));
    quad([left, top], [right, bottom], 0.5)
}

#[test]
fn centres_on_top_and_left_edges_are_covered_in_either_winding() {
    let mut square = pixel_quad(1.5, 1.5, 4.5, 3.5);
    for _ in 0..2 {
        assert_eq!(picture(ALWAYS, &square)[..4], ["........", ".RRR....", ".RRR....", "........"]);
        square.reverse();
    }
}

#[test]
fn vertices_snap_to_the_nearest_256th_of_a_pixel_with_ties_to_even() {
    // The left edge covers column 4 if it snaps to the centre, 128, or before it.
    for (subpixels, row) in [(128.4, "....RRRR"), (128.5, "....RRRR"), (128.6, ".....RRR")] {
        assert_eq!(
            picture(ALWAYS, &pixel_quad(4.0 + subpixels / 256.0, 0.0, 8.0, 8.0))[0],
            row,
            "{subpixels}"
        );
    }
}

#[test]
fn a_triangle_without_area_covers_nothing() {
    let line = [at(0.5, 0.5), at(7.5, 7.5), at(3.5, 3.5)];
    assert_eq!(picture(ALWAYS, &[line, [at(2.5, 2.5); 3]].concat()), ["........"; 8]);
}

#[test]
fn culling_follows_the_winding_in_the_image() {
    let cases = combinations!(
        cull_mode in [CullMode::None, CullMode::Front, CullMode::Back, CullMode::FrontAndBack],
        front_face in [FrontFace::Clockwise, FrontFace::CounterClockwise],
        mirrored in [false, true],
    );
    for case @ (cull_mode, front_face, mirrored) in cases {
        let front = (front_face == FrontFace::Clockwise) != mirrored;
        let kept =
            cull_mode == CullMode::None || cull_mode == if front { CullMode::Back } else { CullMode::Front };
        let state =
            State { cull_mode, front_face, area: mirrored.then_some([0.0, 8.0, 8.0, -8.0]), ..ALWAYS };
        assert_eq!(picture(state, &flat(0.5)), [if kept { "RRRRRRRR" } else { "........" }; 8], "{case:?}");
    }
}

#[test]
fn a_negative_viewport_height_mirrors_y() {
    let state = State { area: Some([0.0, 8.0, 8.0, -8.0]), ..ALWAYS };
    assert_eq!(picture(state, &pixel_quad(0.0, 0.0, 2.0, 1.0))[6..], ["........", "RR......"]);
}

#[test]
fn nothing_is_drawn_outside_the_viewport() {
    let cases = [
        ([2.0, 0.0, 3.0, 8.0], "..RRR..."),
        ([1.75, 0.0, 3.0, 8.0], "..RRR..."),
        ([-4.0, -100.0, 6.0, 200.0], "RR......"),
        ([8.0, 0.0, 8.0, 8.0], "........"),
        ([0.0, 4.5, 8.0, 0.0], "........"),
        ([-8000.0, -8000.0, 16384.0, 16384.0], "RRRRRRRR"),
        ([-32768.0, -32768.0, 16384.0, 16384.0], "........"),
    ];
    let wide = quad([-9.0; 2], [9.0; 2], 0.5);
    for (area, row) in cases {
        assert_eq!(picture(State { area: Some(area), ..ALWAYS }, &wide), [row; 8], "{area:?}");
    }
}

#[test]
fn the_scissor_is_half_open_and_may_be_empty_or_reach_past_the_target() {
    let most = i32::MAX as u32;
    let cases = [
        (2, 3, 8, "..RRR..."),
        (6, most - 6, most, "......RR"),
        (3, 0, 8, "........"),
        (0, 8, 0, "........"),
        (65_536, 8, 8, "........"),
        (0, 65_536, 65_536, "RRRRRRRR"),
    ];
    for (x, width, height, row) in cases {
        let scissor = Some(Rect2D { x, y: 0, width, height });
        assert_eq!(picture(State { scissor, ..ALWAYS }, &flat(0.5)), [row; 8], "{scissor:?}");
    }
}

#[test]
fn targets_of_any_extent_are_covered_to_their_last_pixel() {
    for [width, height] in [[1, 1], [1, 67], [67, 1], [9, 7], [129, 65], [8192, 1], [1, 8192]] {
        let colors = Target::sized(width, height)
            .paint_via(Via::ShaderObjects, &[(ADDITIVE, &flat(0.5), ONE_STEP)])
            .colors();
        assert!(colors == vec![[1; 4]; (width * height) as usize], "{width}x{height}");
    }
}

#[test]
fn a_point_covers_the_pixel_that_it_lies_in_and_is_never_culled() {
    let state = State { topology: PrimitiveTopology::PointList, cull_mode: CullMode::FrontAndBack, ..ALWAYS };
    let points = [at(0.5, 0.5), at(3.1, 0.9), scaled(at(7.9, 1.1), 3.0), at(8.2, 0.5), at(-0.2, 1.5)];
    assert_eq!(picture(state, &points)[..3], ["R..R....", ".......R", "........"]);
}

#[test]
fn a_line_covers_one_pixel_for_each_step_of_its_major_axis() {
    let state = State { topology: PrimitiveTopology::LineList, ..ALWAYS };
    let mut lines = [at(0.0, 0.0), at(8.0, 2.0), at(1.0, 3.0), at(2.0, 7.0), at(4.0, 7.5), at(1e9, 7.5)];
    let expected =
        ["RRRR....", "....RRRR", "........", ".R......", ".R......", ".R......", ".R......", "....RRRR"];
    for _ in 0..2 {
        assert_eq!(picture(state, &lines), expected);
        lines.reverse();
    }
}

#[test]
fn a_line_strip_covers_each_joint_once() {
    let state = State { topology: PrimitiveTopology::LineStrip, ..ADDITIVE };
    let strip = [at(0.0, 0.5), at(2.5, 0.5), at(5.5, 0.5), at(8.0, 0.5)];
    assert_eq!(Target::small().paint(&[(state, &strip, ONE_STEP)]).colors()[..8], [[1; 4]; 8]);
}

#[test]
fn polygon_modes_draw_a_triangles_edges_or_corners_unless_it_is_culled() {
    let [a, b, c] = [at(0.7, 1.2), at(7.2, 2.6), at(2.3, 6.9)];
    let modes = [
        (PolygonMode::Line, PrimitiveTopology::LineStrip, &[a, b, c, a][..]),
        (PolygonMode::Point, PrimitiveTopology::PointList, &[a, b, c]),
    ];
    for (polygon_mode, topology, parts) in modes {
        let state = State { polygon_mode, ..ALWAYS };
        let outline = picture(state, &[a, b, c]);
        assert_ne!(outline, ["........"; 8]);
        assert_eq!(outline, picture(State { topology, ..ALWAYS }, parts));
        assert_eq!(picture(State { cull_mode: CullMode::Back, ..state }, &[a, b, c]), ["........"; 8]);
    }
}
