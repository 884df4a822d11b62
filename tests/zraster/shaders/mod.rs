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
mod pointers;
mod software_limits;
mod spirv_control_flow;
mod spirv_instructions;
mod spirv_joins;
mod spirv_memory;
mod spirv_narrow_types;
mod spirv_undefined;
mod vulkan_interface;
mod vulkan_resources;
