//! Golden-image testing: exact comparison with images kept in files.
//!
//! There is no tolerance, because zraster's output does not move. A golden image changes only on
//! request, and a failure leaves the actual and difference images to look at.
//!
//! ```no_run
//! use zraster::golden::{Golden, Snapshot};
//!
//! # fn check(color: zraster::Image) -> zraster::Result<()> {
//! let golden = Golden::new("tests/golden", "target/golden-failures");
//! if let Err(error) = golden.check("triangle.png", &Snapshot::from(&color.read()?)) {
//!     panic!("{error}");
//! }
//! # Ok(()) }
//! ```

mod npy;
mod output;
mod snapshot;

use std::path::{Path, PathBuf};
use std::{fs, io};

pub use output::replace_file;
pub use snapshot::{Difference, Snapshot, Values};

/// Set to `1`, this environment variable makes [`Golden::check`] accept what it is given.
pub const UPDATE_VARIABLE: &str = "ZRASTER_UPDATE_GOLDEN";

/// A folder of golden images.
#[derive(Clone, Debug)]
pub struct Golden {
    folder: PathBuf,
    failure_folder: PathBuf,
    update: bool,
}

/// How a check succeeded.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Outcome {
    /// The image equals the golden one.
    Matched,
    /// The golden image was written, as requested.
    Updated,
}

/// A failed check, or a file that could not be used.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The image is not the golden one.
    #[error(
        "{}: {difference}\n  actual:     {}\n  difference: {}\n\
         If the new image is right, run again with {UPDATE_VARIABLE}=1.",
        golden.display(), actual.display(), picture.display()
    )]
    #[non_exhaustive]
    Different {
        /// The golden image.
        golden: PathBuf,
        /// Where the image that was checked has been written.
        actual: PathBuf,
        /// Where a picture of the difference has been written.
        picture: PathBuf,
        /// How the two differ.
        difference: Box<Difference>,
    },
    /// There is no golden image yet.
    #[error(
        "{} does not exist\n  actual: {}\nIf that image is right, run again with {UPDATE_VARIABLE}=1.",
        golden.display(), actual.display()
    )]
    #[non_exhaustive]
    Missing {
        /// Where the golden image belongs.
        golden: PathBuf,
        /// Where the image that was checked has been written.
        actual: PathBuf,
    },
    /// A file could not be read, or is not an image.
    #[error("cannot read {}: {cause}", path.display())]
    #[non_exhaustive]
    Read {
        /// The file.
        path: PathBuf,
        /// The reason.
        cause: io::Error,
    },
    /// A file could not be written. What was there before is unchanged.
    #[error("cannot write {}: {cause}", path.display())]
    #[non_exhaustive]
    Write {
        /// The file.
        path: PathBuf,
        /// The reason.
        cause: io::Error,
    },
}

impl Golden {
    /// Golden images are in `folder`. The images of a failed check go to `failure_folder`.
    pub fn new(folder: impl Into<PathBuf>, failure_folder: impl Into<PathBuf>) -> Self {
        let update = std::env::var_os(UPDATE_VARIABLE).is_some_and(|value| value == "1");
        Self { folder: folder.into(), failure_folder: failure_folder.into(), update }
    }

    /// Chooses whether checks write golden images, whatever [`UPDATE_VARIABLE`] says.
    #[must_use]
    pub fn update(self, update: bool) -> Self {
        Self { update, ..self }
    }

    /// Compares `actual`, bit for bit, with the `.png` or `.npy` file `name` in the folder.
    pub fn check(&self, name: impl AsRef<Path>, actual: &Snapshot) -> Result<Outcome, Error> {
        let name = name.as_ref();
        let golden = self.folder.join(name);
        let beside = |extension: &str| self.failure_folder.join(name).with_extension(extension);
        let actual_path = beside(&format!("actual.{}", name.extension().unwrap_or_default().display()));

        match Snapshot::load(&golden).map(|expected| actual.difference_from(&expected)) {
            Ok(None) => Ok(Outcome::Matched),
            _ if self.update => save_in_new_folder(actual, &golden).map(|()| Outcome::Updated),
            Ok(Some(difference)) => {
                let picture = beside("difference.png");
                save_in_new_folder(actual, &actual_path)?;
                Snapshot::from(difference.picture().clone()).save(&picture)?;
                Err(Error::Different {
                    golden,
                    actual: actual_path,
                    picture,
                    difference: Box::new(difference),
                })
            }
            Err(Error::Read { cause, .. }) if cause.kind() == io::ErrorKind::NotFound => {
                save_in_new_folder(actual, &actual_path)?;
                Err(Error::Missing { golden, actual: actual_path })
            }
            Err(error) => Err(error),
        }
    }
}

fn save_in_new_folder(snapshot: &Snapshot, path: &Path) -> Result<(), Error> {
    let folder = path.parent().unwrap_or(path);
    fs::create_dir_all(folder).map_err(|cause| Error::Write { path: folder.to_owned(), cause })?;
    snapshot.save(path)
}
