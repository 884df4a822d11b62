//! How a subcommand ends, and the exit status for each way.

use std::fmt::Display;
use std::io::{self, Write};

use zraster::{golden, native, scene};

use crate::progress;

pub type Result<T> = std::result::Result<T, Failure>;

/// The end of a subcommand that ran to completion.
#[derive(Clone, Copy, PartialEq)]
pub enum Verdict {
    Done = 0,
    Different = 1,
}

#[derive(Debug, thiserror::Error)]
pub enum Failure {
    #[error("{0}")]
    BadInput(String),
    #[error("{0}")]
    Device(String),
    /// A fault in zraster itself.
    #[error("{0}")]
    Internal(String),
}

impl Failure {
    fn new(is_device_failure: bool, error: impl ToString) -> Self {
        if is_device_failure { Self::Device(error.to_string()) } else { Self::BadInput(error.to_string()) }
    }

    /// Tells the user, and gives the exit status.
    pub fn report(&self) -> u8 {
        tell(format_args!("error: {self}"));
        match self {
            Self::BadInput(_) => 2,
            Self::Device(_) => 3,
            Self::Internal(_) => 4,
        }
    }

    /// Ends the process while another thread may be inside the driver. `process::exit` would first run the
    /// driver's static destructors, and LLVM crashes if they run during a compile.
    #[allow(unsafe_code, reason = "the standard library cannot exit without them")]
    pub fn exit_at_once(&self) -> ! {
        // SAFETY: `_exit` has no precondition.
        unsafe { libc::_exit(self.report().into()) }
    }
}

impl From<zraster::Error> for Failure {
    fn from(error: zraster::Error) -> Self {
        match error {
            zraster::Error::Internal(_) => Self::Internal(error.to_string()),
            _ => Self::new(error.is_device_failure(), error),
        }
    }
}

impl From<zraster::ShaderError> for Failure {
    fn from(error: zraster::ShaderError) -> Self {
        Self::new(false, error)
    }
}

impl From<scene::Error> for Failure {
    fn from(error: scene::Error) -> Self {
        match error.cause() {
            scene::Cause::Refused(zraster::Error::Internal(_)) => Self::Internal(error.to_string()),
            _ => Self::new(error.is_device_failure(), error),
        }
    }
}

/// A driver that cannot draw the scene is no usable device for it.
impl From<native::Error> for Failure {
    fn from(error: native::Error) -> Self {
        match error {
            native::Error::Zraster(error) => error.into(),
            native::Error::InvalidSpirv { .. } => Self::new(false, error),
            _ => Self::new(true, error),
        }
    }
}

impl From<encase::internal::Error> for Failure {
    fn from(error: encase::internal::Error) -> Self {
        Self::new(false, error)
    }
}

impl From<golden::Error> for Failure {
    fn from(error: golden::Error) -> Self {
        Self::new(false, error)
    }
}

/// Returns early with a [`Failure::BadInput`].
macro_rules! bad_input {
    ($($message:tt)*) => {
        return Err($crate::failure::Failure::BadInput(format!($($message)*)))
    };
}
pub(crate) use bad_input;

/// Writes a line to standard output.
pub fn print(text: impl Display) -> Result<()> {
    let _no_progress = progress::erase();
    printed(writeln!(io::stdout(), "{text}"))
}

/// Judges a write to standard output. A reader that has left, as `head` does, is no failure.
pub fn printed(written: io::Result<()>) -> Result<()> {
    match written {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            bad_input!("cannot write the output: {error}")
        }
        _ => Ok(()),
    }
}

/// Writes a line to standard error. If that fails, there is nowhere left to say so, and the exit status
/// still tells how the work went.
pub fn tell(text: impl Display) {
    let _no_progress = progress::erase();
    _ = writeln!(io::stderr(), "{text}");
}

/// Says on standard error what was left out. The subcommand goes on.
pub fn warn(warnings: &[scene::Warning]) {
    for warning in warnings {
        tell(format_args!("warning: {warning}"));
    }
}
