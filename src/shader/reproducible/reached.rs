//! Finds the declarations in valid WGSL that an entry point uses.

use std::collections::HashSet;
use std::ops::Range;

use super::constant_calls::{Token, declared_name, find_outside_brackets, tokenize};
use crate::shader::ShaderInfo;

/// The bytes of the entry point, and of each of the module's declarations that it names, directly or not.
pub(super) fn reached_declarations(text: &str, info: &ShaderInfo) -> Vec<Range<usize>> {
    let (tokens, stage) = (tokenize(text), format!("{:?}", info.stage).to_lowercase());
    let is_entry_point = |declaration: &&[Token]| {
        declaration.windows(2).any(|pair| pair[0].1 == "@" && pair[1].1 == stage)
            && info.entry_point.as_deref().is_none_or(|wanted| name(declaration) == Some(wanted))
    };
    let (mut pending, mut unseen): (Vec<_>, Vec<_>) = split(&tokens).partition(is_entry_point);
    let mut reached = Vec::new();
    while let Some(user) = pending.pop() {
        let words: HashSet<&str> =
            user.windows(2).filter(|pair| pair[0].1 != ".").map(|pair| pair[1].1).collect();
        let is_named = |name: &str| words.contains(name);
        pending.extend(unseen.extract_if(.., |declaration| name(declaration).is_some_and(is_named)));
        reached.push(user[0].0..user[user.len() - 1].0);
    }
    reached
}

/// The tokens of each of the module's declarations, up to its semicolon or its last brace.
fn split<'a>(mut tokens: &'a [Token<'a>]) -> impl Iterator<Item = &'a [Token<'a>]> {
    std::iter::from_fn(move || {
        let mut end = find_outside_brackets(tokens, 0, &[";", "{"]);
        if tokens.get(end)?.1 == "{" {
            end = find_outside_brackets(tokens, end + 1, &[]);
        }
        let (declaration, rest) = tokens.split_at_checked(end + 1)?;
        tokens = rest;
        Some(declaration)
    })
}

fn name<'a>(declaration: &[Token<'a>]) -> Option<&'a str> {
    let declares =
        |token: &Token| matches!(token.1, "fn" | "const" | "override" | "var" | "struct" | "alias");
    Some(declared_name(declaration, declaration.iter().position(declares)?))
}
