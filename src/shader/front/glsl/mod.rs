//! Vulkan GLSL, by two routes.
//!
//! With the `glslang` feature, Khronos's compiler turns it into SPIR-V, once the source has passed the
//! limits that preprocessing checks.
//!
//! The other route needs no C++ compiler, and also gives a second try to a shader that fails on the first.
//! It ends in naga's GLSL front end. The source is preprocessed, rewritten as tokens into the part of the
//! language that naga reads correctly, and printed again, each token with its line. What naga would still
//! get wrong is refused by name.

mod built_ins;
mod control_flow;
mod effects;
mod fetch_offsets;
#[cfg(feature = "glslang")]
pub(super) mod glslang;
mod macros;
mod samplers;
pub(in crate::shader) mod shadow_levels;
mod tokens;
mod vectors;

use naga::front::glsl::{ErrorKind, Frontend};
use naga::proc::ExpressionKindTracker;
use naga::{Expression, Function, MathFunction, Module};

pub(super) use self::built_ins::CLIP_DISTANCES;
use self::tokens::{Item, Token};
use crate::shader::source::{Lines, Source, USE_GLSLANG};
use crate::shader::{ShaderError, limits, support, walk};

/// A source as naga is to read it.
pub(super) struct Simplified {
    text: String,
    /// The names of the global variables that have an initializer.
    initialized: Vec<Token>,
}

pub(super) fn simplify(source: &Source, text: &str) -> Result<(Simplified, Lines), ShaderError> {
    let (version, tokens) = tokens::preprocess(source, text)?;
    let mut items = tokens::items(tokens);
    // They change nothing in Vulkan, and naga refuses those for samplers.
    items.retain(|item| item[0].text != "precision");
    for item in &mut items {
        default_to_std430(item);
        check_interface(source, item)?;
    }
    control_flow::rewrite(&mut items);
    vectors::splat_booleans(&mut items);
    let initialized = items.iter().flat_map(|item| initialized_names(item)).cloned().collect();
    let mut items = samplers::split(source, built_ins::rewrite(source, items)?)?;
    fetch_offsets::rewrite(&mut items);
    shadow_levels::carry(&mut items);
    let (text, lines) = tokens::print(&version, items.iter().flatten());
    // The rewrites add brackets.
    limits::check_text(source, &text, &lines)?;
    Ok((Simplified { text, initialized }, lines))
}

/// The names that a declaration gives a value to.
fn initialized_names(item: &[Token]) -> Vec<&Token> {
    let (mut names, mut last, mut at) = (Vec::new(), None, 0);
    while let Some(token) = item.get(at) {
        match token.text.as_str() {
            "(" | "[" | "{" => at = tokens::closing(item, at),
            "=" => names.extend(last),
            _ => last = Some(token),
        }
        at += 1;
    }
    names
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

pub(super) fn parse(
    source: &Source,
    stage: naga::ShaderStage,
    code: &Simplified,
) -> Result<Module, ShaderError> {
    let mut module = parse_text(source, stage, &code.text)?;
    effects::check_initializers(source, &module, &code.initialized)?;
    effects::check_repeats(source, &module)?;
    vectors::check_outer_products(source, &module)?;
    effects::copy_out_arguments(&mut module);
    effects::fill_empty_cases(&mut module);
    effects::forget_dropped_calls(&mut module);
    Ok(module)
}

/// Whether naga computes a call of one of `functions` on the host, which leaves fewer in the IR than in the text.
pub(in crate::shader) fn folds(
    source: &Source,
    stage: naga::ShaderStage,
    text: &str,
    functions: &[(&str, MathFunction)],
) -> Result<bool, ShaderError> {
    let (Simplified { text, .. }, _) = simplify(source, text)?;
    // Matches do not overlap, so the space after the bracket is left for a call that is nested there.
    let written: usize = functions.iter().map(|(name, _)| text.matches(&format!(" {name} (")).count()).sum();
    let left_in = |function: &Function| {
        let kinds = ExpressionKindTracker::from_arena(&function.expressions);
        let is_left = |&(handle, expression): &(_, &Expression)| {
            matches!(expression, Expression::Math { fun, .. } if functions.iter().any(|(_, one)| one == fun))
                && !kinds.is_const_or_override(handle)
        };
        function.expressions.iter().filter(is_left).count()
    };
    Ok(walk::functions(&parse_text(source, stage, &text)?).map(left_in).sum::<usize>() < written)
}

fn parse_text(source: &Source, stage: naga::ShaderStage, text: &str) -> Result<Module, ShaderError> {
    Frontend::default().parse(&stage.into(), text).map_err(|errors| {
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
