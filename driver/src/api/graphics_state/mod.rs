//! Reads the static state of a `VkGraphicsPipelineCreateInfo` into the library's [`PipelineInfo`].
//!
//! Vulkan ignores a member when its state is dynamic or switched off, when the rasterizer discards, or when the
//! pass lacks an attachment. It may then dangle or hold anything, so each is read only where it counts.

mod dynamic_states;
mod fragment;

use std::ffi::c_void;

use ash::vk::{self, DynamicState as D};
use zraster::{ColorComponents, DepthBiasRepresentation, DynamicState as S, PipelineInfo};

pub use self::dynamic_states::{check_features, declared};
use super::handle::optional;
use super::pointers::{chained, slice};
use crate::clamp_control;
use crate::error::{Error, Result};
use crate::object::partial_state::{COLOR_ATTACHMENTS, ListSource, StaticParts, VIEWPORTS, VertexLayout};
use crate::object::render_pass::RenderPass;
use crate::physical::enabled::{Enabled, Feature as F};

struct Reader<'a> {
    enabled: &'a Enabled,
    declared: &'a [D],
    dynamic: S,
    /// The states that the pipeline has given a value, or that it ignores because their switch is off.
    held: S,
    /// The dynamic states that a draw can do without.
    optional: S,
    parts: StaticParts,
}

/// Gives `$state` to the pipeline, unless it is dynamic. The arguments are evaluated only then, and only if
/// the condition says that a draw can use them.
macro_rules! hold {
    ($reader:ident, $pipeline:ident, $($state:ident $(if $used:expr)? => $method:ident($($argument:expr),+);)+) => {$(
        if $reader.holds(S::$state) $(&& $used)? {
            $pipeline = $pipeline.$method($($argument),+);
        }
    )+};
}
use crate::values::{self, ours};
use hold;

pub unsafe fn read(
    info: &vk::GraphicsPipelineCreateInfo,
    enabled: &Enabled,
    pipeline: PipelineInfo,
) -> Result<(PipelineInfo, StaticParts)> {
    let declared = declared(info);
    let mut reader = Reader {
        enabled,
        declared,
        dynamic: declared.iter().copied().map(dynamic_states::flag).collect::<Result<_>>()?,
        held: S::empty(),
        optional: enabled.states_without_feature(),
        parts: StaticParts::default(),
    };
    // Unlike the library's defaults, omitted state tests and writes nothing.
    let pipeline = (0..COLOR_ATTACHMENTS as u32)
        .fold(pipeline.strict().depth_test_enable(false), |pipeline, index| {
            pipeline.color_write_mask(index, ColorComponents::empty())
        });
    let pipeline = reader.all(info, pipeline)?;
    let Reader { dynamic, held, optional, parts, .. } = reader;
    // A state that the pipeline omits is not disturbed by binding it, and its setter is no override.
    Ok((pipeline.dynamic(dynamic - optional).dynamic_if_set((dynamic & optional) | !(dynamic | held)), parts))
}

