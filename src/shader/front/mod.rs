//! The three languages, each brought to valid IR.
//!
//! naga reads WGSL. SPIR-V has a translator of our own, which also takes GLSL that glslang has compiled.
//! Without glslang, GLSL is simplified before naga reads it, and the IR is mended after.

pub(super) mod annotations;
pub(super) mod combined;
mod flatten;
pub(super) mod glsl;
mod mend;
pub(super) mod pointers;
mod spirv;

use naga::valid::{Capabilities, ModuleInfo, ValidationFlags, Validator};
use naga::{Module, Scalar, Span};

#[cfg(feature = "glslang")]
pub(super) use self::glsl::glslang::compile as compile_glsl;
pub(super) use self::spirv::{translate as translate_spirv, words_from_bytes};
use super::source::{Code, Lines, Source};
use super::{ShaderError, limits};

/// The bytes that each output gets in an entry point's result struct: enough for any, and aligned for any.
const OUTPUT_STRIDE: u32 = 4 * limits::CLIP_DISTANCES;

/// A valid module. What zraster cannot run is refused later, in the entry point that uses it.
pub(super) struct Parsed {
    /// SPIR-V is translated for each entry point when it is chosen. Here its entry points are empty.
    pub ir: Module,
    pub constants: Vec<Declared>,
}

/// A constant that a module lets its user set.
pub(super) struct Declared {
    pub name: Option<String>,
    pub id: Option<u32>,
    pub scalar: Option<Scalar>,
}

impl Declared {
    /// Its ID in decimal if it has one, and otherwise its name.
    pub fn key(&self) -> Option<String> {
        self.id.map(|id| id.to_string()).or_else(|| self.name.clone())
    }
}

/// Parses and validates a module, and fills in `source.lines`.
pub(super) fn load(source: &mut Source) -> Result<Parsed, ShaderError> {
    let ir = match &source.code {
        Code::Wgsl(text) => {
            source.lines = Lines::of_text(text);
            let deepest = limits::check_text(source, text, &source.lines)?;
            naga::front::wgsl::parse_str(text).map_err(|error| {
                let span = error.labels().next().map_or(Span::UNDEFINED, |(span, _)| span);
                let limit = limits::of_wgsl_parser(source, &error, span, deepest);
                limit.unwrap_or_else(|| source.invalid(span, error.message()))
            })?
        }
        Code::Glsl(stage, text) => {
            let (simplified, lines) = glsl::simplify(source, text)?;
            source.lines = lines;
            glsl::parse(source, *stage, &simplified)?
        }
        Code::Spirv(words) => {
            let (parsed, lines) = spirv::load(source, words)?;
            source.lines = lines;
            return Ok(parsed);
        }
    };
    let ir = finish(source, ir)?;
    let constants = ir.overrides.iter().map(|(_, constant)| Declared {
        name: constant.name.clone(),
        id: constant.id.map(u32::from),
        scalar: ir.types[constant.ty].inner.scalar(),
    });
    Ok(Parsed { constants: constants.collect(), ir })
}

fn finish(source: &Source, mut ir: Module) -> Result<Module, ShaderError> {
    limits::check_nesting(source, &ir)?;
    if !source.is_wgsl() {
        combined::separate_bindings(&mut ir);
        mend::mend(source, &mut ir)?;
        flatten::flatten_entry_points(source, &mut ir)?;
    }
    validate(source, &ir, Capabilities::all())?;
    Ok(ir)
}

pub(super) fn validate(
    source: &Source,
    module: &Module,
    capabilities: Capabilities,
) -> Result<ModuleInfo, ShaderError> {
    let flags = match source.code {
        // The translator has checked the module by Vulkan's rules, which allow more than WGSL's.
        Code::Spirv(_) => ValidationFlags::empty(),
        _ => ValidationFlags::all(),
    };
    let mut validator = Validator::new(flags, capabilities);
    validator.validate(module).map_err(|error| source.rejected(&error))
}
