//! From a draw's state to its entries in the device's table: one for each viewport.

use super::area::{intersect, pixels_of_scissor, pixels_of_viewport, sides_of};
use super::bits::flag;
use super::blend::blend;
use super::fragment_tests::tests;
use super::rasterization::rasterization;
use crate::command::{Draw, DrawCounts, DrawKind, Targets};
use crate::engine::kernel::key::{PixelPass, vertex_texels, vertex_word_of};
use crate::engine::kernel::layout::{self, Assembly, Rasterization, Tests};
use crate::shader::{Interface, location};
use crate::state::{DepthLimits, PolygonMode, ProvokingVertexMode, Viewport};

/// What an entry depends on besides its draw.
pub(crate) struct EntryContext<'a> {
    pub targets: &'a Targets,
    pub depth_limits: DepthLimits,
    pub pixel_pass: PixelPass,
    /// The draw's number in the command buffer.
    pub number: u32,
    pub explain: bool,
}

/// The viewports that a draw's primitives can choose from.
pub(crate) fn viewports(draw: &Draw, targets: &Targets) -> Vec<Viewport> {
    let chooses = draw.program.vertex.interface().viewport_index_location.is_some();
    match &*draw.state.viewports {
        [] => vec![Viewport::new(targets.extent[0], targets.extent[1])],
        all if chooses => all.to_vec(),
        [first, ..] => vec![*first],
    }
}

/// The entries of a draw, without its place in a batch.
pub(crate) fn entries(draw: &Draw, context: &EntryContext<'_>) -> Vec<layout::DrawEntry> {
    let (state, shader, targets) = (&*draw.state, draw.program.vertex.interface(), context.targets);
    let viewports = viewports(draw, targets);
    let whole = pixels_of_scissor(&targets.area);
    let writes_color =
        flag(layout::COLOR_WRITE, context.pixel_pass == PixelPass::Visibility { writes_color: true });
    let mut push_constants = [[0; 4]; 16];
    bytemuck::bytes_of_mut(&mut push_constants)[..draw.push_constants.len()]
        .copy_from_slice(&draw.push_constants);
    let entry = |(index, viewport): (usize, &Viewport)| {
        let scissor =
            state.scissors.get(index).map_or(whole, |scissor| intersect(pixels_of_scissor(scissor), &whole));
        // To explain a pixel, the scissor is left to the fragment pass.
        let [left, top, right, bottom] = intersect(
            pixels_of_viewport(viewport, targets.samples),
            if context.explain { &whole } else { &scissor },
        );
        let tests = tests(state, viewport, targets, context.depth_limits);
        layout::DrawEntry {
            assembly: assembly(draw),
            rasterization: Rasterization {
                first_pixel: [left, top],
                last_pixel: [right, bottom],
                viewport_count: viewports.len() as u32,
                layer_count: targets.layers,
                ..with_outputs(rasterization(state, viewport, targets), shader)
            },
            tests: Tests { flags: tests.flags | writes_color, ..tests },
            blend: blend(state),
            push_constants,
            viewport: sides_of(viewport),
            scissor,
            number: context.number,
            entry: index as u32,
            draw_index: 0,
            view_index: targets.view.unwrap_or(0),
        }
    };
    viewports.iter().enumerate().map(entry).collect()
}

/// Adds where the setup pass finds those of the vertex shader's outputs that it heeds.
fn with_outputs(rasterization: Rasterization, shader: &Interface) -> Rasterization {
    let word = |location: u32| {
        let written = shader.outputs.iter().any(|output| output.location == location);
        if written { vertex_word_of(shader, location) } else { 0 }
    };
    Rasterization {
        point_size_word: word(location::POINT_SIZE),
        viewport_index_word: shader.viewport_index_location.map_or(0, word),
        clip_distances: shader.clip_distances,
        cull_distances: shader.cull_distances,
        cull_distance_word: word(location::CULL_DISTANCES),
        layer_word: word(location::LAYER),
        ..rasterization
    }
}

/// The polygon mode that takes effect. Only triangles have one.
pub(super) fn polygon_mode(draw: &Draw) -> PolygonMode {
    if draw.state.primitive_topology.corners() == 3 { draw.state.polygon_mode } else { PolygonMode::Fill }
}

/// A triangle that is not filled takes a slot for each edge or corner.
pub(crate) fn slots_per_primitive(polygon_mode: u32) -> u32 {
    if polygon_mode == PolygonMode::Fill as u32 { 1 } else { 3 }
}

/// It is 0 for an indirect command. Only a draw of no instances, which has no slots, can be too long for it.
pub(crate) fn slots_of_instance(draw: &Draw) -> u32 {
    let DrawKind::Direct(counts) = draw.kind else { return 0 };
    let primitives = draw.state.primitive_topology.primitive_count(counts.element_count, draw.restarts());
    primitives.saturating_mul(slots_per_primitive(polygon_mode(draw) as u32))
}

fn assembly(draw: &Draw) -> Assembly {
    let counts = if let DrawKind::Direct(counts) = draw.kind { counts } else { DrawCounts::default() };
    let topology = draw.state.primitive_topology;
    let polygon_mode = polygon_mode(draw);
    let last_provokes = draw.state.provoking_vertex_mode == ProvokingVertexMode::LastVertex;
    Assembly {
        slots_per_instance: slots_of_instance(draw),
        vertex_texels: vertex_texels(&draw.program),
        first_element: counts.first_element,
        vertex_offset: counts.vertex_offset,
        first_instance: counts.first_instance,
        topology: topology as u32,
        polygon_mode: polygon_mode as u32,
        flags: flag(layout::INDEXED, draw.indexed)
            | flag(layout::PRIMITIVE_RESTART, draw.restarts())
            | flag(layout::LAST_VERTEX_PROVOKES, last_provokes),
        ..Assembly::default()
    }
}
