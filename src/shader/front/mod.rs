//! The three languages, each brought to valid IR.
//!
//! naga's IR is modelled on WGSL, and its other two front ends leave out much that ordinary Vulkan
//! shaders use. So GLSL and SPIR-V are simplified before naga reads them, and the IR is mended after.

pub(super) mod combined;
mod flatten;
mod glsl;
mod mend;
mod spirv;

use std::collections::HashMap;

use naga::valid::{Capabilities, ModuleInfo, ValidationFlags, Validator};
use naga::{Module, Span};

pub(super) use self::spirv::words_from_bytes as spirv_words;
use super::source::{Code, Lines, Source};
use super::specialize::Declared;
use super::{ShaderError, limits};

/// A valid module. What zraster cannot run is refused later, in the entry point that uses it.
pub(super) struct Parsed {
    pub ir: Module,
    pub constants: Vec<Declared>,
}

/// Parses and validates a module, and fills in `source.lines`.
pub(super) fn load(source: &mut Source) -> Result<Parsed, ShaderError> {
    let ir = match &source.code {
        Code::Wgsl(text) => {
            source.lines = Lines::of_text(text);
            limits::check_text(source, text, &source.lines)?;
            naga::front::wgsl::parse_str(text).map_err(|error| {
                let span = error.labels().next().map_or(Span::UNDEFINED, |(span, _)| span);
                source.invalid(span, error.message())
            })?
        }
        Code::Glsl(stage, text) => {
            let (simplified, lines) = glsl::simplify(source, text)?;
            source.lines = lines;
            glsl::parse(source, *stage, &simplified)?
        }
        Code::Spirv(words) => {
            let simplified = spirv::simplify(source, words, &HashMap::new())?;
            source.lines = simplified.lines;
            let ir = finish(source, spirv::parse(source, &simplified.words)?)?;
            return Ok(Parsed { ir, constants: simplified.constants });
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

/// Parses SPIR-V again with other constants, which may size its arrays. `source.lines` still holds.
pub(super) fn specialized_spirv(
    source: &Source,
    words: &[u32],
    bits_by_id: &HashMap<u32, u32>,
) -> Result<Module, ShaderError> {
    finish(source, spirv::parse(source, &spirv::simplify(source, words, bits_by_id)?.words)?)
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
    let mut validator = Validator::new(ValidationFlags::all(), capabilities);
    validator.validate(module).map_err(|error| source.rejected(&error))
}
