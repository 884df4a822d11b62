//! Lists the files that the library and the command hold, and restates what the host needs of the WGSL, so that
//! neither is kept by hand.

mod twins;

use std::path::{Path, PathBuf};
use std::{env, fs, io};

fn main() -> io::Result<()> {
    let files = embed("wgsl", ".wgsl", "include_str", "wgsl_files.rs")?;
    let texts = files.iter().map(fs::read_to_string).collect::<io::Result<Vec<String>>>()?;
    write("twins.rs", &twins::write(&texts.join("\n")))?;
    if env::var_os("CARGO_FEATURE_COMMAND").is_some() {
        embed("golden-images", "", "include_bytes", "golden_files.rs")?;
    }
    Ok(())
}

/// Writes a slice of names and contents, for the files below `folder` that end in `suffix`. A name is a path from
/// there, with forward slashes and without the suffix. Returns the files' paths.
fn embed(folder: &str, suffix: &str, include: &str, output: &str) -> io::Result<Vec<PathBuf>> {
    println!("cargo::rerun-if-changed={folder}");
    let mut files = Vec::new();
    list(Path::new(folder), "", &mut files)?;
    files.retain(|file| file.ends_with(suffix));
    files.sort();
    let entry = |file: &String| {
        let (name, path) = (&file[..file.len() - suffix.len()], format!("/{folder}/{file}"));
        format!("({name:?}, {include}!(concat!(env!(\"CARGO_MANIFEST_DIR\"), {path:?}))),\n")
    };
    write(output, &format!("&[\n{}]\n", files.iter().map(entry).collect::<String>()))?;
    Ok(files.iter().map(|file| Path::new(folder).join(file)).collect())
}

fn write(name: &str, text: &str) -> io::Result<()> {
    fs::write(PathBuf::from(env::var_os("OUT_DIR").unwrap_or_default()).join(name), text)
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
