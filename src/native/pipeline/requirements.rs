//! Refuses lowered state that needs an optional feature which the driver lacks, and names the feature.

use ash::vk;

use crate::command::Program;
use crate::native::error::Result;
use crate::native::setup::adapter::Features;
use crate::native::setup::physical::Physical;
use crate::shader::BuiltIns;
use crate::state::{
    BlendFactor, DepthBiasRepresentation, DepthBiasUnit, GraphicsState, PolygonMode, PrimitiveTopology,
    ProvokingVertexMode, VertexBinding,
};

pub(super) fn check(physical: &Physical, program: &Program, state: &GraphicsState) -> Result<()> {
    check_features(physical, program, state)?;
    check_further_features(physical, state)?;
    check_portability(physical, state)
}

/// The features that `Adapter::features` tells users about.
fn check_features(physical: &Physical, program: &Program, state: &GraphicsState) -> Result<()> {
    use Features as F;
    let vertex = program.vertex.interface();
    let interfaces = || program.shaders().map(|shader| shader.interface());
    let reads_primitive_index = interfaces().any(|i| i.built_ins.contains(BuiltIns::PRIMITIVE_INDEX));
    [
        (state.depth_clamp_enable, F::DEPTH_CLAMP, "depth clamp (depthClamp)"),
        (state.depth_clip_enable.is_some(), F::DEPTH_CLIP_ENABLE, "depth clip (VK_EXT_depth_clip_enable)"),
        (
            state.depth_clip_negative_one_to_one,
            F::DEPTH_CLIP_CONTROL,
            "a near plane at z = -w (VK_EXT_depth_clip_control)",
        ),
        (state.depth_bounds_test_enable, F::DEPTH_BOUNDS, "the depth bounds test (depthBounds)"),
        (state.depth_bias.clamp != 0.0, F::DEPTH_BIAS_CLAMP, "a depth bias clamp (depthBiasClamp)"),
        (state.polygon_mode != PolygonMode::Fill, F::POLYGON_MODE, "a polygon mode (fillModeNonSolid)"),
        (
            vertex.viewport_index_location.is_some(),
            F::VIEWPORT_INDEX,
            "a viewport index (multiViewport and VK_EXT_shader_viewport_index_layer)",
        ),
        (vertex.clip_distances > 0, F::CLIP_DISTANCE, "clip distances (shaderClipDistance)"),
        (reads_primitive_index, F::PRIMITIVE_INDEX, "the primitive index (geometryShader)"),
        (interfaces().any(|i| i.writes_memory), F::SHADER_STORES, "stores from a shader"),
    ]
    .into_iter()
    .try_for_each(|(used, feature, needs)| physical.require(!used || physical.has(feature), needs))
}

fn check_further_features(physical: &Physical, state: &GraphicsState) -> Result<()> {
    let (core, bias) = (&physical.chain.core, &physical.chain.bias_control);
    let DepthBiasUnit { representation, exact } = state.depth_bias_unit;
    [
        (state.logic_op_enable, core.logic_op, "logic ops (logicOp)"),
        (state.sample_shading_enable, core.sample_rate_shading, "sample shading (sampleRateShading)"),
        (
            state.color_blend_equation.iter().any(|equation| equation.reads_second_source()),
            core.dual_src_blend,
            "dual-source blending (dualSrcBlend)",
        ),
        (
            state.provoking_vertex_mode == ProvokingVertexMode::LastVertex,
            physical.chain.provoking_vertex.provoking_vertex_last,
            "a last provoking vertex (VK_EXT_provoking_vertex)",
        ),
        (exact, bias.depth_bias_exact, "an exact depth bias (VK_EXT_depth_bias_control)"),
        (
            representation == DepthBiasRepresentation::LeastRepresentableValueForceUnorm,
            bias.least_representable_value_force_unorm_representation,
            "a depth bias in unorm steps (VK_EXT_depth_bias_control)",
        ),
        (
            representation == DepthBiasRepresentation::Float,
            bias.float_representation,
            "a depth bias given as a depth (VK_EXT_depth_bias_control)",
        ),
    ]
    .into_iter()
    .try_for_each(|(used, has, needs)| physical.require(!used || has == vk::TRUE, needs))
}

/// Refuses what a driver with only a subset of Vulkan, such as MoltenVK, has left out.
fn check_portability(physical: &Physical, state: &GraphicsState) -> Result<()> {
    use BlendFactor::{ConstantAlpha, OneMinusConstantAlpha};
    let Some(subset) = physical.chain.portability(&physical.extensions) else { return Ok(()) };
    let blended =
        state.color_blend_equation.iter().zip(state.color_blend_enable).filter(|(_, blends)| *blends);
    let mut factors =
        blended.flat_map(|(equation, _)| [equation.src_color_blend_factor, equation.dst_color_blend_factor]);
    let overhangs = |binding: &VertexBinding| {
        binding.attributes.iter().any(|a| a.offset + a.format.bytes() > binding.stride)
    };
    let [front_reference, back_reference] = state.stencil_reference;
    [
        (state.primitive_topology == PrimitiveTopology::TriangleFan, subset.triangle_fans, "triangleFans"),
        (state.polygon_mode == PolygonMode::Point, subset.point_polygons, "pointPolygons"),
        (
            factors.any(|factor| matches!(factor, ConstantAlpha | OneMinusConstantAlpha)),
            subset.constant_alpha_color_blend_factors,
            "constantAlphaColorBlendFactors",
        ),
        (
            state.stencil_test_enable && front_reference != back_reference,
            subset.separate_stencil_mask_ref,
            "separateStencilMaskRef",
        ),
        (
            state.vertex_input.iter().any(overhangs),
            subset.vertex_attribute_access_beyond_stride,
            "vertexAttributeAccessBeyondStride",
        ),
    ]
    .into_iter()
    .try_for_each(|(used, has, name)| {
        physical.require(!used || has == vk::TRUE, format_args!("the portability feature {name}"))
    })
}
