//! Replays a scene's commands into a command buffer, with shader objects and all state dynamic.

mod draws;
mod passes;
mod resources;

use self::draws::Bound;
use self::passes::Pass;
use self::resources::Resources;
use super::error::invalid;
use super::format::command::Command;
use super::format::state::{BlendEnable, StencilValue, WriteMask};
use super::json::BareOr;
use super::{Cause, Error, Frame, Scene};
use crate::{ColorComponents, CommandEncoder, Device, StencilFace};

pub(super) fn record(scene: &Scene, device: &Device) -> Result<Frame, Error> {
    let in_file = |cause| Error::new(&scene.path, cause);
    let mut replay = Replay {
        scene,
        resources: Resources::create(scene, device)?,
        encoder: device.begin_commands(),
        pass: Pass::Own,
        bound: Bound::default(),
    };
    replay.encoder.set_default_state();
    replay.begin(&scene.own_pass, true).map_err(in_file)?;
    for (index, command) in scene.commands.iter().enumerate() {
        replay
            .command(&command.value)
            .map_err(|cause| Error::in_command(&scene.path, index, command.line, cause))?;
    }
    replay.finish().map_err(in_file)
}

struct Replay<'a> {
    scene: &'a Scene,
    resources: Resources<'a>,
    encoder: CommandEncoder,
    pass: Pass,
    bound: Bound<'a>,
}

impl Replay<'_> {
    fn command(&mut self, command: &Command) -> Result<(), Cause> {
        let extent = self.extent();
        let (encoder, resources) = (&mut self.encoder, &self.resources);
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
            Command::SetPrimitiveTopology(topology) => encoder.set_primitive_topology(topology.into()),
            Command::SetPrimitiveRestartEnable(enable) => encoder.set_primitive_restart_enable(enable),
            Command::SetPolygonMode(mode) => encoder.set_polygon_mode(mode.into()),
            Command::SetCullMode(mode) => encoder.set_cull_mode(mode.into()),
            Command::SetFrontFace(face) => encoder.set_front_face(face.into()),

            Command::SetDepthClampEnable(enable) => encoder.set_depth_clamp_enable(enable),
            Command::SetDepthClipEnable(enable) => encoder.set_depth_clip_enable(enable),
            Command::SetDepthClipNegativeOneToOne(enable) => {
                encoder.set_depth_clip_negative_one_to_one(enable)
            }
            Command::SetDepthClampRange(range) => encoder.set_depth_clamp_range(range.into())?,
            Command::SetDepthBoundsTestEnable(enable) => encoder.set_depth_bounds_test_enable(enable),
            Command::SetDepthBounds([min, max]) => encoder.set_depth_bounds(min, max)?,
            Command::SetDepthBiasEnable(enable) => encoder.set_depth_bias_enable(enable),
            Command::SetDepthBias(ref bias) => encoder.set_depth_bias(bias.into())?,
            Command::SetDepthTestEnable(enable) => encoder.set_depth_test_enable(enable),
            Command::SetDepthWriteEnable(enable) => encoder.set_depth_write_enable(enable),
            Command::SetDepthCompareOp(op) => encoder.set_depth_compare_op(op.into()),

            Command::SetStencilTestEnable(enable) => encoder.set_stencil_test_enable(enable),
            Command::SetStencilOp(ref ops) => encoder.set_stencil_op(ops.face_mask.into(), ops.into()),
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
                self.for_attachments(None, |encoder, index| encoder.set_color_blend_enable(index, value))?;
            }
            Command::SetColorBlendEnable(BareOr::Object(BlendEnable { attachment, value })) => {
                encoder.set_color_blend_enable(attachment, value)?;
            }
            Command::SetColorBlendEquation(ref equation) => self
                .for_attachments(equation.attachment, |encoder, index| {
                    encoder.set_color_blend_equation(index, equation.into())
                })?,
            Command::SetColorWriteMask(BareOr::Bare(ref value)) => {
                let mask = components(value)?;
                self.for_attachments(None, |encoder, index| encoder.set_color_write_mask(index, mask))?;
            }
            Command::SetColorWriteMask(BareOr::Object(WriteMask { attachment, ref value })) => {
                encoder.set_color_write_mask(attachment, components(value)?)?;
            }
            Command::SetBlendConstants(constants) => encoder.set_blend_constants(constants)?,

            // Loading has given each draw its shaders.
            Command::BindShaders(_) => {}
            Command::PushConstants(ref push) => encoder.push_constants(push.offset, &push.bytes)?,
            Command::BindBuffer(ref bind) => {
                encoder.bind_buffer(
                    bind.set,
                    bind.binding,
                    resources.buffer(&bind.buffer, bind.offset, bind.range)?,
                )?;
            }
            Command::BindTexture(ref bind) => {
                encoder.bind_texture(bind.set, bind.binding, resources.sampled(&bind.texture)?)?
            }
            Command::BindSampler(ref bind) => encoder.bind_sampler(bind.set, bind.binding, bind.into())?,
            Command::SetVertexInput(ref bindings) => {
                self.set_vertex_input(bindings.iter().map(Into::into).collect())?
            }
            Command::BindVertexBuffer(ref bind) => self.bind_vertex_buffer(bind)?,
            Command::BindIndexBuffer(ref bind) => self.bind_index_buffer(bind)?,

            Command::Draw(ref draw) => self.draw(draw)?,
            Command::DrawIndexed(ref draw) => self.draw_indexed(draw)?,
            Command::DrawIndirect(ref draw) => self.draw_indirect(draw, false)?,
            Command::DrawIndexedIndirect(ref draw) => self.draw_indirect(draw, true)?,

            Command::BeginRendering(ref pass) => self.begin_named_pass(pass)?,
            Command::EndRendering => self.end_named_pass()?,
            Command::BeginQuery(query) => {
                self.ensure_pass()?;
                self.resources.queries.iter().try_for_each(|pool| self.encoder.begin_query(pool, query))?;
            }
            Command::EndQuery => encoder.end_query()?,
        }
        Ok(())
    }

    /// Sets a state of one colour attachment or, given `None`, of all that a pass can have.
    fn for_attachments(
        &mut self,
        attachment: Option<u32>,
        set: impl Fn(&mut CommandEncoder, u32) -> crate::Result<()>,
    ) -> crate::Result<()> {
        let mut indices =
            attachment.map_or(0..=crate::limits::COLOR_ATTACHMENTS as u32 - 1, |index| index..=index);
        indices.try_for_each(|index| set(&mut self.encoder, index))
    }

    fn finish(mut self) -> Result<Frame, Cause> {
        if self.pass == Pass::Own {
            self.encoder.end_rendering()?;
        }
        let (own, resources) = (&self.scene.own_pass, &self.resources);
        let result = |name| resources.target(name).map(|target| target.result().clone());
        Ok(Frame {
            commands: self.encoder.end()?,
            colors: own
                .color_attachments
                .iter()
                .map(|color| result(&color.image))
                .collect::<Result<_, _>>()?,
            depth: own.depth_attachment.as_ref().map(|depth| result(&depth.image)).transpose()?,
            queries: resources.queries.clone(),
        })
    }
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
