//! Finds the calls in valid WGSL that naga computes on the host, because their arguments are constant.

use std::ops::Range;

use crate::shader::limits;

/// Its ranges are of bytes.
pub(super) struct Call {
    /// An index into the names that were looked for.
    pub function: usize,
    pub whole: Range<usize>,
    pub arguments: Vec<Range<usize>>,
    /// The local `const` declarations that are in scope, in order, without their semicolons.
    pub constants: Vec<Range<usize>>,
    /// What is to stand in its place, once that is known.
    pub result: Option<String>,
}

/// A word or a single mark, and the byte at which it starts.
pub(super) type Token<'a> = (usize, &'a str);

struct Declaration<'a> {
    name: &'a str,
    /// The text of a local `const`. Anything else that is declared has its value only at run time.
    constant: Option<Range<usize>>,
    /// The tokens that can see it.
    scope: Range<usize>,
}

/// The calls of any of `names`, in the order in which they start.
pub(super) fn constant_calls(text: &str, names: &[&str]) -> Vec<Call> {
    let tokens = tokenize(text);
    let declarations = declarations(&tokens);
    let in_scope = |at: usize| declarations.iter().filter(move |declaration| declaration.scope.contains(&at));
    // The last declaration is the innermost.
    let declared = |at: usize| in_scope(at).rfind(|declaration| declaration.name == tokens[at].1);
    let is_constant =
        |at: usize| tokens[at - 1].1 == "." || declared(at).is_none_or(|it| it.constant.is_some());
    let call = |at: usize| {
        let function = names.iter().position(|&name| name == tokens[at].1)?;
        if tokens.get(at + 1)?.1 != "(" || declared(at).is_some() {
            return None;
        }
        let close = find_outside_brackets(&tokens, at + 2, &[]);
        if !(at + 2..close).all(is_constant) {
            return None;
        }
        let (mut arguments, mut start) = (Vec::new(), at + 2);
        while start < close {
            let end = find_outside_brackets(&tokens, start, &[","]);
            arguments.push(tokens[start].0..tokens.get(end)?.0);
            start = end + 1;
        }
        let constants = in_scope(at).filter_map(|declaration| declaration.constant.clone()).collect();
        Some(Call {
            function,
            whole: tokens[at].0..tokens.get(close)?.0 + 1,
            arguments,
            constants,
            result: None,
        })
    };
    (0..tokens.len()).filter_map(call).collect()
}

pub(super) fn tokenize(text: &str) -> Vec<Token<'_>> {
    let is_word = |character: char| character.is_alphanumeric() || character == '_';
    let (mut tokens, mut rest) = (Vec::new(), text);
    while let Some(first) = rest.chars().next() {
        rest = limits::skip_comment(rest, true).unwrap_or_else(|| {
            let length =
                rest.find(|character| !is_word(character)).unwrap_or(rest.len()).max(first.len_utf8());
            tokens.extend((!first.is_whitespace()).then_some((text.len() - rest.len(), &rest[..length])));
            &rest[length..]
        });
    }
    tokens
}

/// The first token from `start` on that is one of `marks`, or that closes a bracket opened before it.
pub(super) fn find_outside_brackets(tokens: &[Token], start: usize, marks: &[&str]) -> usize {
    let mut depth = 0;
    let ends = |&at: &usize| {
        let is_mark = depth == 0 && marks.contains(&tokens[at].1);
        match tokens[at].1 {
            "(" | "[" | "{" => depth += 1,
            ")" | "]" | "}" => depth -= 1,
            _ => {}
        }
        is_mark || depth < 0
    };
    (start..tokens.len()).find(ends).unwrap_or(tokens.len())
}

/// The name that follows the keyword at `at`, past any address space.
pub(super) fn declared_name<'a>(tokens: &[Token<'a>], at: usize) -> &'a str {
    let text = |at: usize| tokens.get(at).map_or("", |token| token.1);
    match text(at + 1) {
        "<" => text(find_outside_brackets(tokens, at, &[">"]) + 1),
        name => name,
    }
}

/// Every declaration but the module's own constants and types, outermost first.
fn declarations<'a>(tokens: &[Token<'a>]) -> Vec<Declaration<'a>> {
    let text = |at: usize| tokens.get(at).map_or("", |token| token.1);
    let end_of = |at: usize| find_outside_brackets(tokens, at, &[]);
    // The end of the block that follows a list in parentheses, such as a function's parameters.
    let end_of_body = |within: usize| end_of(find_outside_brackets(tokens, end_of(within) + 1, &["{"]) + 1);
    let (mut global, mut local) = (Vec::new(), Vec::new());
    // The brackets that are open.
    let mut open: Vec<&str> = Vec::new();
    for (at, &(start, word)) in tokens.iter().enumerate() {
        let name = || declared_name(tokens, at);
        match (word, open.last()) {
            ("(" | "{", _) => open.push(word),
            (")" | "}", _) => _ = open.pop(),
            ("fn" | "var", None) => {
                global.push(Declaration { name: name(), constant: None, scope: 0..tokens.len() })
            }
            (":", Some(&"(")) if open.len() == 1 => {
                local.push(Declaration {
                    name: text(at - 1),
                    constant: None,
                    scope: end_of(at)..end_of_body(at),
                });
            }
            ("let" | "var" | "const", Some(&bracket)) => {
                let semicolon = find_outside_brackets(tokens, at, &[";"]);
                let constant = tokens.get(semicolon).filter(|_| word == "const").map(|token| start..token.0);
                let end = if bracket == "(" { end_of_body(at) } else { end_of(at) };
                local.push(Declaration { name: name(), constant, scope: semicolon..end });
            }
            _ => {}
        }
    }
    global.append(&mut local);
    global
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_call_is_constant_unless_it_sees_a_variable_a_parameter_or_a_function() {
        let text = "const a = 1.0; var<private> g: f32; fn cos(x: f32) -> f32 { return sin(x); }
            fn f(@location(0) p: f32) -> f32 {
                const k = sin(a /* sin(0) */);
                for (var a = sin(2 * a); a < 9; a += sin(a)) { let k = sin(k) + sin(g); _ = sin(k + 1); }
                return sin(p) + sin(cos(a)) + pow(sin(S.p), a,) + cos(3.0);
            }";
        let calls = constant_calls(text, &["sin", "cos", "pow"]);
        let found: Vec<&str> = calls.iter().map(|call| &text[call.whole.clone()]).collect();
        assert_eq!(found, ["sin(a /* sin(0) */)", "sin(2 * a)", "sin(k)", "pow(sin(S.p), a,)", "sin(S.p)"]);
        assert_eq!((calls[3].arguments.len(), calls[3].constants.len()), (2, 1));
    }
}
