//! Opens a driver, and owns what is made on it.
//!
//! An `Instance` lists each `Physical` device with its features. A `Context` is a logical device on one.
//! Every Vulkan object belongs to an `Arena`, which holds its context, so things are destroyed in the right
//! order even on an early return. Each submission is waited for, so no object is in use between calls.

pub(super) mod adapter;
pub(super) mod arena;
pub(super) mod clamp_control;
pub(super) mod context;
pub(super) mod features;
pub(super) mod instance;
pub(super) mod memory;
pub(super) mod physical;
mod quota;
