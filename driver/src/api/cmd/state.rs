//! The `vkCmdSet…` commands of dynamic state. Each checks its features, and calls the library's setter.

use ash::vk;
use zraster::{CommandEncoder, PrimitiveTopology};

use super::Commands;
use crate::api::export::{commands, nothing};
use crate::api::graphics_state::{check_line_mode, depth_bias_unit, refuse_if_on};
use crate::api::pointers::slice;
use crate::clamp_control;
use crate::error::{Error, Result};
use crate::object::partial_state::{PartialState, VIEWPORTS, VertexLayout};
use crate::physical::enabled::Feature as F;
use crate::values::{self, ours};

/// For a setter of the library's that cannot fail.
fn set<T: Copy + Send + Sync + 'static>(commands: Commands, setter: fn(&mut CommandEncoder, T), value: T) {
    commands.set(move |encoder| {
        setter(encoder, value);
        Ok(())
    });
}

/// For a state that the library has no counterpart of.
fn set_part(commands: Commands, change: impl Fn(&mut PartialState) + Send + Sync + 'static) {
    commands.record(move |recorder| {
        change(recorder.bindings.state());
        Ok(())
    });
}

/// Defines commands that take a `VkBool32`. A rule asks for its feature `always`, or only to turn the state `on`.
macro_rules! switches {
    (@applies always $on:ident) => { true };
    (@applies on $on:ident) => { $on };
    ($($name:ident => $setter:ident $(, $when:ident $feature:ident $id:literal)*;)+) => {$(
        fn $name(commands: Commands, value: vk::Bool32) -> Result {
            let on = value != vk::FALSE;
            commands.enabled.require_for_setter(&[$((switches!(@applies $when on), F::$feature, $id)),*])?;
            set(commands, CommandEncoder::$setter, on);
            Ok(())
        }
    )+};
}

switches! {
    depth_clamp => set_depth_clamp_enable,
        always ExtendedDynamicState3DepthClampEnable "vkCmdSetDepthClampEnableEXT-None-09423",
        on DepthClamp "vkCmdSetDepthClampEnableEXT-depthClamp-07449";
    depth_clip => set_depth_clip_enable,
        always ExtendedDynamicState3DepthClipEnable "vkCmdSetDepthClipEnableEXT-None-09423",
        always DepthClipEnable "vkCmdSetDepthClipEnableEXT-depthClipEnable-07451";
    negative_one_to_one => set_depth_clip_negative_one_to_one,
        always ExtendedDynamicState3DepthClipNegativeOneToOne "vkCmdSetDepthClipNegativeOneToOneEXT-None-09423",
        always DepthClipControl "vkCmdSetDepthClipNegativeOneToOneEXT-depthClipControl-07453";
    depth_bounds_test => set_depth_bounds_test_enable,
        always ExtendedDynamicState "vkCmdSetDepthBoundsTestEnable-None-08971",
        on DepthBounds "vkCmdSetDepthBoundsTestEnable-depthBounds-10010";
    depth_bias_enable => set_depth_bias_enable;
    depth_test => set_depth_test_enable;
    depth_write => set_depth_write_enable;
    stencil_test => set_stencil_test_enable;
    primitive_restart => set_primitive_restart_enable;
    alpha_to_coverage => set_alpha_to_coverage_enable;
    logic_op_enable => set_logic_op_enable;
}

/// Defines commands that take one value of an enumeration.
macro_rules! choices {
    ($($name:ident: $type:ty => $setter:ident($ours:ident),)+) => {$(
        fn $name(commands: Commands, value: $type) -> Result {
            ours!($ours, value).map(|value| set(commands, CommandEncoder::$setter, value))
        }
    )+};
}

