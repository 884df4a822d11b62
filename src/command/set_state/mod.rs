//! The `vkCmdSet…` commands and their static forms, by stage. A setter returns a `Result` only if some value can be invalid.
//!
//! `ramp.rs` is no module: it is the scene that the examples of the depth controls include.

/// Declares setters of [`CommandEncoder`], each with its static form on [`PipelineInfo`](crate::PipelineInfo) and
/// the `StateCommand` that both make.
macro_rules! setters {
    (@run $encoder:ident $command:expr) => { $encoder.set($command) };
    (@run $encoder:ident $command:expr, $result:ty) => { $encoder.try_set($command) };
    ($(
        $(#[$meta:meta])*
        $setter:ident, $fixed:ident($($argument:ident: $type:ty),+) $(-> $result:ty)? => $command:ident $values:tt;
    )+) => {
        impl<L: crate::command::Level> crate::command::CommandEncoder<L> {$(
            $(#[$meta])*
            pub fn $setter(&mut self, $($argument: $type),+) $(-> $result)? {
                setters!(@run self crate::state::StateCommand::$command $values $(, $result)?)
            }
        )+}

        impl crate::command::PipelineInfo {$(
            #[doc = concat!(
                "The static form of [`", stringify!($setter), "`](crate::CommandEncoder::", stringify!($setter), ")."
            )]
            pub fn $fixed(self, $($argument: $type),+) -> Self {
                self.with(crate::state::StateCommand::$command $values)
            }
        )+}
    };
}

mod color;
mod depth;
mod geometry;
mod multisample;
mod stencil;

use super::encoder::{CommandEncoder, Level};
use super::recording::Command;
use crate::error::Result;
use crate::state::GraphicsState;

impl<L: Level> CommandEncoder<L> {
    /// Sets every state to an ordinary default, as shader objects need before their first draw.
    ///
    /// That is: the whole target, no vertex input, filled triangle lists, no culling, a depth test of
    /// [`Less`](crate::CompareOp::Less) that writes, and everything else off. Depth clip is the inverse of depth
    /// clamp until it is set. [`PipelineInfo`](crate::PipelineInfo) starts from the same values.
    pub fn set_default_state(&mut self) {
        for command in GraphicsState::default().commands() {
            self.set(command);
        }
    }

    /// Goes on where `other` stands: with its pipeline or shaders and its dynamic state, and with the same
    /// states undefined. Bound buffers, textures and push constants are not copied.
    pub fn copy_state_from(&mut self, other: &CommandEncoder<impl Level>) -> Result<()> {
        self.checked(|this| {
            this.device.owns(&other.device, "command buffer")?;
            this.device.allows_depths_of(&other.device, "other command buffer")?;
            let state = &other.bound.state;
            let pipeline = state.pipeline.clone().map(Command::BindPipeline);
            let bind = pipeline.or_else(|| state.program.clone().map(Command::BindShaders));
            this.bound.state = state.carried_over();
            this.commands.extend([Command::ForgetState].into_iter().chain(bind));
            Ok(())
        })
    }
}
