//! Lists the files that the library and the command hold, so that no list has to be kept by hand.

use std::path::{Path, PathBuf};
use std::{env, fs, io};

fn main() -> io::Result<()> {
    embed("wgsl", ".wgsl", "include_str", "wgsl_files.rs")?;
    if env::var_os("CARGO_FEATURE_COMMAND").is_some() {
        embed("golden-images", "", "include_bytes", "golden_files.rs")?;
    }
    Ok(())
}

/// Writes a slice of names and contents, for the files below `folder` that end in `suffix`. A name is a path from
/// there, with forward slashes and without the suffix.
fn embed(folder: &str, suffix: &str, include: &str, output: &str) -> io::Result<()> {
    println!("cargo::rerun-if-changed={folder}");
    let mut files = Vec::new();
    list(Path::new(folder), "", &mut files)?;
    files.sort();
    let entry = |file: &String| {
        let (name, path) = (file.strip_suffix(suffix)?, format!("/{folder}/{file}"));
        Some(format!("({name:?}, {include}!(concat!(env!(\"CARGO_MANIFEST_DIR\"), {path:?}))),\n"))
    };
    let output = PathBuf::from(env::var_os("OUT_DIR").unwrap_or_default()).join(output);
    fs::write(output, format!("&[\n{}]\n", files.iter().filter_map(entry).collect::<String>()))
}

fn list(folder: &Path, prefix: &str, files: &mut Vec<String>) -> io::Result<()> {
    for entry in fs::read_dir(folder)? {
        let entry = entry?;
        let name = format!("{prefix}{}", entry.file_name().to_string_lossy());
        if entry.path().is_dir() {
            list(&entry.path(), &format!("{name}/"), files)?;
        } else {
            files.push(name);
        }
    }
    Ok(())
}
