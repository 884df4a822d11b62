//! The lifecycle of a command buffer. Vulkan's recording and executable states are two types here,
//! so a buffer cannot be submitted while it records, nor changed while it is pending.

use std::marker::PhantomData;
use std::sync::Arc;

use super::bindings::Bindings;
use super::recording::{Command, Recording};
use super::rendering::Targets;
use super::tracker::StateTracker;
use crate::device::Device;
use crate::error::{Error, Result};
use crate::limits::PUSH_CONSTANT_BYTES;
use crate::shader::Shader;
use crate::state::StateCommand;

mod sealed {
    pub trait Sealed {}
}

/// `VkCommandBufferLevel`: [`Primary`] or [`Secondary`].
pub trait Level: sealed::Sealed {
    #[doc(hidden)]
    const IS_PRIMARY: bool;
}

/// The level of a command buffer that is submitted to the device.
#[derive(Debug)]
pub enum Primary {}

/// The level of a command buffer that a primary one executes, within a pass.
#[derive(Debug)]
pub enum Secondary {}

impl sealed::Sealed for Primary {}
impl sealed::Sealed for Secondary {}

impl Level for Primary {
    const IS_PRIMARY: bool = true;
}

impl Level for Secondary {
    const IS_PRIMARY: bool = false;
}

/// A command buffer that is recording. All state is undefined at first, as in Vulkan.
///
/// A command that breaks a rule returns an error, and so does `end`: a buffer that lacks a command
/// is never drawn.
///
/// ```
/// use zraster::{ClearAttachment, Device, Format, Rect2D, RenderingInfo};
///
/// let device = Device::new()?;
/// let depth = device.create_image(Format::D32Sfloat, 2, 1)?;
/// let copy = device.create_buffer(&[0.0_f32; 2])?;
///
/// let mut commands = device.begin_commands();
/// commands.begin_rendering(&RenderingInfo::new().clear_depth_only(&depth, 1.0))?;
/// commands.clear_attachments(&[ClearAttachment::Depth(0.25)], &[Rect2D::new(1, 1).into()])?;
/// commands.end_rendering()?;
/// commands.copy_image_to_buffer(&depth, &copy)?;
/// device.submit(&commands.end()?)?;
/// assert_eq!(copy.read::<f32>()?, [0.25, 1.0]);
/// # Ok::<(), zraster::Error>(())
/// ```
#[doc(alias = "VkCommandBuffer")]
#[derive(Debug)]
pub struct CommandEncoder<L: Level = Primary> {
    pub(super) device: Device,
    pub(super) commands: Vec<Command>,
    pub(super) bound: Bound,
    /// The pass that is open.
    pub(super) targets: Option<Arc<Targets>>,
    /// For the active query, whether it began within a pass.
    pub(super) query_in_pass: Option<bool>,
    pub(super) draw_count: u32,
    first_error: Option<Error>,
    level: PhantomData<L>,
}

/// All that a secondary buffer does not inherit, and leaves undefined behind it.
#[derive(Debug)]
pub(super) struct Bound {
    pub state: StateTracker,
    pub compute_shader: Option<Shader>,
    pub bindings: Arc<Bindings>,
    pub push_constants: [u8; PUSH_CONSTANT_BYTES],
    /// A bit for each word of `push_constants` that has been set.
    pub push_words_set: u64,
}

impl Default for Bound {
    fn default() -> Self {
        Self {
            state: StateTracker::default(),
            compute_shader: None,
            bindings: Arc::default(),
            push_constants: [0; PUSH_CONSTANT_BYTES],
            push_words_set: 0,
        }
    }
}

/// A finished secondary command buffer, for [`CommandEncoder::execute_commands`].
#[derive(Clone, Debug)]
pub struct SecondaryCommandBuffer {
    pub(super) device: Device,
    pub(super) recording: Arc<Recording>,
}

impl<L: Level> CommandEncoder<L> {
    pub(super) fn new(device: &Device) -> Self {
        Self {
            device: device.clone(),
            commands: Vec::new(),
            bound: Bound::default(),
            targets: None,
            query_in_pass: None,
            draw_count: 0,
            first_error: None,
            level: PhantomData,
        }
    }

    /// Runs a command that can be refused, and remembers a refusal for `end`.
    pub(super) fn checked(&mut self, command: impl FnOnce(&mut Self) -> Result<()>) -> Result<()> {
        command(self).inspect_err(|error| {
            self.first_error.get_or_insert_with(|| error.clone());
        })
    }

    pub(super) fn set(&mut self, command: StateCommand) {
        self.bound.state.set(&command);
        self.commands.push(Command::SetState(command));
    }

    pub(super) fn try_set(&mut self, command: StateCommand) -> Result<()> {
        self.checked(|this| command.validate(this.device.depth_limits()))?;
        self.set(command);
        Ok(())
    }

    pub(super) fn finish(self) -> Result<(Device, Arc<Recording>)> {
        match self.first_error {
            Some(error) => Err(error),
            None => Ok((self.device, Arc::new(Recording { commands: self.commands }))),
        }
    }
}

impl CommandEncoder<Secondary> {
    /// Finishes the buffer, or returns the first error that recording met.
    pub fn end(self) -> Result<SecondaryCommandBuffer> {
        self.finish().map(|(device, recording)| SecondaryCommandBuffer { device, recording })
    }
}
