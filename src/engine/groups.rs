//! Which pieces of a batch share a dispatch.
//!
//! Draws that take turns between a few shaders or buffers must not cost a dispatch each. So a dispatch
//! spans all pieces from its first to its last, and its kernel skips those of other groups.

use std::ops::RangeInclusive;

use super::inputs::Inputs;

/// How many groups can overlap, and so how often a piece can be skipped.
const OPEN_GROUPS: usize = 16;

/// Pieces with equal inputs to one pass.
pub(super) struct Group {
    pub inputs: Inputs,
    /// No other group within `pieces` has this number.
    pub number: u32,
    pub pieces: RangeInclusive<usize>,
}

/// In the order of their first pieces.
#[derive(Default)]
pub(super) struct Groups {
    pub all: Vec<Group>,
    /// Those from this one on can take more pieces.
    first_open: usize,
}

impl Groups {
    /// Adds the next piece, and returns the number of its group.
    pub fn add(&mut self, piece: usize, inputs: &Inputs) -> u32 {
        if let Some(group) = self.all[self.first_open..].iter_mut().rfind(|group| group.inputs == *inputs) {
            group.pieces = *group.pieces.start()..=piece;
            return group.number;
        }
        let number = (self.all.len() % OPEN_GROUPS) as u32;
        self.all.push(Group { inputs: inputs.clone(), number, pieces: piece..=piece });
        self.first_open = self.first_open.max(self.all.len().saturating_sub(OPEN_GROUPS));
        number
    }

    /// Lets no later piece join a group so far.
    pub fn close(&mut self) {
        self.first_open = self.all.len();
    }
}
