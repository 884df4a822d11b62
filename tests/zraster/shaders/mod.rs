//! Users' shaders, in all three languages.

pub mod canvas;
mod derivatives;
mod errors;
mod execution;
pub mod glslang;
mod limits;
mod vulkan_interface;
mod vulkan_resources;