impl Reader<'_> {
    fn holds(&mut self, state: S) -> bool {
        self.held |= state;
        !self.dynamic.contains(state)
    }

    /// Whether a switch is dynamic, or else on.
    fn may_be_on(&self, switch: S, value: &vk::Bool32) -> bool {
        self.dynamic.contains(switch) || *value != vk::FALSE
    }

    fn is_statically_on(&self, switch: S, value: &vk::Bool32) -> bool {
        !self.dynamic.contains(switch) && *value != vk::FALSE
    }

    unsafe fn all(
        &mut self,
        info: &vk::GraphicsPipelineCreateInfo,
        mut pipeline: PipelineInfo,
    ) -> Result<PipelineInfo> {
        if !self.declared.contains(&D::VERTEX_INPUT_EXT) {
            let layout = info
                .p_vertex_input_state
                .as_ref()
                .map(|input| vertex_layout(input, !self.dynamic.contains(S::VERTEX_INPUT)));
            let layout = layout.transpose()?.unwrap_or_default();
            hold! { self, pipeline, VERTEX_INPUT => vertex_input(&layout.bindings(layout.strides)); }
            self.parts.vertex_layout = self.dynamic.contains(S::VERTEX_INPUT).then_some(layout);
        }
        if let Some(info) = info.p_input_assembly_state.as_ref() {
            hold! { self, pipeline,
                PRIMITIVE_TOPOLOGY => primitive_topology(ours!(PrimitiveTopology, info.topology)?);
                PRIMITIVE_RESTART_ENABLE => primitive_restart_enable(info.primitive_restart_enable != 0);
            }
        }
        if let Some(info) = info.p_rasterization_state.as_ref() {
            pipeline = self.rasterization(info, pipeline)?;
        }
        if self.parts.rasterizer_discard == Some(true) {
            return Ok(pipeline);
        }
        let viewport = info.p_viewport_state.as_ref();
        pipeline = self.viewports(viewport.unwrap_or(&Default::default()), pipeline)?;
        if let Some(info) = viewport {
            pipeline = self.clip_and_clamp_control(info.p_next, pipeline)?;
        }
        if let Some(info) = info.p_multisample_state.as_ref() {
            pipeline = self.multisample(info, pipeline)?;
        } else if !self.declared.contains(&D::RASTERIZATION_SAMPLES_EXT) {
            self.parts.samples = Some(vk::SampleCountFlags::TYPE_1);
        }
        let (has_color, has_depth_or_stencil) = attachments(info)?;
        if has_depth_or_stencil && let Some(info) = info.p_depth_stencil_state.as_ref() {
            pipeline = self.depth(info, pipeline)?;
            pipeline = self.stencil(info, pipeline)?;
        }
        if has_color && let Some(info) = info.p_color_blend_state.as_ref() {
            pipeline = self.color_blend(info, pipeline)?;
        }
        Ok(pipeline)
    }

    unsafe fn rasterization(
        &mut self,
        info: &vk::PipelineRasterizationStateCreateInfo,
        mut pipeline: PipelineInfo,
    ) -> Result<PipelineInfo> {
        let clip = chained::<vk::PipelineRasterizationDepthClipStateCreateInfoEXT>(info.p_next);
        let provoking = chained::<vk::PipelineRasterizationProvokingVertexStateCreateInfoEXT>(info.p_next);
        let biases = self.may_be_on(S::DEPTH_BIAS_ENABLE, &info.depth_bias_enable);
        let clamps_bias = self.is_statically_on(S::DEPTH_BIAS_ENABLE, &info.depth_bias_enable)
            && !self.dynamic.contains(S::DEPTH_BIAS)
            && info.depth_bias_clamp != 0.0;
        self.enabled.require(&[
            (
                self.is_statically_on(S::DEPTH_CLAMP_ENABLE, &info.depth_clamp_enable),
                F::DepthClamp,
                "VkPipelineRasterizationStateCreateInfo-depthClampEnable-00782",
            ),
            (clamps_bias, F::DepthBiasClamp, "VkGraphicsPipelineCreateInfo-pDynamicStates-00754"),
        ])?;
        hold! { self, pipeline,
            RASTERIZER_DISCARD_ENABLE => rasterizer_discard_enable(
                *self.parts.rasterizer_discard.insert(info.rasterizer_discard_enable != 0)
            );
            DEPTH_CLAMP_ENABLE => depth_clamp_enable(info.depth_clamp_enable != 0);
            POLYGON_MODE => polygon_mode(ours!(PolygonMode, info.polygon_mode)?);
            CULL_MODE => cull_mode(ours!(CullMode, info.cull_mode)?);
            FRONT_FACE => front_face(ours!(FrontFace, info.front_face)?);
            LINE_WIDTH => line_width(values::finite(info.line_width));
            DEPTH_BIAS_ENABLE => depth_bias_enable(biases);
        }
        if self.holds(S::DEPTH_BIAS) && biases {
            let (constant, slope) = (info.depth_bias_constant_factor, info.depth_bias_slope_factor);
            let (representation, exact) = depth_bias_unit(info.p_next)?;
            pipeline = pipeline
                .depth_bias(values::depth_bias(constant, info.depth_bias_clamp, slope))
                .depth_bias_representation(representation, exact);
        }
        if self.holds(S::DEPTH_CLIP_ENABLE)
            && let Some(clip) = clip
        {
            if !clip.flags.is_empty() {
                let id = "VkPipelineRasterizationDepthClipStateCreateInfoEXT-flags-zerobitmask";
                return Err(Error::breaks(id, "the depth clip state has flags; they must be 0"));
            }
            pipeline = pipeline.depth_clip_enable(clip.depth_clip_enable != 0);
        }
        if self.holds(S::PROVOKING_VERTEX_MODE)
            && let Some(provoking) = provoking
        {
            pipeline =
                pipeline.provoking_vertex_mode(ours!(ProvokingVertexMode, provoking.provoking_vertex_mode)?);
        }
        if let Some(lines) = chained::<vk::PipelineRasterizationLineStateCreateInfoKHR>(info.p_next) {
            check_line_mode(lines.line_rasterization_mode)?;
            refuse_if_on("stippled lines", lines.stippled_line_enable)?;
        }
        Ok(pipeline)
    }

    fn list_source(&self, state: D, with_count: D, count: &u32, id: &str) -> Result<ListSource> {
        if self.declared.contains(&with_count) {
            return Ok(ListSource::DynamicWithCount);
        }
        let count = *count as usize;
        if count > VIEWPORTS {
            return Err(Error::breaks(
                id,
                format_args!("the count of {state:?} is {count}; the limit is {VIEWPORTS}"),
            ));
        }
        Ok(if self.declared.contains(&state) { ListSource::Dynamic(count) } else { ListSource::Static })
    }

    unsafe fn viewports(
        &mut self,
        info: &vk::PipelineViewportStateCreateInfo,
        mut pipeline: PipelineInfo,
    ) -> Result<PipelineInfo> {
        let id = "VkPipelineViewportStateCreateInfo-viewportCount-01218";
        self.parts.viewports =
            self.list_source(D::VIEWPORT, D::VIEWPORT_WITH_COUNT, &info.viewport_count, id)?;
        let id = "VkPipelineViewportStateCreateInfo-scissorCount-01219";
        self.parts.scissors = self.list_source(D::SCISSOR, D::SCISSOR_WITH_COUNT, &info.scissor_count, id)?;
        let viewports = || slice(info.p_viewports, info.viewport_count).iter().copied();
        let scissors = || slice(info.p_scissors, info.scissor_count).iter().copied();
        hold! { self, pipeline,
            VIEWPORT => viewports(&Vec::from_iter(viewports().map(values::viewport)));
            SCISSOR => scissors(&Vec::from_iter(scissors().map(values::rect)));
        }
        Ok(pipeline)
    }

    unsafe fn clip_and_clamp_control(
        &mut self,
        chain: *const c_void,
        mut pipeline: PipelineInfo,
    ) -> Result<PipelineInfo> {
        if self.holds(S::DEPTH_CLIP_NEGATIVE_ONE_TO_ONE)
            && let Some(control) = chained::<vk::PipelineViewportDepthClipControlCreateInfoEXT>(chain)
        {
            let id = "VkPipelineViewportDepthClipControlCreateInfoEXT-negativeOneToOne-06470";
            self.enabled.require(&[(control.negative_one_to_one != 0, F::DepthClipControl, id)])?;
            pipeline = pipeline.depth_clip_negative_one_to_one(control.negative_one_to_one != 0);
        }
        if self.holds(S::DEPTH_CLAMP_RANGE)
            && let Some(control) = chained::<clamp_control::CreateInfo>(chain)
        {
            let rule = ("VkPipelineViewportDepthClampControlCreateInfoEXT", "09646");
            pipeline =
                pipeline.depth_clamp_range(clamp_control::range(control.mode, || control.range, rule)?);
        }
        Ok(pipeline)
    }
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
    let Some(pass) = chained::<vk::PipelineRenderingCreateInfo>(info.p_next) else {
        return Ok((false, false));
    };
    let formats = [pass.depth_attachment_format, pass.stencil_attachment_format];
    let colors = slice(pass.p_color_attachment_formats, pass.color_attachment_count);
    let has_color = colors.iter().any(|format| *format != vk::Format::UNDEFINED);
    Ok((has_color, formats != [vk::Format::UNDEFINED; 2]))
}

