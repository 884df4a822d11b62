//! Finds the driver's library, and writes the manifest that shows it to the loader.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Path, PathBuf};
use std::{env, fs, io};

use zraster::golden;

use crate::failure::{Failure, Result, bad_input};

const LIBRARY_VARIABLE: &str = "ZRASTER_VULKAN_LIBRARY";

pub fn prepare() -> Result<PathBuf> {
    write_manifest(&library()?)
        .map_err(|error| Failure::Device(format!("cannot write the driver's manifest: {error}")))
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

/// A program may leave others running, so each library has one, in the user's cache.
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
