//! Output paths. They are checked with the other arguments, so that no drawing is done in vain.

use std::path::{Path, PathBuf};

use zraster::golden::Snapshot;
use zraster::image::RgbaImage;

pub fn png(text: &str) -> Result<PathBuf, String> {
    checked(text, &["png"])
}

pub fn npy(text: &str) -> Result<PathBuf, String> {
    checked(text, &["npy"])
}

pub fn markdown(text: &str) -> Result<PathBuf, String> {
    checked(text, &["md"])
}

pub fn png_or_npy(text: &str) -> Result<PathBuf, String> {
    checked(text, &["png", "npy"])
}

fn checked(text: &str, extensions: &[&str]) -> Result<PathBuf, String> {
    let path = PathBuf::from(text);
    if !extensions.iter().any(|extension| has_extension(&path, extension)) {
        return Err(format!("the name must end in .{}", extensions.join(" or .")));
    }
    match path.parent() {
        Some(folder) if !folder.as_os_str().is_empty() && !folder.is_dir() => {
            Err(format!("the folder {} does not exist", folder.display()))
        }
        _ => Ok(path),
    }
}

/// The same for every way to spell the path of one file, which need not exist yet.
pub fn real_path(path: &Path) -> PathBuf {
    let in_real_folder = || {
        let folder = std::path::absolute(path).ok()?.parent()?.canonicalize().ok()?;
        Some(folder.join(path.file_name()?))
    };
    path.canonicalize().ok().or_else(in_real_folder).unwrap_or_else(|| path.to_owned())
}

pub fn has_extension(path: &Path, extension: &str) -> bool {
    path.extension().is_some_and(|found| found.eq_ignore_ascii_case(extension))
}

pub fn save_picture(picture: RgbaImage, path: &Path) -> crate::failure::Result<()> {
    Ok(Snapshot::from(picture).save(path)?)
}

/// An output for something that the scene has named.
#[derive(Clone)]
pub struct Named {
    pub name: String,
    pub path: PathBuf,
}

/// Parses `NAME=FILE.png` or `NAME=FILE.npy`.
pub fn named_image(text: &str) -> Result<Named, String> {
    named(text, &["png", "npy"])
}

/// Parses `NAME=FILE.bin` or `NAME=FILE.npy`.
pub fn named_buffer(text: &str) -> Result<Named, String> {
    named(text, &["bin", "npy"])
}

fn named(text: &str, extensions: &[&str]) -> Result<Named, String> {
    let (name, path) = text.split_once('=').ok_or("expected NAME=FILE, with a name from the scene")?;
    Ok(Named { name: name.to_owned(), path: checked(path, extensions)? })
}
