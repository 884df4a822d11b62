//! The error that serde passes up, gathering its JSON path on the way.

use std::fmt::Display;
use std::path::Path;

use serde::de;

use super::suggestion::{unknown_name, unknown_variant};
use crate::scene::error::{Cause, Error};
use crate::scene::input::excerpt;

#[derive(Debug, thiserror::Error)]
#[error("{cause}")]
pub(super) struct Fault {
    cause: Box<Cause>,
    /// Starts with `.` or `[`, unless it is empty.
    path: String,
}

impl Fault {
    pub fn under_key(self, key: &str) -> Self {
        Self { path: format!(".{}{}", excerpt(key), self.path), ..self }
    }

    pub fn under_index(self, index: usize) -> Self {
        Self { path: format!("[{index}]{}", self.path), ..self }
    }

    pub fn into_error(self, file: &Path) -> Error {
        Error::new(file, *self.cause).at(self.path.trim_start_matches('.'))
    }
}

impl From<Cause> for Fault {
    fn from(cause: Cause) -> Self {
        Self { cause: Box::new(cause), path: String::new() }
    }
}

impl de::Error for Fault {
    fn custom<T: Display>(message: T) -> Self {
        Cause::Invalid(message.to_string()).into()
    }

    fn unknown_field(key: &str, known: &'static [&'static str]) -> Self {
        unknown_name("key", key, known).into()
    }

    fn unknown_variant(name: &str, known: &'static [&'static str]) -> Self {
        unknown_variant(name, known).into()
    }

    fn missing_field(key: &'static str) -> Self {
        Self::custom(format_args!("the key `{key}` is missing"))
    }
}
