//! The provoking vertex.

use zraster::{PolygonMode, PrimitiveTopology, ProvokingVertexMode};

use super::draw_both_ways;
use crate::common::*;

programs! {
    /// Writes red as a flat input, and green as an interpolated one.
    fn flat_and_smooth = shaders(
        "struct Vertex {
            @builtin(position) position: vec4f,
            @location(0) @interpolate(flat) flat: f32,
            @location(1) varied: f32,
        }
        @vertex fn vertex(@location(0) position: vec4f, @location(1) color: vec4f) -> Vertex {
            return Vertex(position, color.r, color.g);
        }
        @fragment fn fragment(input: Vertex) -> @location(0) vec4f { return vec4f(input.flat, input.varied, 0.0, 1.0); }",
    );
}

/// Each vertex has its number, from 1, in both inputs.
fn numbered(mode: ProvokingVertexMode, state: State, positions: &[Position]) -> (Vec<[f32; 4]>, Vec<f32>) {
    let vertices: Vec<_> =
        positions.iter().zip(1_u8..).map(|(position, number)| [*position, [number.into(); 4]]).collect();
    let target = Target::float(8, 8);
    let setter = |cmd: &mut zraster::CommandEncoder| {
        cmd.set_provoking_vertex_mode(mode);
        Ok(())
    };
    let state = State { shaders: flat_and_smooth, ..state };
    draw_both_ways(&target, state, |info| info.provoking_vertex_mode(mode), setter, &vertices);
    (target.float_colors(), target.depths())
}

#[test]
fn the_last_vertex_gives_the_flat_inputs_and_changes_nothing_else() {
    use PrimitiveTopology::*;
    let zigzag = [at(0.5, 0.5), at(0.5, 7.5), at(3.5, 0.5), at(4.5, 7.5), at(7.5, 0.5), at(7.5, 7.5)];
    let fan = [at(0.5, 0.5), at(7.5, 0.5), at(7.5, 4.5), at(5.5, 7.5), at(0.5, 7.5)];
    // How many vertices after a primitive's first provoking vertex its last one comes.
    let cases = [
        (PointList, &zigzag[..], 0.0),
        (LineList, &zigzag, 1.0),
        (LineStrip, &zigzag, 1.0),
        (TriangleList, &zigzag, 2.0),
        (TriangleStrip, &zigzag, 2.0),
        (TriangleFan, &fan, 1.0),
    ];
    let modes = [PolygonMode::Fill, PolygonMode::Line, PolygonMode::Point];
    // The near plane cuts some of the primitives if z falls.
    for ((topology, corners, later), polygon_mode, fall) in
        combinations!(c in cases, m in modes, f in [0.05, 0.15])
    {
        let lifted = corners.iter().zip(0_u8..).map(|(&[x, y, z, w], index)| {
            scaled([x, y, z - fall * f32::from(index), w], 1.0 + f32::from(index))
        });
        let (state, positions) = (State { topology, polygon_mode, ..ALWAYS }, lifted.collect::<Vec<_>>());
        let (first, first_depths) = numbered(ProvokingVertexMode::FirstVertex, state, &positions);
        let (last, last_depths) = numbered(ProvokingVertexMode::LastVertex, state, &positions);
        assert_eq!(first_depths, last_depths, "{state:?}");
        assert!(first.iter().any(|color| color[3] == 1.0));
        for (first, last) in first.into_iter().zip(last) {
            assert_eq!(last[0], first[0] + later * first[3], "{state:?}");
            assert_near(last[1].into(), first[1].into(), 1e-5, state);
        }
    }
}

#[test]
fn the_provoking_vertex_chooses_the_viewport() {
    let [left, right] = [0.0, 4.0].map(|x| zraster::Viewport { x, ..zraster::Viewport::new(4, 8) });
    let vertices = [0, 1, 2].map(|corner| [flat(0.5)[corner], [1.0, 0.0, 0.0, f32::from(corner == 2)]]);
    for (mode, row) in
        [(ProvokingVertexMode::FirstVertex, "RRRR...."), (ProvokingVertexMode::LastVertex, "....RRRR")]
    {
        let target = Target::small();
        target.render(|cmd| {
            target.bind(cmd, &State { shaders: alpha_as_viewport, ..ALWAYS }, Via::ShaderObjects);
            cmd.set_viewports(&[left, right]).unwrap();
            cmd.set_provoking_vertex_mode(mode);
            draw_vertices(cmd, &vertices);
        });
        target.assert_rows(row);
    }
}
