//! Finds the libraries of the machine's Vulkan drivers, from their manifests, where the loader would look.

use std::path::{Path, PathBuf};
use std::{env, fs};

/// Manifests or folders of them, in the form of `PATH`. `zraster run` moves the loader's own list here.
pub const VARIABLE: &str = "ZRASTER_INNER_DRIVERS";

/// Each variable of the XDG base directories, with its default. `~` stands for the home folder.
const BASES: [(&str, &str); 5] = [
    ("XDG_CONFIG_HOME", "~/.config"),
    ("XDG_CONFIG_DIRS", "/etc/xdg"),
    ("", "/etc"),
    ("XDG_DATA_HOME", "~/.local/share"),
    ("XDG_DATA_DIRS", "/usr/local/share:/usr/share"),
];

pub fn all() -> Vec<PathBuf> {
    let places = match env::var_os(VARIABLE).filter(|list| !list.is_empty()) {
        Some(list) => env::split_paths(&list).collect(),
        None => standard_folders(),
    };
    places.into_iter().flat_map(manifests_at).collect()
}

fn standard_folders() -> Vec<PathBuf> {
    let home = env::var("HOME").unwrap_or_default();
    let bases = BASES.into_iter().flat_map(|(variable, default)| {
        let list = env::var_os(variable).filter(|list| !list.is_empty());
        Vec::from_iter(env::split_paths(&list.unwrap_or_else(|| default.replace('~', &home).into())))
    });
    bases.map(|base| base.join("vulkan/icd.d")).filter(|folder| folder.is_dir()).collect()
}

fn manifests_at(place: PathBuf) -> Vec<PathBuf> {
    let Ok(entries) = fs::read_dir(&place) else { return vec![place] };
    let mut files = Vec::from_iter(entries.flatten().map(|entry| entry.path()));
    files.retain(|file| file.extension().is_some_and(|extension| extension == "json"));
    files.sort();
    files
}

/// A bare file name is left to the system's search. Any other relative path starts at the manifest.
pub fn library(manifest: &Path) -> Result<PathBuf, String> {
    let text = fs::read(manifest).map_err(|error| error.to_string())?;
    let json: serde_json::Value = serde_json::from_slice(&text).map_err(|error| error.to_string())?;
    let library = Path::new(json["ICD"]["library_path"].as_str().ok_or("it has no library_path")?);
    let is_bare = library.components().count() == 1;
    Ok(if is_bare { library.to_owned() } else { manifest.with_file_name("").join(library) })
}
