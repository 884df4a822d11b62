//! Vulkan GLSL, simplified to the part that naga reads.
//!
//! The source is preprocessed, rewritten as tokens and printed again, each token with its line.

mod built_ins;
mod macros;
mod samplers;
mod tokens;

use naga::Module;
use naga::front::glsl::{ErrorKind, Frontend};

pub(super) use self::built_ins::CLIP_DISTANCES;
use self::tokens::{Item, Token};
use crate::shader::source::{Lines, Source, USE_GLSLANG};
use crate::shader::{ShaderError, ShaderStage, limits, support};

pub(super) fn simplify(source: &Source, text: &str) -> Result<(String, Lines), ShaderError> {
    let (version, tokens) = tokens::preprocess(source, text)?;
    let mut items = tokens::items(tokens);
    // They change nothing in Vulkan, and naga refuses those for samplers.
    items.retain(|item| item[0].text != "precision");
    for item in &mut items {
        default_to_std430(item);
        check_interface(source, item)?;
    }
    let items = samplers::split(source, built_ins::rewrite(source, items)?)?;
    let (simplified, lines) = tokens::print(version, items.into_iter().flatten());
    // Again, now that macros are expanded.
    limits::check_text(source, &simplified, &lines)?;
    Ok((simplified, lines))
}

/// naga would lay push constants out as it does a uniform buffer.
fn default_to_std430(item: &mut Item) {
    let find = |word: &str| item.iter().position(|token| token.text == word);
    if let (Some(at), None, true) =
        (find("push_constant"), find("std140"), tokens::has_qualifier(item, "uniform"))
    {
        item.splice(at..at, tokens::spell("std430 ,", item[at].line));
    }
}

/// naga would interpolate every part of an array or block in the default way.
fn check_interface(source: &Source, item: &[Token]) -> Result<(), ShaderError> {
    let has = |words: &[&str]| item.iter().any(|token| words.contains(&token.text.as_str()));
    let is_composite = has(&["[", "{"]);
    if tokens::is_input_or_output(item)
        && is_composite
        && has(&["flat", "noperspective", "centroid", "sample"])
    {
        let construct = "in GLSL source, an interpolation qualifier on an array or block";
        return Err(source.unsupported(item[0].line, (construct, USE_GLSLANG)));
    }
    Ok(())
}

pub(super) fn parse(source: &Source, stage: ShaderStage, text: &str) -> Result<Module, ShaderError> {
    Frontend::default().parse(&stage.to_naga().into(), text).map_err(|errors| {
        let Some(error) = errors.errors.first() else { return source.invalid(None, errors.to_string()) };
        let construct = match &error.kind {
            ErrorKind::UnsupportedMatrixWithTwoRowsInStd140 { .. } => {
                return source.unsupported(error.meta, support::PADDED_MATRICES);
            }
            ErrorKind::NotImplemented(construct) => (*construct).to_owned(),
            ErrorKind::UnknownVariable(name) if name.starts_with("gl_") => name.clone(),
            ErrorKind::InvalidVersion(version) => format!("version {version}"),
            ErrorKind::InvalidToken(..)
            | ErrorKind::UnknownLayoutQualifier(_)
            | ErrorKind::SemanticError(_) => {
                return source.doubted(error.meta, error.kind.to_string());
            }
            other => return source.invalid(error.meta, other.to_string()),
        };
        source.unsupported(error.meta, (&format!("in GLSL source, {construct}"), USE_GLSLANG))
    })
}
