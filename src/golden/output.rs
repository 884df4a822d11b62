//! Atomic output: a file is either as it was, or wholly new.

use std::fs::File;
use std::io::{self, Write};
use std::path::Path;

use super::error::Error;

/// Writes `contents` to a new file beside `path`, then renames it to `path`.
///
/// A symbolic link is followed if its target exists. A folder, pipe or device is refused.
pub fn replace_file(path: impl AsRef<Path>, contents: &[u8]) -> Result<(), Error> {
    let path = path.as_ref();
    replace(path, contents).map_err(|cause| Error::Write { path: path.to_owned(), cause })
}

fn replace(path: &Path, contents: &[u8]) -> io::Result<()> {
    let path = path.canonicalize().or_else(|_| std::path::absolute(path))?;
    let old = path.metadata().ok();
    if old.as_ref().is_some_and(|old| !old.is_file()) {
        return Err(io::Error::other("it is a folder, pipe or device, not a regular file"));
    }
    // `File` gives it the permissions of any new file, where tempfile would hide it from other users.
    let made = tempfile::Builder::new()
        .prefix(".zraster-")
        .suffix(".tmp")
        .make_in(path.parent().unwrap_or(&path), |path| File::create_new(path));
    let mut temporary = made.map_err(|error| match error.kind() {
        io::ErrorKind::NotFound => io::Error::new(error.kind(), "its folder does not exist"),
        _ => error,
    })?;
    let file = temporary.as_file_mut();
    if let Some(old) = old {
        file.set_permissions(old.permissions())?;
    }
    file.write_all(contents)?;
    // Some file systems report a full disk only here.
    file.sync_all()?;
    Ok(temporary.into_temp_path().persist(path)?)
}
