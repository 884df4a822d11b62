//! Recording: the lifecycle of a command buffer, static against dynamic state, and valid usage.
//!
//! Every rule is checked here, when a command is recorded, so the engine and the native back end
//! can trust a [`Recording`]. Nothing here knows of kernels or tiles, and a pass is always a render pass.

mod bind;
mod bindings;
mod create;
mod descriptor_rules;
mod dispatch;
mod draw;
mod draw_rules;
mod encoder;
mod pipeline;
mod pipeline_info;
mod primary;
mod recording;
mod rendering;
mod set_state;
mod tracker;
mod transfer;
mod transfer_info;

pub use bindings::Sampled;
pub use encoder::{CommandEncoder, Level, Primary, Secondary, SecondaryCommandBuffer};
pub use pipeline::Pipeline;
pub use pipeline_info::PipelineInfo;
pub use rendering::{ClearColor, LoadOp, RenderingInfo};
pub use transfer_info::{BufferTexels, ClearAttachment, ClearRect, ImageRegion};

#[cfg(feature = "native")]
pub(crate) use bindings::BoundShaders;
pub(crate) use bindings::{Bindings, Descriptor, IndexBuffer};
pub(crate) use pipeline::Program;
pub(crate) use recording::{Command, Dispatch, Draw, DrawCounts, DrawKind, GroupCounts, Recording};
pub(crate) use rendering::Targets;
pub(crate) use transfer_info::{ClearValue, Transfer};
