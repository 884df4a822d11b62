//! How many resources lie on each byte of an allocation.

use std::collections::BTreeMap;
use std::ops::Range;

/// The count from each offset up to the next, which is 0 before the first. Neighbours differ, so a range that
/// one resource has to itself is one entry, however many others there are.
#[derive(Default)]
pub struct Coverage(BTreeMap<usize, isize>);

impl Coverage {
    pub fn add(&mut self, range: &Range<usize>, change: isize) {
        for edge in [range.start, range.end] {
            self.0.insert(edge, self.below(edge + 1));
        }
        self.0.range_mut(range.clone()).for_each(|(_, count)| *count += change);
        for edge in [range.start, range.end] {
            if self.0.get(&edge) == Some(&self.below(edge)) {
                self.0.remove(&edge);
            }
        }
    }

    /// Whether more than `most` resources lie on some byte of the range.
    pub fn exceeds(&self, range: &Range<usize>, most: isize) -> bool {
        self.below(range.start + 1) > most || self.0.range(range.clone()).any(|(_, count)| *count > most)
    }

    /// The count at the byte before `offset`.
    fn below(&self, offset: usize) -> isize {
        self.0.range(..offset).next_back().map_or(0, |(_, count)| *count)
    }
}
