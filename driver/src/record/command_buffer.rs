//! `VkCommandBuffer`.

use std::fmt::Display;
use std::mem::take;
use std::sync::{Arc, Mutex};

use zraster::CommandEncoder;

use super::{Program, Recorder};
use crate::error::{Error, Result};
use crate::lock;
use crate::physical::enabled::Enabled;

/// One `vkCmd…` call, with its own copy of the arguments.
pub type Command = Box<dyn Fn(&mut Recorder) -> Result + Send + Sync>;

pub struct CommandBuffer {
    device: zraster::Device,
    pub enabled: Arc<Enabled>,
    is_primary: bool,
    contents: Mutex<Contents>,
}

#[derive(Default)]
struct Contents {
    is_recording: bool,
    recording: Vec<Command>,
    /// The first error of a `vkCmd…` call, which had no way to return it.
    error: Option<Error>,
    primary: Option<Arc<Program>>,
    secondary: Option<Arc<[Command]>>,
}

impl CommandBuffer {
    pub fn new(device: &zraster::Device, enabled: &Arc<Enabled>, is_primary: bool) -> Self {
        Self { device: device.clone(), enabled: enabled.clone(), is_primary, contents: Mutex::default() }
    }

    pub fn reset(&self) {
        *lock(&self.contents) = Contents::default();
    }

    /// A command that came too early still fails the recording that it was meant for.
    pub fn begin(&self) {
        let mut contents = lock(&self.contents);
        let is_initial = !contents.is_recording && contents.primary.is_none() && contents.secondary.is_none();
        let error = contents.error.take().filter(|_| is_initial);
        *contents = Contents { is_recording: true, error, ..Contents::default() };
    }

    pub fn check_recording(&self, command: &str) -> Result {
        self.require_recording(format_args!("{command}-commandBuffer-recording"))
    }

    fn require_recording(&self, id: impl Display) -> Result {
        let not_recording =
            || Error::breaks(id, "the command buffer is not recording; call vkBeginCommandBuffer");
        lock(&self.contents).is_recording.then_some(()).ok_or_else(not_recording)
    }

    /// Keeps the error of a `vkCmd…` call for the next call that can return one.
    pub fn fail(&self, command: &str, error: &Error) {
        let named = || Error::new(error.code, format_args!("{command} failed: {}", error.message));
        lock(&self.contents).error.get_or_insert_with(named);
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

    /// Records a call of one of the library's setters.
    pub fn set(&self, setter: impl Fn(&mut CommandEncoder) -> zraster::Result<()> + Send + Sync + 'static) {
        self.record(move |recorder| Ok(setter(recorder.state())?));
    }

    pub fn end(&self) -> Result {
        self.require_recording("vkEndCommandBuffer-commandBuffer-00059")?;
        let Contents { recording, error, .. } = take(&mut *lock(&self.contents));
        error.map_or(Ok(()), Err)?;
        if self.is_primary {
            let program = Recorder::translate(&self.device, &self.enabled, &recording)?;
            lock(&self.contents).primary = Some(Arc::new(program));
        } else {
            lock(&self.contents).secondary = Some(recording.into());
        }
        Ok(())
    }

    pub fn program(&self) -> Result<Arc<Program>> {
        let contents = lock(&self.contents);
        contents.error.clone().map_or(Ok(()), Err)?;
        contents.primary.clone().ok_or_else(|| not_ended("primary"))
    }

    pub fn secondary_commands(&self) -> Result<Arc<[Command]>> {
        let contents = lock(&self.contents);
        contents.error.clone().map_or(Ok(()), Err)?;
        contents.secondary.clone().ok_or_else(|| not_ended("secondary"))
    }
}

fn not_ended(level: &str) -> Error {
    Error::invalid(format_args!("this needs a {level} command buffer that vkEndCommandBuffer has accepted"))
}
