//! Our plain values as Vulkan's. An enum's discriminants are Vulkan's already.

use ash::vk;

use crate::command::ClearValue;
use crate::state::{
    ColorBlendEquation, Format, GraphicsState, ImageAspects, Rect2D, SampleCount, Sampler, StencilOps,
    VertexBinding, Viewport,
};

pub(crate) fn format(format: Format) -> vk::Format {
    vk::Format::from_raw(format as i32)
}

pub(crate) fn aspects(aspects: ImageAspects) -> vk::ImageAspectFlags {
    vk::ImageAspectFlags::from_raw(aspects.bits())
}

pub(crate) fn samples(samples: SampleCount) -> vk::SampleCountFlags {
    vk::SampleCountFlags::from_raw(samples as u32)
}

pub(crate) fn clear_value(value: ClearValue) -> vk::ClearValue {
    match value {
        ClearValue::Color(color) => vk::ClearValue { color: vk::ClearColorValue { uint32: color.bits() } },
        ClearValue::DepthStencil(depth, stencil) => {
            let (depth, stencil) = (depth.unwrap_or(0.0), stencil.unwrap_or(0).into());
            vk::ClearValue { depth_stencil: vk::ClearDepthStencilValue { depth, stencil } }
        }
    }
}

pub(crate) fn viewports(viewports: &[Viewport]) -> Vec<vk::Viewport> {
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

pub(crate) fn rect(&Rect2D { x, y, width, height }: &Rect2D) -> vk::Rect2D {
    vk::Rect2D { offset: vk::Offset2D { x, y }, extent: vk::Extent2D { width, height } }
}

/// Leaves out the bindings that feed no attribute.
pub(crate) fn vertex_input(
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
pub(crate) fn stencil_ops(ops: StencilOps) -> vk::StencilOpState {
    vk::StencilOpState::default()
        .fail_op(vk::StencilOp::from_raw(ops.fail_op as i32))
        .pass_op(vk::StencilOp::from_raw(ops.pass_op as i32))
        .depth_fail_op(vk::StencilOp::from_raw(ops.depth_fail_op as i32))
        .compare_op(vk::CompareOp::from_raw(ops.compare_op as i32))
}

pub(crate) fn stencil_face(state: &GraphicsState, face: usize) -> vk::StencilOpState {
    stencil_ops(state.stencil_op[face])
        .compare_mask(state.stencil_compare_mask[face])
        .write_mask(state.stencil_write_mask[face])
        .reference(state.stencil_reference[face])
}

pub(crate) fn blend_equation(equation: ColorBlendEquation) -> vk::ColorBlendEquationEXT {
    vk::ColorBlendEquationEXT {
        src_color_blend_factor: vk::BlendFactor::from_raw(equation.src_color_blend_factor as i32),
        dst_color_blend_factor: vk::BlendFactor::from_raw(equation.dst_color_blend_factor as i32),
        color_blend_op: vk::BlendOp::from_raw(equation.color_blend_op as i32),
        src_alpha_blend_factor: vk::BlendFactor::from_raw(equation.src_alpha_blend_factor as i32),
        dst_alpha_blend_factor: vk::BlendFactor::from_raw(equation.dst_alpha_blend_factor as i32),
        alpha_blend_op: vk::BlendOp::from_raw(equation.alpha_blend_op as i32),
    }
}

pub(crate) fn blend_attachment(state: &GraphicsState, index: usize) -> vk::PipelineColorBlendAttachmentState {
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

pub(crate) fn sampler(sampler: &Sampler) -> vk::SamplerCreateInfo<'static> {
    let [u, v, w] = sampler.address_modes.map(|mode| vk::SamplerAddressMode::from_raw(mode as i32));
    vk::SamplerCreateInfo::default()
        .mag_filter(vk::Filter::from_raw(sampler.mag_filter as i32))
        .min_filter(vk::Filter::from_raw(sampler.min_filter as i32))
        .mipmap_mode(vk::SamplerMipmapMode::from_raw(sampler.mipmap_mode as i32))
        .address_mode_u(u)
        .address_mode_v(v)
        .address_mode_w(w)
        .mip_lod_bias(sampler.mip_lod_bias)
        .anisotropy_enable(sampler.max_anisotropy > 1.0)
        .max_anisotropy(sampler.max_anisotropy)
        .border_color(vk::BorderColor::from_raw(sampler.border_color as i32))
        .unnormalized_coordinates(sampler.unnormalized_coordinates)
        .min_lod(sampler.min_lod)
        .max_lod(sampler.max_lod)
        .compare_enable(sampler.compare_op.is_some())
        .compare_op(vk::CompareOp::from_raw(sampler.compare_op.map_or(0, |op| op as i32)))
}
