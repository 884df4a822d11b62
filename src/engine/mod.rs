//! Runs a recording as compute passes.
//!
//! The first submission of a command buffer makes its plan: the draws are cut into batches that fit the
//! scratch budget, their state is uploaded, and their kernels are compiled. Each submission then only binds
//! and encodes the plan's steps. docs/architecture.md describes the passes.
//!
//! Each module here uses only those above it in this list:
//!
//! | Module | Its job |
//! |---|---|
//! | [`kernel`] | what a kernel's code depends on, compiling it, and the structs that it shares with the host |
//! | [`steps`] | the dispatches and copies that a plan consists of, and the scratch memory that they name |
//! | [`transfer`] | the steps that clear, resolve and copy images |
//! | [`draw`] | one draw: its pixel pass, its state as a table entry, and its bindings |
//! | [`plan`] | a whole recording: batches, and the dispatches of each |
//! | [`run`] | what a device keeps, and encoding, submitting and timing a plan |
//! | [`explain`] | running a recording on kernels that note what becomes of each fragment |
//! | [`api`] | the methods that all this gives a device |

mod api;
mod dispatch;
mod draw;
mod explain;
mod kernel;
mod plan;
mod run;
mod steps;
mod textures;
mod transfer;

pub use explain::{ClampSource, DepthTrace, Explanation, Fragment, Outcome};
pub use kernel::CompileProgress;
pub use run::{CommandBuffer, Encoded, FrameStatistics};
pub use steps::Stage;
