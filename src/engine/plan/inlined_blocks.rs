//! Lays out the uniform blocks that a batch copies into its table: see wgsl/schedule/bindings.wgsl.

use std::collections::HashMap;

use crate::engine::draw::MOST_BLOCK_BYTES;
use crate::engine::steps::{Memory, Range};

/// Blocks of one buffer that lie this close are copied together, with what lies between them.
const LARGEST_GAP: u64 = 256;
/// The most that one block can add to the copies.
pub(super) const BYTES_PER_BLOCK: u64 = MOST_BLOCK_BYTES + LARGEST_GAP + 16;

#[derive(Default)]
pub(super) struct InlinedBlocks {
    /// Each range that is copied, with the offset that it goes to.
    pub copies: Vec<(Range, u64)>,
    pub bytes: u64,
    offsets: HashMap<Range, u64>,
}

impl InlinedBlocks {
    pub fn new<'a>(blocks: impl Iterator<Item = &'a Range>) -> Self {
        let mut by_buffer: HashMap<&Memory, Vec<&Range>> = HashMap::new();
        blocks.for_each(|block| by_buffer.entry(&block.memory).or_default().push(block));
        let mut all = Self::default();
        for mut blocks in by_buffer.into_values() {
            blocks.sort_by_key(|block| block.offset);
            blocks.into_iter().for_each(|block| all.add(block));
        }
        all
    }

    /// The blocks of a buffer must come in the order of their offsets, which are whole texels.
    fn add(&mut self, block: &Range) {
        let end_of = |range: &Range| range.offset + range.size.unwrap_or(0);
        let is_near = |(copy, _): &(Range, u64)| {
            copy.memory == block.memory && block.offset <= end_of(copy) + LARGEST_GAP
        };
        if !self.copies.last().is_some_and(is_near) {
            self.copies.push((block.clone(), self.bytes));
        }
        if let Some((copy, start)) = self.copies.last_mut() {
            let size = end_of(copy).max(end_of(block)) - copy.offset;
            copy.size = Some(size);
            self.bytes = (*start + size).next_multiple_of(16);
            self.offsets.insert(block.clone(), *start + block.offset - copy.offset);
        }
    }

    /// Where each of a stage's blocks begins, in texels from `first_texel`.
    pub fn addresses(&self, blocks: &[Range], first_texel: u32) -> [u32; 4] {
        std::array::from_fn(|index| {
            blocks.get(index).map_or(0, |block| first_texel + (self.offsets[block] / 16) as u32)
        })
    }
}
