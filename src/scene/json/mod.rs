//! JSON as people write it, read into serde types.
//!
//! Comments and trailing commas are allowed, `8.0` serves for `8`, and enum names match in any letter
//! case. A repeated key is refused. Every error has a line and a JSON path.
//!
//! Values stream from the tokens straight into their types. Parsing into a tree first would be
//! simpler, but takes several times the memory for millions of inline numbers, and rounds each twice.

mod deserializer;
mod fault;
mod shapes;
mod suggestion;
mod tokens;

use std::path::Path;

use serde::de::DeserializeOwned;

pub(super) use shapes::{BareOr, Located};
pub(super) use suggestion::unknown_name;

use super::error::Error;

/// Parses `text`, which came from `file`.
pub(super) fn parse<T: DeserializeOwned>(text: &str, file: &Path) -> Result<T, Error> {
    let mut tokens = tokens::Tokens::new(text);
    let value = T::deserialize(&mut tokens).and_then(|value| tokens.end().map(|()| value));
    value.map_err(|fault| fault.into_error(file).on_line(tokens.line()))
}
