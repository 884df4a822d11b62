//! Lists the files of `wgsl/`, so that the library holds them all and no list has to be kept by hand.

use std::path::{Path, PathBuf};
use std::{env, fs, io};

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-changed=wgsl");
    let mut names = Vec::new();
    list(Path::new("wgsl"), "", &mut names)?;
    names.sort();
    let entry = |name: &String| {
        format!("({name:?}, include_str!(concat!(env!(\"CARGO_MANIFEST_DIR\"), \"/wgsl/{name}.wgsl\"))),\n")
    };
    let folder = PathBuf::from(env::var_os("OUT_DIR").unwrap_or_default());
    fs::write(folder.join("wgsl_files.rs"), format!("&[\n{}]\n", names.iter().map(entry).collect::<String>()))
}

/// A name is a path from `wgsl/`, with forward slashes and without its extension.
fn list(folder: &Path, prefix: &str, names: &mut Vec<String>) -> io::Result<()> {
    for entry in fs::read_dir(folder)? {
        let entry = entry?;
        let name = format!("{prefix}{}", entry.file_name().to_string_lossy());
        if entry.path().is_dir() {
            list(&entry.path(), &format!("{name}/"), names)?;
        } else if let Some(name) = name.strip_suffix(".wgsl") {
            names.push(name.to_owned());
        }
    }
    Ok(())
}
