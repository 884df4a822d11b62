//! Rasterization and blending state beyond the depth pipeline.

mod bias_control;
#[cfg(feature = "glslang")]
mod built_ins;
mod dual_source;
#[cfg(feature = "glslang")]
pub mod layers;
mod lines;
mod logic_op;
mod multisample;
mod multiview;
#[cfg(feature = "glslang")]
mod points;
mod provoking;
mod rasterizer_discard;

use zraster::{CommandEncoder, PipelineInfo, Result};

use crate::common::*;

/// Draws with one more state than `State` has: from a pipeline and from a setter, which must give the same bytes.
#[track_caller]
fn draw_both_ways<'a>(
    target: &'a Target,
    state: State,
    in_pipeline: impl FnOnce(PipelineInfo) -> PipelineInfo,
    setter: impl FnOnce(&mut CommandEncoder) -> Result<()>,
    vertices: &[Vertex],
) -> &'a Target {
    let pipeline =
        target.device.create_pipeline(&in_pipeline(state.pipeline_info(target.color.extent()))).unwrap();
    let from_pipeline = target
        .render(|cmd| {
            cmd.bind_pipeline(&pipeline).unwrap();
            draw_vertices(cmd, vertices);
        })
        .words();
    target.render(|cmd| {
        target.bind(cmd, &state, Via::ShaderObjects);
        setter(cmd).unwrap();
        draw_vertices(cmd, vertices);
    });
    assert!(target.words() == from_pipeline, "static and dynamic state disagree");
    target
}

/// A vertex and a fragment shader in GLSL, without their first lines.
#[cfg(feature = "glslang")]
fn glsl(vertex: &str, fragment: &str) -> (zraster::Shader, zraster::Shader) {
    use zraster::{ShaderModule, ShaderStage};
    let read = |stage, text| {
        let source = format!("#version 460\n#extension GL_ARB_shader_viewport_layer_array : enable\n{text}");
        ShaderModule::from_glsl("test.glsl", stage, &source).unwrap()
    };
    (
        read(ShaderStage::Vertex, vertex).vertex().unwrap(),
        read(ShaderStage::Fragment, fragment).fragment().unwrap(),
    )
}
