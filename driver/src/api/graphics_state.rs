//! Reads the static state of a `VkGraphicsPipelineCreateInfo`.
//!
//! Vulkan ignores some of its pointers when a state is dynamic, when the rasterizer discards, or when the pass
//! lacks an attachment. Those may then dangle, so each is followed only where it counts.

use std::ffi::c_void;

use ash::vk::{self, DynamicState as D};
use zraster::DepthBias;

use super::handle::optional;
use super::pointers::{chained, slice};
use crate::error::{Error, Result};
use crate::object::render_pass::RenderPass;
use crate::object::state::{State, store};
use crate::{clamp_control, values};

pub unsafe fn read(info: &vk::GraphicsPipelineCreateInfo, dynamic: &[D]) -> Result<State> {
    let mut state = State { sample_mask: u32::MAX, ..State::default() };
    if !dynamic.contains(&D::VERTEX_INPUT_EXT)
        && let Some(input) = info.p_vertex_input_state.as_ref()
    {
        vertex_input(&mut state, input)?;
    }
    if let Some(assembly) = info.p_input_assembly_state.as_ref() {
        values::topology(assembly.topology)?;
        (state.topology, state.primitive_restart) =
            (assembly.topology, assembly.primitive_restart_enable != 0);
    }
    if let Some(info) = info.p_rasterization_state.as_ref() {
        rasterization(&mut state, info)?;
    }
    if state.rasterizer_discard && !dynamic.contains(&D::RASTERIZER_DISCARD_ENABLE) {
        return Ok(state);
    }
    if let Some(info) = info.p_viewport_state.as_ref() {
        viewports(&mut state, info, dynamic);
    }
    if let Some(info) = info.p_multisample_state.as_ref() {
        multisample(&mut state, info, dynamic)?;
    }
    let (has_color, has_depth_or_stencil) = attachments(info)?;
    if has_depth_or_stencil && let Some(info) = info.p_depth_stencil_state.as_ref() {
        depth_stencil(&mut state, info);
    }
    if has_color && let Some(info) = info.p_color_blend_state.as_ref() {
        color_blend(&mut state, info, dynamic);
    }
    Ok(state)
}

/// Whether the pass has colour attachments, and whether it has depth or stencil.
unsafe fn attachments(info: &vk::GraphicsPipelineCreateInfo) -> Result<(bool, bool)> {
    if let Some(pass) = optional::<RenderPass>(info.render_pass) {
        let subpass = pass.subpasses.get(info.subpass as usize);
        let subpass =
            subpass.ok_or_else(|| Error::invalid("the pipeline's subpass is not in its render pass"))?;
        let is_used = |attachment: &u32| *attachment != vk::ATTACHMENT_UNUSED;
        return Ok((subpass.colors.iter().any(is_used), is_used(&subpass.depth_stencil)));
    }
    let pass = chained::<vk::PipelineRenderingCreateInfo>(info.p_next).copied().unwrap_or_default();
    let formats = [pass.depth_attachment_format, pass.stencil_attachment_format];
    let colors = slice(pass.p_color_attachment_formats, pass.color_attachment_count);
    let has_color = colors.iter().any(|format| *format != vk::Format::UNDEFINED);
    Ok((has_color, formats != [vk::Format::UNDEFINED; 2]))
}

unsafe fn vertex_input(state: &mut State, info: &vk::PipelineVertexInputStateCreateInfo) -> Result {
    for binding in slice(info.p_vertex_binding_descriptions, info.vertex_binding_description_count) {
        store(&mut state.strides, binding.binding, [binding.stride]);
        store(&mut state.input_rates, binding.binding, [binding.input_rate]);
    }
    state.attributes =
        slice(info.p_vertex_attribute_descriptions, info.vertex_attribute_description_count).into();
    state.attributes.iter().try_for_each(|attribute| values::vertex_format(attribute.format).map(drop))
}

unsafe fn rasterization(state: &mut State, info: &vk::PipelineRasterizationStateCreateInfo) -> Result {
    state.depth_clamp = info.depth_clamp_enable != 0;
    state.rasterizer_discard = info.rasterizer_discard_enable != 0;
    state.polygon_mode = info.polygon_mode;
    state.cull_mode = info.cull_mode;
    state.front_face = info.front_face;
    state.line_width = info.line_width;
    state.depth_bias_enable = info.depth_bias_enable != 0;
    state.depth_bias = DepthBias {
        constant_factor: info.depth_bias_constant_factor,
        clamp: info.depth_bias_clamp,
        slope_factor: info.depth_bias_slope_factor,
    };
    state.depth_bias_unit = depth_bias_unit(info.p_next);
    let clip = chained::<vk::PipelineRasterizationDepthClipStateCreateInfoEXT>(info.p_next);
    state.depth_clip = clip.map(|clip| clip.depth_clip_enable != 0);
    if let Some(provoking) =
        chained::<vk::PipelineRasterizationProvokingVertexStateCreateInfoEXT>(info.p_next)
    {
        state.provoking_vertex = provoking.provoking_vertex_mode;
    }
    if let Some(lines) = chained::<vk::PipelineRasterizationLineStateCreateInfoKHR>(info.p_next) {
        use vk::LineRasterizationModeKHR as Mode;
        if lines.stippled_line_enable != 0
            || !matches!(lines.line_rasterization_mode, Mode::DEFAULT | Mode::BRESENHAM)
        {
            return Err(Error::unsupported("rectangular, smooth and stippled lines"));
        }
    }
    Ok(())
}

