//! A triangle rasterizer in WGSL compute passes.

mod shader;

pub use shader::{Shader, ShaderError, ShaderInfo, ShaderModule, ShaderStage};
