//! Points, lines and polygon modes.

use std::fmt::Debug;

use zraster::native::Tolerance;
use zraster::{CommandEncoder, CompareOp, CullMode, PolygonMode, PrimitiveTopology};

use super::check::{SIDE, assert_agrees, target, vertices};
use crate::common::{Vertex, draw_vertices};

/// Close to the corners of pixels, and so outside their diamonds. There, Bresenham's rule and a
/// parallelogram end a line on the same pixel. Colour and depth change by about 1/128 a pixel.
fn line_ends(seed: u64, count: usize) -> Vec<Vertex> {
    let half = SIDE as f32 / 2.0;
    let snap = |[[x, y, _, w], _]: Vertex| {
        let [x, y] = [x, y].map(|at| (at / w * half).round() + (at / w * half).fract() / 4.0);
        let [x, y] = [x, y].map(|at| (at * 16.0).round() / 16.0 / half);
        let [red, green] = [x, y].map(|at| 0.5 + at / 4.0);
        [[x * w, y * w, red * w, w], [red, green, 1.0, 1.0]]
    };
    vertices(seed, count).into_iter().map(snap).collect()
}

/// A fragment lies up to half a pixel from its line, and drivers differ in which point of the line it
/// takes its values from.
fn assert_lines_agree(case: impl Debug, least: usize, commands: impl FnOnce(&mut CommandEncoder)) {
    let target = target();
    let commands = target.record(|cmd| {
        cmd.set_depth_compare_op(CompareOp::Always);
        commands(cmd);
    });
    let tolerance = Tolerance::new().color(2.0 / 255.0).depth(0.5 / 128.0);
    assert_agrees(case, &commands, &[&target.color, &target.depth], tolerance, least);
}

#[test]
fn points_agree() {
    let target = target();
    let commands = target.record(|cmd| {
        cmd.set_primitive_topology(PrimitiveTopology::PointList);
        draw_vertices(cmd, &vertices(30, 400));
    });
    target.assert_native("points", &commands, 300);
}

#[test]
fn line_lists_and_strips_agree() {
    for topology in [PrimitiveTopology::LineList, PrimitiveTopology::LineStrip] {
        assert_lines_agree(topology, 200, |cmd| {
            cmd.set_primitive_topology(topology);
            draw_vertices(cmd, &line_ends(31, 24));
        });
    }
}

#[test]
fn polygon_modes_draw_the_edges_and_corners_of_what_is_not_culled() {
    for (mode, least) in [(PolygonMode::Point, 10), (PolygonMode::Line, 200)] {
        assert_lines_agree(mode, least, |cmd| {
            cmd.set_polygon_mode(mode);
            cmd.set_cull_mode(CullMode::Back);
            draw_vertices(cmd, &line_ends(32, 60));
        });
    }
}
