//! Kernels: the compute pipelines that the passes of `wgsl/` become.
//!
//! A [`KernelKey`] holds all that a kernel's code depends on, such as a user's shader and the formats of the
//! attachments, and a [`Shape`] holds how the adapter likes its work shared out. Most state is data, and
//! is in neither. A device keeps one [`Kernel`] for each pair, and compiles it when a plan first needs it.

mod bind_layout;
mod cache;
mod compile;
mod interpreter;
pub(crate) mod key;
pub(crate) mod layout;
mod reproducible;
mod shape;
pub(crate) mod texels;
#[cfg(test)]
mod translation_tests;

pub use cache::CompileProgress;
pub(crate) use cache::{Kernel, Kernels};
pub(crate) use compile::Compiled;
pub(crate) use key::KernelKey;
pub(crate) use shape::{Shape, grid};
