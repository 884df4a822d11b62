//! The `vkCmdSet…` commands of dynamic state.

use std::sync::Arc;

use ash::vk;
use zraster::DepthBias;

use super::{Commands, refuse};
use crate::api::export::commands;
use crate::api::graphics_state::depth_bias_unit;
use crate::api::pointers::slice;
use crate::clamp_control;
use crate::error::Result;
use crate::object::state::store;

/// Defines a command for each field, with the field's name. It takes one `VkBool32`, or one value as it is.
macro_rules! setters {
    (switches: $($switch:ident)+; values: $($field:ident: $type:ty,)+) => {
        $(fn $switch(commands: Commands, on: vk::Bool32) {
            commands.set(move |state| state.$switch = (on != vk::FALSE).into());
        })+
        $(fn $field(commands: Commands, value: $type) {
            commands.set(move |state| state.$field = value);
        })+
    };
}

setters! {
    switches:
        depth_clamp depth_clip negative_one_to_one depth_bounds_test depth_bias_enable depth_test depth_write
        stencil_test primitive_restart rasterizer_discard alpha_to_coverage logic_op_enable;
    values:
        topology: vk::PrimitiveTopology,
        provoking_vertex: vk::ProvokingVertexModeEXT,
        polygon_mode: vk::PolygonMode,
        cull_mode: vk::CullModeFlags,
        front_face: vk::FrontFace,
        line_width: f32,
        depth_compare_op: vk::CompareOp,
        samples: vk::SampleCountFlags,
        logic_op: vk::LogicOp,
}

/// Defines a command for each field that is an array, which sets some of its elements.
macro_rules! array_setters {
    ($($field:ident: $type:ty => $convert:expr,)+) => {$(
        unsafe fn $field(commands: Commands, first: u32, count: u32, values: *const $type) {
            let values = slice(values, count).to_vec();
            commands.set(move |state| store(&mut state.$field, first, values.iter().map($convert)));
        }
    )+};
}

array_setters! {
    viewports: vk::Viewport => Clone::clone,
    scissors: vk::Rect2D => Clone::clone,
    blend_enable: vk::Bool32 => |on| *on != vk::FALSE,
    blend_equation: vk::ColorBlendEquationEXT => Clone::clone,
    write_mask: vk::ColorComponentFlags => Clone::clone,
}

unsafe fn viewports_with_count(commands: Commands, count: u32, values: *const vk::Viewport) {
    viewports(commands, 0, count, values);
    commands.set(move |state| state.viewport_count = count as usize);
}

unsafe fn scissors_with_count(commands: Commands, count: u32, values: *const vk::Rect2D) {
    scissors(commands, 0, count, values);
    commands.set(move |state| state.scissor_count = count as usize);
}

unsafe fn vertex_input(
    commands: Commands,
    binding_count: u32,
    bindings: *const vk::VertexInputBindingDescription2EXT,
    attribute_count: u32,
    attributes: *const vk::VertexInputAttributeDescription2EXT,
) -> Result {
    for &vk::VertexInputBindingDescription2EXT { binding, stride, input_rate, divisor, .. } in
        slice(bindings, binding_count)
    {
        if divisor != 1 && input_rate == vk::VertexInputRate::INSTANCE {
            return refuse(commands);
        }
        commands.set(move |state| {
            store(&mut state.strides, binding, [stride]);
            store(&mut state.input_rates, binding, [input_rate]);
        });
    }
    let attributes =
        slice(attributes, attribute_count).iter().map(|one| vk::VertexInputAttributeDescription {
            location: one.location,
            binding: one.binding,
            format: one.format,
            offset: one.offset,
        });
    let attributes: Arc<[_]> = attributes.collect();
    commands.set(move |state| state.attributes = attributes.clone());
    Ok(())
}

unsafe fn depth_clamp_range(commands: Commands, mode: clamp_control::Mode, range: *const [f32; 2]) {
    let range = clamp_control::range(mode, range);
    commands.set(move |state| state.depth_clamp_range = range);
}

fn depth_bounds(commands: Commands, min: f32, max: f32) {
    commands.set(move |state| state.depth_bounds = [min, max]);
}

fn depth_bias(commands: Commands, constant_factor: f32, clamp: f32, slope_factor: f32) {
    let bias = DepthBias { constant_factor, clamp, slope_factor };
    commands.set(move |state| (state.depth_bias, state.depth_bias_unit) = (bias, Default::default()));
}

unsafe fn depth_bias2(commands: Commands, info: &vk::DepthBiasInfoEXT) {
    depth_bias(
        commands,
        info.depth_bias_constant_factor,
        info.depth_bias_clamp,
        info.depth_bias_slope_factor,
    );
    let unit = depth_bias_unit(info.p_next);
    commands.set(move |state| state.depth_bias_unit = unit);
}

