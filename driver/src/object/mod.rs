//! What Vulkan's handles stand for. An object holds what it uses, so the order of destruction never matters.

pub mod buffer;
mod coverage;
pub mod descriptor;
pub mod image;
pub mod memory;
pub mod mirror;
pub mod partial_state;
pub mod pipeline;
pub mod query;
pub mod render_pass;
pub mod shader;
pub mod shader_object;
