//! Why a driver did not replay a command buffer.

use ash::vk;

/// The result of a call into the native back end.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why a driver did not replay a command buffer.
#[derive(Clone, Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// There is no Vulkan loader, or no Vulkan 1.3 driver.
    #[error(
        "no native Vulkan driver: {0}. Install one for your GPU, or a software one \
         (on Debian and Ubuntu: apt install mesa-vulkan-drivers)"
    )]
    NoDriver(String),
    /// Validation was asked for, and its layer is missing.
    #[error(
        "the Vulkan validation layer is not installed (on Debian and Ubuntu: apt install vulkan-validationlayers)"
    )]
    NoValidationLayer,
    /// The driver has no way to do what the commands ask.
    #[error("{driver} cannot replay this: it needs {needs}")]
    #[non_exhaustive]
    Unsupported {
        /// The adapter's name.
        driver: String,
        /// The feature, format or limit that it lacks.
        needs: String,
    },
    /// The named object was read from a replay whose commands do not use it.
    #[error("the command buffer does not use this {0}")]
    NotUsed(&'static str),
    /// naga could not write a shader as SPIR-V.
    #[error("{name} cannot be written as SPIR-V: {message}")]
    #[non_exhaustive]
    Shader {
        /// The shader's module.
        name: String,
        /// naga's reason.
        message: String,
    },
    /// Khronos's validator found a fault in a shader's SPIR-V, so it was not handed to the driver.
    #[error("{name} is not valid SPIR-V for Vulkan, so no driver may be given it; spirv-val says: {message}")]
    #[non_exhaustive]
    InvalidSpirv {
        /// The shader's module.
        name: String,
        /// The validator's reason.
        message: String,
    },
    /// A Vulkan call failed, with this `VkResult`.
    #[error("the Vulkan driver failed: {:?}", vk::Result::from_raw(*.0))]
    Vulkan(i32),
    /// zraster's own side failed, while a resource was copied or a comparison was drawn.
    #[error(transparent)]
    Zraster(#[from] crate::Error),
}

/// Stands in for a `From` impl, which would put ash in the public API.
pub(crate) trait OrError<T> {
    fn or_error(self) -> Result<T>;
}

impl<T> OrError<T> for Result<T, vk::Result> {
    fn or_error(self) -> Result<T> {
        self.map_err(|code| Error::Vulkan(code.as_raw()))
    }
}
