//! The line, multisample and colour state as a pipeline's static values. The golden scenes set it dynamically.

use zraster::native::Tolerance;
use zraster::{
    DepthBias, DepthBiasRepresentation, Format, LoadOp, LogicOp, PipelineInfo, PrimitiveTopology,
    ProvokingVertexMode, RenderingInfo, SampleCount,
};

use super::check::{SIDE, compare, vertices};
use super::{assert_unsupported, driver};
use crate::common::{RED, Target, device, draw, flat, flat_color, vertex_input};

#[test]
fn each_static_state_changes_the_picture_as_it_does_in_the_driver() {
    let (vertex, fragment) = flat_color();
    let plain = || PipelineInfo::new(vertex, Some(fragment)).vertex_input(&vertex_input());
    let lines = || plain().primitive_topology(PrimitiveTopology::LineList);
    let line = [-0.75, 0.75].map(|x| [[x, 1.0 / SIDE as f32, 0.5, 1.0], RED]);
    let triangles = vertices(5, 6);
    let swiftshader = driver().adapter().name.contains("SwiftShader");
    for (name, samples, without, with, vertices, swiftshader_lacks) in [
        (
            "provoking",
            SampleCount::One,
            plain(),
            plain().provoking_vertex_mode(ProvokingVertexMode::LastVertex),
            &triangles[..],
            None,
        ),
        ("discard", SampleCount::One, plain(), plain().rasterizer_discard_enable(true), &triangles, None),
        (
            "logic op",
            SampleCount::One,
            plain(),
            plain().logic_op_enable(true).logic_op(LogicOp::Xor),
            &triangles,
            Some("logicOp"),
        ),
        ("line width", SampleCount::One, lines(), lines().line_width(5.0), &line, Some("wideLines")),
        ("sample mask", SampleCount::Four, plain(), plain().sample_mask(0b0110), &triangles, None),
    ] {
        let record = |info: &PipelineInfo| {
            let image =
                device().create_multisampled_image(Format::R8G8B8A8Unorm, SIDE, SIDE, samples).unwrap();
            let mut cmd = device().begin_commands();
            cmd.begin_rendering(&RenderingInfo::new().color(&image, LoadOp::Clear([0.2; 4].into()))).unwrap();
            cmd.bind_pipeline(&device().create_pipeline(info).unwrap()).unwrap();
            cmd.bind_vertex_buffer(0, &device().create_buffer(vertices).unwrap()).unwrap();
            cmd.draw(0..vertices.len() as u32, 0..1).unwrap();
            cmd.end_rendering().unwrap();
            (cmd.end().unwrap(), image)
        };
        if let Some(feature) = swiftshader_lacks.filter(|_| swiftshader) {
            assert_unsupported(&record(&with).0, feature);
            continue;
        }
        let [without, with] = [without, with].map(|info| {
            let (commands, image) = record(&info);
            compare(name, &commands, &[&image], Tolerance::new()).remove(0)
        });
        assert_ne!(with.native(), without.native(), "{name}");
    }
}

#[test]
fn a_depth_bias_given_as_a_depth_is_added_or_refused_by_name() {
    let target = Target::small();
    let commands = target.record(|cmd| {
        cmd.set_depth_bias_enable(true);
        let bias = DepthBias { constant_factor: 0.25, ..DepthBias::default() };
        cmd.set_depth_bias2(bias, DepthBiasRepresentation::Float, false).unwrap();
        draw(cmd, &flat(0.25), RED);
    });
    if driver().prepare(&commands).is_ok() {
        assert_eq!(super::replay(&commands).read(&target.depth).unwrap().depth().unwrap(), [0.5; 64]);
    } else {
        assert_unsupported(&commands, "VK_EXT_depth_bias_control");
    }
}
