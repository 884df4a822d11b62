//! What a finished command buffer holds.

use std::sync::Arc;

use super::bindings::Bindings;
use super::pipeline::{Pipeline, Program};
use super::rendering::Targets;
use super::tracker::Defined;
use super::transfer_info::Transfer;
use crate::limits::PUSH_CONSTANT_BYTES;
use crate::resource::{BufferSlice, QueryPool};
use crate::state::{GraphicsState, StateCommand};

/// Valid commands, in order, with those of secondary buffers spliced in.
#[derive(Debug, Default)]
pub(crate) struct Recording {
    pub commands: Vec<Command>,
}

/// The engine reads each draw's resolved state and skips the binds and setters. They are kept for
/// the native back end, which hands them to the driver and so checks how we resolve them.
#[derive(Clone, Debug)]
#[cfg_attr(not(feature = "native"), expect(dead_code))]
pub(crate) enum Command {
    BeginRendering(Arc<Targets>),
    EndRendering,
    BindPipeline(Pipeline),
    BindShaders(Program),
    SetState(StateCommand),
    /// Stands before and after the commands of a secondary buffer, where all state becomes undefined.
    ForgetState,
    /// Resets the query too.
    BeginQuery(QueryPool, u32),
    EndQuery,
    Draw(Arc<Draw>),
    Transfer(Arc<Transfer>),
}

/// A draw command, with everything that was in force when it was recorded.
#[derive(Debug)]
pub(crate) struct Draw {
    pub program: Program,
    pub state: Arc<GraphicsState>,
    /// Kept because a secondary buffer learns its attachments only when it is executed.
    pub(super) defined: Defined,
    pub bindings: Arc<Bindings>,
    pub push_constants: [u8; PUSH_CONSTANT_BYTES],
    pub indexed: bool,
    pub kind: DrawKind,
}

impl Draw {
    /// Whether an index can restart a primitive.
    pub fn restarts(&self) -> bool {
        self.indexed && self.state.primitive_restart_enable
    }
}

#[derive(Debug)]
pub(crate) enum DrawKind {
    Direct(DrawCounts),
    /// `count` of `VkDrawIndirectCommand` or `VkDrawIndexedIndirectCommand`, `stride` bytes apart.
    Indirect {
        buffer: BufferSlice,
        count: u32,
        stride: u32,
    },
}

/// An element is an index in an indexed draw, and a vertex in any other.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct DrawCounts {
    pub first_element: u32,
    pub element_count: u32,
    pub vertex_offset: i32,
    pub first_instance: u32,
    pub instance_count: u32,
}