choices! {
    provoking_vertex: vk::ProvokingVertexModeEXT => set_provoking_vertex_mode(ProvokingVertexMode),
    polygon_mode: vk::PolygonMode => set_polygon_mode(PolygonMode),
    cull_mode: vk::CullModeFlags => set_cull_mode(CullMode),
    front_face: vk::FrontFace => set_front_face(FrontFace),
    depth_compare_op: vk::CompareOp => set_depth_compare_op(CompareOp),
    logic_op: vk::LogicOp => set_logic_op(LogicOp),
}

/// Defines commands that take a value for each of some colour attachments.
macro_rules! for_attachments {
    ($($name:ident: $type:ty => $setter:ident($convert:expr),)+) => {$(
        unsafe fn $name(commands: Commands, first: u32, count: u32, values: *const $type) -> Result {
            for (index, value) in (first..=u32::MAX).zip(slice(values, count).iter().copied().map($convert)) {
                let value: Result<_> = value;
                value.map(|value| commands.set(move |encoder| encoder.$setter(index, value)))?;
            }
            Ok(())
        }
    )+};
}

for_attachments! {
    blend_enable: vk::Bool32 => set_color_blend_enable(|on| Ok(on != vk::FALSE)),
    blend_equation: vk::ColorBlendEquationEXT => set_color_blend_equation(values::blend_equation),
    write_mask: vk::ColorComponentFlags => set_color_write_mask(|mask| Ok(values::color_components(mask))),
}

/// Defines commands that take a number for some faces.
macro_rules! for_faces {
    ($($name:ident => $setter:ident,)+) => {$(
        fn $name(commands: Commands, faces: vk::StencilFaceFlags, value: u32) -> Result {
            set(commands, |encoder, (faces, value)| encoder.$setter(faces, value), (ours!(StencilFace, faces)?, value));
            Ok(())
        }
    )+};
}

for_faces! {
    stencil_compare_mask => set_stencil_compare_mask,
    stencil_write_mask => set_stencil_write_mask,
    stencil_reference => set_stencil_reference,
}

/// Defines the commands for viewports or scissors. The library gets the new ones at once, so that it checks
/// them and knows of the call. It gets the whole list before a draw.
macro_rules! lists {
    ($($name:ident, $with_count:ident: $type:ty => $convert:ident, $setter:ident, $set_count:ident, $id:literal;)+) => {$(
        unsafe fn $name(commands: Commands, first: u32, count: u32, values: *const $type) -> Result {
            if first.saturating_add(count) as usize > VIEWPORTS {
                return Err(Error::breaks($id, format_args!("{count} from number {first} on do not fit in {VIEWPORTS}")));
            }
            let values = Vec::from_iter(slice(values, count).iter().copied().map(values::$convert));
            commands.record(move |recorder| {
                recorder.bindings.state().$name.set(first, &values);
                Ok(recorder.state().$setter(&values)?)
            });
            Ok(())
        }

        unsafe fn $with_count(commands: Commands, count: u32, values: *const $type) -> Result {
            set_part(commands, move |state| state.$set_count(count as usize));
            $name(commands, 0, count, values)
        }
    )+};
}

lists! {
    viewports, viewports_with_count: vk::Viewport =>
        viewport, set_viewports, set_viewport_count, "vkCmdSetViewport-firstViewport-01223";
    scissors, scissors_with_count: vk::Rect2D =>
        rect, set_scissors, set_scissor_count, "vkCmdSetScissor-firstScissor-00592";
}

unsafe fn vertex_input(
    commands: Commands,
    binding_count: u32,
    bindings: *const vk::VertexInputBindingDescription2EXT,
    attribute_count: u32,
    attributes: *const vk::VertexInputAttributeDescription2EXT,
) -> Result {
    let mut layout = VertexLayout::default();
    for one in slice(bindings, binding_count) {
        layout.add_binding(one.binding, one.stride, one.input_rate);
        layout.set_divisor(one.binding, one.divisor);
    }
    for one in slice(attributes, attribute_count) {
        layout.add_attribute(one.binding, one.location, one.format, one.offset)?;
    }
    commands.record(move |recorder| {
        recorder.bindings.state().set_vertex_input(&layout);
        Ok(recorder.state().set_vertex_input(&layout.bindings(layout.strides))?)
    });
    Ok(())
}

