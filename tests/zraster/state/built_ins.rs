//! The built-in inputs of a vertex shader, and the outputs of it that setup heeds.

use zraster::{
    DrawIndexedIndirectCommand, DrawIndirectCommand, IndexType, Outcome, PolygonMode, PrimitiveTopology,
    Viewport,
};

use super::glsl;
use crate::common::*;

programs! {
    /// Writes a record for each instance, and no position.
    fn draw_parameters = glsl(
        "layout(binding = 0) buffer Seen { ivec4 seen[]; };
        void main() { seen[gl_InstanceIndex] = ivec4(gl_BaseVertex, gl_BaseInstance, gl_DrawID, 1); }",
        "void main() {}",
    );
    /// Takes two cull distances, a clip distance and a viewport from the colour, and shows what the fragment reads.
    fn distances = glsl(
        "layout(location = 0) in vec4 position; layout(location = 1) in vec4 values;
        out float gl_CullDistance[2]; out float gl_ClipDistance[1];
        void main() {
            gl_Position = position;
            gl_CullDistance[0] = values.x; gl_CullDistance[1] = values.y; gl_ClipDistance[0] = values.z;
            gl_ViewportIndex = int(values.w);
        }",
        "in float gl_CullDistance[2]; in float gl_ClipDistance[1]; layout(location = 0) out vec4 color;
        void main() { color = vec4(gl_CullDistance[1], gl_ClipDistance[0], gl_ViewportIndex, 1 + gl_Layer); }",
    );
}

const DISTANCES: State = State { shaders: distances, ..ALWAYS };

#[test]
fn base_vertex_base_instance_and_draw_index_follow_the_command() {
    let (seen, indices) =
        (device().create_buffer(&[[0_i32; 4]; 7]).unwrap(), device().create_buffer(&[9_u8; 8]).unwrap());
    let plain = |first_vertex, first_instance| DrawIndirectCommand {
        vertex_count: 3,
        instance_count: 1,
        first_vertex,
        first_instance,
    };
    let indexed = |vertex_offset, first_instance| DrawIndexedIndirectCommand {
        index_count: 3,
        instance_count: 1,
        first_index: 2,
        vertex_offset,
        first_instance,
    };
    let target = Target::small();
    target.render(|cmd| {
        target.bind(cmd, &State { shaders: draw_parameters, ..ALWAYS }, Via::ShaderObjects);
        cmd.bind_buffer(0, 0, &seen).unwrap();
        cmd.bind_index_buffer(&indices, IndexType::Uint8).unwrap();
        cmd.draw(5..8, 0..2).unwrap();
        cmd.draw_indexed(1..4, -7, 2..3).unwrap();
        let commands = device().create_buffer(&[plain(10, 3), plain(20, 4)]).unwrap();
        cmd.draw_indirect(&commands, 2, DrawIndirectCommand::STRIDE).unwrap();
        let commands = device().create_buffer(&[indexed(-1, 5), indexed(30, 6)]).unwrap();
        cmd.draw_indexed_indirect(&commands, 2, DrawIndexedIndirectCommand::STRIDE).unwrap();
    });
    let expected = [[5, 0, 0], [5, 0, 0], [-7, 2, 0], [10, 3, 0], [20, 4, 1], [-1, 5, 0], [30, 6, 1]];
    assert_eq!(
        seen.read::<[i32; 4]>().unwrap(),
        expected.map(|[vertex, instance, draw]| [vertex, instance, draw, 1])
    );
    // A shader that writes no position draws nothing.
    target.assert_columns([GAP; 8]);
}

fn with_cull_distances(distances: [[f32; 2]; 3]) -> [Vertex; 3] {
    let corners = [at(0.5, 0.5), at(7.5, 0.5), at(0.5, 7.5)];
    [0, 1, 2].map(|corner| [corners[corner], [distances[corner][0], distances[corner][1], 1.0, 0.0]])
}

#[test]
fn a_primitive_is_culled_only_if_one_distance_is_negative_at_every_vertex() {
    let drawn = |state: State, distances| {
        let target = Target::float(8, 8);
        target.render(|cmd| {
            target.bind(cmd, &state, Via::ShaderObjects);
            draw_vertices(cmd, &with_cull_distances(distances));
        });
        target.depths().iter().filter(|depth| **depth == 0.5).count()
    };
    for polygon_mode in [PolygonMode::Fill, PolygonMode::Point] {
        let state = State { polygon_mode, ..DISTANCES };
        let whole = drawn(state, [[1.0; 2]; 3]);
        assert!(whole >= 3);
        assert_eq!(drawn(state, [[1.0, -1.0], [1.0, -2.0], [1.0, -1e-20]]), 0);
        assert_eq!(drawn(state, [[-1.0, 1.0], [-1.0, 1.0], [-0.0, 1.0]]), whole);
        assert_eq!(drawn(state, [[-1.0, -1.0], [1.0, -1.0], [-1.0, 1.0]]), whole);
    }
    let points = State { topology: PrimitiveTopology::PointList, ..DISTANCES };
    assert_eq!(drawn(points, [[-1.0, 1.0], [1.0, 1.0], [1.0, -1.0]]), 1);
}

#[test]
fn explain_names_a_primitive_that_a_distance_culls() {
    let target = Target::float(8, 8);
    let commands = target.record(|cmd| {
        target.bind(cmd, &DISTANCES, Via::ShaderObjects);
        draw_vertices(cmd, &with_cull_distances([[-1.0, 1.0]; 3]));
    });
    let explanation = device().explain(&commands, &target.color, [1, 1]).unwrap();
    assert_eq!(
        explanation.fragments.iter().map(|fragment| fragment.outcome).collect::<Vec<_>>(),
        [Outcome::Culled]
    );
}

#[test]
fn a_fragment_reads_the_distances_the_viewport_and_a_layer_that_was_not_written() {
    let vertices = flat(0.5).map(|position| [position, [1.0, position[0], position[1] + 2.0, 1.0]]);
    let target = Target::float(8, 8);
    target.render(|cmd| {
        target.bind(cmd, &DISTANCES, Via::ShaderObjects);
        cmd.set_viewports(&[Viewport::new(1, 1), Viewport::new(8, 8)]).unwrap();
        draw_vertices(cmd, &vertices);
    });
    for (pixel, color) in target.float_colors().into_iter().enumerate() {
        let [x, y] = [pixel % 8, pixel / 8].map(|n| (n as f64 + 0.5) / 4.0 - 1.0);
        for (actual, expected) in color.into_iter().zip([x, y + 2.0, 1.0, 1.0]) {
            assert_near(actual.into(), expected, 1e-5, pixel);
        }
    }
}
