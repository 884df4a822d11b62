//! `clipping`: the clip volume and clip distances, with no depth attachment.

use std::sync::LazyLock;

use zraster::PrimitiveTopology::{self, *};
use zraster::Shader;

use super::block;
use crate::common::*;

const TOPOLOGIES: [PrimitiveTopology; 6] =
    [PointList, LineList, LineStrip, TriangleList, TriangleStrip, TriangleFan];

programs! {
    fn depth_as_green = with_fragment(
        "@fragment fn main(@builtin(position) position: vec4f) -> @location(0) vec4f {
            return vec4f(1.0, position.z, 0.0, 1.0);
        }",
    );
}

/// Draws over row 4 of 16x16, and returns that row.
fn row(topology: PrimitiveTopology, state: State, z: impl Fn(f32) -> f32) -> String {
    let target = Target::sized(16, 16);
    let layer =
        (State { topology, shaders: depth_as_green, ..state }, &block(topology, 16, 0..16, 4..5, z)[..], RED);
    let mut picture = target
        .render_to(&target.color_only(), |cmd| target.draw_layers(cmd, Via::StaticPipeline, &[layer]))
        .picture();
    let row = picture.remove(4);
    assert_eq!(picture, [".".repeat(16).as_str(); 15]);
    row
}

#[test]
fn inside_and_outside() {
    assert_eq!(TOPOLOGIES.len() * 2, 12);
    for topology in TOPOLOGIES {
        for (z, letter) in [(0.0, "R"), (0.5, "?"), (1.0, "Y"), (-0.5, "."), (1.5, ".")] {
            assert_eq!(row(topology, ALWAYS, |_| z), letter.repeat(16), "{topology:?} at {z}");
        }
    }
}

#[test]
fn depth_clamp_and_depth_clip() {
    assert_eq!(TOPOLOGIES.len() * 2, 12);
    let cases = combinations!(topology in TOPOLOGIES, clamp in [false, true], clip in [None, Some(false), Some(true)]);
    for case @ (topology, clamp, clip) in cases {
        let state = State { clamp, clip, ..ALWAYS };
        let [before_near, past_far] = if clip.unwrap_or(!clamp) { ["."; 2] } else { ["R", "Y"] };
        let inside = "?".repeat(8);
        assert_eq!(row(topology, state, |x| x / 2.0), before_near.repeat(8) + &inside, "{case:?}");
        assert_eq!(row(topology, state, |x| x / 2.0 + 1.0), inside + &past_far.repeat(8), "{case:?}");
    }
}

/// For 1 to 8 clip distances. The one that the colour's red names is its green, and the others are 0.
static WITH_DISTANCES: LazyLock<[(Shader, Shader); 8]> = LazyLock::new(|| {
    std::array::from_fn(|last| {
        let count = last + 1;
        with_vertex(&format!(
            "enable clip_distances;
            struct Vertex {{
                @builtin(position) position: vec4f,
                @builtin(clip_distances) distances: array<f32, {count}>,
                @location(0) color: vec4f,
            }}
            @vertex fn main(@location(0) position: vec4f, @location(1) choice: vec4f) -> Vertex {{
                var distances: array<f32, {count}>;
                if choice.r < {count} {{ distances[u32(choice.r)] = choice.g; }}
                return Vertex(position, distances, vec4f(1.0 / 255.0));
            }}"
        ))
    })
});

/// The number of fragments at each pixel.
fn fragments(size: u32, distances: usize, vertices: &[Vertex]) -> Vec<u8> {
    let (target, (vertex, fragment)) = (Target::sized(size, size), &WITH_DISTANCES[distances - 1]);
    target.render_to(&target.color_only(), |cmd| {
        target.bind(cmd, &ADDITIVE, Via::ShaderObjects);
        cmd.bind_shaders(vertex, Some(fragment)).unwrap();
        draw_vertices(cmd, vertices);
    });
    target.colors().iter().map(|color| color[0]).collect()
}

/// Vertical bars, whose corners get the index and value of a clip distance from `choose`.
fn bars(count: u32, choose: impl Fn(u32, Position) -> [f32; 2]) -> Vec<Vertex> {
    let vertex = |bar, position| {
        let [index, distance] = choose(bar, position);
        [position, [index, distance, 0.0, 0.0]]
    };
    let corners = |bar| block(TriangleList, count, bar..bar + 1, 0..count, |_| 0.0);
    (0..count).flat_map(|bar| corners(bar).into_iter().map(move |position| vertex(bar, position))).collect()
}

#[test]
fn user_defined() {
    assert_eq!(WITH_DISTANCES.len(), 8);
    for count in 1..=8 {
        let expected: Vec<_> =
            (0..256).map(|pixel| u8::from(pixel >= 128 || pixel % 16 >= 2 * count)).collect();
        assert_eq!(
            fragments(16, count, &bars(8, |bar, [_, y, ..]| [bar as f32, y])),
            expected,
            "{count} distances"
        );
    }
}

#[test]
fn complementarity() {
    for count in 1..=WITH_DISTANCES.len() {
        let scattered =
            |bar: u32, [x, y, ..]: Position| (x * 91.7 + y * 37.3 + bar as f32 + count as f32).sin();
        let halves = [1.0, -1.0]
            .map(|sign| bars(16, |bar, position| [count as f32 - 1.0, sign * scattered(bar, position)]));
        assert!(fragments(128, count, &halves.concat()) == [1; 128 * 128], "{count} distances");
    }
}

/// Not in the suite, whose random cuts miss the samples.
#[test]
fn a_cut_through_samples_gives_each_to_one_side() {
    let cuts: [fn(Position) -> f32; 3] = [|[x, ..]| x - 0.0625, |[_, y, ..]| y - 0.0625, |[x, y, ..]| x - y];
    for (index, cut) in cuts.into_iter().enumerate() {
        let halves = [1.0, -1.0].map(|sign| bars(1, |_, position| [0.0, sign * cut(position)]));
        assert_eq!(fragments(16, 1, &halves.concat()), [1; 256], "cut {index}");
    }
}
