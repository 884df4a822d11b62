//! From a Vulkan command buffer to a [`Program`].
//!
//! A `vkCmd…` call only keeps a [`Command`]. When a primary buffer ends, its commands, and those of the
//! secondary buffers that it executes, run on a [`Recorder`], which calls zraster's encoder. So every error of
//! recording is returned when the primary buffer ends, and a second submission needs no translation.
//!
//! Most buffers become one [`Step`]. A new step begins where the host must act in between: at a timestamp, at a
//! copy of query results, after a write to memory that two resources share, and where a pass has to be begun
//! again within a query.

mod bindings;
mod command_buffer;
mod pass;
mod program;
mod query;

use std::mem::replace;
use std::sync::Arc;

use zraster::{BufferSlice, CommandEncoder};

use self::bindings::Bindings;
use self::command_buffer::Command;
pub use self::command_buffer::CommandBuffer;
pub use self::program::Program;
use self::program::Step;
use self::query::Queries;
use crate::error::Result;
use crate::object::buffer::BufferRange;
use crate::object::image::Image;
use crate::object::pipeline::Pipeline;
use crate::object::render_pass::{RenderPassInstance, Rendering};
use crate::physical::enabled::Enabled;

pub struct Recorder {
    device: zraster::Device,
    enabled: Arc<Enabled>,
    steps: Vec<Step>,
    /// The step that is being recorded, and its encoder once it needs one.
    step: Step,
    encoder: Option<CommandEncoder>,
    /// The encoder that comes next. While there is no other, it holds the pipeline and the dynamic state.
    next_encoder: CommandEncoder,
    pub bindings: Bindings,
    pass: Option<Rendering>,
    /// The samples in a pixel, if the open pass has no attachment to say so.
    samples_without_attachments: Option<zraster::SampleCount>,
    /// The render pass, and the index of its open subpass.
    render_pass: Option<(Arc<RenderPassInstance>, usize)>,
    query: Option<Queries>,
    /// Whether `query` began within the open pass.
    query_in_pass: bool,
}

impl Recorder {
    fn translate(device: &zraster::Device, enabled: &Arc<Enabled>, commands: &[Command]) -> Result<Program> {
        let mut recorder = Self {
            device: device.clone(),
            enabled: enabled.clone(),
            steps: Vec::new(),
            step: Step::default(),
            encoder: None,
            next_encoder: device.begin_commands(),
            bindings: Bindings::default(),
            pass: None,
            samples_without_attachments: None,
            render_pass: None,
            query: None,
            query_in_pass: false,
        };
        recorder.execute(commands)?;
        recorder.end_step()?;
        Ok(Program { device: recorder.device, steps: recorder.steps })
    }

    fn execute(&mut self, commands: &[Command]) -> Result {
        commands.iter().try_for_each(|command| command(self))
    }

    /// A secondary buffer inherits no pipeline and no dynamic state, and leaves none behind.
    pub fn execute_secondary(&mut self, commands: &[Command]) -> Result {
        self.forget_state()?;
        self.execute(commands)?;
        self.forget_state()
    }

    fn forget_state(&mut self) -> Result {
        self.bindings.forget_shaders_and_state();
        let blank = self.device.begin_commands();
        Ok(self.state().copy_state_from(&blank)?)
    }

    pub fn encoder(&mut self) -> &mut CommandEncoder {
        self.encoder.get_or_insert_with(|| replace(&mut self.next_encoder, self.device.begin_commands()))
    }

    /// The encoder to give state to. Unlike [`Self::encoder`], this gives the step no work to submit.
    pub fn state(&mut self) -> &mut CommandEncoder {
        self.encoder.as_mut().unwrap_or(&mut self.next_encoder)
    }

    pub fn bind_pipeline(&mut self, pipeline: &Pipeline) -> Result {
        self.bindings.bind_pipeline(pipeline);
        if let Pipeline::Graphics(graphics) = pipeline {
            self.state().bind_pipeline(&graphics.raw)?;
        }
        Ok(())
    }

    /// The encoder, with all that is bound for compute given to it.
    pub fn ready_to_dispatch(&mut self) -> Result<&mut CommandEncoder> {
        let encoder =
            self.encoder.get_or_insert_with(|| replace(&mut self.next_encoder, self.device.begin_commands()));
        self.bindings.apply_for_dispatch(&self.device, encoder, &mut self.step)?;
        Ok(encoder)
    }

    pub fn reads(&mut self, range: &BufferRange) -> BufferSlice {
        self.step.uses_buffer(range, false)
    }

    pub fn writes(&mut self, range: &BufferRange) -> BufferSlice {
        self.step.uses_buffer(range, true)
    }

    pub fn reads_image(&mut self, image: &Image) -> &mut Self {
        self.step.uses_image(image, false);
        self
    }

    /// The encoder, for a transfer to `image`.
    pub fn writes_image(&mut self, image: &Image) -> &mut CommandEncoder {
        self.step.uses_image(image, true);
        self.encoder()
    }

    /// Runs `action` on the host, once the device has done the rest of this step.
    pub fn afterwards(&mut self, action: impl Fn() -> Result + Send + Sync + 'static) {
        self.step.afterwards.push(Box::new(action));
    }

    /// zraster orders passes and transfers by itself, unless two resources share their memory.
    pub fn barrier(&mut self) -> Result {
        if self.pass.is_some() {
            self.encoder().pipeline_barrier();
        } else if self.step.writes_aliased_memory() {
            self.end_step()?;
        }
        Ok(())
    }

    /// Must be called outside a pass. A query that is active goes on in the next step.
    fn end_step(&mut self) -> Result {
        self.pause_query()?;
        let mut step = std::mem::take(&mut self.step);
        if let Some(encoder) = self.encoder.take() {
            self.next_encoder.copy_state_from(&encoder)?;
            step.commands = Some(encoder.end()?);
        }
        self.steps.push(step);
        self.bindings.forget_encoder();
        self.resume_query()
    }
}
