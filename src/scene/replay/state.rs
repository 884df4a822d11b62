//! Records the `set_…` commands.

use crate::limits::COLOR_ATTACHMENTS;
use crate::scene::error::{Cause, invalid};
use crate::scene::format::command::Command;
use crate::scene::format::state::{BlendEnable, StencilValue, WriteMask};
use crate::scene::json::BareOr;
use crate::{ColorComponents, CommandEncoder, Format, StencilFace};

/// The state that decides whether a draw needs the built-in fragment shader, which only gives a colour.
#[derive(Default)]
pub(super) struct ColorUse {
    is_masked: [bool; COLOR_ATTACHMENTS],
    rasterizer_discard: bool,
    alpha_to_coverage: bool,
}

impl ColorUse {
    pub fn has_effect(&self, attachments: &[Option<Format>]) -> bool {
        let is_stored =
            attachments.iter().zip(self.is_masked).any(|(color, masked)| color.is_some() && !masked);
        !self.rasterizer_discard && (is_stored || self.alpha_to_coverage)
    }
}

/// Does nothing for a command that sets no state. `extent` is that of the open pass.
pub(super) fn set(
    encoder: &mut CommandEncoder,
    color_use: &mut ColorUse,
    command: &Command,
    extent: [u32; 2],
) -> Result<(), Cause> {
    match *command {
        Command::SetViewport(ref viewport) => encoder.set_viewport(viewport.on(extent))?,
        Command::SetViewportWithCount(ref viewports) => {
            encoder.set_viewports(&Vec::from_iter(viewports.iter().map(|viewport| viewport.on(extent))))?;
        }
        Command::SetScissor(ref scissor) => encoder.set_scissor(scissor.on(extent))?,
        Command::SetScissorWithCount(ref scissors) => {
            encoder.set_scissors(&Vec::from_iter(scissors.iter().map(|scissor| scissor.on(extent))))?;
        }
        Command::SetPrimitiveTopology(topology) => encoder.set_primitive_topology(topology.into()),
        Command::SetPrimitiveRestartEnable(enable) => encoder.set_primitive_restart_enable(enable),
        Command::SetPolygonMode(mode) => encoder.set_polygon_mode(mode.into()),
        Command::SetCullMode(mode) => encoder.set_cull_mode(mode.into()),
        Command::SetFrontFace(face) => encoder.set_front_face(face.into()),
        Command::SetLineWidth(width) => encoder.set_line_width(width)?,
        Command::SetProvokingVertexMode(mode) => encoder.set_provoking_vertex_mode(mode.into()),
        Command::SetRasterizerDiscardEnable(enable) => {
            encoder.set_rasterizer_discard_enable(enable);
            color_use.rasterizer_discard = enable;
        }

        Command::SetSampleMask(mask) => encoder.set_sample_mask(mask),
        Command::SetAlphaToCoverageEnable(enable) => {
            encoder.set_alpha_to_coverage_enable(enable);
            color_use.alpha_to_coverage = enable;
        }
        Command::SetSampleShadingEnable(enable) => encoder.set_sample_shading_enable(enable),
        Command::SetMinSampleShading(share) => encoder.set_min_sample_shading(share)?,

        Command::SetDepthClampEnable(enable) => encoder.set_depth_clamp_enable(enable),
        Command::SetDepthClipEnable(enable) => encoder.set_depth_clip_enable(enable),
        Command::SetDepthClipNegativeOneToOne(enable) => encoder.set_depth_clip_negative_one_to_one(enable),
        Command::SetDepthClampRange(range) => encoder.set_depth_clamp_range(range.into())?,
        Command::SetDepthBoundsTestEnable(enable) => encoder.set_depth_bounds_test_enable(enable),
        Command::SetDepthBounds([min, max]) => encoder.set_depth_bounds(min, max)?,
        Command::SetDepthBiasEnable(enable) => encoder.set_depth_bias_enable(enable),
        Command::SetDepthBias(ref bias) | Command::SetDepthBias2(ref bias) => {
            encoder.set_depth_bias2(bias.into(), bias.representation.into(), bias.exact)?;
        }
        Command::SetDepthTestEnable(enable) => encoder.set_depth_test_enable(enable),
        Command::SetDepthWriteEnable(enable) => encoder.set_depth_write_enable(enable),
        Command::SetDepthCompareOp(op) => encoder.set_depth_compare_op(op.into()),

        Command::SetStencilTestEnable(enable) => encoder.set_stencil_test_enable(enable),
        Command::SetStencilOp(ref ops) => encoder.set_stencil_op(ops.face_mask.into(), ops.into()),
        Command::SetStencilReference(ref value) => encoder.set_stencil_reference(faces(value), number(value)),
        Command::SetStencilCompareMask(ref value) => {
            encoder.set_stencil_compare_mask(faces(value), number(value))
        }
        Command::SetStencilWriteMask(ref value) => {
            encoder.set_stencil_write_mask(faces(value), number(value))
        }

        Command::SetColorBlendEnable(BareOr::Bare(value)) => {
            for_attachments(None, |index| encoder.set_color_blend_enable(index, value))?;
        }
        Command::SetColorBlendEnable(BareOr::Object(BlendEnable { attachment, value })) => {
            encoder.set_color_blend_enable(attachment, value)?;
        }
        Command::SetColorBlendEquation(ref equation) => for_attachments(equation.attachment, |index| {
            encoder.set_color_blend_equation(index, equation.into())
        })?,
        Command::SetColorWriteMask(BareOr::Bare(ref value)) => {
            let mask = components(value)?;
            for_attachments(None, |index| encoder.set_color_write_mask(index, mask))?;
            color_use.is_masked.fill(mask.is_empty());
        }
        Command::SetColorWriteMask(BareOr::Object(WriteMask { attachment, ref value })) => {
            encoder.set_color_write_mask(attachment, components(value)?)?;
            color_use.is_masked[attachment as usize] = value.is_empty();
        }
        Command::SetBlendConstants(constants) => encoder.set_blend_constants(constants)?,
        Command::SetLogicOpEnable(enable) => encoder.set_logic_op_enable(enable),
        Command::SetLogicOp(op) => encoder.set_logic_op(op.into()),

        _ => {}
    }
    Ok(())
}

/// Sets a state of one colour attachment or, given `None`, of all that a pass can have.
fn for_attachments(attachment: Option<u32>, set: impl FnMut(u32) -> crate::Result<()>) -> crate::Result<()> {
    attachment.map_or(0..=COLOR_ATTACHMENTS as u32 - 1, |index| index..=index).try_for_each(set)
}

fn faces(value: &BareOr<u32, StencilValue>) -> StencilFace {
    match value {
        BareOr::Bare(_) => StencilFace::FrontAndBack,
        BareOr::Object(value) => value.face_mask.into(),
    }
}

fn number(value: &BareOr<u32, StencilValue>) -> u32 {
    let (BareOr::Bare(value) | BareOr::Object(StencilValue { value, .. })) = value;
    *value
}

fn components(letters: &str) -> Result<ColorComponents, Cause> {
    let component = |letter: char| match ColorComponents::from_name(&letter.to_uppercase().to_string()) {
        Some(component) => Ok(component),
        None => invalid!("`{letter}` is not a channel; a write mask is made of r, g, b and a"),
    };
    letters.chars().map(component).collect()
}
