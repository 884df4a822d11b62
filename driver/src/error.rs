//! A failure: the code that the program gets, and the line that its user reads.

use std::fmt::Display;

use ash::vk;

pub type Result<T = ()> = std::result::Result<T, Error>;

#[derive(Clone, Debug)]
pub struct Error {
    pub code: vk::Result,
    pub message: String,
}

impl Error {
    pub fn new(code: vk::Result, message: impl Display) -> Self {
        Self { code, message: message.to_string() }
    }

    /// An outcome that is no fault of anyone's, and so is not printed.
    pub fn status(code: vk::Result) -> Self {
        Self::new(code, "")
    }

    /// The first true error, or else the first status.
    pub fn worst(errors: Vec<Self>) -> Result {
        errors.into_iter().min_by_key(|error| error.message.is_empty()).map_or(Ok(()), Err)
    }

    /// Vulkan allows `what`, and this driver does not have it.
    pub fn unsupported(what: impl Display) -> Self {
        Self::new(vk::Result::ERROR_FEATURE_NOT_PRESENT, format_args!("not supported: {what}"))
    }

    /// The program has broken one of Vulkan's rules.
    pub fn invalid(message: impl Display) -> Self {
        Self::new(vk::Result::ERROR_VALIDATION_FAILED_EXT, message)
    }

    /// As [`Self::invalid`], for the rule with this id, which is given without `VUID-`.
    pub fn breaks(id: impl Display, message: impl Display) -> Self {
        Self::invalid(format_args!("{message} (VUID-{id})"))
    }
}

impl From<zraster::Error> for Error {
    fn from(error: zraster::Error) -> Self {
        use zraster::Error as E;
        let code = match error {
            E::Unsupported(_) | E::LimitExceeded { .. } | E::Shader(_) => {
                vk::Result::ERROR_FEATURE_NOT_PRESENT
            }
            E::OutOfMemory => vk::Result::ERROR_OUT_OF_DEVICE_MEMORY,
            E::NoAdapter(_) => vk::Result::ERROR_INITIALIZATION_FAILED,
            E::DeviceLost | E::Fault(_) => vk::Result::ERROR_DEVICE_LOST,
            E::Wgpu(_) | E::Internal(_) => vk::Result::ERROR_UNKNOWN,
            _ => vk::Result::ERROR_VALIDATION_FAILED_EXT,
        };
        Self::new(code, error)
    }
}

impl From<zraster::ShaderError> for Error {
    fn from(error: zraster::ShaderError) -> Self {
        zraster::Error::from(error).into()
    }
}
