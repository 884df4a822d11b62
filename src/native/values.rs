//! Our plain values as Vulkan's. An enum's discriminants are Vulkan's already.

use ash::vk;

use crate::state::{
    ColorBlendEquation, Format, GraphicsState, Rect2D, Sampler, StencilOps, VertexBinding, Viewport,
};

pub(super) fn format(format: Format) -> vk::Format {
    vk::Format::from_raw(format as i32)
}

pub(super) fn aspects(format: Format) -> vk::ImageAspectFlags {
    match (format.is_depth(), format.has_stencil()) {
        (false, _) => vk::ImageAspectFlags::COLOR,
        (true, false) => vk::ImageAspectFlags::DEPTH,
        (true, true) => vk::ImageAspectFlags::DEPTH | vk::ImageAspectFlags::STENCIL,
    }
}

pub(super) fn viewports(viewports: &[Viewport]) -> Vec<vk::Viewport> {
    let convert = |&Viewport { x, y, width, height, min_depth, max_depth }| vk::Viewport {
        x,
        y,
        width,
        height,
        min_depth,
        max_depth,
    };
    viewports.iter().map(convert).collect()
}

pub(super) fn rect(&Rect2D { x, y, width, height }: &Rect2D) -> vk::Rect2D {
    vk::Rect2D { offset: vk::Offset2D { x, y }, extent: vk::Extent2D { width, height } }
}

/// Leaves out the bindings that feed no attribute.
pub(super) fn vertex_input(
    input: &[VertexBinding],
) -> (Vec<vk::VertexInputBindingDescription>, Vec<vk::VertexInputAttributeDescription>) {
    let (mut bindings, mut attributes) = (Vec::new(), Vec::new());
    for (binding, layout) in (0..).zip(input).filter(|(_, layout)| !layout.attributes.is_empty()) {
        let input_rate = vk::VertexInputRate::from_raw(layout.per_instance.into());
        bindings.push(vk::VertexInputBindingDescription { binding, stride: layout.stride, input_rate });
        attributes.extend(layout.attributes.iter().map(|attribute| vk::VertexInputAttributeDescription {
            location: attribute.location,
            binding,
            format: vk::Format::from_raw(attribute.format as i32),
            offset: attribute.offset,
        }));
    }
    (bindings, attributes)
}

/// The masks and the reference are left at zero.
pub(super) fn stencil_ops(ops: StencilOps) -> vk::StencilOpState {
    vk::StencilOpState::default()
        .fail_op(vk::StencilOp::from_raw(ops.fail_op as i32))
        .pass_op(vk::StencilOp::from_raw(ops.pass_op as i32))
        .depth_fail_op(vk::StencilOp::from_raw(ops.depth_fail_op as i32))
        .compare_op(vk::CompareOp::from_raw(ops.compare_op as i32))
}

pub(super) fn stencil_face(state: &GraphicsState, face: usize) -> vk::StencilOpState {
    stencil_ops(state.stencil_op[face])
        .compare_mask(state.stencil_compare_mask[face])
        .write_mask(state.stencil_write_mask[face])
        .reference(state.stencil_reference[face])
}

pub(super) fn blend_equation(equation: ColorBlendEquation) -> vk::ColorBlendEquationEXT {
    vk::ColorBlendEquationEXT {
        src_color_blend_factor: vk::BlendFactor::from_raw(equation.src_color_blend_factor as i32),
        dst_color_blend_factor: vk::BlendFactor::from_raw(equation.dst_color_blend_factor as i32),
        color_blend_op: vk::BlendOp::from_raw(equation.color_blend_op as i32),
        src_alpha_blend_factor: vk::BlendFactor::from_raw(equation.src_alpha_blend_factor as i32),
        dst_alpha_blend_factor: vk::BlendFactor::from_raw(equation.dst_alpha_blend_factor as i32),
        alpha_blend_op: vk::BlendOp::from_raw(equation.alpha_blend_op as i32),
    }
}

pub(super) fn blend_attachment(state: &GraphicsState, index: usize) -> vk::PipelineColorBlendAttachmentState {
    let equation = blend_equation(state.color_blend_equation[index]);
    vk::PipelineColorBlendAttachmentState::default()
        .blend_enable(state.color_blend_enable[index])
        .src_color_blend_factor(equation.src_color_blend_factor)
        .dst_color_blend_factor(equation.dst_color_blend_factor)
        .color_blend_op(equation.color_blend_op)
        .src_alpha_blend_factor(equation.src_alpha_blend_factor)
        .dst_alpha_blend_factor(equation.dst_alpha_blend_factor)
        .alpha_blend_op(equation.alpha_blend_op)
        .color_write_mask(vk::ColorComponentFlags::from_raw(state.color_write_mask[index].bits()))
}

pub(super) fn sampler(sampler: &Sampler) -> vk::SamplerCreateInfo<'static> {
    let [u, v, w] = sampler.address_modes.map(|mode| vk::SamplerAddressMode::from_raw(mode as i32));
    vk::SamplerCreateInfo::default()
        .mag_filter(vk::Filter::from_raw(sampler.mag_filter as i32))
        .min_filter(vk::Filter::from_raw(sampler.min_filter as i32))
        .mipmap_mode(vk::SamplerMipmapMode::from_raw(sampler.mipmap_mode as i32))
        .address_mode_u(u)
        .address_mode_v(v)
        .address_mode_w(w)
        .min_lod(sampler.min_lod)
        .max_lod(sampler.max_lod)
        .compare_enable(sampler.compare_op.is_some())
        .compare_op(vk::CompareOp::from_raw(sampler.compare_op.map_or(0, |op| op as i32)))
}
