//! Wide lines.

use zraster::{Format, PolygonMode, PrimitiveTopology};

use super::draw_both_ways;
use crate::common::*;

const LINES: State = State { topology: PrimitiveTopology::LineList, ..ALWAYS };

fn draw_wide<'a>(target: &'a Target, state: State, width: f32, ends: &[Position]) -> &'a Target {
    draw_both_ways(
        target,
        state,
        |info| info.line_width(width),
        |cmd| cmd.set_line_width(width),
        &colored(ends, RED),
    )
}

#[test]
fn the_width_is_measured_along_the_minor_axis() {
    let picture = draw_wide(&Target::small(), LINES, 3.0, &[at(1.0, 2.2), at(7.0, 5.2)]).picture();
    let expected =
        ["........", ".RR.....", ".RRRR...", ".RRRRRR.", "...RRRR.", ".....RR.", "........", "........"];
    assert_eq!(picture, expected);
    let upright = draw_wide(&Target::small(), LINES, 3.0, &[at(2.2, 1.0), at(5.2, 7.0)]).picture();
    for (y, x) in combinations!(y in 0..8, x in 0..8) {
        assert_eq!(upright[x][y..=y], expected[y][x..=x]);
    }
}

#[test]
fn a_width_may_be_a_fraction_and_is_clamped_to_its_range() {
    for (width, rows) in [(-2.0, 1), (0.25, 1), (1.5, 1), (2.0, 2), (2.25, 3), (5.0, 5), (1e9, 8)] {
        let picture = draw_wide(&Target::small(), LINES, width, &[at(0.0, 4.5), at(8.0, 4.5)]).picture();
        assert_eq!(picture.iter().filter(|row| *row == "RRRRRRRR").count(), rows, "{width}");
    }
}

#[test]
fn a_clipped_or_distant_line_is_as_wide_as_a_short_one() {
    // Depth is the same across the line, so the clip planes cut it along the minor axis.
    for reach in [1.0, 1e5] {
        let ends = [-reach, reach].map(|x| [x, 0.125, x + 0.5, 1.0]);
        let target = Target::small();
        let picture = draw_wide(&target, LINES, 3.0, &ends).picture();
        assert_eq!(picture, [&["........"; 3][..], &["..RRRR.."; 3], &["........"; 2]].concat());
        for row in 3..6 {
            assert_eq!(target.depths()[8 * row + 2..][..4], [0.125, 0.375, 0.625, 0.875]);
        }
    }
}

#[test]
fn an_outline_takes_the_line_width() {
    let outline = State { polygon_mode: PolygonMode::Line, ..ALWAYS };
    let corners = [at(1.5, 1.5), at(6.5, 2.5), at(2.5, 6.5)];
    let edges = [0, 1, 1, 2, 2, 0].map(|corner| corners[corner]);
    let as_lines = draw_wide(&Target::small(), LINES, 2.5, &edges).picture();
    assert_eq!(draw_wide(&Target::small(), outline, 2.5, &corners).picture(), as_lines);
    assert_ne!(draw_wide(&Target::small(), outline, 1.0, &corners).picture(), as_lines);
}

#[test]
fn a_line_ends_between_the_samples_of_a_pixel() {
    // The samples lie at x = 0.375, 0.875, 0.125 and 0.625.
    let target = Target::multisampled([1, 1], Format::R8G8B8A8Unorm, Format::D32SfloatS8Uint);
    let ends = [[-0.25, 0.0, 0.5, 1.0], [0.75, 0.0, 0.5, 1.0]];
    assert_eq!(draw_wide(&target, LINES, 2.0, &ends).depths(), [0.5, 1.0, 1.0, 0.5]);
    assert_eq!(draw_wide(&target, LINES, 2.0, &[ends[1], ends[0]]).depths(), [1.0, 0.5, 1.0, 0.5]);
}
