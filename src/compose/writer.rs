//! Writes the declarations that a kernel reaches, with their conditions decided.

use std::collections::HashSet;

use super::Composed;
use super::files::{File, Files};
use super::tokens::{Token, first, is_in_word, joined, split_at_brackets, statements};
use super::values::Values;

/// Which statements would leave a loop that is unrolled, and so is no longer there.
#[derive(Clone, Copy, Default)]
pub(super) struct Jumps {
    pub breaks_unrolled: bool,
    pub continues_unrolled: bool,
}

/// The message begins with a file and a line.
pub(super) type Written = Result<(), String>;

pub(super) struct Writer<'a> {
    files: &'static Files,
    pub values: &'a Values,
    /// The file that is being written from.
    file: &'static File,
    /// The names that have been asked for, and those of them that are still to be written.
    wanted: HashSet<(&'static str, &'static str)>,
    pending: Vec<(&'static File, &'static str)>,
    pub jumps: Jumps,
    out: Composed,
}

impl<'a> Writer<'a> {
    /// Writes `roots`, and all that they name.
    pub fn run(
        files: &'static Files,
        values: &'a Values,
        roots: Vec<(&'static File, &'static str)>,
    ) -> Result<Composed, String> {
        let Some(&(file, _)) = roots.first() else { return Ok(Composed::default()) };
        let (wanted, pending, jumps, out) = Default::default();
        let mut writer = Self { files, values, file, wanted, pending, jumps, out };
        roots.into_iter().for_each(|(file, name)| writer.want(file, name));
        while let Some((file, name)) = writer.pending.pop() {
            writer.file = file;
            for declaration in file.declarations.iter().filter(|declaration| declaration.name == name) {
                writer.block(&declaration.tokens)?;
            }
        }
        Ok(writer.out)
    }

    fn want(&mut self, file: &'static File, name: &'static str) {
        if self.wanted.insert((file.path, name)) {
            self.pending.push((file, name));
        }
    }

    pub fn refusal(&self, tokens: &[Token], message: impl std::fmt::Display) -> String {
        format!("{}: {message}", self.file.place(tokens.first().map_or(0, |token| token.line)))
    }

    /// Statements, without the braces around them.
    pub fn block(&mut self, tokens: &[Token]) -> Written {
        // Whether a branch of the last `@if` has been written.
        let mut is_decided = false;
        for statement in statements(tokens) {
            match (first(statement), split_at_brackets(statement, ["(", ")"])) {
                (["@", "elif" | "else"], _) if is_decided => {}
                (["@", "if" | "elif"], Some([_, condition, rest])) => {
                    is_decided =
                        self.values.holds(&joined(condition)).map_err(|why| self.refusal(statement, why))?;
                    if is_decided {
                        self.statement(rest)?;
                    }
                }
                (["@", "else"], _) => self.statement(&statement[2..])?,
                _ => self.statement(statement)?,
            }
        }
        Ok(())
    }

    fn statement(&mut self, tokens: &[Token]) -> Written {
        match first(tokens) {
            ["override", name] => {
                let value = self.values.get(name).map_err(|why| self.refusal(tokens, why))?;
                self.text(" const", tokens);
                self.copy(&tokens[1..tokens.len() - 1])?;
                let value = format!(" = {value};");
                self.text(&value, tokens);
                value.split(|letter| !is_in_word(letter)).try_for_each(|word| self.want_named(word))
            }
            ["@", "unroll"] => self.unroll(&tokens[2..]),
            ["for" | "while", _] => self.test_at_end(tokens),
            [keyword, _] => self.with_jumps_of(keyword, tokens, |writer| writer.with_blocks(tokens)),
        }
    }

    fn with_blocks(&mut self, mut tokens: &[Token]) -> Written {
        while let Some([before, inner, after]) = split_at_brackets(tokens, ["{", "}"]) {
            self.copy(before)?;
            self.braced(inner)?;
            tokens = after;
        }
        self.copy(tokens)
    }

    pub fn braced(&mut self, statements: &[Token]) -> Written {
        self.out.wgsl.push_str(" {");
        self.block(statements)?;
        self.out.wgsl.push_str(" }");
        Ok(())
    }

    /// Text that no file has. An error in it is blamed on the first of `near`.
    pub fn text(&mut self, text: &str, near: &[Token]) {
        if let Some(token) = near.first() {
            self.note_line(token.line);
        }
        self.out.wgsl.push_str(text);
    }

    fn note_line(&mut self, line: u32) {
        if self.out.lines.last().is_none_or(|&(_, file, last)| (file.path, last) != (self.file.path, line)) {
            self.out.wgsl.push('\n');
            self.out.lines.push((self.out.wgsl.len(), self.file, line));
        }
    }

    /// Writes tokens as they are, and asks for what they name.
    pub fn copy(&mut self, tokens: &[Token]) -> Written {
        for (index, token) in tokens.iter().enumerate() {
            self.note_line(token.line);
            self.out.wgsl.extend(token.follows_space.then_some(' '));
            self.out.wgsl.push_str(token.text);
            // A name after a dot is a member's, and one before a colon is being declared, unless it is a case.
            let before = index.checked_sub(1).map_or("", |index| tokens[index].text);
            let is_declared = first(&tokens[index + 1..]) == [":"] && before != "case";
            if token.text.starts_with(char::is_alphabetic) && before != "." && !is_declared {
                self.want_named(token.text)?;
            }
        }
        Ok(())
    }

    fn want_named(&mut self, name: &str) -> Written {
        if let Some((name, (path, line))) = self.file.imports.get_key_value(name) {
            let from = self.files.get(path).filter(|from| from.declared(name).is_some());
            let missing = || format!("{}: wgsl/{path}.wgsl has no `{name}`", self.file.place(*line));
            self.want(from.ok_or_else(missing)?, name);
        } else if let Some(name) = self.file.declared(name) {
            self.want(self.file, name);
        }
        Ok(())
    }
}
