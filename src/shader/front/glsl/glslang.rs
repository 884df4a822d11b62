//! Compiles GLSL to SPIR-V with Khronos's compiler.

use glslang::error::GlslangError;
use glslang::include::{IncludeHandler, IncludeResult, IncludeType};
use glslang::{Compiler, CompilerOptions, ShaderInput, ShaderSource};
use glslang::{SpirvVersion, Target, VulkanVersion};
use naga::ShaderStage;

use super::tokens;
use crate::shader::ShaderError;
use crate::shader::source::{Line, Source};

/// Every driver takes this.
const OLDEST: Target =
    Target::Vulkan { version: VulkanVersion::Vulkan1_0, spirv_version: SpirvVersion::SPIRV1_0 };
/// For a shader that needs more. What we lack of it is then refused by name, like any SPIR-V.
const NEWER: Target =
    Target::Vulkan { version: VulkanVersion::Vulkan1_2, spirv_version: SpirvVersion::SPIRV1_5 };

/// Without a handler, glslang would look for an `#include` in the working directory.
struct NoIncludes;

impl IncludeHandler for NoIncludes {
    fn include(&mut self, _: IncludeType, _: &str, _: &str, _: usize) -> Option<IncludeResult> {
        None
    }
}

/// The words that `glslangValidator -V` would write.
pub(in crate::shader) fn compile(
    source: &Source,
    stage: ShaderStage,
    text: &str,
) -> Result<Vec<u32>, ShaderError> {
    // glslang recurses over its input, so our limits come first. Any other error is for it to report.
    if let Err(limit @ ShaderError::Unsupported { .. }) = tokens::preprocess(source, text) {
        return Err(limit);
    }
    let compiler = Compiler::acquire().ok_or_else(|| ShaderError::Compiler {
        name: source.name.clone(),
        message: "glslang did not start".to_owned(),
    })?;
    // Only a comment may hold these. The bindings panic on a zero byte, and on a log that quotes half
    // of a character.
    let text = ShaderSource::from(text.replace(|c: char| c == '\0' || !c.is_ascii(), "@"));
    let stage = match stage {
        ShaderStage::Vertex => glslang::ShaderStage::Vertex,
        ShaderStage::Fragment => glslang::ShaderStage::Fragment,
        _ => glslang::ShaderStage::Compute,
    };
    let compile_for = |target: Target| {
        let options = CompilerOptions { target, ..CompilerOptions::default() };
        let mut includes = NoIncludes;
        let input = ShaderInput::new(&text, stage, &options, None, Some(&mut includes))?;
        compiler.create_shader(input)?.compile()
    };
    let words = match compile_for(OLDEST) {
        Err(GlslangError::ParseError(error)) if error.log.contains("SPIR-V 1.") => compile_for(NEWER),
        result => result,
    };
    words.map_err(|error| explain(source, &error))
}

fn explain(source: &Source, error: &GlslangError) -> ShaderError {
    match error {
        GlslangError::PreprocessError(error)
        | GlslangError::ParseError(error)
        | GlslangError::LinkError(error) => {
            let (line, message) = first_error(&error.log);
            if message.starts_with("'#include'") {
                return source.unsupported(line, ("#include", "join the files before you load them"));
            }
            source.invalid(line, message)
        }
        GlslangError::VersionUnsupported(version, _) | GlslangError::InvalidProfile(_, version, _) => source
            .invalid(
                Some(1),
                format!("this #version {version} is not Vulkan GLSL, which starts at 140 core and 310 es"),
            ),
        other => source.invalid(None, other.to_string()),
    }
}

/// Reads a log whose entries look like `ERROR: 0:6: 'x' : undeclared identifier`.
fn first_error(log: &str) -> (Line, &str) {
    let entry = log.lines().find_map(|entry| entry.strip_prefix("ERROR: ")).unwrap_or(log);
    let placed = || {
        let (place, message) = entry.split_once(": ")?;
        Some((place.rsplit_once(':')?.1.parse().ok()?, message))
    };
    let (line, message) = placed().map_or((None, entry), |(line, message)| (Some(line), message));
    (line, message.trim_start_matches("'' :").trim())
}
