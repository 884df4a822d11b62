//! Users' shaders: parsed, checked, reflected, and linked into the compute kernels.
//!
//! ```text
//! source -> front -> ShaderModule -> specialize, support, reflect -> Shader -> link -> kernel
//! ```
//!
//! All three languages meet in naga's IR, and everything after the front ends works on that IR.
//! Splicing text would be simpler, but would serve WGSL alone, let names collide, and report errors
//! against lines that the user never wrote. Nothing here knows of a device or of commands.

mod builder;
mod derivative_sites;
mod entry;
mod error;
mod front;
mod info;
mod interface;
mod limits;
mod link;
mod module;
#[cfg(test)]
mod mutations;
mod reflect;
mod source;
mod specialize;
mod support;
mod walk;
pub(crate) mod words;

pub use entry::Shader;
pub use error::ShaderError;
pub use info::{ShaderInfo, ShaderStage};
pub use module::ShaderModule;

pub(crate) use interface::{
    BuiltIns, Interface, Interpolation, NumericType, Resource, ResourceKind, TextureDimension, Variable,
};
pub(crate) use link::link;
