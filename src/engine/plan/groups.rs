//! Which draws of a batch share a dispatch of the vertex or setup pass.
//!
//! Draws that take turns between a few shaders or buffers must not cost a dispatch each. So a dispatch
//! spans all draws from its first to its last, and its kernel skips those of other groups.

use std::ops::Range;

use crate::engine::draw::Inputs;

/// How many groups can overlap, and so how often a draw can be skipped.
const OPEN_GROUPS: usize = 16;

/// Draws with equal inputs to one pass.
pub(crate) struct Group {
    pub inputs: Inputs,
    /// No other group within `draws` has this number.
    pub number: u32,
    pub draws: Range<usize>,
}

/// In the order of their first draws.
#[derive(Default)]
pub(crate) struct Groups {
    pub all: Vec<Group>,
    /// Those from this one on can take more draws.
    first_open: usize,
}

impl Groups {
    /// Adds the next draw, and returns the number of its group.
    pub fn add(&mut self, draw: usize, inputs: &Inputs) -> u32 {
        if let Some(group) = self.all[self.first_open..].iter_mut().rfind(|group| group.inputs == *inputs) {
            group.draws.end = draw + 1;
            return group.number;
        }
        let number = (self.all.len() % OPEN_GROUPS) as u32;
        self.all.push(Group { inputs: inputs.clone(), number, draws: draw..draw + 1 });
        self.first_open = self.first_open.max(self.all.len().saturating_sub(OPEN_GROUPS));
        number
    }
}
