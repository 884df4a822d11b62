//! GLSL as preprocessed tokens, grouped into declarations and functions.

use std::mem;

use pp_rs::pp::Preprocessor;
use pp_rs::token::TokenValue;

use super::macros;
use crate::shader::source::{Line, Lines, Source};
use crate::shader::{ShaderError, limits};

#[derive(Clone)]
pub(super) struct Token {
    pub text: String,
    pub line: Line,
}

/// A declaration or a function definition. Never empty.
pub(super) type Item = Vec<Token>;

/// Tokens on `line`, from text that has a space between each two.
pub(super) fn spell(text: &str, line: Line) -> impl Iterator<Item = Token> {
    text.split(' ').map(move |text| Token { text: text.to_owned(), line })
}

/// The text of the token at `index`, or nothing if that is out of range.
pub(super) fn text_at(tokens: &[Token], index: usize) -> &str {
    tokens.get(index).map_or("", |token| &token.text)
}

/// The tokens of the `#version` directive, and the rest.
pub(super) fn preprocess(source: &Source, text: &str) -> Result<(Vec<Token>, Vec<Token>), ShaderError> {
    let lines = Lines::of_text(text);
    limits::check_text(source, text, &lines)?;
    macros::check_expansion(source, text)?;
    let convert = |token: &pp_rs::token::Token| {
        let range = token.location.start as usize..token.location.end as usize;
        let line = lines.at(range.start);
        let text = match &token.value {
            TokenValue::Ident(name) => name.clone(),
            // By value, since `__LINE__` and `VULKAN` are not written out anywhere.
            TokenValue::Integer(integer) => {
                format!("{}{}", integer.value, if integer.signed { "" } else { "u" })
            }
            _ => text.get(range).unwrap_or_default().replace(['\\', '\r', '\n'], ""),
        };
        Token { text, line }
    };
    let mut preprocessor = Preprocessor::new(text);
    preprocessor.add_define("VULKAN", "100").expect("a number is a valid definition");
    let (mut version, mut tokens, mut bytes) = (Vec::new(), Vec::new(), 0);
    for token in preprocessor {
        let token = token.map_err(|(error, at)| {
            source.invalid(lines.at(at.start as usize), format!("the preprocessor stopped: {error:?}"))
        })?;
        match &token.value {
            TokenValue::Version(directive) => version = directive.tokens.iter().map(convert).collect(),
            TokenValue::Extension(_) | TokenValue::Pragma(_) => {}
            _ => tokens.push(convert(&token)),
        }
        bytes += tokens.last().map_or(0, |token: &Token| token.text.len());
        if bytes > limits::TEXT_BYTES {
            return Err(limits::exceeded(
                source,
                None,
                "a size in bytes, with macros expanded,",
                limits::TEXT_BYTES,
            ));
        }
    }
    let (expanded, lines) = print(&version, tokens.iter());
    limits::check_text(source, &expanded, &lines)?;
    Ok((version, tokens))
}

/// The index of the bracket that closes the one at `open`, or the length if none does.
pub(super) fn closing(tokens: &[Token], open: usize) -> usize {
    balance(tokens, open..tokens.len()).unwrap_or(tokens.len())
}

/// The index of the comma or bracket after each argument of the call whose bracket is `tokens[open]`.
pub(super) fn argument_ends(tokens: &[Token], open: usize) -> Vec<usize> {
    let (mut ends, mut at, close) = (Vec::new(), open + 1, closing(tokens, open));
    while at < close {
        match text_at(tokens, at) {
            "(" | "[" | "{" => at = closing(tokens, at),
            "," => ends.push(at),
            _ => {}
        }
        at += 1;
    }
    ends.push(close);
    ends
}

/// Calls `edit` at each token, from the last on, so that an edit moves nothing that is still to be read. If it edits
/// any, the `helpers` that it calls are defined ahead of all items.
pub(super) fn edit_calls(
    items: &mut Vec<Item>,
    edit: impl Fn(&mut Item, usize) -> Option<()>,
    helpers: impl IntoIterator<Item = String>,
) {
    let edits = |item: &mut Item| (0..item.len()).rev().filter_map(|at| edit(item, at)).count();
    if items.iter_mut().map(edits).sum::<usize>() > 0 {
        items.splice(..0, helpers.into_iter().map(|helper| spell(&helper, None).collect()));
    }
}

/// The index of the bracket that opens the one at `close`, or 0 if none does.
pub(super) fn opening(tokens: &[Token], close: usize) -> usize {
    balance(tokens, (0..=close).rev()).unwrap_or(0)
}

/// The first of `indices` at which as many brackets have closed as have opened.
fn balance(tokens: &[Token], mut indices: impl Iterator<Item = usize>) -> Option<usize> {
    let mut depth = 0i32;
    indices.find(|&at| {
        match text_at(tokens, at) {
            "(" | "[" | "{" => depth += 1,
            ")" | "]" | "}" => depth -= 1,
            _ => {}
        }
        depth == 0
    })
}

/// The name of the function that an item defines, if it defines one.
pub(super) fn function_name(item: &[Token]) -> Option<&str> {
    let parameters = item.iter().position(|token| token.text == "(")?;
    (text_at(item, item.len() - 1) == "}").then(|| text_at(item, parameters.wrapping_sub(1)))
}

pub(super) fn items(tokens: Vec<Token>) -> Vec<Item> {
    let (mut items, mut item) = (Vec::new(), Item::new());
    let (mut depth, mut is_function) = (0usize, false);
    for token in tokens {
        match token.text.as_str() {
            "{" => {
                is_function |= depth == 0 && item.last().is_some_and(|last| last.text == ")");
                depth += 1;
            }
            "}" => depth = depth.saturating_sub(1),
            _ => {}
        }
        let ends_item = depth == 0 && token.text == if is_function { "}" } else { ";" };
        item.push(token);
        if ends_item {
            items.push(mem::take(&mut item));
            is_function = false;
        }
    }
    items.extend((!item.is_empty()).then_some(item));
    items
}

/// Whether `qualifier` is on the item itself, and not on a parameter or a member.
pub(super) fn has_qualifier(item: &[Token], qualifier: &str) -> bool {
    let mut depth = 0;
    item.iter().any(|token| {
        match token.text.as_str() {
            "(" | "{" => depth += 1,
            ")" | "}" => depth -= 1,
            _ => {}
        }
        depth == 0 && token.text == qualifier
    })
}

pub(super) fn is_input_or_output(item: &[Token]) -> bool {
    has_qualifier(item, "in") || has_qualifier(item, "out")
}

pub(super) fn print<'a>(version: &[Token], tokens: impl Iterator<Item = &'a Token>) -> (String, Lines) {
    let (mut text, mut lines) = (String::new(), Lines::default());
    if let Some(first) = version.first() {
        let words: Vec<&str> = version.iter().map(|token| token.text.as_str()).collect();
        text = format!("#version {}\n", words.join(" "));
        lines.0.push((0, first.line));
    }
    for token in tokens {
        lines.0.push((text.len(), token.line));
        text.push_str(&token.text);
        text.push(' ');
    }
    lines.0.dedup_by_key(|(_, line)| *line);
    (text, lines)
}
