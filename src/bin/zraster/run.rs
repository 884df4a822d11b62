//! `zraster run`: starts a program whose Vulkan loader shows only zraster.
//!
//! The driver is a library of its own, from the crate in `driver/`. This command finds it, writes a manifest
//! for the loader, and sets the environment. docs/vulkan-driver.md lists the variables.

use std::ffi::OsString;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs, io};

use zraster::golden;

use crate::failure::{Failure, Result, bad_input};

const LIBRARY_VARIABLE: &str = "ZRASTER_VULKAN_LIBRARY";
/// The loader's list of drivers, by its new name and its old one.
const DRIVER_LISTS: [&str; 2] = ["VK_DRIVER_FILES", "VK_ICD_FILENAMES"];

#[derive(clap::Args)]
pub struct Arguments {
    /// Use the adapter's own arithmetic and sampling, which is faster but differs between machines
    #[arg(long)]
    fast: bool,
    /// The program, and its arguments
    #[arg(required = true, trailing_var_arg = true, value_name = "PROGRAM")]
    program: Vec<OsString>,
}

/// Returns only if the program could not be started.
pub fn run(arguments: &Arguments) -> Result<()> {
    let library = library()?;
    let manifest = write_manifest(&library)
        .map_err(|error| Failure::Device(format!("cannot write the driver's manifest: {error}")))?;
    let mut command = Command::new(&arguments.program[0]);
    command.args(&arguments.program[1..]);
    // The user's choice of driver and adapter moves to the variables that choose what zraster itself runs on.
    // Under another `zraster run` it has already moved, and the driver list is only zraster's manifest.
    let drivers = DRIVER_LISTS.into_iter().find_map(env::var_os).filter(|list| *list != manifest);
    let moved =
        [("ZRASTER_INNER_DRIVERS", drivers), ("ZRASTER_INNER_ADAPTER", env::var_os("WGPU_ADAPTER_NAME"))];
    for (variable, value) in moved {
        if let (None, Some(value)) = (env::var_os(variable), value) {
            command.env(variable, value);
        }
    }
    for variable in
        ["WGPU_ADAPTER_NAME", "VK_ADD_DRIVER_FILES", "VK_LOADER_DRIVERS_SELECT", "VK_LOADER_DRIVERS_DISABLE"]
    {
        command.env_remove(variable);
    }
    command.envs(DRIVER_LISTS.map(|variable| (variable, &manifest)));
    command.env("ZRASTER_FAST", if arguments.fast { "1" } else { "0" });
    // wgpu would otherwise hide a driver whose conformance version is zero, and fall back to OpenGL.
    command.env("WGPU_BACKEND", "vulkan").env("WGPU_ALLOW_UNDERLYING_NONCOMPLIANT_ADAPTER", "1");
    let error = hand_over(&mut command);
    bad_input!("cannot start {}: {error}", arguments.program[0].display())
}

/// The program takes this process's place, and so gets its signals and gives it its exit status.
#[cfg(unix)]
fn hand_over(command: &mut Command) -> io::Error {
    std::os::unix::process::CommandExt::exec(command)
}

#[cfg(not(unix))]
fn hand_over(command: &mut Command) -> io::Error {
    command.status().map_or_else(|error| error, |status| std::process::exit(status.code().unwrap_or(1)))
}

fn library() -> Result<PathBuf> {
    if let Some(path) = env::var_os(LIBRARY_VARIABLE).map(PathBuf::from) {
        return match path.canonicalize() {
            Ok(library) if library.is_file() => Ok(library),
            _ => bad_input!("{LIBRARY_VARIABLE} is {}, which is not a file", path.display()),
        };
    }
    let name = format!("{}zraster_vulkan{}", env::consts::DLL_PREFIX, env::consts::DLL_SUFFIX);
    let beside = env::current_exe().unwrap_or_default().with_file_name(&name);
    if beside.is_file() {
        return Ok(beside);
    }
    // `cargo install` copies no libraries, but it keeps the sources that it took from git.
    let sources = Path::new(env!("CARGO_MANIFEST_DIR"));
    let place = if sources.join("driver").is_dir() { sources } else { Path::new("A_CLONE_OF_ZRASTER") };
    Err(Failure::Device(format!(
        "the Vulkan driver is not at {beside:?}. Build it and copy it there, or name it in {LIBRARY_VARIABLE}:\n  \
         cargo build --release --manifest-path {:?} --target-dir zraster-build\n  \
         cp zraster-build/release/{name} {beside:?}",
        place.join("driver/Cargo.toml"),
    )))
}

/// The manifest outlives this process, so each library has one, in the user's cache.
fn write_manifest(library: &Path) -> io::Result<PathBuf> {
    let set = |variable| env::var_os(variable).filter(|value| !value.is_empty()).map(PathBuf::from);
    let cache =
        set("XDG_CACHE_HOME").or_else(|| Some(set("HOME")?.join(".cache"))).or_else(|| set("LOCALAPPDATA"));
    let folder = cache.ok_or_else(|| io::Error::other("set XDG_CACHE_HOME or HOME"))?.join("zraster");
    let mut hasher = DefaultHasher::new();
    library.hash(&mut hasher);
    let path = std::path::absolute(folder.join(format!("driver-{:016x}.json", hasher.finish())))?;
    let manifest = serde_json::json!({
        "file_format_version": "1.0.0",
        "ICD": { "library_path": library.to_string_lossy(), "api_version": "1.3.0" },
    });
    fs::create_dir_all(&folder)?;
    // Replaced in one step, because other programs may be reading it.
    golden::replace_file(&path, manifest.to_string().as_bytes()).map_err(io::Error::other)?;
    Ok(path)
}