pub unsafe fn depth_bias_unit(chain: *const c_void) -> (vk::DepthBiasRepresentationEXT, bool) {
    let unit = chained::<vk::DepthBiasRepresentationInfoEXT>(chain).copied().unwrap_or_default();
    (unit.depth_bias_representation, unit.depth_bias_exact != 0)
}

unsafe fn viewports(state: &mut State, info: &vk::PipelineViewportStateCreateInfo, dynamic: &[D]) {
    (state.viewport_count, state.scissor_count) = (info.viewport_count as usize, info.scissor_count as usize);
    if !dynamic.contains(&D::VIEWPORT) && !dynamic.contains(&D::VIEWPORT_WITH_COUNT) {
        store(&mut state.viewports, 0, slice(info.p_viewports, info.viewport_count).iter().copied());
    }
    if !dynamic.contains(&D::SCISSOR) && !dynamic.contains(&D::SCISSOR_WITH_COUNT) {
        store(&mut state.scissors, 0, slice(info.p_scissors, info.scissor_count).iter().copied());
    }
    let control = chained::<vk::PipelineViewportDepthClipControlCreateInfoEXT>(info.p_next);
    state.negative_one_to_one = control.is_some_and(|control| control.negative_one_to_one != 0);
    if !dynamic.contains(&clamp_control::DYNAMIC_RANGE)
        && let Some(control) = chained::<clamp_control::CreateInfo>(info.p_next)
    {
        state.depth_clamp_range = clamp_control::range(control.mode, control.range);
    }
}

unsafe fn multisample(
    state: &mut State,
    info: &vk::PipelineMultisampleStateCreateInfo,
    dynamic: &[D],
) -> Result {
    if info.alpha_to_one_enable != 0 {
        return Err(Error::unsupported("alpha to one"));
    }
    state.samples = info.rasterization_samples;
    state.alpha_to_coverage = info.alpha_to_coverage_enable != 0;
    state.min_sample_shading = (info.sample_shading_enable != 0).then_some(info.min_sample_shading);
    if !dynamic.contains(&D::SAMPLE_MASK_EXT)
        && let Some(mask) = info.p_sample_mask.as_ref()
    {
        state.sample_mask = *mask;
    }
    Ok(())
}

fn depth_stencil(state: &mut State, info: &vk::PipelineDepthStencilStateCreateInfo) {
    state.depth_test = info.depth_test_enable != 0;
    state.depth_write = info.depth_write_enable != 0;
    state.depth_compare_op = info.depth_compare_op;
    state.depth_bounds_test = info.depth_bounds_test_enable != 0;
    state.depth_bounds = [info.min_depth_bounds, info.max_depth_bounds];
    state.stencil_test = info.stencil_test_enable != 0;
    let faces = [info.front, info.back];
    state.stencil_ops = faces.map(|face| ([face.fail_op, face.pass_op, face.depth_fail_op], face.compare_op));
    state.stencil_compare_mask = faces.map(|face| face.compare_mask);
    state.stencil_write_mask = faces.map(|face| face.write_mask);
    state.stencil_reference = faces.map(|face| face.reference);
}

unsafe fn color_blend(state: &mut State, info: &vk::PipelineColorBlendStateCreateInfo, dynamic: &[D]) {
    (state.logic_op_enable, state.logic_op) = (info.logic_op_enable != 0, info.logic_op);
    state.blend_constants = info.blend_constants;
    let per_attachment = [D::COLOR_BLEND_ENABLE_EXT, D::COLOR_BLEND_EQUATION_EXT, D::COLOR_WRITE_MASK_EXT];
    if per_attachment.iter().all(|state| dynamic.contains(state)) {
        return;
    }
    let all = slice(info.p_attachments, info.attachment_count);
    store(&mut state.blend_enable, 0, all.iter().map(|one| one.blend_enable != 0));
    store(&mut state.write_mask, 0, all.iter().map(|one| one.color_write_mask));
    let equations = all.iter().map(|one| vk::ColorBlendEquationEXT {
        src_color_blend_factor: one.src_color_blend_factor,
        dst_color_blend_factor: one.dst_color_blend_factor,
        color_blend_op: one.color_blend_op,
        src_alpha_blend_factor: one.src_alpha_blend_factor,
        dst_alpha_blend_factor: one.dst_alpha_blend_factor,
        alpha_blend_op: one.alpha_blend_op,
    });
    store(&mut state.blend_equation, 0, equations);
}