fn topology(commands: Commands, topology: vk::PrimitiveTopology) {
    let topology = ours!(PrimitiveTopology, topology);
    set(
        commands,
        CommandEncoder::set_primitive_topology,
        topology.clone().unwrap_or(PrimitiveTopology::PointList),
    );
    set_part(commands, move |state| state.unsupported_topology = topology.clone().err());
}

fn rasterizer_discard(commands: Commands, on: vk::Bool32) {
    set(commands, CommandEncoder::set_rasterizer_discard_enable, on != vk::FALSE);
    set_part(commands, move |state| state.rasterizer_discard = on != vk::FALSE);
}

fn samples(commands: Commands, samples: vk::SampleCountFlags) {
    set_part(commands, move |state| state.set_samples(samples));
}

fn line_width(commands: Commands, width: f32) {
    commands.set(move |encoder| encoder.set_line_width(values::finite(width)));
}

unsafe fn depth_clamp_range(commands: Commands, mode: clamp_control::Mode, range: *const [f32; 2]) -> Result {
    let range = clamp_control::range(mode, || range, ("vkCmdSetDepthClampRangeEXT", "09647"))?;
    commands.set(move |encoder| encoder.set_depth_clamp_range(range));
    Ok(())
}

fn depth_bounds(commands: Commands, min: f32, max: f32) {
    commands.set(move |encoder| encoder.set_depth_bounds(min, max));
}

fn depth_bias(commands: Commands, constant_factor: f32, clamp: f32, slope_factor: f32) -> Result {
    commands.enabled.require(&[(
        clamp != 0.0,
        F::DepthBiasClamp,
        "vkCmdSetDepthBias-depthBiasClamp-00790",
    )])?;
    let bias = values::depth_bias(constant_factor, clamp, slope_factor);
    commands.set(move |encoder| encoder.set_depth_bias(bias));
    Ok(())
}

unsafe fn depth_bias2(commands: Commands, info: &vk::DepthBiasInfoEXT) -> Result {
    let clamp = info.depth_bias_clamp;
    commands.enabled.require(&[(
        clamp != 0.0,
        F::DepthBiasClamp,
        "VkDepthBiasInfoEXT-depthBiasClamp-08950",
    )])?;
    let bias = values::depth_bias(info.depth_bias_constant_factor, clamp, info.depth_bias_slope_factor);
    let (representation, exact) = depth_bias_unit(info.p_next)?;
    commands.set(move |encoder| encoder.set_depth_bias2(bias, representation, exact));
    Ok(())
}

fn stencil_op(
    commands: Commands,
    faces: vk::StencilFaceFlags,
    fail: vk::StencilOp,
    pass: vk::StencilOp,
    depth_fail: vk::StencilOp,
    compare: vk::CompareOp,
) -> Result {
    let value = (ours!(StencilFace, faces)?, values::stencil_ops([fail, pass, depth_fail], compare)?);
    set(commands, |encoder, (faces, ops)| encoder.set_stencil_op(faces, ops), value);
    Ok(())
}

fn sample_mask(commands: Commands, _: vk::SampleCountFlags, &mask: &u32) {
    set(commands, CommandEncoder::set_sample_mask, mask);
}

fn blend_constants(commands: Commands, &constants: &[f32; 4]) {
    commands.set(move |encoder| encoder.set_blend_constants(constants.map(values::finite)));
}

fn alpha_to_one(_: Commands, on: vk::Bool32) -> Result {
    refuse_if_on("alpha to one", on)
}

fn line_mode(_: Commands, mode: vk::LineRasterizationModeKHR) -> Result {
    check_line_mode(mode)
}

