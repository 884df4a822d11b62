//! What a file holds that is not drawn, or is in doubt.

use std::fmt;
use std::path::{Path, PathBuf};

/// A part of a file that was left out or is in doubt, although the rest of the file is drawn.
///
/// It displays as the file, the line if there is one, and the message.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Warning {
    file: PathBuf,
    line: Option<usize>,
    message: String,
}

impl Warning {
    pub(super) fn new(file: &Path, line: Option<usize>, message: String) -> Self {
        Self { file: file.to_owned(), line, message }
    }

    /// The file that was being read.
    pub fn file(&self) -> &Path {
        &self.file
    }

    /// The first line that was left out, counted from 1.
    pub fn line(&self) -> Option<usize> {
        self.line
    }

    /// What is amiss, without its place.
    pub fn message(&self) -> &str {
        &self.message
    }
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.file.display())?;
        if let Some(line) = self.line {
            write!(f, ", line {line}")?;
        }
        write!(f, ": {}", self.message)
    }
}
