//! What each command calls. There is one match, with no catch-all, so that a forgotten command does not compile.

use super::Replay;
use super::state::{components, faces, for_attachments, number};
use crate::scene::error::Cause;
use crate::scene::format::command::Command;
use crate::scene::format::state::{BlendEnable, WriteMask};
use crate::scene::json::BareOr;

impl Replay<'_> {
    pub(super) fn command(&mut self, command: &Command) -> Result<(), Cause> {
        let (encoder, color_use) = (&mut self.encoder, &mut self.color_use);
        let (resources, extent) = (self.resources, self.passes.extent());
        match *command {
            Command::SetViewport(ref viewport) => encoder.set_viewport(viewport.on(extent))?,
            Command::SetViewportWithCount(ref viewports) => {
                encoder
                    .set_viewports(&Vec::from_iter(viewports.iter().map(|viewport| viewport.on(extent))))?;
            }
            Command::SetScissor(ref scissor) => encoder.set_scissor(scissor.on(extent))?,
            Command::SetScissorWithCount(ref scissors) => {
                encoder.set_scissors(&Vec::from_iter(scissors.iter().map(|scissor| scissor.on(extent))))?;
            }
            Command::SetPrimitiveTopology(topology) => encoder.set_primitive_topology(topology),
            Command::SetPrimitiveRestartEnable(enable) => encoder.set_primitive_restart_enable(enable),
            Command::SetPolygonMode(mode) => encoder.set_polygon_mode(mode),
            Command::SetCullMode(mode) => encoder.set_cull_mode(mode),
            Command::SetFrontFace(face) => encoder.set_front_face(face),
            Command::SetLineWidth(width) => encoder.set_line_width(width)?,
            Command::SetProvokingVertexMode(mode) => encoder.set_provoking_vertex_mode(mode),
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
            Command::SetDepthClipNegativeOneToOne(enable) => {
                encoder.set_depth_clip_negative_one_to_one(enable)
            }
            Command::SetDepthClampRange(range) => encoder.set_depth_clamp_range(range.into())?,
            Command::SetDepthBoundsTestEnable(enable) => encoder.set_depth_bounds_test_enable(enable),
            Command::SetDepthBounds([min, max]) => encoder.set_depth_bounds(min, max)?,
            Command::SetDepthBiasEnable(enable) => encoder.set_depth_bias_enable(enable),
            Command::SetDepthBias(ref bias) | Command::SetDepthBias2(ref bias) => {
                encoder.set_depth_bias2(bias.into(), bias.representation, bias.exact)?;
            }
            Command::SetDepthTestEnable(enable) => encoder.set_depth_test_enable(enable),
            Command::SetDepthWriteEnable(enable) => encoder.set_depth_write_enable(enable),
            Command::SetDepthCompareOp(op) => encoder.set_depth_compare_op(op),

            Command::SetStencilTestEnable(enable) => encoder.set_stencil_test_enable(enable),
            Command::SetStencilOp(ref ops) => encoder.set_stencil_op(ops.face_mask, ops.into()),
            Command::SetStencilReference(ref value) => {
                encoder.set_stencil_reference(faces(value), number(value))
            }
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
            Command::SetLogicOp(op) => encoder.set_logic_op(op),

            // Loading has given each draw its shaders.
            Command::BindShaders(_) => {}
            Command::PushConstants(ref push) => encoder.push_constants(push.offset, &push.bytes)?,
            Command::BindBuffer(ref bind) => {
                let buffer = resources.buffer(&bind.buffer, bind.offset, bind.range)?;
                encoder.bind_buffer_element(bind.set, bind.binding, bind.array_element, buffer)?;
            }
            Command::BindTexture(ref bind) => {
                encoder.bind_texture_element(
                    bind.set,
                    bind.binding,
                    bind.array_element,
                    resources.sampled(&bind.texture)?,
                )?;
            }
            Command::BindSampler(ref bind) => {
                encoder.bind_sampler_element(bind.set, bind.binding, bind.array_element, bind.into())?;
            }
            Command::BindStorageImage(ref bind) => {
                encoder.bind_storage_image(
                    bind.set,
                    bind.binding,
                    bind.array_element,
                    &resources.image(&bind.image)?,
                )?;
            }
            Command::BindInputAttachment(ref bind) => {
                let attachment = resources.target(&bind.image)?.image;
                encoder.bind_input_attachment(bind.set, bind.binding, bind.array_element, &attachment)?;
            }
            Command::BindTexelBuffer(ref bind) => {
                let buffer = resources.buffer(&bind.buffer, bind.offset, bind.range)?;
                encoder.bind_texel_buffer(
                    bind.set,
                    bind.binding,
                    bind.array_element,
                    buffer,
                    bind.format.into(),
                )?;
            }
            Command::SetVertexInput(ref bindings) => {
                self.draws().set_vertex_input(bindings.iter().map(Into::into).collect())?
            }
            Command::BindVertexBuffer(ref bind) => self.draws().bind_vertex_buffer(bind)?,
            Command::BindIndexBuffer(ref bind) => self.draws().bind_index_buffer(bind)?,

            Command::Draw(ref draw) => self.in_pass()?.draws().draw(draw)?,
            Command::DrawIndexed(ref draw) => self.in_pass()?.draws().draw_indexed(draw)?,
            Command::DrawIndirect(ref draw) => self.in_pass()?.draws().draw_indirect(draw, false)?,
            Command::DrawIndexedIndirect(ref draw) => self.in_pass()?.draws().draw_indirect(draw, true)?,

            Command::Dispatch(ref dispatch) => self.dispatch(dispatch)?,

            Command::BeginRendering(ref pass) => self.passes.begin(encoder, pass)?,
            Command::EndRendering => self.passes.end(encoder)?,
            Command::BeginQuery(query) => {
                let encoder = &mut self.in_pass()?.encoder;
                resources.queries.iter().try_for_each(|pool| encoder.begin_query(pool, query))?;
            }
            Command::EndQuery => encoder.end_query()?,
            Command::ClearAttachments(ref clear) => self.passes.clear(encoder, clear)?,
            Command::PipelineBarrier => encoder.pipeline_barrier(),

            Command::CopyBuffer(ref copy) => self.transfers()?.copy_buffer(copy)?,
            Command::FillBuffer(ref fill) => self.transfers()?.fill_buffer(fill)?,
            Command::UpdateBuffer(ref update) => self.transfers()?.update_buffer(update)?,
            Command::CopyImage(ref copy) => self.transfers()?.copy_image(copy)?,
            Command::BlitImage(ref blit) => self.transfers()?.blit_image(blit)?,
            Command::ResolveImage(ref copy) => self.transfers()?.resolve_image(copy)?,
            Command::CopyBufferToImage(ref copy) => self.transfers()?.copy_buffer_to_image(copy)?,
            Command::CopyImageToBuffer(ref copy) => self.transfers()?.copy_image_to_buffer(copy)?,
            Command::ClearColorImage(ref clear) => self.transfers()?.clear_color_image(clear)?,
            Command::ClearDepthStencilImage(ref clear) => {
                self.transfers()?.clear_depth_stencil_image(clear)?
            }
        }
        Ok(())
    }
}
