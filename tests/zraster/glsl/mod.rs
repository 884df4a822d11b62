//! GLSL source, and generated shaders compared with the driver.

#[cfg(feature = "native")]
mod generated;
pub mod generator;
mod shadows;
mod source;

use zraster::{Shader, ShaderError, ShaderModule, ShaderStage};

/// Loads a fragment shader as a build without the `glslang` feature would.
///
/// glslang stops at an extension that it does not know, and naga, which then has its turn, does not.
pub fn with_naga(source: &str) -> Result<Shader, ShaderError> {
    let source = format!("{source}\n#extension GL_ZRASTER_unknown : require\n");
    ShaderModule::from_glsl("test.frag", ShaderStage::Fragment, &source)?.fragment()
}
