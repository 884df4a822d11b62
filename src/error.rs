//! The library's one error type.

use std::panic::{AssertUnwindSafe, catch_unwind};

use crate::shader::ShaderError;

/// The result of a call that can be refused.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why a call was refused, or why the device failed.
#[derive(Clone, Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// One of Vulkan's valid-usage rules was broken.
    #[error("{message} ({vuid})")]
    #[non_exhaustive]
    InvalidUsage {
        /// The rule's id. A rule that all draw commands share goes by its `vkCmdDraw` id.
        vuid: &'static str,
        /// The bad value, and how to mend it.
        message: String,
    },
    /// An argument makes no sense, in a way that Vulkan has no rule for.
    #[error("{0}")]
    InvalidArgument(String),
    /// Vulkan allows this, but zraster or the adapter does not.
    #[error("not supported: {0}")]
    Unsupported(String),
    /// A size or count lies past a stated limit.
    #[error("{what} is {value}, past the limit of {limit}")]
    #[non_exhaustive]
    LimitExceeded {
        /// The quantity.
        what: &'static str,
        /// Its value.
        value: u64,
        /// The most that is allowed.
        limit: u64,
    },
    /// The named object was made by another [`Device`](crate::Device).
    #[error("the {0} belongs to another device")]
    WrongDevice(&'static str),
    /// A value does not fit the buffer that it is read from or written to.
    #[error("a `{type_name}` takes {needed} bytes, but the buffer has {available}")]
    #[non_exhaustive]
    Layout {
        /// The value's Rust type.
        type_name: &'static str,
        /// The least bytes that the value takes.
        needed: u64,
        /// The bytes that the buffer has.
        available: u64,
        // Written as a raw name, so that thiserror does not make it the error's source.
        #[doc(hidden)]
        #[deprecated(note = "read `needed` and `available`")]
        r#source: encase::internal::Error,
    },
    /// A shader could not be read or linked.
    #[error(transparent)]
    Shader(#[from] ShaderError),
    /// The device could not finish a draw. The images that it drew to hold no valid picture.
    #[error(transparent)]
    Fault(#[from] Fault),
    /// No adapter can run compute passes.
    #[error(
        "no usable adapter: {0}. Install a Vulkan driver for your GPU, or a software one \
         (on Debian and Ubuntu: apt install mesa-vulkan-drivers), and check WGPU_BACKEND, \
         WGPU_ADAPTER_NAME and VK_ICD_FILENAMES if they are set"
    )]
    NoAdapter(String),
    /// The device was lost or destroyed.
    #[error("the device was lost")]
    DeviceLost,
    /// The device ran out of memory.
    #[error("the device is out of memory")]
    OutOfMemory,
    /// wgpu refused a call, as it does for a destroyed buffer or texture.
    #[error("wgpu refused the call: {0}")]
    Wgpu(String),
    /// One of zraster's own kernels is broken. Neither the call nor the device is at fault.
    #[error("one of zraster's own kernels is broken, so please report this: {0}")]
    Internal(String),
}

/// What only the device can find out, while it draws.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Fault {
    /// A shader invocation went through its loops too often, and was stopped.
    #[error("a shader was stopped after {} loop rounds in one invocation", crate::limits::SHADER_LOOP_ROUNDS)]
    RunawayLoop,
    /// The driver cut a shader's loops short, as llvmpipe before Mesa 25 does.
    #[error("this driver ends loops after 65,535 rounds, and a shader needed more; use Mesa 25 or later")]
    DriverLoopCap,
    /// Never raised: a loop may take any number of derivatives. It stays for programs that name it.
    #[error("a loop took too many derivatives")]
    TooManyDerivatives,
    /// An indirect command asked for more than [`Options::max_indirect_primitives`](crate::Options).
    #[error("an indirect command drew more than {limit} primitives; raise Options::max_indirect_primitives")]
    #[non_exhaustive]
    TooManyIndirectPrimitives {
        /// The limit in force.
        limit: u32,
    },
}

impl Error {
    /// The id of the valid-usage rule that was broken, if one was.
    pub fn vuid(&self) -> Option<&'static str> {
        match self {
            Self::InvalidUsage { vuid, .. } => Some(vuid),
            _ => None,
        }
    }

    /// Whether the cause lies with the device, and not with what it was asked to do.
    pub fn is_device_failure(&self) -> bool {
        matches!(self, Self::NoAdapter(_) | Self::DeviceLost | Self::OutOfMemory | Self::Wgpu(_))
    }
}

/// Runs code of naga's, wgpu's or encase's, and returns the message of a panic in it as an error.
pub(crate) fn catch_panic<T>(calls: impl FnOnce() -> T) -> Result<T, String> {
    catch_unwind(AssertUnwindSafe(calls)).map_err(|panic| {
        let text = panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref().copied());
        text.unwrap_or("a panic with no message").to_owned()
    })
}

/// Returns [`Error::InvalidUsage`] unless the condition holds.
macro_rules! require {
    ($condition:expr, $vuid:expr, $($message:tt)+) => {
        // Bound first, so that a comparison with NaN fails the rule.
        let holds: bool = $condition;
        if !holds {
            return Err($crate::Error::InvalidUsage { vuid: $vuid, message: format!($($message)+) });
        }
    };
}

/// [`Error::InvalidArgument`], with the arguments of `format!`.
macro_rules! invalid_argument {
    ($($message:tt)+) => { $crate::Error::InvalidArgument(format!($($message)+)) };
}
pub(crate) use {invalid_argument, require};

/// [`Error::InvalidUsage`], for where there is no condition to state.
pub(crate) fn invalid_usage(vuid: &'static str, message: impl Into<String>) -> Error {
    Error::InvalidUsage { vuid, message: message.into() }
}

pub(crate) fn within_limit(what: &'static str, value: impl Into<u64>, limit: impl Into<u64>) -> Result<()> {
    let (value, limit) = (value.into(), limit.into());
    if value <= limit { Ok(()) } else { Err(Error::LimitExceeded { what, value, limit }) }
}
