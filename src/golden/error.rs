//! Why a check failed, and what to do about it.

use std::io;
use std::path::PathBuf;

use super::difference::Difference;

/// Set to `1`, this environment variable makes [`Golden::check`](super::Golden::check) accept what it is given.
pub const UPDATE_VARIABLE: &str = "ZRASTER_UPDATE_GOLDEN";

const REPRODUCIBLE_HINT: &str = "\nIf it differs only between machines or drivers, draw it with Options::reproducible, \
    which gives the same bytes on all of them (see docs/reproducible.md).";

/// A failed check, or a file that could not be used.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The image is not the golden one.
    #[error(
        "{}: {difference}\n  actual:     {}\n  difference: {}\n\
         If the new image is right, run again with {UPDATE_VARIABLE}=1.{}",
        golden.display(), actual.display(), picture.display(),
        if *reproducible { "" } else { REPRODUCIBLE_HINT }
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
        /// Whether the image is known to have been drawn in the reproducible mode.
        reproducible: bool,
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
