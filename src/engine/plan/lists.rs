//! What a plan asks of a way of sorting primitives into tiles. There are two: `linked_lists` for the general and
//! the CPU path, and `sorted_lists` for the GPU path.
//!
//! ```text
//! the scratch buffer:  | header | what a region needs | what a batch needs |
//! ```

use super::batch::Run;
use super::pixel_steps::PixelSteps;
use crate::error::Result;

/// Sizes are in words of the scratch buffer, and an `extent` is a region's.
pub(super) trait Lists {
    /// The tallest region of this width, however much memory there is.
    fn most_rows(&self, width: u32) -> u32;

    /// With these, any run can be drawn. A `lean` region does without what only saves time: most tile lists, and
    /// winners where a pixel has several samples.
    fn words_for_any_run(&self, extent: [u32; 2], lean: bool) -> u64;

    /// With these, `run` gets all the tile lists that it can use.
    fn words_for(&self, extent: [u32; 2], run: &Run) -> u64;

    /// How much of `room` a batch of `slots` takes. The room is at least `LEAST_SLOT_WORDS` for each.
    fn batch_words(&self, extent: [u32; 2], slots: u32, room: u32) -> u32;

    /// Adds the dispatches that bin and draw a run in one region.
    fn add_run(&self, pixels: &mut PixelSteps<'_, '_, '_>, run: &Run, layout: &Layout) -> Result<()>;
}

/// Both kinds of list work in this many words for each slot, and so does the queue for general setup.
pub(super) const LEAST_SLOT_WORDS: u32 = 8;

/// How one batch divides the scratch buffer.
#[derive(Clone, Copy)]
pub(super) struct Layout {
    /// Of its largest region.
    pub extent: [u32; 2],
    pub slots: u32,
    pub region_words: u32,
    pub batch_words: u32,
}
