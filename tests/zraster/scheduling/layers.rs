//! A layered draw sets up each primitive once, and its layers share their dispatches.

use zraster::{CompareOp, Format, FrameStatistics, Image, ImageInfo, Options, RenderPath, RenderingInfo};

use super::{assert_same, draw_on, general, on, scattered, target_with};
use crate::common::*;
use crate::state::layers::layered;

const EXTENT: [u32; 2] = [37, 21];

/// Triangles that take turns among the layers.
fn dealt(layers: u32) -> Vec<Vertex> {
    let mut vertices = scattered(12 * layers as usize, 0.8, 11);
    (0..).zip(&mut vertices).for_each(|(index, [_, color])| color[3] = (index / 3 % layers) as f32);
    vertices
}

/// The words of each layer. The depth image has `depth_rows`, which may be more than are drawn.
fn render(
    options: Options,
    state: &State,
    layers: u32,
    depth_rows: u32,
) -> (Vec<[Vec<u32>; 2]>, FrameStatistics) {
    let target = target_with(device(), options, EXTENT);
    let image = |format, rows| {
        device().create_image_with(&ImageInfo::new(format, EXTENT[0], rows).array_layers(layers)).unwrap()
    };
    let (color, depth) = (image(Format::R8G8B8A8Unorm, EXTENT[1]), image(target.depth.format(), depth_rows));
    let area = zraster::Rect2D::new(EXTENT[0], EXTENT[1]);
    let info = RenderingInfo::new()
        .clear_color(&color, [0.0; 4])
        .clear_depth_stencil(&depth, 1.0, 0)
        .render_area(area);
    let mut cmd = target.device.begin_commands();
    cmd.begin_rendering(&info.layers(layers)).unwrap();
    draw_on(&target, &mut cmd, state, &dealt(layers));
    cmd.end_rendering().unwrap();
    let statistics = submit(&target.device, &cmd.end().unwrap());
    let drawn = |image: &Image, layer| {
        let pixels = image.layer(layer).unwrap().read().unwrap();
        pixels.words()[..pixels.words().len() / image.extent()[1] as usize * EXTENT[1] as usize].to_vec()
    };
    let words = |layer| [drawn(&color, layer), drawn(&depth, layer)];
    ((0..layers).map(words).collect(), statistics)
}

#[test]
fn each_layer_holds_what_its_own_triangles_draw_on_a_plain_target() {
    const LAYERS: u32 = 7;
    let less = State { shaders: layered, ..ALWAYS.comparing(CompareOp::Less) };
    for state in [less, State { blend: Some(ADD), ..less }] {
        let alone = |layer: u32| {
            let target = target_with(device(), general(), EXTENT);
            let own = Vec::from_iter(dealt(LAYERS).into_iter().filter(|[_, color]| color[3] == layer as f32));
            target.render(|cmd| draw_on(&target, cmd, &state, &own)).words()
        };
        let expected = Vec::from_iter((0..LAYERS).map(alone));
        for (&path, depth_rows) in combinations!(path in RenderPath::ALL, rows in [EXTENT[1], 50]) {
            for (layer, words) in render(on(path), &state, LAYERS, depth_rows).0.iter().enumerate() {
                assert_same(
                    words,
                    &expected[layer],
                    format_args!("layer {layer}, {path}, {depth_rows} rows, {state:?}"),
                );
            }
        }
    }
}

#[test]
fn ten_times_the_layers_cost_no_more_dispatches() {
    let state = State { shaders: layered, ..ALWAYS.comparing(CompareOp::Less) };
    // The general path's stages take a round for each so many fragments, so its one-kernel form stands for it.
    for options in [on(RenderPath::Cpu), on(RenderPath::Gpu), general()] {
        let [few, many] = [4, 40].map(|layers| render(options, &state, layers, EXTENT[1]).1);
        assert_eq!(many.dispatches, few.dispatches, "{few}, and then {many}");
    }
}
