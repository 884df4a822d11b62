//! `VkCommandBuffer`.

use std::mem::take;
use std::sync::{Arc, Mutex};

use super::{Program, Recorder};
use crate::error::{Error, Result};
use crate::lock;
use crate::object::state::State;

/// One `vkCmd…` call, with its own copy of the arguments.
pub type Command = Box<dyn Fn(&mut Recorder) -> Result + Send + Sync>;

pub struct CommandBuffer {
    device: zraster::Device,
    is_primary: bool,
    contents: Mutex<Contents>,
}

#[derive(Default)]
struct Contents {
    recording: Vec<Command>,
    primary: Option<Arc<Program>>,
    secondary: Option<Arc<[Command]>>,
}

impl CommandBuffer {
    pub fn new(device: &zraster::Device, is_primary: bool) -> Self {
        Self { device: device.clone(), is_primary, contents: Mutex::default() }
    }

    pub fn reset(&self) {
        *lock(&self.contents) = Contents::default();
    }

    pub fn record(&self, command: impl Fn(&mut Recorder) -> Result + Send + Sync + 'static) {
        lock(&self.contents).recording.push(Box::new(command));
    }

    /// Records something for the host to do, once the device has done the commands before it.
    pub fn record_on_host(&self, action: impl Fn() -> Result + Clone + Send + Sync + 'static) {
        self.record(move |recorder| {
            recorder.afterwards(action.clone());
            Ok(())
        });
    }

    /// Records a change of dynamic state.
    pub fn set(&self, change: impl Fn(&mut State) + Send + Sync + 'static) {
        self.record(move |recorder| {
            change(recorder.bindings.state());
            Ok(())
        });
    }

    pub fn end(&self) -> Result {
        let commands = take(&mut lock(&self.contents).recording);
        if self.is_primary {
            let program = Recorder::translate(&self.device, &commands)?;
            lock(&self.contents).primary = Some(Arc::new(program));
        } else {
            lock(&self.contents).secondary = Some(commands.into());
        }
        Ok(())
    }

    pub fn program(&self) -> Result<Arc<Program>> {
        lock(&self.contents).primary.clone().ok_or_else(|| not_ended("primary"))
    }

    pub fn secondary_commands(&self) -> Result<Arc<[Command]>> {
        lock(&self.contents).secondary.clone().ok_or_else(|| not_ended("secondary"))
    }
}

fn not_ended(level: &str) -> Error {
    Error::invalid(format_args!("this needs a {level} command buffer that vkEndCommandBuffer has accepted"))
}
