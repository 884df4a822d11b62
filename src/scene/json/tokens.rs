//! The token stream, without comments and with one token of lookahead.

use jsonc_parser::tokens::Token;
use jsonc_parser::{Scanner, ScannerOptions};

use super::fault::Fault;
use crate::scene::error::{Cause, invalid};
use crate::scene::input::excerpt;
use crate::scene::limits;

pub(super) struct Tokens<'a> {
    scanner: Scanner<'a>,
    peeked: Option<Token<'a>>,
    depth: u32,
    /// Lines are counted on request, from where the last count ended.
    counted_to: usize,
    line: usize,
}

impl<'a> Tokens<'a> {
    pub fn new(text: &'a str) -> Self {
        let scanner = Scanner::new(text, &ScannerOptions::default());
        Self { scanner, peeked: None, depth: 0, counted_to: 0, line: 1 }
    }

    /// The line of the last token that was looked at.
    pub fn line(&mut self) -> usize {
        let start = self.scanner.token_start();
        self.line += self.scanner.file_text()[self.counted_to..start].matches('\n').count();
        self.counted_to = start;
        self.line
    }

    fn scan(&mut self) -> Result<Option<Token<'a>>, Fault> {
        loop {
            match self.scanner.scan() {
                Ok(Some(Token::CommentLine(_) | Token::CommentBlock(_))) => {}
                Ok(token) => return Ok(token),
                Err(error) => {
                    let rest = &self.scanner.file_text()[self.scanner.token_start()..];
                    let rest = excerpt(rest.lines().next().unwrap_or_default());
                    invalid!("{} in `{rest}`", error.kind().to_string().to_lowercase())
                }
            }
        }
    }

    pub fn next(&mut self) -> Result<Token<'a>, Fault> {
        if let Some(token) = self.peeked.take() {
            return Ok(token);
        }
        match self.scan()? {
            Some(token) => Ok(token),
            None if self.depth == 0 => invalid!("the file is empty"),
            None => invalid!("the file ends too early, with {} bracket(s) still open", self.depth),
        }
    }

    pub fn peek(&mut self) -> Result<&Token<'a>, Fault> {
        let token = self.next()?;
        Ok(self.peeked.insert(token))
    }

    /// Moves to the next entry of an array or object. Returns false at `close`, without consuming it.
    pub fn next_entry(&mut self, is_first: bool, close: &Token<'a>) -> Result<bool, Fault> {
        if !is_first && self.peek()? != close {
            let token = self.next()?;
            if token != Token::Comma {
                return Err(unexpected(&token, &format!("`,` or `{}`", close.as_str())));
            }
        }
        Ok(self.peek()? != close)
    }

    /// Reads what lies between an opening bracket, just taken, and its closing one.
    pub fn nested<T>(&mut self, read: impl FnOnce(&mut Self) -> Result<T, Fault>) -> Result<T, Fault> {
        self.depth += 1;
        limits::NESTING.check(self.depth)?;
        let value = read(self)?;
        self.next()?;
        self.depth -= 1;
        Ok(value)
    }

    pub fn end(&mut self) -> Result<(), Fault> {
        self.scan()?.map_or(Ok(()), |token| Err(unexpected(&token, "the end of the file")))
    }
}

pub(super) fn unexpected(token: &Token, expected: &str) -> Fault {
    let found = match token {
        Token::String(text) => format!("the string \"{}\"", excerpt(text)),
        Token::Word(text) | Token::Number(text) => format!("`{}`", excerpt(text)),
        Token::OpenBrace => "an object".to_owned(),
        Token::OpenBracket => "an array".to_owned(),
        other => format!("`{}`", other.as_str()),
    };
    Cause::Invalid(format!("expected {expected}, found {found}")).into()
}
