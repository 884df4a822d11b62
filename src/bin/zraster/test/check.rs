//! The result of checking one image.

use std::path::PathBuf;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Status {
    Passed,
    Updated,
    Failed,
    Broken,
}

impl Status {
    pub fn name(self) -> &'static str {
        match self {
            Self::Passed => "passed",
            Self::Updated => "updated",
            Self::Failed => "failed",
            Self::Broken => "broken",
        }
    }
}

/// The result for one image of a scene, or for a scene that could not be drawn.
pub struct Check {
    pub status: Status,
    /// A file's path within the folder.
    pub name: PathBuf,
    pub message: String,
    /// Expected, actual and difference, as far as they exist.
    pub images: [Option<PathBuf>; 3],
}
