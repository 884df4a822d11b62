//! Points, lines and polygon modes.

use zraster::{CullMode, PolygonMode, PrimitiveTopology};

use super::check::{SIDE, target, vertices};
use crate::common::{Vertex, draw_vertices};

/// Close to the corners of pixels, and so outside their diamonds. There, Bresenham's rule and a
/// parallelogram end a line on the same pixel.
fn line_ends(seed: u64, count: usize) -> Vec<Vertex> {
    let half = SIDE as f32 / 2.0;
    let snap = |[[x, y, z, w], color]: Vertex| {
        let [x, y] = [x, y].map(|at| (at / w * half).round() + (at / w * half).fract() / 4.0);
        let [x, y] = [x, y].map(|at| (at * 16.0).round() / 16.0 / half * w);
        [[x, y, z, w], color]
    };
    vertices(seed, count).into_iter().map(snap).collect()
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
        let target = target();
        let commands = target.record(|cmd| {
            cmd.set_primitive_topology(topology);
            draw_vertices(cmd, &line_ends(31, 24));
        });
        target.assert_native(topology, &commands, 200);
    }
}

#[test]
fn polygon_modes_draw_the_edges_and_corners_of_what_is_not_culled() {
    for (mode, least) in [(PolygonMode::Point, 10), (PolygonMode::Line, 200)] {
        let target = target();
        let commands = target.record(|cmd| {
            cmd.set_polygon_mode(mode);
            cmd.set_cull_mode(CullMode::Back);
            draw_vertices(cmd, &line_ends(32, 60));
        });
        target.assert_native(mode, &commands, least);
    }
}
