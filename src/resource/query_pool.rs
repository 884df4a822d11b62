//! Occlusion queries.

use super::buffer::Buffer;
use crate::error::Result;

/// Precise occlusion queries: each counts the samples that passed all tests. Clones share one pool.
#[doc(alias = "VkQueryPool")]
#[derive(Clone, Debug, PartialEq)]
pub struct QueryPool(pub(super) Buffer);

impl QueryPool {
    /// The number of queries.
    pub fn count(&self) -> u32 {
        (self.0.size() / 8) as u32
    }

    /// The results, a `u64` each. A later pass can bind them, with no trip through the host.
    #[doc(alias = "vkCmdCopyQueryPoolResults")]
    pub fn buffer(&self) -> &Buffer {
        &self.0
    }

    /// Reads the results, once all submitted work is done.
    #[doc(alias = "vkGetQueryPoolResults")]
    pub fn read(&self) -> Result<Vec<u64>> {
        self.0.read()
    }
}
