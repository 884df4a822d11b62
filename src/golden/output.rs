//! Atomic output: a file is either as it was, or wholly new.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::Path;
use std::sync::atomic::{AtomicU64, Ordering};

use super::error::Error;

/// Writes `contents` to a new file beside `path`, then renames it to `path`.
///
/// A symbolic link is followed if its target exists. A folder, pipe or device is refused.
pub fn replace_file(path: impl AsRef<Path>, contents: &[u8]) -> Result<(), Error> {
    let path = path.as_ref();
    replace(path, contents).map_err(|cause| Error::Write { path: path.to_owned(), cause })
}

fn replace(path: &Path, contents: &[u8]) -> io::Result<()> {
    static SERIAL: AtomicU64 = AtomicU64::new(0);

    let path = path.canonicalize().unwrap_or_else(|_| path.to_owned());
    let old = path.metadata().ok();
    if old.as_ref().is_some_and(|old| !old.is_file()) {
        return Err(io::Error::other("it is a folder, pipe or device, not a regular file"));
    }
    let serial = SERIAL.fetch_add(1, Ordering::Relaxed);
    let temporary = path.with_file_name(format!(".zraster-{}-{serial}.tmp", std::process::id()));
    let mut file = File::create_new(&temporary).map_err(|error| match error.kind() {
        io::ErrorKind::NotFound => io::Error::new(error.kind(), "its folder does not exist"),
        _ => error,
    })?;
    let mut fill = || {
        file.write_all(contents)?;
        if let Some(old) = &old {
            file.set_permissions(old.permissions())?;
        }
        // Some file systems report a full disk only here.
        file.sync_all()
    };
    let filled = fill();
    drop(file);
    filled.and_then(|()| fs::rename(&temporary, &path)).inspect_err(|_| {
        // The first error is the one worth reporting.
        let _ = fs::remove_file(&temporary);
    })
}
