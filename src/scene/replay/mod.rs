//! Replays a scene's commands into a command buffer, with shader objects and all state dynamic.
//!
//! This module only sorts the commands. `resources` finds what they name, and `state`, `draws`, `passes` and
//! `transfers` each record one kind.

mod draws;
mod passes;
mod resources;
mod state;
mod transfers;

use self::draws::{Bound, Draws};
use self::passes::Passes;
use self::resources::Resources;
use self::state::ColorUse;
use self::transfers::Transfers;
use super::error::{Cause, Error};
use super::format::command::Command;
use super::frame::Frame;
use super::load::Loaded;
use crate::{CommandEncoder, Device};

pub(super) fn record(scene: &Loaded, device: &Device) -> Result<Frame, Error> {
    let in_file = |cause| Error::new(&scene.path, cause);
    let resources = &Resources::create(scene, device)?;
    let (encoder, passes) = (device.begin_commands(), Passes::new(scene, resources));
    let mut replay =
        Replay { scene, resources, encoder, passes, bound: Bound::default(), color_use: ColorUse::default() };
    replay.encoder.set_default_state();
    replay.passes.ensure_open(&mut replay.encoder).map_err(in_file)?;
    for (index, command) in scene.commands.iter().enumerate() {
        replay
            .command(&command.value)
            .map_err(|cause| Error::in_command(&scene.path, index, command.line, cause))?;
    }
    replay.finish().map_err(in_file)
}

struct Replay<'a> {
    scene: &'a Loaded,
    resources: &'a Resources<'a>,
    encoder: CommandEncoder,
    passes: Passes<'a>,
    bound: Bound<'a>,
    color_use: ColorUse,
}

impl<'a> Replay<'a> {
    fn command(&mut self, command: &Command) -> Result<(), Cause> {
        let (encoder, resources) = (&mut self.encoder, self.resources);
        match command {
            // Loading has given each draw its shaders.
            Command::BindShaders(_) => {}
            Command::PushConstants(push) => encoder.push_constants(push.offset, &push.bytes)?,
            Command::BindBuffer(bind) => {
                let buffer = resources.buffer(&bind.buffer, bind.offset, bind.range)?;
                encoder.bind_buffer_element(bind.set, bind.binding, bind.array_element, buffer)?;
            }
            Command::BindTexture(bind) => {
                encoder.bind_texture_element(
                    bind.set,
                    bind.binding,
                    bind.array_element,
                    resources.sampled(&bind.texture)?,
                )?;
            }
            Command::BindSampler(bind) => {
                encoder.bind_sampler_element(bind.set, bind.binding, bind.array_element, bind.into())?;
            }
            Command::BindStorageImage(bind) => {
                encoder.bind_storage_image(
                    bind.set,
                    bind.binding,
                    bind.array_element,
                    &resources.image(&bind.image)?,
                )?;
            }
            Command::BindInputAttachment(bind) => {
                let attachment = resources.target(&bind.image)?.image;
                encoder.bind_input_attachment(bind.set, bind.binding, bind.array_element, &attachment)?;
            }
            Command::BindTexelBuffer(bind) => {
                let buffer = resources.buffer(&bind.buffer, bind.offset, bind.range)?;
                encoder.bind_texel_buffer(
                    bind.set,
                    bind.binding,
                    bind.array_element,
                    buffer,
                    bind.format.into(),
                )?;
            }
            Command::SetVertexInput(bindings) => {
                self.draws().set_vertex_input(bindings.iter().map(Into::into).collect())?
            }
            Command::BindVertexBuffer(bind) => self.draws().bind_vertex_buffer(bind)?,
            Command::BindIndexBuffer(bind) => self.draws().bind_index_buffer(bind)?,

            Command::Draw(draw) => self.in_pass()?.draws().draw(draw)?,
            Command::DrawIndexed(draw) => self.in_pass()?.draws().draw_indexed(draw)?,
            Command::DrawIndirect(draw) => self.in_pass()?.draws().draw_indirect(draw, false)?,
            Command::DrawIndexedIndirect(draw) => self.in_pass()?.draws().draw_indirect(draw, true)?,

            Command::BeginRendering(pass) => self.passes.begin(encoder, pass)?,
            Command::EndRendering => self.passes.end(encoder)?,
            Command::BeginQuery(query) => {
                let encoder = &mut self.in_pass()?.encoder;
                resources.queries.iter().try_for_each(|pool| encoder.begin_query(pool, *query))?;
            }
            Command::EndQuery => encoder.end_query()?,
            Command::ClearAttachments(clear) => self.passes.clear(encoder, clear)?,
            Command::PipelineBarrier => encoder.pipeline_barrier(),

            Command::CopyBuffer(copy) => self.transfers()?.copy_buffer(copy)?,
            Command::FillBuffer(fill) => self.transfers()?.fill_buffer(fill)?,
            Command::UpdateBuffer(update) => self.transfers()?.update_buffer(update)?,
            Command::CopyImage(copy) => self.transfers()?.copy_image(copy)?,
            Command::BlitImage(blit) => self.transfers()?.blit_image(blit)?,
            Command::ResolveImage(copy) => self.transfers()?.resolve_image(copy)?,
            Command::CopyBufferToImage(copy) => self.transfers()?.copy_buffer_to_image(copy)?,
            Command::CopyImageToBuffer(copy) => self.transfers()?.copy_image_to_buffer(copy)?,
            Command::ClearColorImage(clear) => self.transfers()?.clear_color_image(clear)?,
            Command::ClearDepthStencilImage(clear) => self.transfers()?.clear_depth_stencil_image(clear)?,

            setter => state::set(encoder, &mut self.color_use, setter, self.passes.extent())?,
        }
        Ok(())
    }

    fn in_pass(&mut self) -> Result<&mut Self, Cause> {
        self.passes.ensure_open(&mut self.encoder)?;
        Ok(self)
    }

    fn draws(&mut self) -> Draws<'a, '_> {
        Draws {
            scene: self.scene,
            resources: self.resources,
            encoder: &mut self.encoder,
            bound: &mut self.bound,
            uses_color: self.color_use.has_effect(self.passes.colors()),
        }
    }

    fn transfers(&mut self) -> crate::Result<Transfers<'_>> {
        self.passes.leave_own(&mut self.encoder)?;
        Ok(Transfers { encoder: &mut self.encoder, resources: self.resources })
    }

    fn finish(mut self) -> Result<Frame, Cause> {
        self.passes.leave_own(&mut self.encoder)?;
        let (own, resources) = (&self.scene.own_pass, self.resources);
        let colors = own.color_attachments.iter().flatten().map(|color| resources.image(&color.image));
        Ok(Frame {
            commands: self.encoder.end()?,
            colors: colors.collect::<Result<_, _>>()?,
            depth: own.depth_attachment.as_ref().map(|depth| resources.image(&depth.image)).transpose()?,
            queries: resources.queries.clone(),
            images: resources.named_images(),
            buffers: resources.named_buffers(),
        })
    }
}
