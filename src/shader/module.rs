//! A parsed module, from which entry points are taken.

use std::fmt;
use std::sync::Arc;

use super::source::{Code, Lines, Source};
use super::{Shader, ShaderError, ShaderInfo, ShaderStage, front, limits};

/// Parsed and validated shader code, with any number of entry points.
///
/// It belongs to no device, and clones are cheap.
///
/// ```
/// let source = "@fragment fn main() -> @location(0) vec4f { return vec4f(1.0); }";
/// let shader = zraster::ShaderModule::from_wgsl("white.wgsl", source)?.fragment()?;
/// assert_eq!(shader.stage(), zraster::ShaderStage::Fragment);
/// # Ok::<(), zraster::ShaderError>(())
/// ```
#[derive(Clone)]
#[doc(alias = "VkShaderModule")]
pub struct ShaderModule {
    source: Arc<Source>,
    parsed: Arc<front::Parsed>,
}

impl ShaderModule {
    /// Parses WGSL. `name`, usually the file's, is what errors call the module.
    pub fn from_wgsl(name: &str, source: &str) -> Result<Self, ShaderError> {
        Self::new(name, Code::Wgsl(without_byte_order_mark(source)))
    }

    /// Parses Vulkan GLSL, which holds one entry point, `main`, of the given stage.
    pub fn from_glsl(name: &str, stage: ShaderStage, source: &str) -> Result<Self, ShaderError> {
        Self::new(name, Code::Glsl(stage, without_byte_order_mark(source)))
    }

    /// Parses a SPIR-V binary of either byte order.
    #[doc(alias = "vkCreateShaderModule")]
    pub fn from_spirv(name: &str, bytes: &[u8]) -> Result<Self, ShaderError> {
        let words = front::spirv_words(bytes).map_err(|problem| ShaderError::Invalid {
            name: name.to_owned(),
            line: None,
            message: problem.to_owned(),
        })?;
        Self::new(name, Code::Spirv(words))
    }

    fn new(name: &str, code: Code) -> Result<Self, ShaderError> {
        let mut source = Source { name: name.to_owned(), code, lines: Lines::default() };
        let parsed = limits::contain(name, || front::load(&mut source))?;
        Ok(Self { source: Arc::new(source), parsed: Arc::new(parsed) })
    }

    /// The module's only vertex entry point.
    pub fn vertex(&self) -> Result<Shader, ShaderError> {
        self.shader(&ShaderInfo::vertex())
    }

    /// The module's only fragment entry point.
    pub fn fragment(&self) -> Result<Shader, ShaderError> {
        self.shader(&ShaderInfo::fragment())
    }

    /// The entry point that `info` describes, with its constants fixed.
    pub fn shader(&self, info: &ShaderInfo) -> Result<Shader, ShaderError> {
        limits::contain(&self.source.name, || Shader::new(&self.source, &self.parsed, info))
    }
}

impl fmt::Debug for ShaderModule {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("ShaderModule").field("name", &self.source.name).finish_non_exhaustive()
    }
}

fn without_byte_order_mark(text: &str) -> String {
    text.strip_prefix('\u{feff}').unwrap_or(text).to_owned()
}
