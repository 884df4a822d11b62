//! Shares a few large allocations among many buffers and images.
//!
//! A driver may allow as few as 4,096 allocations. An arena frees everything at once, so it is enough to
//! fill each block from its start.

use ash::vk;

const FIRST_BLOCK: u64 = 1 << 20;
/// Blocks double up to this size, so that little is wasted on a small scene and few are needed for a large one.
const LARGEST_BLOCK: u64 = 1 << 27;

/// Buffers and images never share a block, which satisfies `bufferImageGranularity`.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Holds {
    Buffers,
    Images,
}

/// Where a buffer or image lies.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Place {
    pub memory: vk::DeviceMemory,
    pub offset: u64,
}

/// A memory type's index, and what its blocks hold.
pub(super) type Kind = (u32, Holds);

struct Block {
    kind: Kind,
    memory: vk::DeviceMemory,
    size: u64,
    used: u64,
}

#[derive(Default)]
pub(super) struct Blocks(Vec<Block>);

impl Blocks {
    /// Finds room in a block that is already there.
    pub fn take(&mut self, kind: Kind, needs: &vk::MemoryRequirements) -> Option<Place> {
        self.0.iter_mut().filter(|block| block.kind == kind).find_map(|block| {
            let offset = block.used.next_multiple_of(needs.alignment);
            (offset + needs.size <= block.size).then(|| {
                block.used = offset + needs.size;
                Place { memory: block.memory, offset }
            })
        })
    }

    /// The size to give the next block of a kind.
    pub fn next_size(&self, kind: Kind, needs: &vk::MemoryRequirements) -> u64 {
        let so_far: u64 = self.0.iter().filter(|block| block.kind == kind).map(|block| block.size).sum();
        so_far.clamp(FIRST_BLOCK, LARGEST_BLOCK).max(needs.size)
    }

    /// Adds a block, and takes its first `used` bytes.
    pub fn add(&mut self, kind: Kind, memory: vk::DeviceMemory, size: u64, used: u64) -> Place {
        self.0.push(Block { kind, memory, size, used });
        Place { memory, offset: 0 }
    }
}
