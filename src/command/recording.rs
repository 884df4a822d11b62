//! What a finished command buffer holds.

use std::sync::Arc;

use super::bindings::{Bindings, BoundShaders};
use super::pipeline::{Pipeline, Program};
use super::rendering::Targets;
use super::tracker::Defined;
use super::transfer_info::Transfer;
use crate::limits::PUSH_CONSTANT_BYTES;
use crate::resource::{BufferSlice, QueryPool};
use crate::shader::Shader;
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
    /// Only outside a pass.
    Dispatch(Arc<Dispatch>),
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
    pub fn bound_shaders(&self) -> BoundShaders<'_> {
        BoundShaders {
            shaders: [Some(&self.program.vertex), self.program.fragment.as_ref()],
            bindings: &self.bindings,
        }
    }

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

/// A dispatch command, with everything that was in force when it was recorded.
#[derive(Debug)]
pub(crate) struct Dispatch {
    pub shader: Shader,
    pub bindings: Arc<Bindings>,
    pub push_constants: [u8; PUSH_CONSTANT_BYTES],
    pub base: [u32; 3],
    pub counts: GroupCounts,
}

impl Dispatch {
    pub fn bound_shaders(&self) -> BoundShaders<'_> {
        BoundShaders { shaders: [Some(&self.shader), None], bindings: &self.bindings }
    }
}

/// The workgroups along each axis.
#[derive(Debug)]
pub(crate) enum GroupCounts {
    Direct([u32; 3]),
    /// One `VkDispatchIndirectCommand`.
    Indirect(BufferSlice),
}
