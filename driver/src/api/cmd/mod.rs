//! The `vkCmd…` commands that bind, set state, draw and transfer. Each copies its arguments into a closure.

pub mod bind;
pub mod draw;
pub mod state;
pub mod transfer;

use super::handle::Handle;
use crate::record::CommandBuffer;

pub type Commands<'a> = &'a Handle<CommandBuffer>;
