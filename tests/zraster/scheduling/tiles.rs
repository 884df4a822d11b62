//! The GPU path's workgroup for each tile: what it stages, and what it may reject.

use zraster::{CompareOp, RenderPath, SampleCount, StencilOp};

use super::{assert_same, draw_on, drawn_words, general, on, scattered, target_with};
use crate::common::*;

/// A round of a tile is judged by the depths from before it, though its own primitives move them either way.
#[test]
fn a_primitive_is_not_rejected_by_a_depth_that_its_own_round_changes() {
    use CompareOp::*;
    let counting = Stencil::new(Always, 0, [StencilOp::Keep, StencilOp::IncrementAndWrap, StencilOp::Keep]);
    for blend in [None, Some(ADD)] {
        let state = |op| State { blend, ..ALWAYS.comparing(op) };
        let bounded = |bounds| State { bounds: Some(bounds), ..state(Always) };
        let cases = [
            ([(state(Less), 0.25), (state(Greater), 0.375)], 0.375),
            ([(state(Greater), 0.75), (state(Less), 0.625)], 0.625),
            ([(state(Always), 0.875), (state(LessOrEqual), 0.75)], 0.75),
            ([(state(NotEqual), 0.125), (state(NotEqual), 0.5)], 0.5),
            ([(state(Less), 0.25), (bounded([0.125, 0.375]), 0.875)], 0.875),
            ([(state(Greater), 0.75), (bounded([0.625, 1.0]), 0.125)], 0.125),
        ];
        let target = target_with(device(), on(RenderPath::Gpu), [8, 8]).cleared_to(0.5);
        for (draws, depth) in cases {
            let triangles = draws.map(|(_, z)| flat(z));
            let layers = [0, 1].map(|index| (draws[index].0, &triangles[index][..], RED));
            let expected = quantized(target.depth.format(), depth);
            assert_eq!(
                target.paint_via(Via::ShaderObjects, &layers).exact_depths(),
                [expected; 64],
                "{draws:?}"
            );
        }
        let hidden = State { stencil: Some(counting), ..state(Less) };
        assert_eq!(target.paint_via(Via::ShaderObjects, &[(hidden, &flat(0.75), RED)]).stencils(), [1; 64]);
    }
}

programs! {
    /// Every location is a varying. The fragment's colour is their mean.
    pub fn widest = {
        let each = |text: &str| String::from_iter((0..LOCATIONS).map(|at| text.replace('#', &at.to_string())));
        shaders(&format!(
            "struct Vertex {{ @builtin(position) position: vec4f, {} }}
            @vertex fn vertex(@location(0) position: vec4f, @location(1) color: vec4f) -> Vertex {{ return Vertex(position, {}); }}
            @fragment fn fragment(input: Vertex) -> @location(0) vec4f {{ return (vec4f() {}) / {LOCATIONS}; }}",
            each("@location(#) v#: vec4f, "),
            each("fract(color * (1 + #)), "),
            each("+ input.v# "),
        ))
    };
}
const LOCATIONS: u32 = 32;

#[test]
fn the_widest_shader_fits_the_default_limit_of_workgroup_memory() {
    let state = State { shaders: widest, blend: Some(OVER), ..ALWAYS };
    let [expected, words] = [general(), on(RenderPath::Gpu)].map(|options| {
        let target = target_with(device(), options, [20, 12]);
        drawn_words(target.render(|cmd| draw_on(&target, cmd, &state, &scattered(60, 0.8, 1))))
    });
    assert_same(&words, &expected, format_args!("{LOCATIONS} locations"));
}

programs! {
    fn at_centroid = {
        let source = "#version 450
            layout(location = 0) in vec4 tint; layout(location = 0) out vec4 color;
            void main() { color = interpolateAtCentroid(tint); }";
        let module = zraster::ShaderModule::from_glsl("centroid.frag", zraster::ShaderStage::Fragment, source).unwrap();
        (pass_through().0.clone(), module.fragment().unwrap())
    };
    fn declared_centroid = with_fragment(
        "@fragment fn main(@location(0) @interpolate(perspective, centroid) tint: vec4f) -> @location(0) vec4f { return tint; }",
    );
}

/// A shader that is run after the tests must still be told which samples its primitive covered.
#[test]
fn interpolating_at_the_centroid_equals_a_centroid_input_on_every_path() {
    for &path in RenderPath::ALL {
        let [called, declared] = [at_centroid, declared_centroid].map(|shaders| {
            let plain = target_with(device(), on(path), [20, 12]);
            let [color, depth] = [&plain.color, &plain.depth].map(|image| {
                plain.device.create_multisampled_image(image.format(), 20, 12, SampleCount::Four).unwrap()
            });
            let (target, state) =
                (Target { color, depth, ..plain }, State { shaders, ..ALWAYS.comparing(CompareOp::Less) });
            drawn_words(target.render(|cmd| draw_on(&target, cmd, &state, &scattered(60, 0.5, 1))))
        });
        assert_same(&called, &declared, format_args!("{path}"));
    }
}
