//! What a draw's state asks of the vertex and setup passes: their kernels, and room for their output.

use super::entry::{EntryContext, polygon_mode};
use crate::command::Draw;
use crate::engine::kernel::key::{SetupKey, UserShader, VertexKey, vertex_texels};
use crate::engine::kernel::layout::{DrawEntry, PLANES_EDGES};
use crate::shader::BuiltIns;
use crate::state::{PolygonMode, VertexFormat};

pub(crate) fn vertex_key(draw: &Draw, shader: UserShader, attributes: Vec<(VertexFormat, u32)>) -> VertexKey {
    let has_divisors = draw.state.vertex_input.iter().any(|binding| binding.divisor != 1);
    VertexKey {
        shader,
        attributes,
        texels: vertex_texels(&draw.program),
        restarts: draw.restarts(),
        has_divisors,
    }
}

pub(crate) fn setup_key(draw: &Draw, context: &EntryContext<'_>) -> SetupKey {
    let shader = draw.program.vertex.interface();
    SetupKey {
        general: false,
        filled: draw.state.primitive_topology.corners() == 3 && polygon_mode(draw) == PolygonMode::Fill,
        reads_outputs: shader.clip_distances + shader.cull_distances > 0
            || shader.viewport_index_location.is_some()
            || shader.built_ins.contains(BuiltIns::LAYER),
        restarts: draw.restarts(),
        explain: context.explain,
    }
}

/// The texels of a general primitive: its weights, its boundary, the two depth planes and the clip distances.
pub(crate) fn plane_texels(entry: &DrawEntry, corners: u32) -> u32 {
    // A notch takes two more edges than a triangle has.
    let boundary =
        if corners == 3 && entry.assembly.polygon_mode == PolygonMode::Fill as u32 { 5 } else { 4 };
    PLANES_EDGES + boundary + 2 + entry.rasterization.clip_distances
}
