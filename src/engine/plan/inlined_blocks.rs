//! Lays out the uniform blocks that a batch copies into its table: see wgsl/schedule/bindings.wgsl.

use std::collections::HashMap;

use crate::engine::draw::MOST_BLOCK_BYTES;
use crate::engine::steps::{Source, SourceId};

/// Blocks of one buffer that lie this close are copied together, with what lies between them.
const LARGEST_GAP: u64 = 256;
/// The most that one block can add to the copies.
pub(super) const BYTES_PER_BLOCK: u64 = MOST_BLOCK_BYTES + LARGEST_GAP + 16;

#[derive(Default)]
pub(super) struct InlinedBlocks {
    /// Each range that is copied, with the offset that it goes to.
    pub copies: Vec<(Source, u64)>,
    pub bytes: u64,
    offsets: HashMap<SourceId, u64>,
}

impl InlinedBlocks {
    /// The same blocks get the same layout in every plan.
    pub fn new<'a>(blocks: impl Iterator<Item = &'a Source>) -> Self {
        let (mut blocks, mut all) = (Vec::from_iter(blocks), Self::default());
        blocks.sort_by_key(|block| block.id());
        blocks.into_iter().for_each(|block| all.add(block));
        all
    }

    /// The blocks of a buffer must come in the order of their offsets, which are whole texels.
    fn add(&mut self, block: &Source) {
        let end_of = |source: &Source| source.range.offset + source.size();
        let is_near = |(copy, _): &(Source, u64)| {
            copy.version.id == block.version.id && block.range.offset <= end_of(copy) + LARGEST_GAP
        };
        if !self.copies.last().is_some_and(is_near) {
            self.copies.push((block.clone(), self.bytes));
        }
        if let Some((copy, start)) = self.copies.last_mut() {
            let size = end_of(copy).max(end_of(block)) - copy.range.offset;
            copy.range.size = Some(size);
            self.bytes = (*start + size).next_multiple_of(16);
            self.offsets.insert(block.id(), *start + block.range.offset - copy.range.offset);
        }
    }

    /// Where each of a stage's blocks begins, in texels from `first_texel`.
    pub fn addresses(&self, blocks: &[Source], first_texel: u32) -> [u32; 4] {
        std::array::from_fn(|index| {
            blocks.get(index).map_or(0, |block| first_texel + (self.offsets[&block.id()] / 16) as u32)
        })
    }
}
