//! The error that serde passes up, gathering its JSON path on the way.

use std::fmt::Display;
use std::path::Path;

use serde::de;

use crate::scene::input::excerpt;
use crate::scene::{Cause, Error};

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
        unknown_name("name", name, known).into()
    }

    fn missing_field(key: &'static str) -> Self {
        Self::custom(format_args!("the key `{key}` is missing"))
    }
}

/// Refuses `name`, and offers the nearest of the `known` ones.
pub(in crate::scene) fn unknown_name(kind: &str, name: &str, known: &[&str]) -> Cause {
    const SHORT_LIST: usize = 12;
    let name = excerpt(name);
    let lower_case = name.to_lowercase();
    // Pairs of letters find a name inside a longer one; edit distance finds a slip in a short one.
    let likeness = |other: &&&str| {
        strsim::sorensen_dice(&lower_case, other) + strsim::normalized_damerau_levenshtein(&lower_case, other)
    };
    let mut message = format!("unknown {kind} `{name}`");
    if let Some(nearest) = known.iter().max_by(|a, b| likeness(a).total_cmp(&likeness(b))) {
        message += &format!("; the nearest known one is `{nearest}`");
    }
    if (2..=SHORT_LIST).contains(&known.len()) {
        message += &format!(" (known here: {})", known.join(", "));
    }
    Cause::Invalid(message)
}
