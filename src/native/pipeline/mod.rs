//! Turns a draw's shaders and state into one of the driver's pipelines.
//!
//! `lower` rewrites the state into values that this driver takes, and `requirements` refuses the rest. What
//! the driver can set dynamically goes through `dynamic_state`. All other state forms a `key`, under which
//! `cache` keeps the pipeline that `create` makes from it, from the shaders' `spirv` and from their `layout`.

pub(super) mod cache;
mod create;
pub(super) mod dynamic_state;
pub(super) mod key;
pub(super) mod layout;
pub(super) mod lower;
mod requirements;
pub(super) mod spirv;
pub(super) mod subpass;
