//! Runs a plan: binds scratch memory, encodes the steps, submits them and reads the fault flags.

mod bind_groups;
mod encode;
mod interop;
mod queue;
mod sampled_copies;
mod statistics;
mod submit;

pub use statistics::FrameStatistics;
pub use submit::Encoded;
