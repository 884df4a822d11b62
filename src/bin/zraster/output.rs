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

pub fn has_extension(path: &Path, extension: &str) -> bool {
    path.extension().is_some_and(|found| found.eq_ignore_ascii_case(extension))
}

pub fn save_picture(picture: RgbaImage, path: &Path) -> crate::Result<()> {
    Ok(Snapshot::from(picture).save(path)?)
}