fn line_stipple_enable(_: Commands, on: vk::Bool32) -> Result {
    refuse_if_on("stippled lines", on)
}

commands! {
    PFN_vkCmdSetDepthClampEnableEXT/2 => depth_clamp,
    PFN_vkCmdSetDepthClipEnableEXT/2 => depth_clip,
    PFN_vkCmdSetDepthClipNegativeOneToOneEXT/2 => negative_one_to_one,
    PFN_vkCmdSetDepthClampRangeEXT/3 => depth_clamp_range,
    PFN_vkCmdSetDepthBounds/3 => depth_bounds,
    PFN_vkCmdSetDepthBoundsTestEnable/2 => depth_bounds_test,
    PFN_vkCmdSetDepthBiasEnable/2 => depth_bias_enable,
    PFN_vkCmdSetDepthBias/4 => depth_bias,
    PFN_vkCmdSetDepthBias2EXT/2 => depth_bias2,
    PFN_vkCmdSetDepthTestEnable/2 => depth_test,
    PFN_vkCmdSetDepthWriteEnable/2 => depth_write,
    PFN_vkCmdSetDepthCompareOp/2 => depth_compare_op,
    PFN_vkCmdSetStencilTestEnable/2 => stencil_test,
    PFN_vkCmdSetStencilOp/6 => stencil_op,
    PFN_vkCmdSetStencilCompareMask/3 => stencil_compare_mask,
    PFN_vkCmdSetStencilWriteMask/3 => stencil_write_mask,
    PFN_vkCmdSetStencilReference/3 => stencil_reference,
    PFN_vkCmdSetVertexInputEXT/5 => vertex_input,
    PFN_vkCmdSetPrimitiveTopology/2 => topology,
    PFN_vkCmdSetPrimitiveRestartEnable/2 => primitive_restart,
    PFN_vkCmdSetProvokingVertexModeEXT/2 => provoking_vertex,
    PFN_vkCmdSetViewport/4 => viewports,
    PFN_vkCmdSetViewportWithCount/3 => viewports_with_count,
    PFN_vkCmdSetScissor/4 => scissors,
    PFN_vkCmdSetScissorWithCount/3 => scissors_with_count,
    PFN_vkCmdSetRasterizerDiscardEnable/2 => rasterizer_discard,
    PFN_vkCmdSetPolygonModeEXT/2 => polygon_mode,
    PFN_vkCmdSetCullMode/2 => cull_mode,
    PFN_vkCmdSetFrontFace/2 => front_face,
    PFN_vkCmdSetLineWidth/2 => line_width,
    PFN_vkCmdSetRasterizationSamplesEXT/2 => samples,
    PFN_vkCmdSetSampleMaskEXT/3 => sample_mask,
    PFN_vkCmdSetAlphaToCoverageEnableEXT/2 => alpha_to_coverage,
    PFN_vkCmdSetLogicOpEnableEXT/2 => logic_op_enable,
    PFN_vkCmdSetLogicOpEXT/2 => logic_op,
    PFN_vkCmdSetColorBlendEnableEXT/4 => blend_enable,
    PFN_vkCmdSetColorBlendEquationEXT/4 => blend_equation,
    PFN_vkCmdSetColorWriteMaskEXT/4 => write_mask,
    PFN_vkCmdSetBlendConstants/2 => blend_constants,
    PFN_vkCmdSetAlphaToOneEnableEXT/2 => alpha_to_one,
    PFN_vkCmdSetLineRasterizationModeEXT/2 => line_mode,
    PFN_vkCmdSetLineStippleEnableEXT/2 => line_stipple_enable,
    // These set what only an absent feature would read.
    PFN_vkCmdSetLineStippleKHR/1 => nothing,
    PFN_vkCmdSetPatchControlPointsEXT/1 => nothing,
    PFN_vkCmdSetTessellationDomainOriginEXT/1 => nothing,
}
