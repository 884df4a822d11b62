//! Points, lines and polygon modes.

use zraster::{CullMode, PolygonMode, PrimitiveTopology};

use super::check::{target, vertices};
use crate::common::draw_vertices;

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
            draw_vertices(cmd, &vertices(31, 24));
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
            draw_vertices(cmd, &vertices(32, 36));
        });
        target.assert_native(mode, &commands, least);
    }
}
