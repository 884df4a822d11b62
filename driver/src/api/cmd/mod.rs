//! The `vkCmd…` commands that bind, set state, draw and transfer. Each copies its arguments into a closure.

pub mod bind;
pub mod draw;
pub mod state;
pub mod transfer;

use super::handle::Handle;
use crate::error::{Error, Result};
use crate::record::CommandBuffer;

pub type Commands<'a> = &'a Handle<CommandBuffer>;

/// For a command of a feature that is not advertised. It returns nothing to the program, so the command buffer
/// fails when it ends.
pub fn refuse(commands: Commands) -> Result {
    commands.record(|_| Err(Error::unsupported("a command in this buffer, which an earlier line names")));
    Err(Error::unsupported("this command"))
}
