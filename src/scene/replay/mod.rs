//! Replays a scene's commands into a command buffer, with shader objects and all state dynamic.
//!
//! `command` sorts the commands, and hands on those that take more than a call. `resources` finds what they name,
//! and `draws`, `passes` and `transfers` each record one kind.

mod command;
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
use super::error::{Cause, Error, invalid};
use super::format::draw::Dispatch;
use super::frame::Frame;
use super::load::Loaded;
use crate::{CommandEncoder, Device};

pub(super) fn record(scene: &Loaded, device: &Device) -> Result<Frame, Error> {
    let in_file = |cause| Error::new(&scene.path, cause);
    let resources = &Resources::create(scene, device)?;
    let (encoder, passes) = (device.begin_commands(), Passes::new(scene, resources));
    let mut replay = Replay {
        scene,
        resources,
        encoder,
        passes,
        bound: Bound::default(),
        color_use: ColorUse::default(),
        dispatches: 0,
    };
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
    /// How many have been recorded.
    dispatches: usize,
}

impl<'a> Replay<'a> {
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

    fn dispatch(&mut self, dispatch: &Dispatch) -> Result<(), Cause> {
        self.passes.leave_own(&mut self.encoder)?;
        self.encoder.bind_compute_shader(&self.scene.compute_shaders[self.dispatches])?;
        self.dispatches += 1;
        Ok(match *dispatch {
            Dispatch { group_count: Some(counts), base_group, buffer: None, offset: None, .. } => {
                self.encoder.dispatch_base(base_group.unwrap_or_default(), counts)
            }
            Dispatch { group_count: None, base_group: None, buffer: Some(ref name), offset, .. } => {
                self.encoder.dispatch_indirect(self.resources.buffer(name, offset.unwrap_or(0), None)?)
            }
            _ => invalid!("give either `group_count`, with any `base_group`, or `buffer`, with any `offset`"),
        }?)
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
