//! A parsed module, from which entry points are taken.

use std::fmt;
use std::sync::Arc;

use super::source::{Code, Source};
use super::{ComputeShader, ComputeShaderInfo, Shader, ShaderError, ShaderInfo, ShaderStage, front, limits};

/// Follows the first error in a warning.
pub(crate) const READ_BY_NAGA: &str = "naga has read the shader in place of glslang";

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
    /// The GLSL that glslang compiled `source` from.
    glsl: Option<(naga::ShaderStage, Arc<str>)>,
}

impl ShaderModule {
    /// Parses WGSL. `name`, usually the file's, is what errors call the module.
    pub fn from_wgsl(name: &str, source: &str) -> Result<Self, ShaderError> {
        Self::new(name, Code::Wgsl(without_byte_order_mark(source)))
    }

    /// Parses Vulkan GLSL, which holds one entry point, `main`, of the given stage.
    ///
    /// With the `glslang` feature, which is on by default, Khronos's compiler reads it. Without that,
    /// naga does, which knows less of the language. naga also gets a second try at what glslang refuses.
    /// That is logged as a warning, and [`Shader::glslang_error`] gives the reason.
    ///
    /// ```
    /// use zraster::{ShaderModule, ShaderStage};
    ///
    /// let source = "#version 450
    ///     layout(location = 0) out vec4 color;
    ///     void main() { color = vec4(1.0); }";
    /// let shader = ShaderModule::from_glsl("white.frag", ShaderStage::Fragment, source)?.fragment()?;
    /// # Ok::<(), zraster::ShaderError>(())
    /// ```
    pub fn from_glsl(name: &str, stage: ShaderStage, source: &str) -> Result<Self, ShaderError> {
        let (stage, text) = (stage.to_naga(), without_byte_order_mark(source));
        #[cfg(feature = "glslang")]
        return Self::with_glslang(name, stage, &text)
            .or_else(|first| Self::retry(name, stage, &text, first, Ok));
        #[cfg(not(feature = "glslang"))]
        Self::new(name, Code::Glsl(stage, text))
    }

    /// Parses a compute shader in Vulkan GLSL. That needs the `glslang` feature.
    pub fn from_compute_glsl(name: &str, source: &str) -> Result<Self, ShaderError> {
        let (stage, text) = (naga::ShaderStage::Compute, without_byte_order_mark(source));
        #[cfg(feature = "glslang")]
        return Ok(Self { glsl: None, ..Self::with_glslang(name, stage, &text)? });
        #[cfg(not(feature = "glslang"))]
        Err(Source::new(name, Code::Glsl(stage, text)).unsupported(None, super::support::COMPUTE))
    }

    #[cfg(feature = "glslang")]
    fn with_glslang(name: &str, stage: naga::ShaderStage, text: &str) -> Result<Self, ShaderError> {
        let source = Source::new(name, Code::Glsl(stage, text.to_owned()));
        let words = limits::contain(name, || front::compile_glsl(&source, stage, text))?;
        Ok(Self { glsl: Some((stage, text.into())), ..Self::new(name, Code::Spirv(words))? })
    }

    /// Parses a SPIR-V binary of either byte order.
    #[doc(alias = "vkCreateShaderModule")]
    pub fn from_spirv(name: &str, bytes: &[u8]) -> Result<Self, ShaderError> {
        let words = front::words_from_bytes(bytes).map_err(|problem| ShaderError::Invalid {
            name: name.to_owned(),
            line: None,
            message: problem.to_owned(),
        })?;
        Self::new(name, Code::Spirv(words))
    }

    fn new(name: &str, code: Code) -> Result<Self, ShaderError> {
        Self::load(Source::new(name, code))
    }

    fn load(mut source: Source) -> Result<Self, ShaderError> {
        let parsed = limits::contain(&source.name.clone(), || front::load(&mut source))?;
        Ok(Self { source: Arc::new(source), parsed: Arc::new(parsed), glsl: None })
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
        let name = &self.source.name;
        let shader = limits::contain(name, || Shader::new(&self.source, &self.parsed, info));
        let Some((stage, text)) = &self.glsl else { return shader };
        shader.or_else(|first| Self::retry(name, *stage, text, first, |module| module.shader(info)))
    }

    /// The module's only compute entry point.
    pub fn compute(&self) -> Result<ComputeShader, ShaderError> {
        self.compute_shader(&ComputeShaderInfo::new())
    }

    /// The compute entry point that `info` describes, with its constants fixed.
    #[doc(alias = "vkCreateComputePipelines")]
    pub fn compute_shader(&self, info: &ComputeShaderInfo) -> Result<ComputeShader, ShaderError> {
        self.shader(&info.0).map(ComputeShader)
    }

    /// Gives GLSL that failed by way of glslang a second try, so that the feature takes no shader away.
    /// naga forgives some things, such as an output with no location.
    fn retry<T>(
        name: &str,
        stage: naga::ShaderStage,
        text: &str,
        first: ShaderError,
        finish: impl FnOnce(Self) -> Result<T, ShaderError>,
    ) -> Result<T, ShaderError> {
        use ShaderError::Unsupported;
        let source = Source::new(name, Code::Glsl(stage, text.to_owned()));
        let second = Self::load(Source { glslang_error: Some(first.clone()), ..source }).and_then(finish);
        second.inspect(|_| log::warn!("{first}; {READ_BY_NAGA}")).map_err(|second| match (&first, &second) {
            // glslang's SPIR-V has no line numbers, so of two equal refusals naga's says more.
            (Unsupported { construct, .. }, Unsupported { construct: again, .. }) if construct == again => {
                second
            }
            _ => first,
        })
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
