//! The variables that leave a program nothing to draw with but zraster.

use std::env;
use std::path::Path;
use std::process::Command;

/// The loader's list of drivers, by its new name and its old one.
const DRIVER_LISTS: [&str; 2] = ["VK_DRIVER_FILES", "VK_ICD_FILENAMES"];
/// These choose Mesa's OpenGL driver, in software and for hardware.
const MESA_DRIVERS: [&str; 2] = ["GALLIUM_DRIVER", "MESA_LOADER_DRIVER_OVERRIDE"];

pub fn show_only(manifest: &Path, command: &mut Command) {
    // The user's choice of driver and adapter moves to the variables that choose what zraster itself runs on.
    // Under another `zraster run` it has already moved, and the driver list is only zraster's manifest.
    let drivers = DRIVER_LISTS.into_iter().find_map(env::var_os).filter(|list| list != manifest);
    let defaults = [
        ("ZRASTER_INNER_DRIVERS", drivers),
        ("ZRASTER_INNER_ADAPTER", env::var_os("WGPU_ADAPTER_NAME")),
        // The loader refuses a missing extension before the driver hears of it, so only the loader can name it.
        ("VK_LOADER_DEBUG", Some("error".into())),
    ];
    for (variable, value) in defaults {
        if let (None, Some(value)) = (env::var_os(variable), value) {
            command.env(variable, value);
        }
    }
    for variable in
        ["WGPU_ADAPTER_NAME", "VK_ADD_DRIVER_FILES", "VK_LOADER_DRIVERS_SELECT", "VK_LOADER_DRIVERS_DISABLE"]
    {
        command.env_remove(variable);
    }
    command.envs(DRIVER_LISTS.map(|variable| (variable, manifest))).env("WGPU_BACKEND", "vulkan");
    // There is nothing for Mesa's layer to select, and the libraries that it loads may not suit the inner adapter.
    command.env("NODEVICE_SELECT", "1");
    keep_opengl_out(command);
}

/// EGL is left with no driver. GLX cannot be, so Mesa's is made Zink, which draws through zraster. A user who has
/// chosen Zink keeps EGL too.
fn keep_opengl_out(command: &mut Command) {
    if !MESA_DRIVERS.into_iter().filter_map(env::var_os).any(|driver| driver == "zink") {
        command.env("__EGL_VENDOR_LIBRARY_FILENAMES", "");
    }
    command.envs(MESA_DRIVERS.map(|variable| (variable, "zink"))).env("__GLX_VENDOR_LIBRARY_NAME", "mesa");
}
