//! Limits on source text, checked before a recursive parser sees it.

use std::mem;

use naga::Span;
use naga::front::wgsl::ParseError;

use super::{TEXT_BYTES, exceeded};
use crate::shader::ShaderError;
use crate::shader::source::{Line, Lines, Source};

/// Brackets, operators and `else` branches that are open at one point of the text.
const TEXT_NESTING: u32 = 1024;

/// The limits of naga's WGSL parser. A function's own braces count.
const WGSL_BRACKETS: u32 = 198;
const WGSL_BRACES: u32 = 127;
const WGSL_CONSTRUCTOR_ELEMENTS: u32 = 2047;

/// What one open bracket holds so far.
#[derive(Clone, Copy, Default)]
struct Level {
    /// Since the last comma or semicolon.
    operators: u32,
    /// Since the last statement that is known to be in none of them.
    else_branches: u32,
}

/// Bounds the size of WGSL or GLSL, and how deep its syntax tree can be, without parsing it.
///
/// Returns the line on which most brackets are open.
pub(in crate::shader) fn check_text(source: &Source, text: &str, lines: &Lines) -> Result<Line, ShaderError> {
    if text.len() > TEXT_BYTES {
        return Err(exceeded(source, None, "a size in bytes", TEXT_BYTES));
    }
    let (mut level, mut outer, mut outer_depth) = (Level::default(), Vec::new(), 0);
    let (mut rest, mut may_start_statement) = (text, false);
    let (mut most_brackets, mut deepest) = (0, 0);
    while let Some(character) = rest.chars().next() {
        if let Some(after) = skip_comment(rest, source.is_wgsl()) {
            rest = after;
            continue;
        }
        if may_start_statement && starts_new_statement(rest) {
            level.else_branches = 0;
        }
        if !character.is_whitespace() {
            may_start_statement = matches!(character, ';' | '}');
        }
        match character {
            '(' | '[' | '{' => {
                outer_depth += 1 + level.operators + level.else_branches;
                outer.push(mem::take(&mut level));
                if outer.len() > most_brackets {
                    (most_brackets, deepest) = (outer.len(), text.len() - rest.len());
                }
            }
            ')' | ']' | '}' => {
                if let Some(parent) = outer.pop() {
                    outer_depth -= 1 + parent.operators + parent.else_branches;
                    level = parent;
                }
                level.operators = if character == '}' { 0 } else { level.operators + 1 };
            }
            ',' | ';' | '#' => level.operators = 0,
            'e' if rest.starts_with("else") => level.else_branches += 1,
            // The one statement that nests without a bracket or an operator.
            'd' if rest.starts_with("do") => level.operators += 1,
            _ if character.is_ascii_punctuation() && character != '_' => level.operators += 1,
            _ => {}
        }
        if outer_depth + level.operators + level.else_branches > TEXT_NESTING {
            let line = lines.at(text.len() - rest.len());
            return Err(exceeded(source, line, "nesting of brackets and operators", TEXT_NESTING));
        }
        rest = &rest[character.len_utf8()..];
    }
    Ok(lines.at(deepest))
}

/// The limit that made naga's parser fail, if one did. `deepest` is what [`check_text`] returned.
pub(in crate::shader) fn of_wgsl_parser(
    source: &Source,
    error: &ParseError,
    span: Span,
    deepest: Line,
) -> Option<ShaderError> {
    if error.notes().any(|note| note.contains("recursion limit")) {
        Some(exceeded(source, deepest, "in WGSL, nesting of brackets", WGSL_BRACKETS))
    } else if error.message().starts_with("brace nesting limit") {
        Some(exceeded(source, span, "in WGSL, nesting of braces", WGSL_BRACES))
    } else if error.message().starts_with("array constructor exceeds") {
        Some(exceeded(source, span, "in WGSL, an array constructor's length", WGSL_CONSTRUCTOR_ELEMENTS))
    } else {
        None
    }
}

/// Whether `text`, after a `;` or `}`, is sure not to continue the statement before it, as `else` does, or the
/// `while` of a `do` loop, or the rest of a declaration.
fn starts_new_statement(text: &str) -> bool {
    let is_in_word = |character: char| character.is_alphanumeric() || character == '_';
    let mut after_keyword =
        ["if", "for", "case"].into_iter().filter_map(|keyword| text.strip_prefix(keyword));
    after_keyword.any(|after| !after.starts_with(is_in_word))
}

/// What follows the comment that `text` starts with, if it starts with one.
pub(in crate::shader) fn skip_comment(text: &str, is_wgsl: bool) -> Option<&str> {
    if text.starts_with("//") {
        let ends_line =
            |c| matches!(c, '\n' | '\r') || is_wgsl && "\x0b\x0c\u{85}\u{2028}\u{2029}".contains(c);
        return Some(text.find(ends_line).map_or("", |end| &text[end..]));
    }
    let (mut rest, mut open) = (text.strip_prefix("/*")?, 1);
    while let Some(character) = rest.chars().next().filter(|_| open > 0) {
        (rest, open) = match (rest.strip_prefix("*/"), rest.strip_prefix("/*")) {
            (Some(after), _) => (after, open - 1),
            (_, Some(after)) if is_wgsl => (after, open + 1),
            _ => (&rest[character.len_utf8()..], open),
        };
    }
    Some(rest)
}
