//! Fills in `VkGraphicsPipelineCreateInfo`.

use ash::vk;

use super::key::Key;
use super::spirv::{Code, patch};
use super::{dynamic_state, layout};
use crate::command::Program;
use crate::native::error::Result;
use crate::native::setup::arena::Arena;
use crate::native::setup::clamp_control;
use crate::native::values;
use crate::shader::ShaderStage;
use crate::state::{DepthBiasUnit, DepthClampRange, GraphicsState, ImageAspects, ProvokingVertexMode};

pub(super) fn compile(
    arena: &mut Arena,
    program: &Program,
    codes: &[Code],
    key: &Key,
    layout: vk::PipelineLayout,
) -> Result<vk::Pipeline> {
    let constants: Vec<_> = codes.iter().map(|code| specialization(&code.specialization)).collect();
    let constants: Vec<_> = constants
        .iter()
        .map(|(entries, data)| vk::SpecializationInfo::default().map_entries(entries).data(data))
        .collect();
    let mut modules = Arena::new(&arena.context);
    let mut stages = Vec::new();
    for ((shader, code), constants) in program.shaders().zip(codes).zip(&constants) {
        let with_point_size = (key.points && shader.stage() == ShaderStage::Vertex)
            .then(|| patch::with_point_size(&code.words, &code.entry_point));
        stages.push(
            vk::PipelineShaderStageCreateInfo::default()
                .stage(layout::stage(shader))
                .module(modules.shader_module(with_point_size.as_ref().unwrap_or(&code.words))?)
                .name(&code.entry_point)
                .specialization_info(constants),
        );
    }
    create(arena, key, vk::GraphicsPipelineCreateInfo::default().stages(&stages).layout(layout))
}

pub(super) fn compile_compute(
    arena: &mut Arena,
    code: &Code,
    layout: vk::PipelineLayout,
) -> Result<vk::Pipeline> {
    let (entries, data) = specialization(&code.specialization);
    let constants = vk::SpecializationInfo::default().map_entries(&entries).data(&data);
    let mut modules = Arena::new(&arena.context);
    let stage = vk::PipelineShaderStageCreateInfo::default()
        .stage(vk::ShaderStageFlags::COMPUTE)
        .module(modules.shader_module(&code.words)?)
        .name(&code.entry_point)
        .specialization_info(&constants);
    let flags = vk::PipelineCreateFlags::DISPATCH_BASE;
    let infos = [vk::ComputePipelineCreateInfo::default().flags(flags).stage(stage).layout(layout)];
    // SAFETY: the layout was made for this shader.
    let create = |device: &ash::Device| unsafe {
        device.create_compute_pipelines(vk::PipelineCache::null(), &infos, None)
    };
    arena.own(|device| create(device).map(|pipelines| pipelines[0]).map_err(|(_, error)| error))
}

fn specialization(constants: &[(u32, u32)]) -> (Vec<vk::SpecializationMapEntry>, Vec<u8>) {
    let entry = |(index, &(constant_id, _)): (u32, &(u32, u32))| vk::SpecializationMapEntry {
        constant_id,
        offset: index * 4,
        size: 4,
    };
    let data = constants.iter().flat_map(|(_, bits)| bits.to_ne_bytes());
    ((0..).zip(constants).map(entry).collect(), data.collect())
}

