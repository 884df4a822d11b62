//! Runs a plan: binds scratch memory, encodes the steps, submits them and reads the fault flags.

mod bind_groups;
mod encode;
mod interop;
mod plans;
mod prepare;
mod queue;
mod sampled_copies;
mod statistics;
mod submit;

pub(super) use plans::tiers_to_explain;
pub(super) use prepare::compile_plan;
pub use statistics::FrameStatistics;
pub use submit::Encoded;
