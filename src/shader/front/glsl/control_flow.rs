//! The control flow that naga's GLSL front end gets wrong, put in terms that it gets right.
//!
//! ```glsl
//! a && f()                        // (a ? (f()) : false)
//! a || f()                        // (a ? true : (f()))
//! do { continue; } while (c);     // for (bool first = true; first ? true : (c); first = false) { continue; }
//! switch (x) { case 0: int y; }   // { switch (x) { case 0: int y; } }
//! ```
//!
//! naga evaluates both sides of `&&` and `||`, skips the condition of a `do` loop after `continue`,
//! and lets a name that is declared in a `switch` outlive it.

use std::collections::HashSet;

use super::tokens::{self, Item, Token, closing, opening, spell, text_at};

const ASSIGNMENTS: [&str; 11] = ["=", "+=", "-=", "*=", "/=", "%=", "<<=", ">>=", "&=", "^=", "|="];
/// With the assignments, these end an operand of `||`.
const SEPARATORS: [&str; 9] = [",", ";", "?", ":", "{", "}", "return", "else", "do"];

pub(super) fn rewrite(items: &mut [Item]) {
    let functions: HashSet<String> =
        items.iter().filter_map(|item| tokens::function_name(item).map(str::to_owned)).collect();
    for item in items.iter_mut().filter(|item| tokens::function_name(item).is_some()) {
        // From the end, so that a rewrite moves nothing that is still to come.
        for at in (0..item.len()).rev() {
            match text_at(item, at) {
                "do" => rewrite_do_loop(item, at),
                "switch" => enclose(item, at, statement_end(item, at), "{", "}"),
                _ => {}
            }
        }
        let mut at = 0;
        while at < item.len() {
            if matches!(text_at(item, at), "&&" | "||") {
                short_circuit(item, at, &functions);
            }
            at += 1;
        }
    }
}

fn enclose(item: &mut Item, start: usize, end: usize, before: &str, after: &str) {
    let line = item[start].line;
    item.splice(end..end, spell(after, line));
    item.splice(start..start, spell(before, line));
}

/// The index after the statement that starts at `at`.
fn statement_end(tokens: &[Token], at: usize) -> usize {
    let after_header = || statement_end(tokens, closing(tokens, at + 1) + 1);
    let end = match text_at(tokens, at) {
        "{" => closing(tokens, at) + 1,
        "for" | "while" | "switch" => after_header(),
        "if" => match after_header() {
            end if text_at(tokens, end) == "else" => statement_end(tokens, end + 1),
            end => end,
        },
        // What follows the body reads as a `while` loop with an empty one.
        "do" => statement_end(tokens, statement_end(tokens, at + 1)),
        _ => (at..tokens.len()).find(|&at| tokens[at].text == ";").map_or(tokens.len(), |end| end + 1),
    };
    end.min(tokens.len())
}

fn rewrite_do_loop(item: &mut Item, at: usize) {
    let body_end = statement_end(item, at + 1);
    let condition_end = closing(item, body_end + 1) + 1;
    let is_whole = text_at(item, body_end) == "while" && text_at(item, condition_end) == ";";
    if !is_whole || !item[at..body_end].iter().any(|token| token.text == "continue") {
        return;
    }
    let line = item[at].line;
    let mut rewritten: Item =
        spell("{ for ( bool zraster_first = true ; zraster_first ? true :", line).collect();
    rewritten.extend_from_slice(&item[body_end + 1..condition_end]);
    rewritten.extend(spell("; zraster_first = false )", line));
    rewritten.extend_from_slice(&item[at + 1..body_end]);
    rewritten.extend(spell("}", line));
    item.splice(at..=condition_end, rewritten);
}

/// `item[at]` is the operator. It stays if its right side has no effect, and so may be in a constant.
fn short_circuit(item: &mut Item, at: usize, functions: &HashSet<String>) {
    let is_and = item[at].text == "&&";
    let binds_less = |text: &str| {
        SEPARATORS.contains(&text) || ASSIGNMENTS.contains(&text) || is_and && matches!(text, "||" | "^^")
    };
    let mut end = at + 1;
    loop {
        end = match text_at(item, end) {
            "(" | "[" => closing(item, end) + 1,
            text if matches!(text, "" | ")" | "]") || binds_less(text) || text == item[at].text => break,
            _ => end + 1,
        };
    }
    let has_effect = |token: &Token| {
        let text = token.text.as_str();
        matches!(text, "++" | "--") || ASSIGNMENTS.contains(&text) || functions.contains(text)
    };
    if !item.get(at + 1..end).is_some_and(|right| right.iter().any(has_effect)) {
        return;
    }
    let mut start = at;
    while start > 0 {
        start = match text_at(item, start - 1) {
            ")" | "]" => match opening(item, start - 1) {
                open if matches!(text_at(item, open.wrapping_sub(1)), "if" | "for" | "while") => break,
                open => open,
            },
            text if matches!(text, "(" | "[") || binds_less(text) => break,
            _ => start - 1,
        };
    }
    let line = item[at].line;
    let (middle, last) = if is_and { ("? (", ") : false )") } else { ("? true : (", ") )") };
    item.splice(end..end, spell(last, line));
    item.splice(at..=at, spell(middle, line));
    item.splice(start..start, spell("(", line));
}
