//! Users' shaders: parsed, checked, reflected, and linked into the compute kernels.
//!
//! ```text
//! source -> front -> ShaderModule -> specialize, support, reflect -> Shader -> link -> kernel
//! ```
//!
//! All three languages meet in naga's IR, and everything after the front ends works on that IR.
//! Splicing text would be simpler, but would serve WGSL alone, let names collide, and report errors
//! against lines that the user never wrote. Nothing here knows of a device or of commands.

mod adapter_limits;
mod bound;
mod builder;
mod compute;
mod entry;
mod error;
mod front;
mod info;
mod interface;
mod limits;
mod link;
pub(crate) mod location;
mod module;
#[cfg(test)]
mod mutations;
mod reflect;
pub(crate) mod reproducible;
mod resources;
mod source;
mod specialize;
/// For the Vulkan driver, which is released with the library. It is no part of the API.
#[doc(hidden)]
pub mod spirv_words;
mod substitute;
mod support;
pub(crate) mod walk;
pub(crate) mod words;

pub use compute::{ComputeShader, ComputeShaderInfo};
pub use entry::Shader;
pub use error::ShaderError;
pub use info::{ShaderInfo, ShaderStage};
pub use module::ShaderModule;

pub(crate) use adapter_limits::check_for_adapter;
pub(crate) use interface::{BuiltIns, Derivatives, Interface, Interpolation, Variable};
pub(crate) use link::{
    Linkage, Memory, Route, TEXTURE_ARRAY_LENGTH, link, put_textures_in_arrays, share_samples,
};
#[cfg(feature = "scene")]
pub(crate) use module::READ_BY_NAGA;
pub(crate) use resources::{
    DescriptorClass, ImageAccess, NumericType, Operations, Resource, ResourceKind, TextureDimension,
};
