//! The size of a point, and the coordinate within it.

use zraster::{Format, Outcome, PolygonMode, PrimitiveTopology};

use super::glsl;
use crate::common::*;

/// Takes the point's size from the alpha of its colour.
const SIZED: &str = "
    layout(location = 0) in vec4 position; layout(location = 1) in vec4 color; layout(location = 0) out vec4 tint;
    void main() { gl_Position = position; gl_PointSize = color.a; tint = vec4(color.rgb, 1); }";

programs! {
    fn sized = (glsl(SIZED, "void main() {}").0, pass_through().1.clone());
    fn point_coord = glsl(SIZED, "layout(location = 0) out vec4 color; void main() { color = vec4(gl_PointCoord, 0, 1); }");
}

const POINTS: State = State { shaders: sized, topology: PrimitiveTopology::PointList, ..ALWAYS };

fn of_size(size: f32) -> [f32; 4] {
    [1.0, 0.0, 0.0, size]
}

#[test]
fn a_point_covers_the_centres_in_its_square_by_the_top_left_rule() {
    let sizes = [
        (1.0, 1.0),
        (2.0, 2.0),
        (3.0, 3.0),
        (4.0, 4.0),
        (2.5, 2.5),
        (0.2, 1.0),
        (-3.0, 1.0),
        (f32::NAN, 1.0),
        (1e9, 1024.0),
    ];
    for ((size, clamped), [x, y]) in
        combinations!(size in sizes, at in [[4.0, 4.0], [3.5, 4.25], [0.25, 7.5]])
    {
        let picture = Target::small().paint(&[(POINTS, &[at(x, y)], of_size(size))]).picture();
        let inside = |pixel: usize, centre: f32| {
            (-clamped / 2.0..clamped / 2.0).contains(&(pixel as f32 + 0.5 - centre))
        };
        let row =
            |row| (0..8).map(|column| if inside(column, x) && inside(row, y) { 'R' } else { '.' }).collect();
        assert_eq!(picture, (0..8).map(row).collect::<Vec<String>>(), "size {size} at ({x}, {y})");
    }
}

#[test]
fn a_point_whose_vertex_is_outside_the_clip_volume_is_dropped_whole() {
    let target = Target::small();
    for position in [at(-0.5, 4.0), [0.0, 0.0, 1.5, 1.0], [0.0, 0.0, -0.5, 1.0]] {
        target.paint(&[(POINTS, &[position], of_size(6.0))]).assert_columns([GAP; 8]);
    }
    let commands = target.record(|cmd| {
        target.draw_layers(cmd, Via::ShaderObjects, &[(POINTS, &[[0.0, 0.0, 1.5, 1.0]], of_size(6.0))])
    });
    let explanation = device().explain(&commands, &target.color, [1, 6]).unwrap();
    assert_eq!(
        explanation.fragments.iter().map(|fragment| fragment.outcome).collect::<Vec<_>>(),
        [Outcome::DepthClip]
    );
}

#[test]
fn the_corners_of_a_triangle_take_the_point_size() {
    let corners = State { shaders: sized, polygon_mode: PolygonMode::Point, ..ALWAYS };
    let picture = Target::small()
        .paint(&[(corners, &[at(1.0, 1.0), at(7.0, 1.0), at(4.0, 7.0)], of_size(2.0))])
        .picture();
    assert_eq!(picture, [&["RR....RR"; 2][..], &["........"; 4], &["...RR..."; 2]].concat());
}

#[test]
fn a_point_covers_the_samples_in_its_square() {
    // The square's corner is the pixel's centre, so each corner of the pixel gives it one sample.
    let target = Target::multisampled([1, 1], Format::R8G8B8A8Unorm, Format::D32SfloatS8Uint);
    for (sample, [x, y]) in [[-1.0, -1.0], [1.0, -1.0], [-1.0, 1.0], [1.0, 1.0]].into_iter().enumerate() {
        let depths = target.paint(&[(POINTS, &[[x, y, 0.5, 1.0]], of_size(1.0))]).depths();
        assert_eq!(depths, [0, 1, 2, 3].map(|other| if other == sample { 0.5 } else { 1.0 }));
    }
}

#[test]
fn the_point_coordinate_runs_from_the_top_left_corner() {
    let target = Target::float(8, 8);
    // A mirrored viewport moves the point, and does not turn it over.
    for area in [None, Some([0.0, 8.0, 8.0, -8.0])] {
        target.paint(&[(State { shaders: point_coord, area, ..POINTS }, &[at(3.25, 4.0)], of_size(4.0))]);
        for (y, x) in combinations!(y in 2..6, x in 1..5) {
            assert_eq!(
                target.float_colors()[8 * y + x],
                [(x as f32 - 0.75) / 4.0, (y as f32 - 1.5) / 4.0, 0.0, 1.0]
            );
        }
    }
    target.paint(&[(State { shaders: point_coord, ..ALWAYS }, &flat(0.5), RED)]);
    assert_eq!(target.float_colors(), [[0.5, 0.5, 0.0, 1.0]; 64]);
}
