//! Opens the native Vulkan driver for a subcommand.

use zraster::{Device, native};

use crate::failure::tell;

/// Set to `1`, this runs the driver under the Khronos validation layer, whose errors go to standard error.
const VALIDATE_VARIABLE: &str = "ZRASTER_VALIDATE";

/// Calls `work` with the driver that `device` runs on, and then reports what the user should know about it.
pub fn with<T>(
    device: &Device,
    work: impl FnOnce(&native::Device) -> native::Result<T>,
) -> native::Result<T> {
    let validate = std::env::var_os(VALIDATE_VARIABLE).is_some_and(|value| value == "1");
    let driver =
        if validate { native::Device::with_validation(device) } else { native::Device::new(device) }?;
    let result = work(&driver);
    for message in driver.take_validation_errors() {
        tell(format_args!("validation layer: {message}"));
    }
    let unvalidated = driver.unvalidated_shaders();
    if !unvalidated.is_empty() {
        let names = unvalidated.join(", ");
        tell(format_args!(
            "warning: spirv-val is not installed, so only zraster's own checks were made on: {names}"
        ));
    }
    result
}
