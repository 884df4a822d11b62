//! Estimates how far a source's macros can expand, before the preprocessor expands them.
//!
//! The preprocessor holds each expanded argument in memory and recurses over an `#if`, with no limit
//! on either. The estimate counts inactive branches too. It cannot follow a macro that is passed as an
//! argument, so one that repeats its own arguments counts as boundless there.

use std::collections::HashMap;

use crate::shader::source::Source;
use crate::shader::{ShaderError, limits};

const EXPANDED_TOKENS: u64 = 1 << 20;
const EXPANDED_DIRECTIVE_TOKENS: u64 = 4096;

struct Definition<'a> {
    parameters: &'a [&'a str],
    body: &'a [&'a str],
}

/// What one use of a macro turns into.
#[derive(Clone, Copy)]
struct Growth {
    tokens: u64,
    /// Of each token in the parentheses after it.
    copies: u64,
}

const PLAIN: Growth = Growth { tokens: 1, copies: 1 };

struct Estimator<'a> {
    definitions: &'a HashMap<&'a str, Vec<Definition<'a>>>,
    known: HashMap<&'a str, Growth>,
}

pub(super) fn check_expansion(source: &Source, text: &str) -> Result<(), ShaderError> {
    let text = text.replace("\r\n", "\n").replace('\r', "\n").replace("\\\n", "");
    let tokens = split(&text);
    let (mut definitions, mut directives, mut code) = (HashMap::<_, Vec<_>>::new(), Vec::new(), Vec::new());
    for line in tokens.split(|&token| token == "\n") {
        match *line {
            ["#", "define", name, ref rest @ ..] => {
                let touches_name = |token: &str| token.as_ptr() == name.as_bytes().as_ptr_range().end;
                let takes_arguments = rest.first().is_some_and(|&token| token == "(" && touches_name(token));
                let end = rest.iter().position(|&token| takes_arguments && token == ")");
                let (parameters, body) = rest.split_at(end.map_or(0, |end| end + 1));
                definitions.entry(name).or_default().push(Definition { parameters, body });
            }
            ["#", "if" | "elif" | "line", ..] => directives.push((line, EXPANDED_DIRECTIVE_TOKENS)),
            ["#", ..] => {}
            _ => code.extend_from_slice(line),
        }
    }
    let mut estimator = Estimator { definitions: &definitions, known: HashMap::new() };
    for (body, limit) in directives.into_iter().chain([(&code[..], EXPANDED_TOKENS)]) {
        if estimator.measure(&Definition { parameters: &[], body }).tokens > limit {
            return Err(limits::exceeded(source, None, "a count of tokens, with macros expanded,", limit));
        }
    }
    Ok(())
}

fn is_word(character: char) -> bool {
    character.is_ascii_alphanumeric() || character == '_'
}

/// Words, line breaks and single marks, without spaces and comments.
fn split(mut text: &str) -> Vec<&str> {
    let mut tokens = Vec::new();
    while let Some(first) = text.chars().next() {
        if let Some(rest) = limits::skip_comment(text, false) {
            text = rest;
            continue;
        }
        let word = text.find(|character| !is_word(character)).unwrap_or(text.len());
        let (token, rest) = text.split_at(word.max(first.len_utf8()));
        tokens.extend((first == '\n' || !first.is_whitespace()).then_some(token));
        text = rest;
    }
    tokens
}

impl Estimator<'_> {
    fn growth(&mut self, name: &str) -> Growth {
        let Some((&name, definitions)) = self.definitions.get_key_value(name) else { return PLAIN };
        if !self.known.contains_key(name) {
            // Within itself, a macro is not expanded.
            self.known.insert(name, PLAIN);
            let worst = definitions.iter().map(|definition| self.measure(definition)).fold(PLAIN, |a, b| {
                Growth { tokens: a.tokens.max(b.tokens), copies: a.copies.max(b.copies) }
            });
            self.known.insert(name, worst);
        }
        self.known[name]
    }

    fn measure(&mut self, definition: &Definition) -> Growth {
        let names = definition.parameters.iter().filter(|token| token.starts_with(is_word));
        let mut uses: HashMap<&str, u64> = names.map(|&name| (name, 0)).collect();
        // How often a token is copied, within each open parenthesis.
        let mut open: Vec<u64> = Vec::new();
        let (mut tokens, mut last) = (0u64, PLAIN);
        for (index, &token) in definition.body.iter().enumerate() {
            let copies = open.last().copied().unwrap_or(1);
            if token == "(" {
                open.push(copies.saturating_mul(last.copies));
            } else if token == ")" {
                open.pop();
            }
            uses.entry(token).and_modify(|count| *count = count.saturating_add(copies));
            last = self.growth(token);
            if last.copies > 1 && !open.is_empty() && definition.body.get(index + 1) != Some(&"(") {
                tokens = u64::MAX;
            }
            tokens = tokens.saturating_add(copies.saturating_mul(last.tokens));
        }
        // A body that ends in a macro's name takes that macro's arguments.
        Growth { tokens, copies: uses.into_values().fold(last.copies, u64::max) }
    }
}