unsafe fn vertex_layout(
    info: &vk::PipelineVertexInputStateCreateInfo,
    has_strides: bool,
) -> Result<VertexLayout> {
    let mut layout = VertexLayout::default();
    for one in slice(info.p_vertex_binding_descriptions, info.vertex_binding_description_count) {
        layout.add_binding(one.binding, if has_strides { one.stride } else { 0 }, one.input_rate);
    }
    if let Some(divisors) = chained::<vk::PipelineVertexInputDivisorStateCreateInfoKHR>(info.p_next) {
        for one in slice(divisors.p_vertex_binding_divisors, divisors.vertex_binding_divisor_count) {
            layout.set_divisor(one.binding, one.divisor);
        }
    }
    for one in slice(info.p_vertex_attribute_descriptions, info.vertex_attribute_description_count) {
        layout.add_attribute(one.binding, one.location, one.format, one.offset)?;
    }
    Ok(layout)
}

pub unsafe fn depth_bias_unit(chain: *const c_void) -> Result<(DepthBiasRepresentation, bool)> {
    let unit = chained::<vk::DepthBiasRepresentationInfoEXT>(chain).copied().unwrap_or_default();
    Ok((ours!(DepthBiasRepresentation, unit.depth_bias_representation)?, unit.depth_bias_exact != 0))
}

pub fn check_line_mode(mode: vk::LineRasterizationModeKHR) -> Result {
    match mode {
        vk::LineRasterizationModeKHR::DEFAULT | vk::LineRasterizationModeKHR::BRESENHAM => Ok(()),
        other => Err(values::unsupported(other)),
    }
}

pub fn refuse_if_on(what: &str, switch: vk::Bool32) -> Result {
    if switch == vk::FALSE { Ok(()) } else { Err(Error::unsupported(what)) }
}
