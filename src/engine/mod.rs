//! Runs a recording as compute passes.
#![allow(dead_code, missing_docs)]
use crate::{CommandBuffer, Device, Error, Result};

#[derive(Default)]
pub(crate) struct Engine {}

#[derive(Debug)]
pub(crate) struct Plan {}

impl Device {
    /// Runs a command buffer, and waits until it is done.
    pub fn submit(&self, _commands: &CommandBuffer) -> Result<()> {
        Err(Error::Unsupported("submitting".into()))
    }
}