fn set_faces<T: Copy>(both: &mut [T; 2], faces: vk::StencilFaceFlags, value: T) {
    for (slot, face) in both.iter_mut().zip([vk::StencilFaceFlags::FRONT, vk::StencilFaceFlags::BACK]) {
        if faces.contains(face) {
            *slot = value;
        }
    }
}

fn stencil_op(
    commands: Commands,
    faces: vk::StencilFaceFlags,
    fail: vk::StencilOp,
    pass: vk::StencilOp,
    depth_fail: vk::StencilOp,
    compare: vk::CompareOp,
) {
    commands.set(move |state| set_faces(&mut state.stencil_ops, faces, ([fail, pass, depth_fail], compare)));
}

fn stencil_compare_mask(commands: Commands, faces: vk::StencilFaceFlags, mask: u32) {
    commands.set(move |state| set_faces(&mut state.stencil_compare_mask, faces, mask));
}

fn stencil_write_mask(commands: Commands, faces: vk::StencilFaceFlags, mask: u32) {
    commands.set(move |state| set_faces(&mut state.stencil_write_mask, faces, mask));
}

fn stencil_reference(commands: Commands, faces: vk::StencilFaceFlags, reference: u32) {
    commands.set(move |state| set_faces(&mut state.stencil_reference, faces, reference));
}

fn sample_mask(commands: Commands, _: vk::SampleCountFlags, &mask: &u32) {
    commands.set(move |state| state.sample_mask = mask);
}

fn blend_constants(commands: Commands, &constants: &[f32; 4]) {
    commands.set(move |state| state.blend_constants = constants);
}

commands! {
    vkCmdSetDepthClampEnableEXT/2 => depth_clamp,
    vkCmdSetDepthClipEnableEXT/2 => depth_clip,
    vkCmdSetDepthClipNegativeOneToOneEXT/2 => negative_one_to_one,
    vkCmdSetDepthClampRangeEXT/3 => depth_clamp_range,
    vkCmdSetDepthBounds/3 => depth_bounds,
    vkCmdSetDepthBoundsTestEnable/2 => depth_bounds_test,
    vkCmdSetDepthBiasEnable/2 => depth_bias_enable,
    vkCmdSetDepthBias/4 => depth_bias,
    vkCmdSetDepthBias2EXT/2 => depth_bias2,
    vkCmdSetDepthTestEnable/2 => depth_test,
    vkCmdSetDepthWriteEnable/2 => depth_write,
    vkCmdSetDepthCompareOp/2 => depth_compare_op,
    vkCmdSetStencilTestEnable/2 => stencil_test,
    vkCmdSetStencilOp/6 => stencil_op,
    vkCmdSetStencilCompareMask/3 => stencil_compare_mask,
    vkCmdSetStencilWriteMask/3 => stencil_write_mask,
    vkCmdSetStencilReference/3 => stencil_reference,
    vkCmdSetVertexInputEXT/5 => vertex_input,
    vkCmdSetPrimitiveTopology/2 => topology,
    vkCmdSetPrimitiveRestartEnable/2 => primitive_restart,
    vkCmdSetProvokingVertexModeEXT/2 => provoking_vertex,
    vkCmdSetViewport/4 => viewports,
    vkCmdSetViewportWithCount/3 => viewports_with_count,
    vkCmdSetScissor/4 => scissors,
    vkCmdSetScissorWithCount/3 => scissors_with_count,
    vkCmdSetRasterizerDiscardEnable/2 => rasterizer_discard,
    vkCmdSetPolygonModeEXT/2 => polygon_mode,
    vkCmdSetCullMode/2 => cull_mode,
    vkCmdSetFrontFace/2 => front_face,
    vkCmdSetLineWidth/2 => line_width,
    vkCmdSetRasterizationSamplesEXT/2 => samples,
    vkCmdSetSampleMaskEXT/3 => sample_mask,
    vkCmdSetAlphaToCoverageEnableEXT/2 => alpha_to_coverage,
    vkCmdSetLogicOpEnableEXT/2 => logic_op_enable,
    vkCmdSetLogicOpEXT/2 => logic_op,
    vkCmdSetColorBlendEnableEXT/4 => blend_enable,
    vkCmdSetColorBlendEquationEXT/4 => blend_equation,
    vkCmdSetColorWriteMaskEXT/4 => write_mask,
    vkCmdSetBlendConstants/2 => blend_constants,
    vkCmdSetAlphaToOneEnableEXT/1 => refuse,
    vkCmdSetLineRasterizationModeEXT/1 => refuse,
    vkCmdSetLineStippleEXT/1 => refuse,
    vkCmdSetLineStippleEnableEXT/1 => refuse,
    vkCmdSetPatchControlPointsEXT/1 => refuse,
    vkCmdSetTessellationDomainOriginEXT/1 => refuse,
}
