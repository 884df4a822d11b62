//! Users' shaders, in all three languages.
//!
//! The shaders in `corpus/` are the originals that `src/shader/mutations.rs` mutates.

mod assembly;
pub mod canvas;
mod derivatives;
mod errors;
mod execution;
pub mod glslang;
mod limits;
mod spirv_control_flow;
mod spirv_instructions;
mod spirv_memory;
mod vulkan_interface;
mod vulkan_resources;