/// Adds the fixed-function state to `info`.
fn create(arena: &mut Arena, key: &Key, info: vk::GraphicsPipelineCreateInfo) -> Result<vk::Pipeline> {
    let state = &key.state;
    let (bindings, attributes) = values::vertex_input(&state.vertex_input);
    let vertex_input = vk::PipelineVertexInputStateCreateInfo::default()
        .vertex_binding_descriptions(&bindings)
        .vertex_attribute_descriptions(&attributes);
    let assembly = vk::PipelineInputAssemblyStateCreateInfo::default()
        .topology(vk::PrimitiveTopology::from_raw(state.primitive_topology as i32))
        .primitive_restart_enable(state.primitive_restart_enable);

    let viewports = values::viewports(&state.viewports);
    let scissors: Vec<_> = state.scissors.iter().map(values::rect).collect();
    let mut clip_control =
        vk::PipelineViewportDepthClipControlCreateInfoEXT::default().negative_one_to_one(true);
    let mut viewport =
        vk::PipelineViewportStateCreateInfo::default().viewports(&viewports).scissors(&scissors);
    if state.depth_clip_negative_one_to_one {
        viewport = viewport.push_next(&mut clip_control);
    }
    let user_range = match state.depth_clamp_range {
        DepthClampRange::UserDefined { min, max } => Some([min, max]),
        DepthClampRange::Viewport => None,
    };
    let mut clamp_control = user_range.as_ref().map(clamp_control::UserRange::new);
    if let Some(clamp_control) = &mut clamp_control {
        viewport = viewport.push_next(clamp_control);
    }

    let mut clip =
        vk::PipelineRasterizationDepthClipStateCreateInfoEXT::default().depth_clip_enable(state.depth_clip());
    let mut lines = vk::PipelineRasterizationLineStateCreateInfoEXT::default()
        .line_rasterization_mode(vk::LineRasterizationModeEXT::BRESENHAM);
    let mut rasterization = rasterization(state);
    if state.depth_clip_enable.is_some() {
        rasterization = rasterization.push_next(&mut clip);
    }
    if key.bresenham {
        rasterization = rasterization.push_next(&mut lines);
    }
    let mut provoking = vk::PipelineRasterizationProvokingVertexStateCreateInfoEXT::default()
        .provoking_vertex_mode(vk::ProvokingVertexModeEXT::LAST_VERTEX);
    if state.provoking_vertex_mode == ProvokingVertexMode::LastVertex {
        rasterization = rasterization.push_next(&mut provoking);
    }
    let mut bias_unit = vk::DepthBiasRepresentationInfoEXT::default()
        .depth_bias_representation(vk::DepthBiasRepresentationEXT::from_raw(
            state.depth_bias_unit.representation as i32,
        ))
        .depth_bias_exact(state.depth_bias_unit.exact);
    if state.depth_bias_unit != DepthBiasUnit::default() {
        rasterization = rasterization.push_next(&mut bias_unit);
    }
    let multisample = vk::PipelineMultisampleStateCreateInfo::default()
        .sample_mask(std::slice::from_ref(&state.sample_mask))
        .alpha_to_coverage_enable(state.alpha_to_coverage_enable)
        .sample_shading_enable(state.sample_shading_enable)
        .min_sample_shading(state.min_sample_shading)
        .rasterization_samples(values::samples(key.subpass.samples));
    let depth_stencil = depth_stencil(state);

    let blends: Vec<_> =
        (0..key.subpass.colors.len()).map(|index| values::blend_attachment(state, index)).collect();
    let blend = vk::PipelineColorBlendStateCreateInfo::default()
        .attachments(&blends)
        .logic_op_enable(state.logic_op_enable)
        .logic_op(vk::LogicOp::from_raw(state.logic_op as i32))
        .blend_constants(state.blend_constants);
    let dynamic_states = dynamic_state::declare(key.dynamic);
    let dynamic = vk::PipelineDynamicStateCreateInfo::default().dynamic_states(&dynamic_states);
    let subpass = &key.subpass;
    let colors = Vec::from_iter(
        subpass.colors.iter().map(|format| format.map_or(vk::Format::UNDEFINED, values::format)),
    );
    let mut rendering = vk::PipelineRenderingCreateInfo::default()
        .color_attachment_formats(&colors)
        .depth_attachment_format(subpass.format_of(ImageAspects::DEPTH))
        .stencil_attachment_format(subpass.format_of(ImageAspects::STENCIL));
    let info = if subpass.has_inputs() {
        info.render_pass(subpass.render_pass(arena)?)
    } else {
        info.push_next(&mut rendering)
    };

    let info = info
        .vertex_input_state(&vertex_input)
        .input_assembly_state(&assembly)
        .viewport_state(&viewport)
        .rasterization_state(&rasterization)
        .multisample_state(&multisample)
        .depth_stencil_state(&depth_stencil)
        .color_blend_state(&blend)
        .dynamic_state(&dynamic);
    arena.own(|device| {
        // SAFETY: `lower` has checked the state and the shaders against the driver's features.
        let made = unsafe { device.create_graphics_pipelines(vk::PipelineCache::null(), &[info], None) };
        made.map(|pipelines| pipelines[0]).map_err(|(_, code)| code)
    })
}

fn rasterization<'a>(state: &GraphicsState) -> vk::PipelineRasterizationStateCreateInfo<'a> {
    vk::PipelineRasterizationStateCreateInfo::default()
        .depth_clamp_enable(state.depth_clamp_enable)
        .polygon_mode(vk::PolygonMode::from_raw(state.polygon_mode as i32))
        .cull_mode(vk::CullModeFlags::from_raw(state.cull_mode as u32))
        .front_face(vk::FrontFace::from_raw(state.front_face as i32))
        .depth_bias_enable(state.depth_bias_enable)
        .depth_bias_constant_factor(state.depth_bias.constant_factor)
        .depth_bias_clamp(state.depth_bias.clamp)
        .depth_bias_slope_factor(state.depth_bias.slope_factor)
        .rasterizer_discard_enable(state.rasterizer_discard_enable)
        .line_width(state.line_width)
}

fn depth_stencil(state: &GraphicsState) -> vk::PipelineDepthStencilStateCreateInfo<'static> {
    vk::PipelineDepthStencilStateCreateInfo::default()
        .depth_test_enable(state.depth_test_enable)
        .depth_write_enable(state.depth_write_enable)
        .depth_compare_op(vk::CompareOp::from_raw(state.depth_compare_op as i32))
        .depth_bounds_test_enable(state.depth_bounds_test_enable)
        .min_depth_bounds(state.depth_bounds.min)
        .max_depth_bounds(state.depth_bounds.max)
        .stencil_test_enable(state.stencil_test_enable)
        .front(values::stencil_face(state, 0))
        .back(values::stencil_face(state, 1))
}
