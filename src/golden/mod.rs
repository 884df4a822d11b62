//! Golden-image testing: exact comparison with images kept in files.
//!
//! There is no tolerance. With [`Options::reproducible`](crate::Options::reproducible), zraster draws the same
//! bytes on every adapter, so one set of images serves all machines. A golden image changes only on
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

mod difference;
mod error;
mod npy;
mod output;
pub(crate) mod png_file;
mod snapshot;
mod values;

use std::path::{Path, PathBuf};
use std::{fs, io};

pub use difference::Difference;
pub use error::{Error, UPDATE_VARIABLE};
pub use output::replace_file;
pub use snapshot::Snapshot;
pub use values::Values;

/// A folder of golden images.
#[derive(Clone, Debug)]
pub struct Golden {
    folder: PathBuf,
    failure_folder: PathBuf,
    update: bool,
    reproducible: bool,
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

impl Golden {
    /// Golden images are in `folder`. The images of a failed check go to `failure_folder`.
    pub fn new(folder: impl Into<PathBuf>, failure_folder: impl Into<PathBuf>) -> Self {
        let update = std::env::var_os(UPDATE_VARIABLE).is_some_and(|value| value == "1");
        Self { folder: folder.into(), failure_folder: failure_folder.into(), update, reproducible: false }
    }

    /// Chooses whether checks write golden images, whatever [`UPDATE_VARIABLE`] says.
    #[must_use]
    pub fn update(self, update: bool) -> Self {
        Self { update, ..self }
    }

    /// Says whether the images to check are drawn with [`Options::reproducible`](crate::Options::reproducible).
    /// Unless they are, the message of a failed check suggests that mode.
    #[must_use]
    pub fn reproducible(self, reproducible: bool) -> Self {
        Self { reproducible, ..self }
    }

    /// Compares `actual`, bit for bit, with the `.png` or `.npy` file `name` in the folder.
    pub fn check(&self, name: impl AsRef<Path>, actual: &Snapshot) -> Result<Outcome, Error> {
        let name = name.as_ref();
        let golden = self.folder.join(name);
        let beside = |extension: &str| self.failure_folder.join(name).with_extension(extension);
        let actual_path = beside(&format!("actual.{}", name.extension().unwrap_or_default().display()));

        match actual.load_counterpart(&golden).map(|expected| actual.difference_from(&expected)) {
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
                    reproducible: self.reproducible,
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
