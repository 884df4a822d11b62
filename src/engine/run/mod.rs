//! Runs a plan: binds scratch memory, encodes the steps, submits them and reads the fault flags.

mod bind_groups;
mod command_buffer;
mod encode;
mod engine;
mod interop;
mod prepare;
mod queue;
mod sampled_copies;
mod statistics;
mod submit;

pub use command_buffer::CommandBuffer;
pub(super) use engine::Engine;
pub use statistics::FrameStatistics;
pub use submit::Encoded;
