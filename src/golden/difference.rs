//! The result of comparing two images that are not the same.

use std::fmt;

use image::RgbaImage;

/// How two images differ. It displays as a count, and the first pixel that differs.
#[derive(Clone)]
pub struct Difference {
    pub(super) count: usize,
    pub(super) summary: String,
    pub(super) picture: RgbaImage,
}

impl Difference {
    /// The number of pixels that differ: all of them, if the sizes or types do.
    pub fn count(&self) -> usize {
        self.count
    }

    /// The expected image in dim grey, with the pixels that differ in magenta.
    pub fn picture(&self) -> &RgbaImage {
        &self.picture
    }
}

impl fmt::Display for Difference {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.summary)
    }
}

impl fmt::Debug for Difference {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Difference").field(&self.summary).finish()
    }
}
