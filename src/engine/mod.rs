//! Runs a recording as compute passes.
//!
//! The first submission of a command buffer makes its [`Plan`]: draws are cut into batches that fit
//! the scratch budget, kernels are compiled, and tables are uploaded. A submission then only binds
//! and encodes the plan's steps. docs/architecture.md describes the passes.

mod batch;
mod batch_steps;
mod draw_row;
mod draw_table;
mod encode;
mod explain;
mod explanation;
mod fragment_path;
mod groups;
mod inputs;
mod interop;
mod kernel;
mod kernel_key;
mod layout;
mod memory;
mod plan;
mod prepare;
mod scratch;
mod shape;
mod source;
mod statistics;
mod step;
mod submit;
mod transfer;
#[cfg(test)]
mod translation_tests;

use std::sync::{Mutex, MutexGuard, OnceLock, PoisonError};

pub use explanation::{ClampSource, DepthTrace, Explanation, Fragment, Outcome};
pub use statistics::{FrameStatistics, Stage};
pub use submit::Encoded;

pub(crate) use plan::Plan;

/// What the command buffers of one device share.
#[derive(Default)]
pub(crate) struct Engine {
    kernels: Mutex<kernel::Cache>,
    scratch: Mutex<Option<scratch::Scratch>>,
    constants: OnceLock<inputs::Constants>,
    depth_copies: Mutex<interop::DepthCopies>,
}

/// The engine's caches are whole between any two statements, so a panic elsewhere cannot spoil them.
fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
