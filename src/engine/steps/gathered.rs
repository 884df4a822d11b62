//! The gathered buffer, where the small buffers of many draws are brought together.
//!
//! A copy costs a GPU a barrier, so none is made twice. [`Places`] gives a range the same offset in every plan, and
//! [`Contents`] knows what each offset holds now. Only the second has to be right: a plan always has its copies as
//! steps, and a submission leaves out those that would change nothing.

use std::collections::{BTreeMap, HashMap};
use std::sync::Arc;

use super::resource::Range;
use crate::resource::{Buffer, Version};

/// A range of a user's buffer that is copied.
#[derive(Clone, Debug)]
pub(crate) struct Source {
    pub range: Range,
    pub version: Arc<Version>,
}

/// A source's buffer, offset and size. It does not keep the buffer alive.
pub(crate) type SourceId = (u64, u64, u64);

impl Source {
    pub fn new(buffer: &Buffer, range: Range) -> Self {
        Self { range, version: buffer.version().clone() }
    }

    pub fn size(&self) -> u64 {
        self.range.size.unwrap_or(0)
    }

    pub fn id(&self) -> SourceId {
        (self.version.id, self.range.offset, self.size())
    }
}

/// The offsets of vertex and index buffers, no two of which overlap. When there is no more room, all are forgotten.
#[derive(Default)]
pub(crate) struct Places {
    offsets: HashMap<SourceId, u64>,
    end: u64,
}

impl Places {
    /// Keeps this map small where buffers are tiny.
    const MOST: usize = 1 << 17;

    /// Whether all of `sources` can have a place within `room` bytes, beside what has one now.
    pub fn have_room<'a>(&self, sources: impl Iterator<Item = &'a Source>, room: u64) -> bool {
        let new = sources.filter(|source| !self.offsets.contains_key(&source.id()));
        let (count, end) =
            new.fold((self.offsets.len(), self.end), |(count, end), source| (count + 1, end + source.size()));
        count <= Self::MOST && end <= room
    }

    pub fn offset_of(&mut self, source: &Source) -> u64 {
        *self.offsets.entry(source.id()).or_insert_with(|| {
            self.end += source.size();
            self.end - source.size()
        })
    }
}

/// What the gathered buffer holds, once all work in the queue is done.
#[derive(Default)]
pub(crate) struct Contents {
    /// For each offset, a source and its version. No two overlap.
    held: BTreeMap<u64, (SourceId, u64)>,
}

impl Contents {
    /// Notes that a source is wanted at `offset`, and returns whether it must be copied there. Without a
    /// `version` it always must.
    pub fn needs_copy(&mut self, source: SourceId, version: Option<u64>, offset: u64) -> bool {
        let wanted = version.map(|version| (source, version));
        if wanted.is_some() && self.held.get(&offset) == wanted.as_ref() {
            return false;
        }
        let (.., size) = source;
        while let Some((&start, ((.., length), _))) = self.held.range(..offset + size).next_back()
            && start + length > offset
        {
            self.held.remove(&start);
        }
        self.held.extend(wanted.map(|wanted| (offset, wanted)));
        true
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_copy_is_left_out_only_while_the_same_version_lies_whole_at_the_same_offset() {
        let ([a, b, c], mut contents) = ([(1, 0, 16), (2, 0, 16), (3, 0, 8)], Contents::default());
        let mut copies = |source, version, offset| contents.needs_copy(source, version, offset);
        assert!(copies(a, Some(0), 0) && copies(b, Some(0), 16) && copies(c, Some(0), 32));
        assert!(!copies(a, Some(0), 0) && !copies(b, Some(0), 16));
        assert!(copies(a, Some(1), 0) && !copies(b, Some(0), 16));
        // This lands on the end of one and the start of the next.
        assert!(copies(c, None, 12) && copies(c, None, 12));
        assert!(copies(a, Some(1), 0) && copies(b, Some(0), 16) && !copies(c, Some(0), 32));
    }
}
