//! What went wrong with a scene, and where.

use std::fmt;
use std::path::{Path, PathBuf};

/// A fault in a scene or in a file that it names, with its place.
#[derive(Debug)]
pub struct Error {
    file: PathBuf,
    line: Option<usize>,
    json_path: String,
    cause: Box<Cause>,
}

/// Why a scene was refused.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Cause {
    /// The file could not be read.
    #[error("cannot be read: {0}")]
    Io(#[from] std::io::Error),
    /// The content is malformed or ambiguous.
    #[error("{0}")]
    Invalid(String),
    /// A stated limit is exceeded.
    #[error("{what} is {value}, above the limit of {limit}")]
    Limit {
        /// The quantity that is limited.
        what: &'static str,
        /// What the file asks for.
        value: u64,
        /// The most that is allowed.
        limit: u64,
    },
    /// The library refused a command, shader or resource, or the device failed.
    #[error(transparent)]
    Refused(#[from] crate::Error),
    /// The fault lies in another file, which this one names.
    #[error(transparent)]
    NamedFile(#[from] Error),
}

/// Returns early with a [`Cause::Invalid`].
macro_rules! invalid {
    ($($message:tt)*) => {
        return Err($crate::scene::Cause::Invalid(format!($($message)*)).into())
    };
}
pub(super) use invalid;

impl Error {
    pub(super) fn new(file: &Path, cause: impl Into<Cause>) -> Self {
        Self { file: file.to_owned(), line: None, json_path: String::new(), cause: Box::new(cause.into()) }
    }

    pub(super) fn in_command(file: &Path, index: usize, line: usize, cause: Cause) -> Self {
        Self::new(file, cause).on_line(line).at(format!("commands[{index}]"))
    }

    pub(super) fn on_line(self, line: usize) -> Self {
        Self { line: Some(line), ..self }
    }

    pub(super) fn at(self, json_path: impl Into<String>) -> Self {
        Self { json_path: json_path.into(), ..self }
    }

    /// The file that was being read.
    pub fn file(&self) -> &Path {
        &self.file
    }

    /// The line of the fault, counted from 1.
    pub fn line(&self) -> Option<usize> {
        self.line
    }

    /// The place of the fault in a JSON file, such as `commands[2].draw.color`.
    pub fn json_path(&self) -> Option<&str> {
        Some(self.json_path.as_str()).filter(|path| !path.is_empty())
    }

    /// The id of Vulkan's valid-usage rule that was broken, if one was.
    pub fn vuid(&self) -> Option<&'static str> {
        self.refusal()?.vuid()
    }

    /// Whether the cause lies with the device, and not with the scene.
    pub fn is_device_failure(&self) -> bool {
        self.refusal().is_some_and(crate::Error::is_device_failure)
    }

    fn refusal(&self) -> Option<&crate::Error> {
        match &*self.cause {
            Cause::Refused(error) => Some(error),
            _ => None,
        }
    }

    /// Why the file was refused.
    pub fn cause(&self) -> &Cause {
        &self.cause
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.file.display())?;
        if let Some(line) = self.line {
            write!(f, ", line {line}")?;
        }
        if let Some(path) = self.json_path() {
            write!(f, ", at {path}")?;
        }
        write!(f, ": {}", self.cause)
    }
}

impl std::error::Error for Error {}
